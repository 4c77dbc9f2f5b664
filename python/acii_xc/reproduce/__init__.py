"""The tables and figures of the four papers, computed afresh. See docs/papers.md."""
