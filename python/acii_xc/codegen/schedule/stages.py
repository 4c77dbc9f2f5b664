"""Cut a program into stages: short loops over a block of points.

One long loop would spill registers and wait on its own chains of dependent operations, and it
would compile slowly. A short loop overlaps its iterations. Values pass between stages through
rows, which stay in the first-level cache.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..vector.program import Instruction, Program
from .annealing import anneal, weighs_stalls
from .ordering import phases

STAGE_LENGTH = 28
LONGEST_STAGE = 50
_SHORT_STAGE = 20
"""Annealing can empty a stage but not add one, so where it weighs stalls it starts from more."""


class Stage(NamedTuple):
    instructions: list[Instruction]
    stored: set[Instruction]
    """Those that a later stage or the driver reads."""


class Schedule(NamedTuple):
    stages: list[Stage]
    rows: dict[Instruction, int]
    row_count: int


def schedule(program: Program, first_row: int, tuned: bool) -> Schedule:
    """`tuned` spends more time, on code that will be a tenth faster."""
    length = _SHORT_STAGE if tuned and weighs_stalls(len(program.instructions)) else STAGE_LENGTH
    groups = [group for phase in phases(program) for group in cut(phase, length)]
    if tuned:
        groups = anneal(groups, set(program.results), LONGEST_STAGE)
    last_use = {arg: i for i, group in enumerate(groups) for step in group for arg in step.args}
    last_use.update(dict.fromkeys(program.results, len(groups)))

    stages: list[Stage] = []
    rows: dict[Instruction, int] = {}
    free: list[int] = []
    released: dict[int, list[int]] = defaultdict(list)
    row_count = first_row
    for i, group in enumerate(groups):
        stored = [step for step in group if last_use[step] > i]
        for step in stored:
            if not free:
                free.append(row_count)
                row_count += 1
            rows[step] = free.pop()
            released[last_use[step]].append(rows[step])
        free += released.pop(i, [])
        stages.append(Stage(group, set(stored)))
    return Schedule(stages, rows, row_count)


def cut(steps: list[Instruction], length: int) -> Iterator[list[Instruction]]:
    pieces = -(-len(steps) // length)
    for i in range(pieces):
        yield steps[i * len(steps) // pieces : (i + 1) * len(steps) // pieces]
