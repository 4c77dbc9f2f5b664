"""Rewrite a program in the units that scales.py chooses."""

from collections.abc import Callable
from decimal import Decimal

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


def rescale(source: Program, scaled_uniform: ScaledUniform) -> tuple[Program, list[Decimal]]:
    """The new program, and the factor that makes each of its results the old one."""
    rewriter = _Rewriter(free_factors(source), scaled_uniform)
    for step in source.instructions:
        rewriter.held[step] = rewriter.rewrite(step)
    results = [rewriter.held[x] for x in source.results]
    rows = (rewriter.emit("copy", x) if x.op in LEAVES else x for x, _ in results)
    return program(rows), [1 / unit for _, unit in results]


class _Rewriter(Assembler):
    def __init__(self, factors: dict[Instruction, Decimal], scaled_uniform: ScaledUniform) -> None:
        super().__init__()
        self._factors = factors
        self._scaled_uniform = scaled_uniform
        self.held: dict[Instruction, tuple[Instruction, Decimal]] = {}
        """For each old value x, a new one and its unit: the new one is unit * x."""

    def _unit(self, x: Instruction) -> Decimal:
        return self.held[x][1] if x in self.held else UNITY

    def _in_unit(self, x: Instruction, unit: Decimal) -> Instruction:
        if x.op == "constant":
            return self.constant(x.data * unit)
        if x.op == "uniform":
            return self.emit("uniform", data=self._scaled_uniform(x.data, unit))
        if (found := constant_factor(x)) and found[1].op == "uniform":
            return self._in_unit(found[1], unit * found[0])
        value = self.held[x][0] if x in self.held else self.emit(x.op, data=x.data)
        ratio = unit / self._unit(x)
        return value if abs(ratio - 1) < NOISE else self.emit("mul", value, self.constant(ratio))

    def rewrite(self, step: Instruction) -> tuple[Instruction, Decimal]:
        op, args, free = step.op, step.args, self._factors.get(step, UNITY)
        if found := constant_factor(step):
            factor, x = found
            return self._in_unit(x, self._unit(x)), self._unit(x) / factor
        if op in ("mul", "div"):
            a, b = (free if x.op in ADAPTABLE else self._unit(x) for x in args)
            return self.emit(op, *map(self._in_unit, args, (a, b))), a * b if op == "mul" else a / b
        if op == "sqrt":
            unit = abs(self._unit(args[0]))
            return self.emit(op, self._in_unit(args[0], unit)), unit.sqrt()
        unit = UNITY if keeps_unit(step) else free * abs(self._unit(matched_operands(step)[0]))
        if op in ("add", "sub"):
            return self._sum(step, unit), unit
        masks = op in MASKING
        operands = (self._in_unit(x, UNITY if i < masks else unit) for i, x in enumerate(args))
        return self.emit(op, *operands), UNITY if op in COMPARISONS else unit

    def _sum(self, step: Instruction, unit: Decimal) -> Instruction:
        """A difference takes a sign for nothing."""
        (a, b), sign = step.args, 1 if step.op == "add" else -1
        if self._unit(a) < 0:
            return self.emit("sub", self._in_unit(b, sign * unit), self._in_unit(a, -unit))
        if self._unit(b) * sign < 0:
            return self.emit("sub", self._in_unit(a, unit), self._in_unit(b, -sign * unit))
        return self.emit("add", self._in_unit(a, unit), self._in_unit(b, sign * unit))
