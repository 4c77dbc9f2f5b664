"""Coefficients that count only where some conditions hold.

Both sides of a branch are computed, and the side not taken may be infinite. A gate stays
outside the products that it enters and is applied last, as a mask, so 0 * inf never arises.
"""

from collections.abc import Collection, Set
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
    condition = _joined(algebra, Op.AND, applied)
    return Gated(algebra.select(condition, a.term, algebra.zero), a.gates & keep)


def any_open(algebra: Algebra, paths: Collection[Gates]) -> Gates:
    """One gate that is open where some path is, beyond the gates that all of them share."""
    shared = frozenset.intersection(*paths)
    own = {gates - shared for gates in paths}
    alone = {gate for gates in own if len(gates) == 1 for gate in gates}
    if OPEN in own or any(gate.op is Op.NOT and gate.args[0] in alone for gate in alone):
        return OPEN
    each = [_joined(algebra, Op.AND, gates) for gates in sorted(map(sorted, own))]
    return frozenset({_joined(algebra, Op.OR, each)})


def _joined(algebra: Algebra, op: Op, gates: Collection[Node]) -> Node:
    conditions: list[Condition] = [*sorted(gates)]
    joined = reduce(lambda x, y: algebra.logical(op, x, y), conditions)
    assert isinstance(joined, Node)
    return joined
