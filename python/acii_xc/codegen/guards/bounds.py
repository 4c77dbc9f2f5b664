"""The range of an expression over all points and parameters, by interval arithmetic."""

import math
from collections.abc import Set
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from ..expressions.graph import Node, Op, Term, as_term, reachable


class Interval(NamedTuple):
    low: float = -math.inf
    high: float = math.inf

    def plus(self, other: "Interval") -> "Interval":
        low, high = self.low + other.low, self.high + other.high
        return Interval(
            -math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high
        )

    def times(self, other: "Interval") -> "Interval":
        corners = [a * b if a and b else 0.0 for a in self for b in other]
        return Interval(min(corners), max(corners))

    def scaled(self, factor: float) -> "Interval":
        return self.times(Interval(factor, factor))

    def hull(self, other: "Interval") -> "Interval":
        return Interval(min(self.low, other.low), max(self.high, other.high))


_NOT_NEGATIVE = Interval(0)


class Bounds:
    """`not_negative` are the inputs that screening keeps so. Only signs pass through functions."""

    def __init__(self, not_negative: Set[Node]) -> None:
        self._known = dict.fromkeys(not_negative, _NOT_NEGATIVE)

    def of(self, term: Term) -> Interval:
        for node in reachable([term.node], stop=self._known.__contains__):
            if node not in self._known:
                self._known[node] = self._of_node(node)
        return self._known[term.node].scaled(float(term.factor))

    def _of_node(self, node: Node) -> Interval:
        args = [self._known[arg] for arg in node.args]
        match node.op:
            case Op.ONE:
                return Interval(1, 1)
            case Op.ADD:
                return args[0].plus(args[1].scaled(float(node.data)))
            case Op.SCALE:
                return args[0].scaled(float(node.data))
            case Op.MULTIPLY:
                return args[0].times(args[1])
            case Op.POWER:
                return _of_power(args[0], node.data)
            case Op.MONOMIAL:
                return _NOT_NEGATIVE
            case Op.CLAMP:
                return Interval(*map(min if node.data == "min" else max, *args))
            case Op.SELECT:
                return reduce(
                    Interval.hull, (self._of_side(node, taken) for taken in (True, False))
                )
            case Op.CALL if node.data == "exp":
                return Interval(0, 1 if args[0].high <= 0 else math.inf)
        return Interval()

    def _of_side(self, branch: Node, taken: bool) -> Interval:
        """A side of abs, min or max is narrower for the comparison that chose it."""
        condition, side = branch.args[0], branch.args[1 if taken else 2]
        factor, x = as_term(side)
        low, high = self._known[x]
        if condition.op is Op.COMPARE and condition.data != "equal":
            smaller, larger = condition.args if taken else condition.args[::-1]
            high = min(high, self._known[larger].high) if x is smaller else high
            low = max(low, self._known[smaller].low) if x is larger else low
        return Interval(low, high).scaled(float(factor))


def _of_power(base: Interval, exponent: Fraction) -> Interval:
    if exponent.denominator != 1 or exponent.numerator % 2 == 0 or base.low >= 0:
        return _NOT_NEGATIVE
    return Interval(high=0) if base.high <= 0 else Interval()
