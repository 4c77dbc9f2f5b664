"""From an expression to the expressions of its derivatives."""

from .elimination import differentiate

__all__ = ["differentiate"]
