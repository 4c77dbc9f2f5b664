"""Let a source's own tests see that a spin channel is empty.

Screening leaves that channel a tiny density v, so ``n_down > 0`` and ``zeta < 1`` would still hold.
A comparison that v could decide is given the outcome that it has at v = 0.

    in:   1 - zeta > 0
    out:  down is occupied and 1 - zeta > 0
"""

import decimal
from typing import Any

from ..expressions.algebra import Algebra
from ..expressions.errors import FormulaError
from ..expressions.graph import CONDITIONS, Node, Op, Term, as_term
from ..expressions.rewriting import _rewritten, itself, rebuilt
from .empty_channel import _ROUNDING, Channel

_BEYOND_REACH = 1e-4  # even of the cube root of v's share


def with_empty_seen(algebra: Algebra, value: Term, channel: Channel) -> Term:
    limits: dict[Node, Any] = {channel.density: algebra.zero}

    def limit(node: Node) -> Any:
        """At v = 0. What diverges there, or holds something that does, stays as it is."""
        if node.is_constant:
            return as_term(node)
        if node.op is Op.FLAG:
            return node is not channel.occupied
        args = [limits[arg] for arg in node.args]
        if node.op is Op.COMPARE:
            return _compared(algebra, node.data, *args)
        numbers = (arg for arg in node.args if arg.op not in CONDITIONS)
        if node.op is not Op.SELECT and any(channel.of(x).low < -_ROUNDING for x in numbers):
            return itself(node)
        if node.op is Op._RAISE and not args[0].factor and node.data > 0:
            return algebra.zero
        try:
            return rebuilt(algebra, node, args)
        except (FormulaError, decimal.DecimalException):
            return itself(node)

    def rule(node: Node, operands: list[Any]) -> Any:
        if node not in limits:
            limits[node] = limit(node)
        if node.op is not Op.COMPARE or not isinstance(outcome := limits[node], bool):
            return None
        a, b = (limits[arg] for arg in node.args)
        if a.is_constant and b.is_constant and abs(a.factor - b.factor) > _BEYOND_REACH:
            return None
        typed = rebuilt(algebra, node, operands)
        if outcome:
            return algebra.logical(Op.OR, algebra.negation(channel.occupied), typed)
        return algebra.logical(Op.AND, channel.occupied, typed)

    return _rewritten(algebra, value, rule)


def _compared(algebra: Algebra, relation: str, a: Term, b: Term) -> Any:
    """Against 0, a product of the other densities counts as its sign."""
    if not (a.factor and b.factor):
        a, b = (algebra.constant(x.factor) if algebra.exponents(x.node) else x for x in (a, b))
    return algebra.compare(relation, a, b)
