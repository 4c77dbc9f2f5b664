"""Move instructions between stages, so that fewer values pass and fewer stages stall."""

import math
import random

from ..vector.program import BLOCK_FUNCTIONS, Instruction, row_operands, users_of

_PASSES = 30
_STALLS_UP_TO = 800  # instructions. Weighing stalls is slow, and large programs gain little
_TEMPERATURE = 0.7
# Costs are in loads.
_STORE_COST = 1.5
_CYCLE_COST = 2
# Typical of x86 cores, in cycles. The window is how many waiting instructions a core holds.
_LATENCY = {"div": 13, "sqrt": 20, "fma": 4, "fms": 4, "fnma": 4, "mul": 3, "add": 3, "sub": 3}
_DIVIDER = {"div": 4.5, "sqrt": 8.5}
_WINDOW = 60


def anneal(
    groups: list[list[Instruction]], results: set[Instruction], longest: int
) -> list[list[Instruction]]:
    """The same instructions in the same order of stages, none of them beyond `longest`."""
    draw = random.Random(0).random
    stage = {step: i for i, group in enumerate(groups) for step in group}
    operands = {step: row_operands(step) for step in stage}
    users = users_of(stage)
    limits = [0 if group[0].op in BLOCK_FUNCTIONS else longest for group in groups]
    movable = [step for step in stage if step.op not in BLOCK_FUNCTIONS]

    def traffic(step: Instruction) -> float:
        total = 0.0
        for value in (step, *operands[step]):
            loads = len({stage[user] for user in users[value]} - {stage.get(value)})
            total += loads + _STORE_COST * (value in stage and (loads > 0 or value in results))
        return total

    place = {step: i for i, step in enumerate(stage)}
    weighs_stalls = len(stage) <= _STALLS_UP_TO
    members = [list(group) for group in groups]
    cycles = [_cycles(group) for group in groups]
    passes = 2 * _PASSES if weighs_stalls else _PASSES
    for passes_left in range(passes - 1, -1, -1):
        temperature = 0.01 + _TEMPERATURE * passes_left / (passes - 1)
        movable.reverse()
        for step in movable:
            here = stage[step]
            first = max((stage.get(arg, 0) for arg in operands[step]), default=0)
            last = min((stage[user] for user in users[step]), default=len(groups) - 1)
            if first == last:
                continue
            near = {first, last, *(stage[user] for arg in operands[step] for user in users[arg])}
            others = (i for i in near - {here} if first <= i <= last)
            choices = sorted(i for i in others if len(members[i]) < limits[i])
            if not choices:
                continue
            before = traffic(step)
            stage[step] = there = choices[int(draw() * len(choices))]
            rise = traffic(step) - before
            left = [other for other in members[here] if other is not step]
            joined = sorted([*members[there], step], key=place.__getitem__)
            after = (
                (_cycles(left), _cycles(joined)) if weighs_stalls else (cycles[here], cycles[there])
            )
            rise += _CYCLE_COST * (sum(after) - (cycles[here] + cycles[there]))
            if rise <= 0 or draw() < math.exp(-rise / temperature):
                members[here], members[there] = left, joined
                cycles[here], cycles[there] = after
            else:
                stage[step] = here

    return [group for group in members if group]


def _cycles(steps: list[Instruction]) -> float:
    """An iteration's time: a smooth maximum of its limits by issue, division and latency."""
    ready: dict[Instruction, int] = {}
    divider = 0.0
    for step in steps:
        start = 0
        for arg in step.args:  # max() would take twice as long, and this loop is most of the time
            if arg in ready and ready[arg] > start:
                start = ready[arg]
        ready[step] = start + _LATENCY.get(step.op, 1)
        if step.op in _DIVIDER:
            divider += _DIVIDER[step.op]
    chain = max(ready.values(), default=0) * len(steps) / _WINDOW
    return math.pow((len(steps) / 2) ** 3 + divider**3 + chain**3, 1 / 3) + bool(steps)
