"""Choose the units in which values are held, so that fewer constant factors cost a product.

x*y + c*z takes two operations, and x*y + z one. A reciprocal, a product with a parameter and a sum
with a constant can each take on any factor for nothing. The logarithms of those factors are the
unknowns of a linear system, with one equation for each operation that could be saved.
"""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import cache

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

_Form = dict[Instruction | None, Decimal]
"""The logarithm of a unit: the weight of each unknown, and under None a constant."""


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


def free_factors(source: Program) -> dict[Instruction, Decimal]:
    """The factor that each operation with a choice should take on."""
    forms, equations = _equations(source)
    solved: dict[Instruction, _Form] = {}

    def substituted(form: _Form) -> _Form:
        for unknown in [key for key in form if key in solved]:
            form = _plus(form, solved[unknown], form[unknown])
        return form

    for _, equation in sorted(equations, key=lambda pair: pair[0]):
        form = substituted(equation)
        unknowns = [key for key in form if key]
        if not unknowns or abs(equation.get(None, ZERO)) > _LARGEST_STEP:
            continue
        # A factor on a sum turns an addition into a multiply-add, so it is the last choice.
        pivot = max(unknowns, key=lambda x: (x.op in ("mul", "div"), abs(form[x]), x.index))
        row = _plus({}, form, -1 / form[pivot])
        for other, known in solved.items():
            if pivot in known:
                solved[other] = _plus(known, row, known[pivot])
        solved[pivot] = row

    logarithms = {unknown: row.get(None, ZERO) for unknown, row in solved.items()}
    for form in forms.values():
        shift = sum((w * logarithms.get(x, ZERO) for x, w in form.items() if x), ZERO)
        if abs(shift) > _LARGEST_SHIFT:
            return {}
    return {unknown: value.exp() for unknown, value in logarithms.items()}


def _equations(source: Program) -> tuple[dict[Instruction, _Form], list[tuple[int, _Form]]]:
    """The unit of each value, and the forms that should vanish, each with its rank."""
    forms: dict[Instruction, _Form] = defaultdict(dict)
    equations: list[tuple[int, _Form]] = []
    is_fusable = _fusable(source)
    logarithm = cache(lambda factor: abs(factor).ln())

    def wish(form: _Form, saves: bool) -> None:
        # What holds already comes first, so that nothing is lost.
        equations.append((2 * (not saves) + (None in form), form))

    for step in source.instructions:
        operands = matched_operands(step)
        own: _Form = {step: UNITY}
        if found := constant_factor(step):
            forms[step] = _plus(forms[found[1]], {None: logarithm(found[0])}, -UNITY)
        elif step.op == "mul":
            a, b = (own if x.op == "uniform" else forms[x] for x in step.args)
            forms[step] = _plus(a, b, UNITY)
        elif step.op == "div":
            forms[step] = _plus({} if step.data == OF_DENSITY else own, forms[step.args[1]], -UNITY)
        elif step.op == "sqrt":
            forms[step] = _plus({}, forms[step.args[0]], UNITY / 2)
        elif keeps_unit(step):
            for x in operands:
                wish(forms[x], saves=True)
        else:
            is_sum, first = step.op in ("add", "sub"), forms[operands[0]]
            saves = not is_sum or any(map(is_fusable, operands))
            if len(operands) == 2:
                wish(_plus(first, forms[operands[1]], -UNITY), saves)
            if step.op not in COMPARISONS:
                forms[step] = first if saves or len(operands) == 2 else _plus(first, own, UNITY)
    return forms, equations


def _fusable(source: Program) -> Callable[[Instruction], bool]:
    """Whether an operand is, but for a constant, a product that only sums use."""
    kept = set(map(unscaled, source.results))
    for step in source.instructions:
        if step.op not in ("add", "sub") and not constant_factor(step):
            kept.update(map(unscaled, step.args))
    return lambda x: unscaled(x).op == "mul" and unscaled(x) not in kept


def _plus(a: _Form, b: _Form, weight: Decimal) -> _Form:
    total = dict(a)
    for key, value in b.items():
        total[key] = total.get(key, ZERO) + weight * value
    return {key: value for key, value in total.items() if abs(value) > NOISE}
