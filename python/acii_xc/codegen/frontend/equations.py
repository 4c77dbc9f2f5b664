"""``fsolve``: the root of an equation, with its implicit derivatives.

The library finds the root at run time, as a number without derivatives. Two steps of Newton's
method from there change its value only by rounding, and give it derivatives: each step doubles the
number of Taylor coefficients that are right, from the value alone to third order.
"""

from ..._base.layout import MAX_ORDER
from ..derivatives import differentiate
from ..expressions.algebra import Algebra
from ..expressions.errors import FormulaError
from ..expressions.graph import CONDITIONS, Equation, Node, Op, Term, reachable
from ..expressions.rewriting import Value, itself, substituted
from ..guards import without_overflow

_NEWTON_STEPS = MAX_ORDER.bit_length()


def root(algebra: Algebra, residual: Term, unknown: Node, low: Term, high: Term) -> Term:
    """The value of the leaf `unknown`, from `low` to `high`, at which `residual` is 0."""
    slope = differentiate(algebra, residual, [unknown], order=1).get((unknown,))
    if slope is None:
        raise FormulaError("the equation of fsolve does not depend on its unknown.")
    equation, operands = _on_its_own(algebra, residual, unknown)
    x = algebra.root(equation, [low, high, *operands])
    for _ in range(_NEWTON_STEPS):
        at_x = (substituted(algebra, term, {unknown: x}) for term in (residual, slope))
        x = algebra.subtract(x, algebra.divide(*at_x))
    return x


def _on_its_own(algebra: Algebra, residual: Term, unknown: Node) -> tuple[Equation, list[Term]]:
    """The equation in leaves of its own, and its operands: the parts that lack the unknown."""
    dependent, operands = {unknown}, {}
    for node in reachable([residual.node]):
        if not dependent.isdisjoint(node.args):
            dependent.add(node)
            operands |= dict.fromkeys(x for x in node.args if x not in dependent)
    given = [x for x in operands if not _is_constant(x)]
    leaves = [algebra.leaf(Op.INPUT, str(place)) for place in range(len(given) + 1)]
    replacements: dict[Node, Value] = {unknown: leaves[0]}
    values = []
    for node, leaf in zip(given, leaves[1:], strict=True):
        value = itself(node)
        if node.op in CONDITIONS:  # it passes as 1 or 0
            values.append(algebra.select(node, algebra.one, algebra.zero))
            replacements[node] = algebra.compare("less", algebra.zero, leaf)
        else:
            assert isinstance(value, Term)
            values.append(value)
            replacements[node] = leaf
    own = without_overflow(algebra, substituted(algebra, residual, replacements))
    slope = differentiate(algebra, own, [leaves[0].node], order=1)[(leaves[0].node,)]
    return Equation(algebra.materialize(own), algebra.materialize(slope)), values


def _is_constant(node: Node) -> bool:
    return node.op is Op.ONE or (node.op is Op.SCALE and node.args[0].op is Op.ONE)
