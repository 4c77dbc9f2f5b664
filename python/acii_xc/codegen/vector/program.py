"""Straight-line vector code: one instruction for each function of csrc/simd/simd.h."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from ..expressions.constants import FUNCTIONS
from ..expressions.errors import FormulaError
from ..expressions.graph import reachable

LEAVES = frozenset({"constant", "input", "uniform"})
COMPARISONS = frozenset({"less", "less_equal", "equal"})
BLOCK_FUNCTIONS = frozenset({"rcbrt", "root", *FUNCTIONS})
"""These are calls into csrc/simd/, and run over a whole block of points."""


class Instruction:
    """A leaf's `data` is its value, its input row, or its place among the uniform values.

    That of a root is its `Equation`.
    """

    __slots__ = ("args", "data", "index", "op")

    def __init__(self, op: str, args: tuple["Instruction", ...], data: Any, index: int) -> None:
        self.op = op
        self.args = args
        self.data = data
        self.index = index


class Program(NamedTuple):
    """`instructions` are in an order that can run, and hold no leaves."""

    instructions: list[Instruction]
    results: list[Instruction]


class Assembler:
    """Makes each distinct instruction once."""

    def __init__(self) -> None:
        self._made: dict[tuple[Any, ...], Instruction] = {}

    def emit(self, op: str, *args: Instruction, data: Any = None) -> Instruction:
        if op in ("add", "mul") and args[0].index > args[1].index:
            args = args[::-1]
        key = (op, args, float(data) if op == "constant" else data)
        if key not in self._made:
            self._made[key] = Instruction(op, args, data, len(self._made))
        return self._made[key]

    def constant(self, value: Decimal) -> Instruction:
        if not math.isfinite(value):
            raise FormulaError("a constant is outside the range of doubles.")
        return self.emit("constant", data=value)


class Copier(Assembler):
    """Builds a program from another. `new` holds what each instruction has become."""

    def __init__(self) -> None:
        super().__init__()
        self.new: dict[Instruction, Instruction] = {}

    def copy(self, x: Instruction) -> Instruction:
        return self.new.get(x) or self.emit(x.op, data=x.data)


def program(results: Iterable[Instruction]) -> Program:
    """What `results` need, and nothing else."""
    results = list(results)
    return Program([step for step in reachable(results) if step.op not in LEAVES], results)


def row_operands(step: Instruction) -> list[Instruction]:
    """The distinct operands that differ from point to point."""
    return [arg for arg in dict.fromkeys(step.args) if arg.op not in ("constant", "uniform")]


def users_of(
    steps: Iterable[Instruction],
    operands: Callable[[Instruction], list[Instruction]] = row_operands,
) -> dict[Instruction, list[Instruction]]:
    users: dict[Instruction, list[Instruction]] = defaultdict(list)
    for step in steps:
        for arg in operands(step):
            users[arg].append(step)
    return users
