"""Move instructions between stages, so that fewer values are stored and loaded."""

import math
import random
from collections import defaultdict

from .program import BLOCK_FUNCTIONS, Instruction, row_operands

_PASSES = 30
_TEMPERATURE = 0.7
_STORE_COST = 1.5  # in loads


def anneal(
    groups: list[list[Instruction]], results: set[Instruction], longest: int
) -> list[list[Instruction]]:
    """The same instructions in the same order of stages, none of them beyond `longest`."""
    draw = random.Random(0).random
    stage = {step: i for i, group in enumerate(groups) for step in group}
    operands = {step: row_operands(step) for step in stage}
    users: dict[Instruction, list[Instruction]] = defaultdict(list)
    for step in stage:
        for arg in operands[step]:
            users[arg].append(step)
    room = [0 if g[0].op in BLOCK_FUNCTIONS else longest - len(g) for g in groups]
    movable = [step for step in stage if step.op not in BLOCK_FUNCTIONS]

    def traffic(step: Instruction) -> float:
        total = 0.0
        for value in (step, *operands[step]):
            loads = len({stage[user] for user in users[value]} - {stage.get(value)})
            total += loads + _STORE_COST * (value in stage and (loads > 0 or value in results))
        return total

    for passes_left in range(_PASSES - 1, -1, -1):
        temperature = 0.01 + _TEMPERATURE * passes_left / (_PASSES - 1)
        movable.reverse()
        for step in movable:
            here = stage[step]
            first = max((stage.get(arg, 0) for arg in operands[step]), default=0)
            last = min((stage[user] for user in users[step]), default=len(groups) - 1)
            if first == last:
                continue
            near = {first, last, *(stage[user] for arg in operands[step] for user in users[arg])}
            choices = sorted(i for i in near if first <= i <= last and i != here and room[i] > 0)
            if not choices:
                continue
            before = traffic(step)
            stage[step] = there = choices[int(draw() * len(choices))]
            rise = traffic(step) - before
            if rise <= 0 or draw() < math.exp(-rise / temperature):
                room[here] += 1
                room[there] -= 1
            else:
                stage[step] = here

    moved: list[list[Instruction]] = [[] for _ in groups]
    for step, i in stage.items():
        moved[i].append(step)
    return [group for group in moved if group]
