"""Merge the stages of a pipeline into one loop body.

A core looks only some 150 instructions ahead, and within one stage they mostly wait for each other.
So a few stages are open at a time, as many as the registers allow, and the next instruction comes
from the one that can go on soonest.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from ..schedule.annealing import DIVIDER, LATENCY
from ..vector.program import Instruction

_ISSUE_CYCLES = 0.5
_MEMORY_CYCLES = 8
_REGISTERS = 16
_SLACK = 4  # the cycles of waiting that are left for the core to hide


def interleave(
    groups: Sequence[list[Instruction]], lags: Sequence[int], stages_in_sight: int
) -> list[Instruction]:
    """Stages with the same lag work on the same vector, and so keep their order.

    Of those that wait, the first `stages_in_sight` may be the next to open.
    """
    stages = {step: i for i, group in enumerate(groups) for step in group}
    needs = list(map(_registers_needed, groups))
    waiting = _spread_evenly(groups, lags)
    taken: dict[int, int] = {}  # of each open stage, how many instructions
    ready: dict[Instruction, float] = {}
    now = divider_free = 0.0

    def start_of(stage: int) -> float:
        step = groups[stage][taken.get(stage, 0)]
        own = (arg for arg in step.args if arg in stages and lags[stages[arg]] == lags[stage])
        operands = (ready[arg] + _MEMORY_CYCLES * (stages[arg] != stage) for arg in own)
        return max(now, divider_free * (step.op in DIVIDER), *operands)

    while waiting or taken:
        free = _REGISTERS - sum(needs[stage][count] for stage, count in taken.items())
        choices, busy_lags = list(taken), {lags[stage] for stage in taken}
        for stage in waiting[:stages_in_sight]:
            if lags[stage] not in busy_lags and (not taken or needs[stage][0] <= free):
                choices.append(stage)
            busy_lags.add(lags[stage])
        stage = min(choices, key=start_of)
        start, step = start_of(stage), groups[stage][taken.get(stage, 0)]
        if stage not in taken:
            waiting.remove(stage)
        taken[stage] = taken.get(stage, 0) + 1
        if taken[stage] == len(groups[stage]):
            del taken[stage]
        ready[step] = start + LATENCY.get(step.op, 1)
        now = max(now + _ISSUE_CYCLES, start - _SLACK)
        if step.op in DIVIDER:
            divider_free = start + DIVIDER[step.op]
    return list(ready)


def _spread_evenly(groups: Sequence[list[Instruction]], lags: Sequence[int]) -> list[int]:
    """The stages, with those of each lag spread over the whole body."""
    sizes = [sum(3 * len(x.args) if x.op == "write" else 1 for x in group) for group in groups]
    totals: dict[int, int] = defaultdict(int)
    middles = []
    for size, lag in zip(sizes, lags, strict=True):
        middles.append(totals[lag] + size / 2)
        totals[lag] += size
    return sorted(range(len(groups)), key=lambda i: (middles[i] / totals[lags[i]], -lags[i]))


def _registers_needed(steps: list[Instruction]) -> list[int]:
    """From each instruction to the stage's end, the most values that it holds at once."""
    last_use = {arg: i for i, step in enumerate(steps) for arg in step.args}
    live: set[Instruction] = set()
    counts = []
    for i, step in enumerate(steps):
        live = {x for x in (*live, *step.args, step) if last_use.get(x, i) > i}
        counts.append(max(len(live), 1) + len(step.args) * (step.op == "write"))
    return list(accumulate(reversed(counts), max))[::-1]
