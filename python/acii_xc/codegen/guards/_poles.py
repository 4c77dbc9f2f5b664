"""Take the arctangent of a quotient the other way up where the quotient is large.

arctan(1/x) is smooth on each side of x = 0, but by the chain rule its derivatives are differences
of terms that diverge.

    in:   arctan((x - 1)/x)
    out:  piecewise(|(x - 1)/x| > 1, ±π/2 - arctan(x/(x - 1)), arctan((x - 1)/x))
"""

from typing import Any

from ..expressions import constants
from ..expressions.algebra import Algebra
from ..expressions.constants import UNITY
from ..expressions.graph import Node, Op, Term, reachable
from ..expressions.rewriting import _rewritten
from .bounds import Bounds

_CLEAR_OF_ZERO = 1e-6


def without_poles(algebra: Algebra, value: Term) -> Term:
    bounds = Bounds(algebra.densities | algebra.gradients)

    def rule(node: Node, operands: list[Any]) -> Term | None:
        if node.op is not Op.CALL or node.data != "arctan":
            return None
        (x,) = operands
        top, bottom = _as_fraction(algebra, x.node, bounds)
        if bottom.is_constant:
            return None
        is_large = algebra.compare("less", algebra.one, algebra.multiply(x, x))
        turned = algebra.divide(bottom, algebra.scale(top, -x.factor))
        quarter = algebra.constant(constants.PI / 2)
        is_negative = algebra.compare("less", x, algebra.zero)
        start = algebra.select(is_negative, algebra.scale(quarter, -1), quarter)
        angle = algebra.call("arctan", algebra.select(is_large, turned, x))
        return algebra.add(angle, algebra.select(is_large, start, algebra.zero))

    return _rewritten(algebra, value, rule)


def _as_fraction(algebra: Algebra, whole: Node, bounds: Bounds) -> tuple[Term, Term]:
    """The denominator holds the divisors that can come near 0."""
    arithmetic = (Op.ADD, Op.MULTIPLY, Op.SCALE, Op.POWER)
    times = algebra.multiply
    known: dict[Node, tuple[Term, Term]] = {}
    for node in reachable([whole], stop=lambda node: node.op not in arithmetic):
        known[node] = Term(UNITY, node), algebra.one
        if node.op not in arithmetic or not node.varies:
            continue
        (a, b), (c, d) = known[node.args[0]], known[node.args[-1]]
        if node.op is Op.POWER:
            low, high = bounds.of(Term(UNITY, node.args[0]))
            if node.data.denominator != 1:  # a and b may both be negative
                a, b = Term(UNITY, node.args[0]), algebra.one
            if node.data < 0 and low < _CLEAR_OF_ZERO and high > -_CLEAR_OF_ZERO:
                known[node] = algebra.power(b, -node.data), algebra.power(a, -node.data)
            elif node.data > 0 and not b.is_constant:
                known[node] = algebra.power(a, node.data), algebra.power(b, node.data)
        elif b.is_constant and d.is_constant:
            continue
        elif node.op is Op.SCALE:
            known[node] = algebra.scale(a, node.data), b
        elif node.op is Op.MULTIPLY:
            known[node] = times(a, c), times(b, d)
        elif b == d:
            known[node] = algebra.add(a, algebra.scale(c, node.data)), b
        else:
            crossed = algebra.add(times(a, d), algebra.scale(times(c, b), node.data))
            known[node] = crossed, times(b, d)
    return known[whole]
