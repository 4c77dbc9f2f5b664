"""Mistakes in a source, and where they are."""

from typing import NamedTuple


class Location(NamedTuple):
    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class SourceError(ValueError):
    """A mistake in a Maple source. It reads ``file:line:column: cause``."""

    def __init__(self, where: Location, cause: str) -> None:
        super().__init__(where, cause)
        self.where = where
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.where}: {self.cause}"


class FormulaError(ValueError):
    """A mistake found by code that does not know its location. The interpreter adds that."""


class NoValueError(FormulaError):
    """A constant such as 1/0. It is a mistake only if the energy needs it, as a guard may not."""
