"""Powers whose exponent is no constant, such as one that is being fitted.

exp(k ln x) has no value where x is 0 or negative, and hides that x^2 is a polynomial. So such a
power stays one node while the other guards run, and is then written out by cases:

    x^k = x^m exp((k - m) ln x),    m = k if that is one of 1 to 4, and else 0
"""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..._base.layout import MAX_ORDER
from ..expressions import constants
from ..expressions.algebra import Algebra
from ..expressions.constants import UNITY
from ..expressions.graph import Node, Op, Term, as_term, reachable
from ..expressions.rewriting import _rewritten, substituted
from .bounds import Bounds

# Higher powers vanish at 0 with all their derivatives. The last is for s^4, which is p^2.
_WHOLE = range(1, MAX_ORDER + 2)


def free_power(algebra: Algebra, base: Term, exponent: Term, defaults: Mapping[str, float]) -> Term:
    """`defaults` are those of the parameters."""
    if Bounds(algebra.densities | algebra.gradients).of(base).low > 0:
        return _by_logarithm(algebra, base, exponent)
    if exponent.node.varies or not base.node.varies:
        return _by_cases(algebra, base, exponent)
    leaves = (node for node in reachable([exponent.node]) if node.op is Op.PARAMETER)
    values = {leaf: algebra.constant(Decimal(defaults[leaf.data])) for leaf in leaves}
    usual = substituted(algebra, exponent, values)
    args = algebra.materialize(base), algebra.materialize(exponent)
    size = float(usual.factor) if usual.is_constant else 0.5
    return Term(UNITY, algebra.graph.node(Op._RAISE, args, size))


def written_out(algebra: Algebra, value: Term) -> Term:
    def rule(node: Node, operands: list[Any]) -> Term | None:
        if node.op is not Op._RAISE:
            return None
        base, exponent = (algebra.scale(as_term(x.node), x.factor) for x in operands)
        return _by_cases(algebra, base, exponent)

    return _rewritten(algebra, value, rule)


def whole_orders_alone(algebra: Algebra, power: Node, order: float) -> Term:
    """For a base that goes as v^`order`: the power if it goes as a whole power of v, and else 0."""
    base, exponent = map(as_term, power.args)
    result = algebra.zero
    for whole in range(MAX_ORDER + 1):
        k = whole / Fraction(order).limit_denominator(1000)
        is_that = algebra.compare("equal", exponent, algebra.fraction(k))
        result = algebra.select(is_that, algebra.power(base, k), result)
    return result


def _by_logarithm(algebra: Algebra, x: Term, k: Term) -> Term:
    return algebra.call("exp", algebra.multiply(k, algebra.call("log", x)))


def _by_cases(algebra: Algebra, x: Term, k: Term) -> Term:
    zero, one = algebra.zero, algebra.one
    lead, taken = one, zero
    for m in () if k.node.varies else _WHOLE:
        is_that = algebra.compare("equal", k, algebra.constant(m))
        lead = algebra.select(is_that, algebra.power(x, Fraction(m)), lead)
        taken = algebra.select(is_that, algebra.constant(m), taken)
    rest = algebra.subtract(k, taken)

    one_or_infinite = algebra.divide(
        one, algebra.select(algebra.compare("equal", rest, zero), one, zero)
    )
    at_zero = algebra.select(algebra.compare("less", zero, rest), zero, one_or_infinite)
    if not x.factor:
        return algebra.multiply(lead, at_zero)
    if k.node.varies or Bounds(algebra.densities | algebra.gradients).of(x).low >= 0:
        elsewhere = _by_logarithm(algebra, x, rest)
    else:  # (-x)^k = cos(πk) x^k, for a whole k
        sign = algebra.call("cos", algebra.scale(rest, constants.PI))
        is_whole = algebra.compare("equal", algebra.multiply(sign, sign), one)
        flips = algebra.logical(Op.AND, algebra.compare("less", x, zero), is_whole)
        size = _by_logarithm(algebra, algebra.select(flips, algebra.scale(x, -1), x), rest)
        elsewhere = algebra.multiply(algebra.select(flips, sign, one), size)
    is_zero = algebra.compare("equal", x, zero)
    return algebra.multiply(lead, algebra.select(is_zero, at_zero, elsewhere))
