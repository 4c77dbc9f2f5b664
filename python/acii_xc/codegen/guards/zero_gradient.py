"""Take the square root out of what is typed in s = √p, and is a smooth function of p.

By the chain rule through √p, its derivatives would cancel to noise as the gradient vanishes. So
roots are carried outside products until they pair off, and an odd or even function of one becomes
a polynomial in p near 0.

    in:   s*arcsinh(s)
    out:  p*piecewise(p < 1/64, 1 - p/6 + ..., arcsinh(s)/s)
"""

import decimal
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from types import MappingProxyType
from typing import Any, NamedTuple

from ..expressions.algebra import Algebra
from ..expressions.constants import UNITY
from ..expressions.errors import FormulaError
from ..expressions.graph import CONDITIONS, Node, Op, Term, reachable
from ..expressions.rewriting import itself, rebuilt
from .series import fitted

_LARGEST_FITTED = 80  # operations
Roots = Mapping[Node, Fraction]
"""Expressions that vanish with the gradient, each with a power that is half an odd number."""


class _Parts(NamedTuple):
    """An expression as a `cofactor` times its `roots`."""

    cofactor: Any
    roots: Roots = MappingProxyType({})
    is_smooth: bool = True
    """Whether the cofactor's derivatives keep their digits at zero gradient."""


def smooth_at_zero_gradient(algebra: Algebra, value: Term) -> Term:
    rewriter = _Rewriter(algebra)
    for node in reachable([value.node]):
        rewriter.visit(node)
    return algebra.scale(rewriter.value(value.node), value.factor)


class _Rewriter:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._parts: dict[Node, _Parts] = {}
        self._vanishing = set(algebra.gradients)
        # For each node, those vanishing ones that it is a function of, and of nothing else.
        # A constant has None.
        self._sole_variables: dict[Node, frozenset[Node] | None] = {}

    def visit(self, node: Node) -> None:
        if self._vanishes(node):
            self._vanishing.add(node)
        self._sole_variables[node] = variables = self._sole_variables_of(node)
        parts = self._by_structure(node)
        if not parts.is_smooth and variables and node.op not in CONDITIONS:
            parts = self._by_series(node, max(variables)) or parts
        self._parts[node] = parts

    def value(self, node: Node) -> Any:
        cofactor, roots, _ = self._parts[node]
        return self._times(cofactor, roots.items())

    def _times(self, a: Term, powers: Iterable[tuple[Node, Fraction]]) -> Term:
        algebra = self._algebra
        return reduce(algebra.multiply, (algebra.power(self.value(x), k) for x, k in powers), a)

    def _vanishes(self, node: Node) -> bool:
        """At zero gradient, but for a floor. To say so wrongly costs only operations."""
        vanishing = [arg in self._vanishing for arg in node.args]
        match node.op:
            case Op.INPUT:  # unlike `Algebra.gradients`, this one may be negative
                return bool(node.data == "sigma_mixed")
            case Op.ADD:
                return all(vanishing)
            case Op.POWER:
                return node.data > 0 and vanishing[0]
            case Op.MULTIPLY | Op.SCALE | Op.CLAMP | Op.SELECT:
                return any(vanishing)
        return False

    def _sole_variables_of(self, node: Node) -> frozenset[Node] | None:
        if not node.args:
            return None if node.op is Op.ONE else frozenset()
        each = [
            known | {arg} if self._can_be_variable(arg) else known
            for arg in node.args
            if (known := self._sole_variables[arg]) is not None
        ]
        return frozenset.intersection(*each) if each else None

    def _can_be_variable(self, node: Node) -> bool:
        return node in self._vanishing and self._parts[node].is_smooth

    def _by_structure(self, node: Node) -> _Parts:
        operands = [self._parts[x] for x in (node.args[1:] if node.op is Op.SELECT else node.args)]
        is_smooth, has_roots = all(x.is_smooth for x in operands), any(x.roots for x in operands)
        if node.op is Op.POWER and node.args[0] in self._vanishing:
            is_smooth &= node.data > 0 or node.data.denominator > 2
            if node.data.denominator == 2 and not has_roots:
                return _Parts(self._algebra.one, {node.args[0]: node.data}, is_smooth)
        if has_roots and (carried := self._carrying_roots(node, operands)):
            return carried._replace(is_smooth=is_smooth)
        typed = rebuilt(self._algebra, node, list(map(self.value, node.args)))
        return _Parts(typed, {}, is_smooth and not has_roots)

    def _carrying_roots(self, node: Node, operands: list[_Parts]) -> _Parts | None:
        """For an operation that the roots of its operands can be taken out of."""
        algebra, a, b = self._algebra, operands[0], operands[-1]
        if node.op is Op.POWER and node.data.denominator == 1:
            powers = {x: k * node.data for x, k in a.roots.items()}
            return self._paired(algebra.power(a.cofactor, node.data), powers)
        if node.op is Op.MULTIPLY:
            powers = {**a.roots} | {x: k + a.roots.get(x, 0) for x, k in b.roots.items()}
            return self._paired(algebra.multiply(a.cofactor, b.cofactor), powers)
        if node.op not in (Op.SCALE, Op.ADD, Op.SELECT) or a.roots.keys() != b.roots.keys():
            return None
        lowest = {x: min(k, b.roots[x]) for x, k in a.roots.items()}
        cofactors = [
            self._times(each.cofactor, ((x, k - lowest[x]) for x, k in each.roots.items()))
            for each in operands
        ]
        conditions = [self.value(node.args[0])] if node.op is Op.SELECT else []
        return _Parts(rebuilt(algebra, node, conditions + cofactors), lowest)

    def _paired(self, cofactor: Term, powers: Roots) -> _Parts:
        whole = ((x, k) for x, k in powers.items() if k.denominator == 1)
        roots = {x: k for x, k in powers.items() if k.denominator != 1}
        return _Parts(self._times(cofactor, whole), roots)

    def _by_series(self, node: Node, variable: Node) -> _Parts | None:
        """In u, which is `variable` if that holds a root, and else the root of `variable`."""
        algebra, own = self._algebra, self._parts[variable]
        steps = reachable([node], stop=lambda x: x is variable)
        series = len(steps) <= _LARGEST_FITTED and fitted(
            partial(self._at, steps, variable, bool(own.roots))
        )
        if not series:
            return None
        if own.roots:
            u, typed_u = own, Term(UNITY, variable)
            square = self._times(
                algebra.power(own.cofactor, Fraction(2)), ((x, 2 * k) for x, k in own.roots.items())
            )
        else:
            u, square = _Parts(algebra.one, {variable: Fraction(1, 2)}), own.cofactor
            typed_u = algebra.power(Term(UNITY, variable), Fraction(1, 2))
        near = algebra.polynomial(list(map(algebra.constant, series.coefficients[::-1])), square)
        is_near = algebra.compare("less", square, algebra.constant(series.reach))
        if not own.roots:  # it was fitted for positive values alone
            is_near = algebra.logical(
                Op.AND, is_near, algebra.compare("less_equal", algebra.zero, square)
            )
        if not series.is_odd:
            return _Parts(algebra.select(is_near, near, Term(UNITY, node)))
        even = algebra.select(is_near, near, algebra.divide(Term(UNITY, node), typed_u))
        return _Parts(algebra.multiply(even, u.cofactor), u.roots)

    def _at(self, steps: list[Node], variable: Node, is_odd: bool, u: Decimal) -> Decimal | None:
        """The value of the last of `steps`, by folding constants."""
        algebra = self._algebra
        values: dict[Node, Any] = {variable: algebra.constant(u if is_odd else u * u)}
        for step in (step for step in steps if step is not variable):
            args = [values[arg] for arg in step.args]
            try:
                if step.op is Op.SELECT and isinstance(args[0], bool):
                    values[step] = args[1 if args[0] else 2]
                elif None in args or step.op is Op.ROOT:
                    values[step] = None
                elif step.op is Op.POWER and step.args == (variable,) and not is_odd:
                    values[step] = algebra.power(algebra.constant(u), 2 * step.data)
                else:
                    values[step] = rebuilt(algebra, step, args) if args else itself(step)
            except (FormulaError, decimal.DecimalException):
                values[step] = None
        last = values[steps[-1]]
        return last.factor if last and last.is_constant else None
