"""Move instructions between stages, so that fewer values pass and fewer stages stall.

Cutting an ordered list into equal pieces ignores where the cuts fall. Simulated annealing mends
that, one instruction at a time. A move costs the loads and stores that it adds, plus the change
in both stages' time on a simple model of a core. Its random numbers are seeded.
"""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

from ..vector.program import BLOCK_FUNCTIONS, Instruction, row_operands, users_of

_PASSES = 30
_PASSES_WITH_STALLS = 80
_STALLS_UP_TO = 800  # instructions. Weighing stalls is slow, and larger programs gain nothing
# Costs are in loads.
_STORE_COST = 1.5
_CYCLE_COST = 5
_TEMPERATURE = 0.7
_TEMPERATURE_WITH_STALLS = 2
# In cycles. The latencies are typical of x86 cores, and the rest is fitted to stages on Zen 3.
LATENCY = {"div": 13, "sqrt": 20, "fma": 4, "fms": 4, "fnma": 4, "mul": 3, "add": 3, "sub": 3}
LATENCY |= {"guess_rcbrt": 5, "nearest_power": 2, "exponent_of": 5, "alarm_of_log": 5, "read": 9}
DIVIDER = {"div": 4.5, "sqrt": 8.5}
_ISSUE = dict.fromkeys(("mul", "fma", "fms", "fnma", "div", "sqrt"), 0.56)
_CHEAP_ISSUE = 0.2  # sums and masks have units of their own
_WINDOW = 70  # how many waiting instructions a core holds


class Costs(NamedTuple):
    """What annealing lowers, in loads, and how hard it tries."""

    of_stage: Callable[[list[Instruction]], float] | None
    of_store: float
    passes: int
    temperature: float
    counts_constants: bool = False


def weighs_stalls(instructions: int) -> bool:
    return instructions <= _STALLS_UP_TO


def anneal(
    groups: list[list[Instruction]], results: set[Instruction], longest: int
) -> list[list[Instruction]]:
    """For stages that are loops of their own."""
    movable = [step for group in groups for step in group if step.op not in BLOCK_FUNCTIONS]
    costs = Costs(None, _STORE_COST, _PASSES, _TEMPERATURE)
    if weighs_stalls(sum(map(len, groups))):
        costs = Costs(_time_in_loads, _STORE_COST, _PASSES_WITH_STALLS, _TEMPERATURE_WITH_STALLS)
    return anneal_with(costs, groups, movable, results, longest)


def anneal_with(
    costs: Costs,
    groups: list[list[Instruction]],
    movable: list[Instruction],
    results: set[Instruction],
    longest: int,
) -> list[list[Instruction]]:
    """The same instructions in the same order of stages, none of them beyond `longest`."""
    annealer = _Annealer(costs, groups, results, longest)
    for passes_left in range(costs.passes - 1, -1, -1):
        temperature = 0.01 + costs.temperature * passes_left / (costs.passes - 1)
        movable = movable[::-1]
        for step in movable:
            annealer.try_to_move(step, temperature)
    return [group for group in annealer.members if group]


class _Annealer:
    def __init__(
        self, costs: Costs, groups: list[list[Instruction]], results: set[Instruction], longest: int
    ) -> None:
        self.members = [list(group) for group in groups]
        self._stage = {step: i for i, group in enumerate(groups) for step in group}
        self._place = {step: i for i, step in enumerate(self._stage)}
        self._operands = {
            step: list(dict.fromkeys(step.args)) if costs.counts_constants else row_operands(step)
            for step in self._stage
        }
        self._users = users_of(self._stage, self._operands.__getitem__)
        self._results = results
        self._limits = [0 if group[0].op in BLOCK_FUNCTIONS else longest for group in groups]
        self._cost_of_stage, self._store_cost = costs.of_stage or (lambda _: 0), costs.of_store
        self._stage_costs = list(map(self._cost_of_stage, groups))
        self._draw = random.Random(0).random

    def try_to_move(self, step: Instruction, temperature: float) -> None:
        choices = self._destinations(step)
        if not choices:
            return
        here, there = self._stage[step], choices[int(self._draw() * len(choices))]
        traffic = self._traffic(step)
        self._stage[step] = there
        left = [other for other in self.members[here] if other is not step]
        joined = sorted([*self.members[there], step], key=self._place.__getitem__)
        before = self._stage_costs[here], self._stage_costs[there]
        after = self._cost_of_stage(left), self._cost_of_stage(joined)
        rise = self._traffic(step) - traffic + (sum(after) - sum(before))
        if rise <= 0 or self._draw() < math.exp(-rise / temperature):
            self.members[here], self.members[there] = left, joined
            self._stage_costs[here], self._stage_costs[there] = after
        else:
            self._stage[step] = here

    def _destinations(self, step: Instruction) -> list[int]:
        """Stages with room, between its operands and its users, that hold one of its neighbours."""
        stage, operands = self._stage, self._operands[step]
        first = max((stage.get(arg, 0) for arg in operands), default=0)
        last = min((stage[user] for user in self._users[step]), default=len(self.members) - 1)
        if first == last:
            return []
        near = {first, last, *(stage[user] for arg in operands for user in self._users[arg])}
        allowed = (i for i in near - {stage[step]} if first <= i <= last)
        return sorted(i for i in allowed if len(self.members[i]) < self._limits[i])

    def _traffic(self, step: Instruction) -> float:
        """The loads and stores of its value and of its operands."""
        stage, total = self._stage, 0.0
        for value in (step, *self._operands[step]):
            loads = len({stage[user] for user in self._users[value]} - {stage.get(value)})
            is_stored = value in stage and (loads > 0 or value in self._results)
            total += loads + self._store_cost * is_stored
        return total


def _time_in_loads(steps: list[Instruction]) -> float:
    """An iteration's time: a smooth maximum of its limits by issue, division and latency."""
    ready: dict[Instruction, int] = {}
    issue = divider = 0.0
    for step in steps:
        start = 0
        for arg in step.args:  # max() would take twice as long, and this loop is most of the time
            if arg in ready and ready[arg] > start:
                start = ready[arg]
        ready[step] = start + LATENCY.get(step.op, 1)
        issue += _ISSUE.get(step.op, _CHEAP_ISSUE)
        if step.op in DIVIDER:
            divider += DIVIDER[step.op]
    chain = max(ready.values(), default=0) * len(steps) / _WINDOW
    return _CYCLE_COST * (math.sqrt(math.sqrt(issue**4 + divider**4 + chain**4)) + bool(steps))
