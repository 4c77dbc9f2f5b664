"""The expression graph. Equal expressions are one node, and operands precede their users."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol, TypeVar

from .constants import UNITY
from .errors import FormulaError


class Op(Enum):
    ONE = auto()
    INPUT = auto()  # data: its name
    PARAMETER = auto()  # data: its name
    ADD = auto()  # a + data * b
    MULTIPLY = auto()
    SCALE = auto()  # data * a
    POWER = auto()  # a ** data
    MONOMIAL = auto()  # a product of powers of densities; data: the exponents
    CALL = auto()  # data: the function's name
    CLAMP = auto()  # data(a, b) in value, and a in its derivatives; data: "min" or "max"
    SELECT = auto()  # b if a else c
    ROOT = auto()  # of the Equation in data, between a and b; the other operands are its own
    UNDEFINED = auto()  # a constant such as 1/0; data: the error to raise if it is needed
    FLAG = auto()  # a condition that is an input; data: its name
    COMPARE = auto()  # data: "less", "less_equal" or "equal"
    AND = auto()
    OR = auto()
    NOT = auto()
    _RAISE = auto()  # a ** b, until the guards write it out; data: b at the parameters' defaults


CONDITIONS = frozenset({Op.FLAG, Op.COMPARE, Op.AND, Op.OR, Op.NOT})


class Node:
    """`varies` is false for what is the same at every point of a grid."""

    __slots__ = ("args", "data", "index", "op", "varies")

    def __init__(self, op: Op, args: tuple["Node", ...], data: Any, index: int) -> None:
        self.op = op
        self.args = args
        self.data = data
        self.index = index
        self.varies: bool = op in (Op.INPUT, Op.FLAG) or any(arg.varies for arg in args)

    @property
    def is_constant(self) -> bool:
        return (self.args[0] if self.op is Op.SCALE else self).op is Op.ONE

    def __lt__(self, other: "Node") -> bool:
        return self.index < other.index


class Term(NamedTuple):
    """factor * node. The factor travels outside the graph until a sum absorbs it."""

    factor: Decimal
    node: Node

    @property
    def is_constant(self) -> bool:
        return self.node.op is Op.ONE


def as_term(node: Node) -> Term:
    """With the constant factor, if the node has one, outside the graph again."""
    return Term(node.data, node.args[0]) if node.op is Op.SCALE else Term(UNITY, node)


Condition = Node | bool


class Equation(NamedTuple):
    """A residual and its slope, in the inputs "0", which is the unknown, "1", "2" and so on."""

    residual: Node
    slope: Node


class Graph:
    def __init__(self, max_nodes: int) -> None:
        self.max_nodes = max_nodes
        self._nodes: dict[tuple[Any, ...], Node] = {}
        self.one = self.node(Op.ONE)

    def node(self, op: Op, args: tuple[Node, ...] = (), data: Any = None) -> Node:
        # Constants that round to one double are one constant.
        key = (op, args, float(data) if type(data) is Decimal else data)
        found = self._nodes.get(key)
        if found is None:
            if len(self._nodes) >= self.max_nodes:
                raise FormulaError(f"the formula needs more than {self.max_nodes} operations.")
            found = self._nodes[key] = Node(op, args, data, len(self._nodes))
        return found


class _Vertex(Protocol):
    @property
    def args(self) -> Sequence[Any]: ...
    @property
    def index(self) -> int: ...


_V = TypeVar("_V", bound=_Vertex)


def reachable(roots: Iterable[_V], stop: Callable[[_V], bool] = lambda _: False) -> list[_V]:
    """The roots and all that they need, operands first. Nothing is sought behind a `stop`."""
    seen = set(roots)
    pending = sorted(seen, key=lambda node: node.index)
    while pending:
        node = pending.pop()
        for arg in () if stop(node) else node.args:
            if arg not in seen:
                seen.add(arg)
                pending.append(arg)
    return sorted(seen, key=lambda node: node.index)
