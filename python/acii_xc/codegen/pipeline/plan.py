"""Cut a whole program into stages, give each a lag, and find room for what passes between them."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import ceil
from typing import NamedTuple

from ..schedule.annealing import LATENCY, Costs, anneal_with
from ..schedule.ordering import phases
from ..schedule.stages import cut
from ..vector.program import Instruction, Program
from .core_model import cycles
from .interleaving import interleave

# All fitted to the shipped kernels on Zen 3 and Zen 5.
_LONG_PROGRAM = 1000  # instructions
_SHORT_STAGES, _LONG_STAGES = (14, 30), (32, 64)  # their length at first, and at most
_WAIT_COSTS = 0.05, 0.005  # of a cycle that an instruction waits, in loads, for each kind of stage
_PASSES = 100, 20  # of annealing, for each kind of stage
_TEMPERATURE = 1.5
_DEEPEST, _SHALLOWEST = 16, 2
_SHARES_OF_DEPTH = (1, 0.75, 0.5)
_STAGES_IN_SIGHT = (1, 2, 4)
_DEPTH_TIMES_LENGTH = 6500, 12000
"""The values in flight grow with both, and must fit in the cache. Long stages have fewer."""


class Pipeline(NamedTuple):
    """Values pass between stages in a window of memory, which slides by a vector an iteration."""

    instructions: list[Instruction]
    """The body of the loop."""
    stages: dict[Instruction, int]
    lags: list[int]
    """How many iterations after a vector was read each stage works on it."""
    slots: dict[Instruction, int]
    """How far behind the window's front a value is stored."""
    span: int
    """The vectors in the window."""


def plan_pipeline(program: Program) -> Pipeline:
    is_long = len(program.instructions) > _LONG_PROGRAM
    groups = _groups(program, is_long)
    # The driver must know which point is written, so all that writes has the greatest lag.
    ending = min(i for i, group in enumerate(groups) if set(group) & set(program.results))
    fitting = max(_DEPTH_TIMES_LENGTH[is_long] // len(program.instructions), _SHALLOWEST)
    depths = {ceil(share * min(_DEEPEST, fitting, ending)) for share in _SHARES_OF_DEPTH}
    stages = {step: i for i, group in enumerate(groups) for step in group}
    choices = []
    for depth, sight in product(sorted(depths), _STAGES_IN_SIGHT):
        lags = [min(depth, i * depth // ending) for i in range(len(groups))]
        choices.append((interleave(groups, lags, sight), lags))
    body, lags = min(choices, key=lambda choice: cycles(choice[0], stages, choice[1]))
    return Pipeline(body, stages, lags, *_slots(body, stages, lags))


def _groups(program: Program, is_long: bool) -> list[list[Instruction]]:
    """The first stage has all that reads the caller's arrays, and the last ones write them."""
    ordered = [step for phase in phases(program) for step in phase]
    reads = sorted((step for step in ordered if step.op == "read"), key=lambda step: step.data)
    ends = [step for step in ordered if step in program.results]
    arithmetic = [step for step in ordered if step.op != "read" and step not in ends]
    length, longest = _LONG_STAGES if is_long else _SHORT_STAGES
    costs = Costs(
        of_stage=lambda steps: _WAIT_COSTS[is_long] * _waiting(steps),
        of_store=1,
        passes=_PASSES[is_long],
        temperature=_TEMPERATURE,
        counts_constants=True,
    )
    groups = [reads, *cut(arithmetic, length), *([step] for step in ends)]
    return _with_ends_last(anneal_with(costs, groups, arithmetic, set(), longest), set(ends))


def _with_ends_last(
    groups: list[list[Instruction]], ends: set[Instruction]
) -> list[list[Instruction]]:
    """The `ends` share one lag, so a stage that another waits for must give up its end."""
    passed_on = {x for group in groups for step in group for x in step.args if x not in group}
    middle, last = [], []
    for group in groups:
        if ends.isdisjoint(group) or not passed_on.isdisjoint(group):
            middle.append([step for step in group if step not in ends])
            last += [[step] for step in group if step in ends]
        else:
            last.append(group)
    return middle + last


def _waiting(steps: list[Instruction]) -> int:
    """The cycles that a stage's instructions wait for each other, in all."""
    ready: dict[Instruction, int] = {}
    total = 0
    for step in steps:
        start = 0
        for arg in step.args:  # max() would take twice as long, and this loop is most of the time
            if arg in ready and ready[arg] > start:
                start = ready[arg]
        ready[step] = end = start + LATENCY.get(step.op, 1)
        total += end if step.op in ("div", "sqrt") else start
    return total


def _slots(
    body: Sequence[Instruction], stages: Mapping[Instruction, int], lags: Sequence[int]
) -> tuple[dict[Instruction, int], int]:
    """As the window slides, one address is slot 0, then slot 1, and so on, an iteration each.

    So the values' lives are laid end to end in time, and each one's slot is the iteration in which
    its life begins.
    """
    places, period = {step: i for i, step in enumerate(body)}, len(body)
    last_read: dict[Instruction, int] = {}
    for step in body:
        for arg in step.args:
            if stages.get(arg, stages[step]) != stages[step]:
                when = (lags[stages[step]] - lags[stages[arg]]) * period + places[step]
                last_read[arg] = max(last_read.get(arg, 0), when)
    waiting = {places[value]: value for value in last_read}
    slots, now = {}, 0
    while waiting:
        if value := waiting.pop(now % period, None):
            slots[value] = now // period
            now = slots[value] * period + last_read[value]
        now += 1
    return slots, now // period + 1
