"""An order for code that runs on one vector, where the longest chain decides the time.

A single point takes one side of each branch. So a slow function that only the other side needs is
skipped, and must then come after the mask that decides this.
"""

from graphlib import TopologicalSorter
from typing import NamedTuple

from ..vector.program import BLOCK_FUNCTIONS, COMPARISONS, Instruction, Program

_LATENCIES = {"div": 13, "sqrt": 20, **dict.fromkeys(BLOCK_FUNCTIONS, 70)}  # in cycles
_USUAL_LATENCY = 3
_SIDES = {"and": {1: True}, "andnot": {1: False}, "select": {1: True, 2: False}}
"""The places of operands that count only where the first one, a mask, has this value."""


class Condition(NamedTuple):
    mask: Instruction
    holds: bool


def conditions_of_calls(program: Program) -> dict[Instruction, list[Condition]]:
    """For each call of a function, what must be true at a point for its value to count."""
    needed: dict[Instruction, set[Condition]] = {result: set() for result in program.results}
    for step in reversed(program.instructions):
        for place, operand in enumerate(step.args):
            side = _SIDES.get(step.op, {}).get(place) if _is_mask(step.args[0]) else None
            here = needed[step] | (set() if side is None else {Condition(step.args[0], side)})
            needed[operand] = needed.get(operand, here) & here
    calls = (step for step in program.instructions if step.op in BLOCK_FUNCTIONS)
    return {call: sorted(needed[call], key=lambda c: (c.mask.index, c.holds)) for call in calls}


def _is_mask(step: Instruction) -> bool:
    """Those that come from the driver are left out: a channel is seldom empty."""
    is_logic = step.op in ("and", "andnot", "or", "not") and all(map(_is_mask, step.args))
    return is_logic or step.op in COMPARISONS


def by_urgency(
    program: Program, conditions: dict[Instruction, list[Condition]]
) -> list[Instruction]:
    """Those with the longest chain behind them come first, so each follows its operands."""
    steps = set(program.instructions)
    before = {
        step: [x for x in (*step.args, *(c.mask for c in conditions.get(step, ()))) if x in steps]
        for step in program.instructions
    }
    behind = dict.fromkeys(program.instructions, 0)
    for step in reversed(list(TopologicalSorter(before).static_order())):
        behind[step] += _LATENCIES.get(step.op, _USUAL_LATENCY)
        for earlier in before[step]:
            behind[earlier] = max(behind[earlier], behind[step])
    return sorted(program.instructions, key=lambda step: -behind[step])
