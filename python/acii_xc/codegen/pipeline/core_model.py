"""The cycles that an out-of-order core takes for one iteration of a pipeline.

What limits a pipeline is the core's physical registers. Each load and each result holds one until
all before it have finished, so one long chain of operations holds up everything behind it. Over
160 pipelines on Zen 3, this model's times correlated with the measured ones by about 0.8.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import ceil
from typing import NamedTuple

from ..schedule.annealing import DIVIDER, LATENCY
from ..vector.program import Instruction

_FREE_REGISTERS = 130
_CYCLES_TO_DISPATCH = 1 / 4.5
_CYCLES_TO_START = 6
_LOAD_LATENCY = 8
_UNITS = 2  # of each kind
_MULTIPLIER = {"mul", "fma", "fms", "fnma", "select", "guess_rcbrt", "alarm_of_log", *DIVIDER}
_ITERATIONS = 3


class _Operation(NamedTuple):
    unit: str
    latency: int
    sources: list[tuple[int, int]]
    """The place of each operand in the body, and how many iterations ago it was made."""
    divider: int = 0


def cycles(
    body: Sequence[Instruction], stages: Mapping[Instruction, int], lags: Sequence[int]
) -> float:
    operations = _operations(body, stages, lags)
    finished: list[int] = []
    retired, ends = [0] * _FREE_REGISTERS, []
    in_use: dict[str, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    dividing: set[int] = set()
    dispatch = 0.0
    for iteration in range(_ITERATIONS):
        for unit, latency, sources, divider in operations:
            dispatch = max(dispatch + _CYCLES_TO_DISPATCH, retired[-_FREE_REGISTERS])
            start, busy = ceil(dispatch) + _CYCLES_TO_START, in_use[unit]
            for place, ago in sources:
                if ago <= iteration:
                    start = max(start, finished[(iteration - ago) * len(operations) + place])
            while busy[start] == _UNITS or (divider and dividing & {start, start + divider - 1}):
                start += 1
            busy[start] += 1
            dividing.update(range(start, start + divider))
            finished.append(start + latency)
            retired.append(max(retired[-1], start + latency))
        ends.append(retired[-1])
    return (ends[-1] - ends[0]) / (_ITERATIONS - 1)


def _operations(
    body: Sequence[Instruction], stages: Mapping[Instruction, int], lags: Sequence[int]
) -> list[_Operation]:
    """The instructions, with a load for each operand that comes from outside its stage."""
    found: list[_Operation] = []
    places: dict[tuple[int, Instruction], int] = {}
    for step in body:
        stage = stages[step]
        for x in step.args:
            if (stage, x) not in places:
                places[stage, x] = len(found)
                found.append(_Operation("load", _LOAD_LATENCY, []))
        sources = [(places[stage, x], 0) for x in step.args]
        if step.op == "write":
            for source in sources:
                found.append(_Operation("load", _LOAD_LATENCY, []))
                found.append(_Operation("multiplier", LATENCY["mul"], [source]))
                found.append(_Operation("adder", LATENCY["add"], [(len(found) - 1, 0)]))
            continue
        places[stage, step] = len(found)
        unit = "multiplier" if step.op in _MULTIPLIER else "adder"
        divider = ceil(DIVIDER.get(step.op, 0))
        found.append(_Operation(unit, LATENCY.get(step.op, 1), sources, divider))
    for (stage, x), place in places.items():
        if (home := stages.get(x, stage)) != stage:
            found[place].sources.append((places[home, x], lags[stage] - lags[home]))
    return found
