"""Make the powers of each density from one another, in few products.

A functional and its derivatives need many powers of n, all in thirds. One call for n^(-1/3) and a
short addition chain give them all, where a call for each would take most of the kernel's time.

    in:   n^(2/3) and n^(4/3)
    out:  r = rcbrt(n);  a = n*r;  b = a*a
"""

from collections import defaultdict
from collections.abc import Iterator

from ..expressions.constants import UNITY
from .program import Copier, Instruction, Program, program

OF_DENSITY = "of a density"
"""Marks 1/n. It must stay one rounded quotient, or ζ could pass 1."""
_ROOT, _RECIPROCAL, _ITSELF = -1, -3, 3  # exponents are counted in thirds
_Chain = dict[int, tuple[int, int]]
"""For each exponent, two earlier ones that add up to it."""


def expand_powers(source: Program) -> Program:
    """Replaces each instruction "thirds", which is x^(data/3)."""
    wanted: dict[Instruction, set[int]] = defaultdict(set)
    for step in source.instructions:
        if step.op == "thirds":
            wanted[step.args[0]].add(step.data)
    chains = {x: _chain(exponents) for x, exponents in wanted.items()}
    copier = Copier()

    def power(x: Instruction, k: int) -> Instruction:
        if k in chains[x]:
            return copier.emit("mul", *(power(x, part) for part in chains[x][k]))
        if k == _RECIPROCAL:
            return copier.emit("div", copier.constant(UNITY), copier.copy(x), data=OF_DENSITY)
        return copier.emit("rcbrt", copier.copy(x)) if k == _ROOT else copier.copy(x)

    for step in source.instructions:
        if step.op == "thirds":
            copier.new[step] = power(step.args[0], step.data)
        else:
            copier.new[step] = copier.emit(step.op, *map(copier.copy, step.args), data=step.data)
    return program(map(copier.copy, source.results))


def _chain(wanted: set[int]) -> _Chain:
    # Each known power, and the rounding errors in it.
    errors = {_ITSELF: 0}
    if any(k % 3 for k in wanted):
        errors[_ROOT] = 2
    if _RECIPROCAL in wanted or (_ROOT not in errors and min(wanted) < 0):
        errors[_RECIPROCAL] = 1
    chain: _Chain = {}

    def splits(k: int) -> Iterator[tuple[int, int, int]]:
        return ((errors[a] + errors[k - a] + 1, a, k - a) for a in errors if k - a in errors)

    def worth(k: int) -> tuple[int, int, int]:
        """How near the power `k` would bring those that are missing."""
        reached = [k + known for known in (k, *errors)]
        gap = min(abs(goal - near) for goal in missing for near in reached)
        return len(missing.intersection(reached)), -gap, -min(splits(k))[0]

    # Nothing is made that lies much nearer to overflow than what is wanted.
    allowed = range(min(*wanted, 0) - 2, max(*wanted, 0) + 3)
    while missing := wanted - errors.keys():
        sums = sorted({a + b for a in errors for b in errors} - errors.keys() - {0})
        direct = [k for k in sums if k in missing]
        k = min(direct, key=abs) if direct else max((k for k in sums if k in allowed), key=worth)
        errors[k], a, b = min(splits(k))
        chain[k] = a, b
    return chain
