"""Cut a program into stages: short loops over a block of points.

One long loop would spill registers and wait on its own chains of dependent operations, and it
would compile slowly. A short loop overlaps its iterations. Values pass between stages through
rows, which stay in the first-level cache.
"""

import os
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .program import BLOCK_FUNCTIONS, LEAVES, Instruction, Program

STAGE_LENGTH = int(os.environ.get("STAGE", "32"))
ORDER = os.environ.get("ORDER", "d")


class Stage(NamedTuple):
    instructions: list[Instruction]
    stored: set[Instruction]
    """Those that a later stage or the driver reads."""


class Schedule(NamedTuple):
    stages: list[Stage]
    rows: dict[Instruction, int]
    row_count: int


def schedule(program: Program, first_row: int) -> Schedule:
    groups = [group for phase in _phases(program) for group in _cut(phase)]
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


def _phases(program: Program) -> Iterator[list[Instruction]]:
    """Block functions as early as they can run, and the arithmetic between as late as it can."""
    depth: dict[Instruction, int] = defaultdict(int)
    calls: dict[int, list[Instruction]] = defaultdict(list)
    for step in program.instructions:
        depth[step] = max(depth[arg] for arg in step.args) + (step.op in BLOCK_FUNCTIONS)
        if step.op in BLOCK_FUNCTIONS:
            calls[depth[step]].append(step)
    done: set[Instruction] = set()
    for level in sorted(calls):
        yield _ordered([call.args[0] for call in calls[level]], done)
        yield from ([call] for call in calls[level])
        done.update(calls[level])
    yield _ordered(program.results, done)


def _depth_first(roots: list[Instruction], done: set[Instruction]) -> list[Instruction]:
    ordered = []
    pending = [(root, False) for root in reversed(roots)]
    while pending:
        step, ready = pending.pop()
        if step in done or step.op in LEAVES:
            continue
        if ready:
            done.add(step)
            ordered.append(step)
        else:
            pending.append((step, True))
            pending += [(arg, False) for arg in sorted(step.args, key=lambda arg: -arg.index)]
    return ordered


def _ordered(roots, done):
    steps = _depth_first(roots, done)
    if ORDER == "i":
        steps.sort(key=lambda s: s.index)
    return steps


def _cut(steps: list[Instruction]) -> Iterator[list[Instruction]]:
    pieces = -(-len(steps) // STAGE_LENGTH)
    for i in range(pieces):
        yield steps[i * len(steps) // pieces : (i + 1) * len(steps) // pieces]
