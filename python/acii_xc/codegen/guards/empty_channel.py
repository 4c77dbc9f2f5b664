"""What a formula does as one spin's density v goes to 0, with that channel's other inputs at 0.

Screening leaves v at a tiny share of the total, which gives the limit of whatever has one. The
rest is found here, from the power of v that each expression goes as, called its order.

A term of fractional order has derivatives that vanish or diverge, so it is switched off. That
leaves the finite part of the sum that it stands in. An output that still diverges is set to 0.

    in:   (1 + zeta)^(2/3) + (1 - zeta)^(2/3)
    out:  (1 + zeta)^(2/3) + piecewise(down is occupied, (1 - zeta)^(2/3), 0)
"""

import math
from collections.abc import Collection, Set
from functools import reduce
from typing import Any

from ..expressions.algebra import Algebra
from ..expressions.constants import UNITY
from ..expressions.graph import CONDITIONS, Node, Op, Term, reachable
from ..expressions.rewriting import itself, rebuilt
from ._free_powers import whole_orders_alone as _whole_orders_alone
from .bounds import Interval

Order = Interval
"""Where branches leave the order open, this is its range."""

_REGULAR, _ZERO, _UNKNOWN = Order(0, 0), Order(math.inf, math.inf), Order()
_LOGARITHM = -1e-5  # log(v) diverges, more slowly than any power
_ROUNDING = 1e-9
_LINEAR_AT_ZERO = {"log1p", "expm1", "sin", "erf", "arctan", "arcsinh", "lambert_w"}
_LOGARITHMIC_AT_INFINITY = {"log1p", "arcsinh", "lambert_w"}


class Channel:
    """`occupied` is its flag, and `others` are its inputs but for the density."""

    def __init__(self, density: Node, others: Set[Node], occupied: Node) -> None:
        self.density, self.others, self.occupied = density, others, occupied
        # A condition has True or False, or None if it may be either.
        self._known: dict[Node, Any] = {density: Order(1, 1), occupied: False}
        self._known |= dict.fromkeys(others, _ZERO)

    def of(self, node: Node) -> Any:
        """The order of a number, or the truth of a condition, where this channel is empty."""
        known = self._known
        if node not in known:
            for each in reachable([node], stop=known.__contains__):
                if each not in known:
                    rule = _truth if each.op in CONDITIONS else _order
                    known[each] = rule(each, [known[arg] for arg in each.args])
                    # What depends on parameters alone may be infinite, but not for want of v.
                    if rule is _order and not each.varies and known[each].low < 0:
                        known[each] = _REGULAR
        return known[node]

    def diverges(self, derivative: Node, by: Collection[Node]) -> bool:
        """In doubt, a derivative by the density alone is kept, and any other is not."""
        if not self.others.isdisjoint(by):
            return bool(self.of(derivative).low < -_ROUNDING)
        return self.density in by and self.of(derivative).high < -_ROUNDING


def without_fractional_terms(algebra: Algebra, value: Term, channel: Channel) -> Term:
    trimmed: dict[Node, Any] = {}

    def is_fractional(node: Node) -> bool:
        low, high = channel.of(node)
        return high - low < _ROUNDING and math.isfinite(low) and abs(low - round(low)) > _ROUNDING

    def trim(node: Node) -> Any:
        operands = [trimmed[arg] for arg in node.args]
        if node.op in (Op.ADD, Op.SCALE):
            return rebuilt(algebra, node, operands)
        if node.op is Op.SELECT:
            truth = channel.of(node.args[0])
            if truth is not None:  # the other side is never that of an empty channel
                operands[2 if truth else 1] = itself(node.args[2 if truth else 1])
            return rebuilt(algebra, node, operands)
        if node.op is Op.MULTIPLY and not all(map(is_fractional, node.args)):
            return rebuilt(algebra, node, operands)
        if node.op is Op._RAISE:  # whether its order is fractional is known only at run time
            low, high = channel.of(node.args[0])
            if high - low < _ROUNDING < abs(low) < math.inf:
                kept = _whole_orders_alone(algebra, node, low)
                return algebra.select(channel.occupied, Term(UNITY, node), kept)
        if is_fractional(node):
            return algebra.select(channel.occupied, Term(UNITY, node), algebra.zero)
        is_regular = channel.of(node) == _REGULAR and node.op is not Op.MULTIPLY
        if is_regular and all(channel.of(arg).low >= 0 for arg in node.args):
            return rebuilt(algebra, node, operands)
        return itself(node)

    for node in reachable([value.node]):
        trimmed[node] = node if node.op in CONDITIONS else trim(node)
    return algebra.scale(trimmed[value.node], value.factor)


def _truth(node: Node, args: list[Any]) -> bool | None:
    match node.op:
        case Op.FLAG:
            return True  # the other channel's
        case Op.NOT:
            return None if args[0] is None else not args[0]
        case Op.AND | Op.OR:
            decisive = node.op is Op.OR
            return decisive if decisive in args else None if None in args else not decisive
    return None


def _order(node: Node, args: list[Any]) -> Order:
    """No sum is taken to cancel, and no function to be near one of its other zeros."""
    match node.op:
        case Op.SCALE:
            return args[0] if node.data else _ZERO
        case Op.ADD:
            return Order(*map(min, *args))
        case Op.CLAMP:
            # Of two sizes, the larger has the lower order. A limit of 0 only takes off rounding.
            if args[0] == _REGULAR:
                return _REGULAR
            return Order(*map(min if node.data == "max" else max, *args))
        case Op.MULTIPLY:
            return _ZERO if _ZERO in args and min(args).high > -math.inf else args[0].plus(args[1])
        case Op.POWER | Op._RAISE:
            return Order(*args[0].scaled(float(node.data)))
        case Op.MONOMIAL:
            return reduce(Order.plus, map(Order.scaled, args, map(float, node.data)))
        case Op.SELECT:
            return Order(*(args[1].hull(args[2]) if args[0] is None else args[1 if args[0] else 2]))
        case Op.CALL:
            return _of_function(node.data, args[0])
        case Op.ROOT:
            return _REGULAR if all(x in (_REGULAR, _ZERO) for x in args) else _UNKNOWN
    return _REGULAR


def _of_function(name: str, x: Order) -> Order:
    if x == _REGULAR:
        return x
    if name in ("log", "scaled_ei"):
        is_certain = x.low > 0 or (name == "log" and x.high < 0)
        is_known = x.low >= 0 or name == "log"
        return Order(_LOGARITHM, _LOGARITHM if is_certain else 0) if is_known else _UNKNOWN
    if x.low >= 0:
        return x if name in _LINEAR_AT_ZERO else _REGULAR
    if name in _LOGARITHMIC_AT_INFINITY:
        return Order(_LOGARITHM, _LOGARITHM if x.high < 0 else x.high)
    return Order(0, max(x.high, 0)) if name in ("erf", "arctan") else _UNKNOWN
