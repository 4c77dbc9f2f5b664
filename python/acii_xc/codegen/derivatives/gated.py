"""Coefficients that count only where some conditions hold.

Both sides of a branch are computed, and the side not taken may be infinite. A gate stays
outside the products that it enters and is applied last, as a mask, so 0 * inf never arises.
"""

from collections.abc import Set
from functools import reduce
from typing import NamedTuple

from ..expressions.algebra import Algebra
from ..expressions.graph import Condition, Node, Op, Term

Gates = frozenset[Node]
OPEN: Gates = frozenset()


class Gated(NamedTuple):
    term: Term
    gates: Gates = OPEN


def product(algebra: Algebra, a: Gated, b: Gated) -> Gated:
    gates = a.gates | b.gates
    if any(gate.op is Op.NOT and gate.args[0] in gates for gate in gates):
        return Gated(algebra.zero)
    return Gated(algebra.multiply(a.term, b.term), gates)


def total(algebra: Algebra, a: Gated, b: Gated) -> Gated:
    common = a.gates & b.gates
    only_a, only_b = a.gates - common, b.gates - common
    if len(only_a) == len(only_b) == 1:
        (gate,), (other,) = only_a, only_b
        if other.args == (gate,) and other.op is Op.NOT:
            return Gated(algebra.select(gate, a.term, b.term), common)
        if gate.args == (other,) and gate.op is Op.NOT:
            return Gated(algebra.select(other, b.term, a.term), common)
    left, right = settle(algebra, a, common), settle(algebra, b, common)
    return Gated(algebra.add(left.term, right.term), common)


def settle(algebra: Algebra, a: Gated, keep: Set[Node] = OPEN) -> Gated:
    """Apply all of the gates of `a` but those in `keep`."""
    applied = a.gates - keep
    if not applied:
        return a
    gates: list[Condition] = [*sorted(applied)]
    condition = reduce(lambda x, y: algebra.logical(Op.AND, x, y), gates)
    return Gated(algebra.select(condition, a.term, algebra.zero), a.gates & keep)
