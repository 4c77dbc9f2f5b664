"""The expression graph, and the algebra that simplifies it while it is built."""
