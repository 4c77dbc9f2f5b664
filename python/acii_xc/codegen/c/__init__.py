"""From scheduled instructions to C, and from C to a library."""
