"""Rewrite a program in the units that scales.py chooses.

Products with constants then vanish into operations that are needed anyway. One is emitted only
where an operand is held in another unit than its user needs.

    in:   r = 1/a;  t = 7*r;  s = x*y + t       with the free factors {r: 7}
    held: r as 7/a, in the unit 7;  t as that same instruction, in the unit 1
    out:  r = 7/a;  s = x*y + r
"""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from ..expressions.constants import UNITY
from .program import COMPARISONS, LEAVES, Assembler, Instruction, Program, program
from .scales import (
    ADAPTABLE,
    MASKING,
    NOISE,
    constant_factor,
    free_factors,
    keeps_unit,
    matched_operands,
)

ScaledUniform = Callable[[int, Decimal], int]
"""The place of a uniform value that is a factor times the one at a given place."""


class _Held(NamedTuple):
    """How the new program holds an old value x: `value` is `unit` * x."""

    value: Instruction
    unit: Decimal


def rescale(source: Program, scaled_uniform: ScaledUniform) -> tuple[Program, list[Decimal]]:
    """The new program, and the factor that makes each of its results the old one."""
    rewriter = _Rewriter(free_factors(source), scaled_uniform)
    for step in source.instructions:
        rewriter.held[step] = rewriter.rewrite(step)
    results = [rewriter.held[x] for x in source.results]
    rows = (rewriter.emit("copy", x) if x.op in LEAVES else x for x, _ in results)
    return program(rows), [1 / result.unit for result in results]


class _Rewriter(Assembler):
    def __init__(self, factors: dict[Instruction, Decimal], scaled_uniform: ScaledUniform) -> None:
        super().__init__()
        self._factors = factors
        self._scaled_uniform = scaled_uniform
        self.held: dict[Instruction, _Held] = {}

    def rewrite(self, step: Instruction) -> _Held:
        if found := constant_factor(step):
            return self._change_of_unit(*found)
        if step.op in ("mul", "div"):
            return self._product(step)
        if step.op == "sqrt":
            return self._square_root(step.args[0])
        if step.op in ("add", "sub"):
            return self._sum(step)
        return self._in_one_unit(step)

    def _change_of_unit(self, factor: Decimal, x: Instruction) -> _Held:
        """factor * x costs nothing: it is x, read in another unit."""
        return _Held(self._in_unit(x, self._unit(x)), self._unit(x) / factor)

    def _product(self, step: Instruction) -> _Held:
        """Units multiply or divide as values do. A constant or a uniform takes the free factor."""
        free = self._factors.get(step, UNITY)
        a, b = (free if x.op in ADAPTABLE else self._unit(x) for x in step.args)
        value = self.emit(step.op, *map(self._in_unit, step.args, (a, b)))
        return _Held(value, a * b if step.op == "mul" else a / b)

    def _square_root(self, x: Instruction) -> _Held:
        unit = abs(self._unit(x))
        return _Held(self.emit("sqrt", self._in_unit(x, unit)), unit.sqrt())

    def _sum(self, step: Instruction) -> _Held:
        """An operand in a negative unit is subtracted, which changes its sign for nothing."""
        (a, b), unit = step.args, self._shared_unit(step)
        sign = 1 if step.op == "add" else -1
        if self._unit(a) < 0:
            value = self.emit("sub", self._in_unit(b, sign * unit), self._in_unit(a, -unit))
        elif self._unit(b) * sign < 0:
            value = self.emit("sub", self._in_unit(a, unit), self._in_unit(b, -sign * unit))
        else:
            value = self.emit("add", self._in_unit(a, unit), self._in_unit(b, sign * unit))
        return _Held(value, unit)

    def _in_one_unit(self, step: Instruction) -> _Held:
        """A comparison, a branch or a function. A mask is bits, and has no unit."""
        unit, masks = self._shared_unit(step), int(step.op in MASKING)
        units = [UNITY] * masks + [unit] * (len(step.args) - masks)
        value = self.emit(step.op, *map(self._in_unit, step.args, units), data=step.data)
        return _Held(value, UNITY if step.op in COMPARISONS else unit)

    def _shared_unit(self, step: Instruction) -> Decimal:
        """It is positive, so that comparisons keep their direction."""
        if keeps_unit(step):
            return UNITY
        return self._factors.get(step, UNITY) * abs(self._unit(matched_operands(step)[0]))

    def _unit(self, x: Instruction) -> Decimal:
        return self.held[x].unit if x in self.held else UNITY

    def _in_unit(self, x: Instruction, unit: Decimal) -> Instruction:
        """The new value `unit` * x. It costs a product only if x varies and is held otherwise."""
        if x.op == "constant":
            return self.constant(x.data * unit)
        if x.op == "uniform":
            return self.emit("uniform", data=self._scaled_uniform(x.data, unit))
        if (found := constant_factor(x)) and found[1].op == "uniform":
            return self._in_unit(found[1], unit * found[0])
        value = self.held[x].value if x in self.held else self.emit(x.op, data=x.data)
        ratio = unit / self._unit(x)
        return value if abs(ratio - 1) < NOISE else self.emit("mul", value, self.constant(ratio))
