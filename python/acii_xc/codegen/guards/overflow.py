"""Keep exp from overflowing where a quotient, a logarithm or another exp would undo it.

There an expression is split as m exp(L), with a moderate mantissa m. Products add their exponents
L, and a sum takes out the larger of its two, so only the whole's exponential is ever formed.

    in:   1/(1 + exp(x))
    out:  exp(-max(x, 0))/(1 + exp(-|x|))
"""

from typing import Any, NamedTuple

from ..expressions.algebra import Algebra
from ..expressions.graph import Node, Op, Term, as_term, reachable
from ..expressions.rewriting import itself, rebuilt
from .bounds import Bounds

_HARMLESS = 100  # an exponent that is known to stay below this needs no guard
_DEEPEST_CASES = 3


class _Split(NamedTuple):
    mantissa: Term
    exponent: Term

    @property
    def is_plain(self) -> bool:
        return not self.exponent.factor


def without_overflow(algebra: Algebra, value: Term) -> Term:
    rewriter = _Rewriter(algebra)
    for node in reachable([value.node]):
        rewriter.visit(node)
    return algebra.scale(rewriter.plain(value.node), value.factor)


class _Rewriter:
    """Each node that holds an exponential gets a safe value, and a split for its users."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._bounds = Bounds(algebra.densities | algebra.gradients)
        self._values: dict[Node, Any] = {}
        self._splits: dict[Node, _Split] = {}

    def plain(self, node: Node) -> Any:
        return self._values.get(node, itself(node))

    def visit(self, node: Node) -> None:
        is_exponential = node.op is Op.CALL and node.data in ("exp", "expm1")
        if not (is_exponential or any(arg in self._values for arg in node.args)):
            return
        split = self._split(node)
        if split and not split.is_plain:
            self._splits[node] = split
        self._values[node] = self._value(node, split)

    def _part(self, node: Node) -> _Split:
        return self._splits.get(node) or _Split(self.plain(node), self._algebra.zero)

    def _is_harmless(self, exponent: Term) -> bool:
        return self._bounds.of(exponent).high <= _HARMLESS

    def _value(self, node: Node, split: _Split | None) -> Any:
        """As it was typed, unless this is the operation that undoes an exponential."""
        algebra, are_split = self._algebra, [arg in self._splits for arg in node.args]
        if split and all(are_split):
            is_root = node.op is Op.POWER and node.data < 1
            if is_root or node.op is Op.MULTIPLY:
                return self._joined(split)
        typed = rebuilt(algebra, node, list(map(self.plain, node.args)))
        if node.op is not Op.CALL or node.data not in ("log", "log1p") or not are_split[0]:
            return typed
        mantissa, exponent = self._splits[node.args[0]]
        if node.data == "log":
            return algebra.add(algebra.call("log", mantissa), exponent)
        if self._is_harmless(exponent):
            return typed
        rest = algebra.add(mantissa, algebra.call("exp", algebra.scale(exponent, -1)))
        is_large = algebra.compare("less", algebra.constant(_HARMLESS), exponent)
        return algebra.select(is_large, algebra.add(algebra.call("log", rest), exponent), typed)

    def _joined(self, split: _Split) -> Term:
        return self._algebra.multiply(split.mantissa, self._algebra.call("exp", split.exponent))

    def _split(self, node: Node) -> _Split | None:
        algebra = self._algebra
        if node.op is Op.CALL and node.data == "exp":
            return _Split(algebra.one, self.plain(node.args[0]))
        if node.op is Op.CALL and node.data == "expm1":
            return self._of_expm1(self.plain(node.args[0]))
        if not any(arg in self._splits for arg in node.args):
            return None
        if node.op is Op.SELECT:
            sides = zip(*map(self._part, node.args[1:]), strict=True)
            return _Split(*(algebra.select(self.plain(node.args[0]), *pair) for pair in sides))
        a, b = self._part(node.args[0]), self._part(node.args[-1])
        match node.op:
            case Op.SCALE:
                return _Split(algebra.scale(a.mantissa, node.data), a.exponent)
            case Op.POWER:
                exponent = algebra.multiply(a.exponent, algebra.fraction(node.data))
                return _Split(algebra.power(a.mantissa, node.data), exponent)
            case Op.MULTIPLY:
                exponent = self._total(a.exponent, b.exponent)
                return _Split(algebra.multiply(a.mantissa, b.mantissa), exponent)
            case Op.ADD:
                return self._of_sum(a, _Split(algebra.scale(b.mantissa, node.data), b.exponent))
        return None

    def _of_expm1(self, x: Term) -> _Split | None:
        """Above 0 it is -expm1(-x) exp(x)."""
        if self._is_harmless(x):
            return None
        algebra = self._algebra
        is_negative = algebra.compare("less", x, algebra.zero)
        sign = algebra.select(is_negative, algebra.one, algebra.constant(-1))
        small = algebra.call("expm1", algebra.select(is_negative, x, algebra.scale(x, -1)))
        return _Split(algebra.multiply(sign, small), algebra.select(is_negative, algebra.zero, x))

    def _of_sum(self, a: _Split, b: _Split) -> _Split | None:
        algebra = self._algebra
        gap = algebra.subtract(a.exponent, b.exponent)
        if not gap.factor:
            return _Split(algebra.add(a.mantissa, b.mantissa), a.exponent)
        if (a.is_plain or b.is_plain) and self._is_harmless(algebra.add(a.exponent, b.exponent)):
            return None
        b_leads = algebra.compare("less", gap, algebra.zero)
        ratio = algebra.call("exp", algebra.select(b_leads, gap, algebra.scale(gap, -1)))
        mantissa = algebra.add(
            algebra.multiply(a.mantissa, algebra.select(b_leads, ratio, algebra.one)),
            algebra.multiply(b.mantissa, algebra.select(b_leads, algebra.one, ratio)),
        )
        return _Split(mantissa, algebra.select(b_leads, b.exponent, a.exponent))

    def _total(self, a: Term, b: Term, depth: int = _DEEPEST_CASES) -> Term:
        """a + b, case by case, so that a huge exponent cancels against itself exactly."""
        algebra = self._algebra
        for one, other in ((a, b), (b, a)):
            if depth and other.factor and one.node.op is Op.SELECT:
                condition, *sides = one.node.args
                cases = (algebra.scale(as_term(side), one.factor) for side in sides)
                return algebra.select(condition, *(self._total(x, other, depth - 1) for x in cases))
        return algebra.add(a, b)
