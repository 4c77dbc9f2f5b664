"""From expressions to straight-line vector instructions, and the passes that shorten those."""
