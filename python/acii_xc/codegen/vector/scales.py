"""Choose the units in which values are held, so that fewer constant factors cost a product.

x*y + c*z takes two operations, and x*y + z one. So a program may hold a value x as u*x, where the
constant u is its unit. A reciprocal, a product with a parameter and a sum with a constant can each
take on any factor for nothing. The logarithms of those free factors are the unknowns of a linear
system, with one equation, called a wish, for each operation that could be saved.

    in:    r = 1/a;  s = x*y + 7*r
    wish:  x*y and 7*r have the same unit, so ln(free factor of r) - ln 7 = 0
    out:   {r: 7}, from which rescale.py makes  r = 7/a;  s = x*y + r
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ..expressions.constants import UNITY, ZERO
from .powers import OF_DENSITY
from .program import BLOCK_FUNCTIONS, COMPARISONS, Instruction, Program

ADAPTABLE = frozenset({"constant", "uniform"})
"""Leaves, which can be given in any unit."""
MASKING = frozenset({"and", "andnot", "select"})
NOISE = Decimal("1e-35")
# Bounds on one logarithm of a unit, and on all together, that keep values far from overflow.
_LARGEST_STEP = 8
_LARGEST_SHIFT = 28


def constant_factor(step: Instruction) -> tuple[Decimal, Instruction] | None:
    """`step` as a constant times something, if it is that."""
    if step.op == "mul":
        for a, b in (step.args, step.args[::-1]):
            if a.op == "constant":
                return a.data, b
    return None


def unscaled(x: Instruction) -> Instruction:
    while found := constant_factor(x):
        x = found[1]
    return x


def matched_operands(step: Instruction) -> list[Instruction]:
    """Those that must share one unit. The first gives its own, unless the unit is fixed."""
    values = step.args[1:] if step.op in MASKING else step.args
    varying = [x for x in values if unscaled(x).op not in ADAPTABLE]
    return sorted(varying, key=lambda x: x is not unscaled(x))


def keeps_unit(step: Instruction) -> bool:
    """Whether `step` needs true values. A branch that gives 1 must cancel against 1 exactly."""
    if step.op in BLOCK_FUNCTIONS or not matched_operands(step):
        return True
    is_round = (x.op == "constant" and 0 < abs(x.data) < 1e6 for x in step.args)
    return step.op not in ("add", "sub") and any(is_round)


class _LogUnit(NamedTuple):
    """The logarithm of a unit: a constant, plus weights times the logarithms of free factors."""

    constant: Decimal
    weights: Mapping[Instruction, Decimal]
    """By the instruction that takes on the factor."""

    def plus(self, other: "_LogUnit", times: Decimal = UNITY) -> "_LogUnit":
        constant, weights = self.constant + times * other.constant, dict(self.weights)
        for unknown, weight in other.weights.items():
            weights[unknown] = weights.get(unknown, ZERO) + times * weight
        weights = {unknown: weight for unknown, weight in weights.items() if abs(weight) > NOISE}
        return _LogUnit(constant if abs(constant) > NOISE else ZERO, weights)


_TRUE_VALUE = _LogUnit(ZERO, {})
"""The unit 1."""


class _Wish(NamedTuple):
    gap: _LogUnit
    """It should vanish."""
    saves: bool
    """Whether an operation is saved if it does. Otherwise a multiply-add becomes an addition."""

    @property
    def rank(self) -> tuple[bool, bool]:
        """Savings come first, and among them what holds already, so that nothing is lost."""
        return not self.saves, bool(self.gap.constant)


def free_factors(source: Program) -> dict[Instruction, Decimal]:
    """The factor that each operation with a choice should take on."""
    survey = _Survey(source)
    logarithms = _solve(sorted(survey.wishes, key=lambda wish: wish.rank))
    for unit in survey.units.values():
        shift = sum((w * logarithms.get(x, ZERO) for x, w in unit.weights.items()), ZERO)
        if abs(shift) > _LARGEST_SHIFT:
            return {}
    return {unknown: value.exp() for unknown, value in logarithms.items()}


class _Survey:
    """Goes through a program once, for the unit of each value and for the wishes."""

    def __init__(self, source: Program) -> None:
        self.units: dict[Instruction, _LogUnit] = defaultdict(lambda: _TRUE_VALUE)
        self.wishes: list[_Wish] = []
        self._is_fusable = _fusable(source)
        self._logarithm = cache(lambda factor: _LogUnit(abs(factor).ln(), {}))
        for step in source.instructions:
            self.units[step] = self._unit_of(step)

    def _unit_of(self, step: Instruction) -> _LogUnit:
        units, free = self.units, _LogUnit(ZERO, {step: UNITY})
        if found := constant_factor(step):
            factor, x = found  # c*x is x itself, read in another unit
            return units[x].plus(self._logarithm(factor), -UNITY)
        if step.op == "mul":
            a, b = (free if x.op == "uniform" else units[x] for x in step.args)
            return a.plus(b)
        if step.op == "div":
            numerator = _TRUE_VALUE if step.data == OF_DENSITY else free
            return numerator.plus(units[step.args[1]], -UNITY)
        if step.op == "sqrt":
            return _TRUE_VALUE.plus(units[step.args[0]], UNITY / 2)
        if keeps_unit(step):
            self.wishes += (_Wish(units[x], saves=True) for x in matched_operands(step))
            return _TRUE_VALUE
        return self._match_operands(step, free)

    def _match_operands(self, step: Instruction, free: _LogUnit) -> _LogUnit:
        """For a sum, a comparison or a branch, whose operands must share a unit."""
        operands = matched_operands(step)
        first = self.units[operands[0]]
        saves = step.op not in ("add", "sub") or any(map(self._is_fusable, operands))
        if len(operands) == 2:
            self.wishes.append(_Wish(first.plus(self.units[operands[1]], -UNITY), saves))
        if step.op in COMPARISONS:
            return _TRUE_VALUE
        # x + c is one operation in any unit, unless it could have taken in the product x.
        return first if saves or len(operands) == 2 else first.plus(free)


def _solve(wishes: Iterable[_Wish]) -> dict[Instruction, Decimal]:
    """Gaussian elimination that skips a wish if earlier ones have decided it. The rest are 0."""
    # Each row has the weight -1 for its own unknown, so adding it substitutes for that unknown.
    rows: dict[Instruction, _LogUnit] = {}
    for wish in wishes:
        gap = wish.gap
        for unknown in [x for x in gap.weights if x in rows]:
            gap = gap.plus(rows[unknown], gap.weights[unknown])
        if not gap.weights or abs(wish.gap.constant) > _LARGEST_STEP:
            continue
        pivot = _pivot(gap)
        row = _TRUE_VALUE.plus(gap, -1 / gap.weights[pivot])
        for unknown, known in rows.items():
            if pivot in known.weights:
                rows[unknown] = known.plus(row, known.weights[pivot])
        rows[pivot] = row
    return {unknown: row.constant for unknown, row in rows.items()}


def _pivot(gap: _LogUnit) -> Instruction:
    """A factor on a sum turns an addition into a multiply-add, so it is the last choice."""
    return max(gap.weights, key=lambda x: (x.op in ("mul", "div"), abs(gap.weights[x]), x.index))


def _fusable(source: Program) -> Callable[[Instruction], bool]:
    """Whether an operand is, but for a constant, a product that only sums use."""
    kept = set(map(unscaled, source.results))
    for step in source.instructions:
        if step.op not in ("add", "sub") and not constant_factor(step):
            kept.update(map(unscaled, step.args))
    return lambda x: unscaled(x).op == "mul" and unscaled(x) not in kept
