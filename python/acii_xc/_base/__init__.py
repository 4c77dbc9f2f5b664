"""What needs no compiled code. The build and the generator may import it."""
