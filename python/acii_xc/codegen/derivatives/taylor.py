"""The Taylor series of one operation in the changes of its operands."""

from collections.abc import Iterator, Set
from decimal import Decimal
from fractions import Fraction
from itertools import combinations_with_replacement
from math import factorial, prod

from ..expressions import constants
from ..expressions.algebra import Algebra
from ..expressions.constants import UNITY
from ..expressions.graph import Node, Op, Term
from .gated import Gated

Vertex = int
"""The change of a node, or its relative change. Operands have smaller numbers than users."""
Monomial = tuple[Vertex, ...]
Series = dict[Monomial, Gated]


def change(node: Node) -> Vertex:
    return 2 * node.index


def relative_change(node: Node) -> Vertex:
    """In dx/x, every derivative of a power of x is a constant times its value: free."""
    return 2 * node.index + 1


def relative_series(algebra: Algebra, node: Node) -> Series:
    return {(change(node),): Gated(algebra.power(Term(UNITY, node), Fraction(-1)))}


def local_series(algebra: Algebra, node: Node, active: Set[Node], order: int) -> Series:
    """Only operands in `active` change."""
    series: Series = {}
    for operands, coefficient in _terms(algebra, node, order):
        if coefficient.term.factor and all(operand in active for operand, _ in operands):
            monomial = (change(x) + relative for x, relative in operands)
            series[tuple(sorted(monomial))] = coefficient
    return series


_Operand = tuple[Node, bool]


def _terms(algebra: Algebra, node: Node, order: int) -> Iterator[tuple[list[_Operand], Gated]]:
    value = Term(UNITY, node)
    first = node.args[0]
    match node.op:
        case Op.ADD:
            yield [(first, False)], Gated(algebra.one)
            yield [(node.args[1], False)], Gated(algebra.constant(node.data))
        case Op.SCALE:
            yield [(first, False)], Gated(algebra.constant(node.data))
        case Op.CLAMP:
            yield [(first, False)], Gated(algebra.one)
        case Op.SELECT:
            for gate, side in zip((first, algebra.negation(first)), node.args[1:], strict=True):
                assert isinstance(gate, Node)
                yield [(side, False)], Gated(algebra.one, frozenset({gate}))
        case Op.MULTIPLY:
            operands = [(x, x in algebra.densities) for x in node.args]
            for (x, relative), other in zip(operands, node.args[::-1], strict=True):
                yield [(x, relative)], Gated(value if relative else Term(UNITY, other))
            if order > 1:
                scale = next((Term(UNITY, x) for x, relative in operands if relative), algebra.one)
                yield operands, Gated(scale)
        case Op.MONOMIAL:
            yield from _power_terms(value, dict(zip(node.args, node.data, strict=True)), order)
        case Op.POWER if node.data < 0 and node.data.denominator == 1:
            yield from _power_terms(value, {first: node.data}, order)
        case _:
            for k in range(1, order + 1):
                yield [(first, False)] * k, Gated(_unary_coefficient(algebra, node, k))


def _power_terms(
    value: Term, exponents: dict[Node, Fraction], order: int
) -> Iterator[tuple[list[_Operand], Gated]]:
    for degree in range(1, order + 1):
        for bases in combinations_with_replacement(exponents, degree):
            factor = prod((_binomial(q, bases.count(x)) for x, q in exponents.items()), start=UNITY)
            yield [(x, True) for x in bases], Gated(Term(factor, value.node))


def _unary_coefficient(algebra: Algebra, node: Node, k: int) -> Term:
    """The k-th derivative over k!."""
    x, value = Term(UNITY, node.args[0]), Term(UNITY, node)
    if x.node.op is Op.SCALE:
        x = Term(x.node.data, x.node.args[0])
    if node.op is Op.POWER:
        factor = _binomial(node.data, k)
        return algebra.scale(algebra.power(x, node.data - k), factor) if factor else algebra.zero
    if node.data in ("exp", "expm1"):
        exponential = value if node.data == "exp" else algebra.add(value, algebra.one)
        return algebra.scale(exponential, UNITY / factorial(k))
    argument = x if node.data == "log" else algebra.add(x, algebra.one)
    return algebra.scale(algebra.power(argument, Fraction(-k)), Decimal((-1) ** (k + 1)) / k)


def _binomial(q: Fraction, k: int) -> Decimal:
    falling = prod((q - i for i in range(k)), start=Fraction(1))
    return constants.from_fraction(falling / factorial(k))
