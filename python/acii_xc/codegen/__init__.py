"""From a Maple source to C. Each module is one pass; docs/architecture.md lists them in order."""
