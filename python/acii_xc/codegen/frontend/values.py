"""What a Maple expression can evaluate to."""

from collections.abc import Callable, MutableMapping
from dataclasses import dataclass
from typing import TypeAlias

from ..expressions.errors import FormulaError
from ..expressions.graph import Condition, Node, Op, Term
from .parser import Syntax


@dataclass(frozen=True)
class Record:
    fields: dict[str, "Value"]


@dataclass(frozen=True, eq=False)
class Procedure:
    parameters: tuple[str, ...]
    locals: tuple[str, ...]
    body: tuple[Syntax, ...]
    scope: "Scope"
    file: str


@dataclass(frozen=True)
class Builtin:
    function: Callable[..., "Value"]
    arguments: int | None
    """None for any number."""


Value: TypeAlias = "Term | Node | bool | Record | Procedure | Builtin | list[Value] | None"
Scope: TypeAlias = MutableMapping[str, Value]


def describe(value: Value) -> str:
    names = {Term: "a number", Node: "a condition", bool: "a condition", Record: "a record"}
    return "a list" if isinstance(value, list) else names.get(type(value), "a function")


class Undefined(Exception):
    """Whatever is computed from a constant such as 1/0 is that `term` too."""

    def __init__(self, term: Term) -> None:
        self.term = term


def is_undefined(value: Value) -> bool:
    return isinstance(value, Term) and value.node.op is Op.UNDEFINED


def as_side(value: Value) -> Term:
    """For a side of a branch, which may be undefined."""
    if not isinstance(value, Term):
        raise FormulaError(f"a number is needed here, and this is {describe(value)}.")
    return value


def as_number(value: Value) -> Term:
    if is_undefined(value):
        raise Undefined(as_side(value))
    return as_side(value)


def as_defined(value: Value) -> Term:
    """For a number that no branch can discard any more."""
    if is_undefined(value):
        raise as_side(value).node.data
    return as_side(value)


def as_condition(value: Value) -> Condition:
    if is_undefined(value):
        raise Undefined(as_side(value))
    if not isinstance(value, Node | bool):
        raise FormulaError(f"a condition such as x < 1 is needed, and this is {describe(value)}.")
    return value


def as_integer(value: Value) -> int:
    number = as_number(value)
    if not number.is_constant or number.factor != number.factor.to_integral_value():
        raise FormulaError("a whole number is needed here.")
    return int(number.factor)
