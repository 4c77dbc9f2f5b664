"""Put instructions in an order that keeps few values alive.

A value that is made and used up within one stage stays in a register. Any other costs a store and
a load. So this is list scheduling, with a priority that favours the last use of a recent value.

    in:   a = x*y;  b = x*z;  c = a + 1;  d = b + 1
    after a, both b and c are ready, and c wins: it is the last use of a, which was just made
    out:  a = x*y;  c = a + 1;  b = x*z;  d = b + 1
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..vector.program import BLOCK_FUNCTIONS, LEAVES, Instruction, Program, row_operands, users_of

_RECENT = 16  # instructions for which a value is likely to stay in a register
# What an instruction earns. The first two are for each operand, over its uses left squared.
_NEARS_RELEASE = 0.3
_IN_A_REGISTER = 2
_JUST_READ = 0.5
_UNBLOCKS_A_USER = 1.0
# Of many ready instructions only these are weighed, or third order would take quadratic time.
_OLDEST, _NEWEST = 32, 64


def phases(program: Program) -> Iterator[list[Instruction]]:
    """Runs of arithmetic, and block functions, each in a list of its own.

    Block functions go as early as they can, and the arithmetic between them as late as it can.
    """
    uses = Counter(arg for step in program.instructions for arg in row_operands(step))
    uses.update(program.results * len(uses).bit_length())  # a result is never released
    done: set[Instruction] = set()
    for calls in _calls_by_depth(program):
        yield _Queue(_depth_first([x for call in calls for x in call.args], done), uses).drain()
        yield from ([call] for call in calls)
        done.update(calls)
    yield _Queue(_depth_first(program.results, done), uses).drain()


def _calls_by_depth(program: Program) -> list[list[Instruction]]:
    """The block functions: first those that need no other, then those that need only these."""
    depth: dict[Instruction, int] = defaultdict(int)
    calls: dict[int, list[Instruction]] = defaultdict(list)
    for step in program.instructions:
        deepest = max((depth[arg] for arg in step.args), default=0)
        depth[step] = deepest + (step.op in BLOCK_FUNCTIONS)
        if step.op in BLOCK_FUNCTIONS:
            calls[depth[step]].append(step)
    return [calls[level] for level in sorted(calls)]


def _depth_first(roots: list[Instruction], done: set[Instruction]) -> list[Instruction]:
    """What `roots` need that is not `done` yet, operands first. It is added to `done`."""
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


class _Priority(NamedTuple):
    benefit: float
    earliness: int
    """Ties go to the depth-first order."""


class _Queue:
    """Of the instructions that are ready, takes the one that best finishes off recent values.

    `uses` counts the reads that each value has left in the whole program, and is kept up to date.
    """

    def __init__(self, steps: list[Instruction], uses: Counter[Instruction]) -> None:
        self._uses, self._users = uses, users_of(steps)
        self._place = {step: i for i, step in enumerate(steps)}
        self._operands = {step: row_operands(step) for step in steps}
        self._waiting = {s: sum(arg in self._place for arg in self._operands[s]) for s in steps}
        self._ready = [step for step in steps if not self._waiting[step]]
        self._ordered: list[Instruction] = []
        self._made_at: dict[Instruction, int] = {}
        self._read_at: dict[Instruction, int] = {}

    def drain(self) -> list[Instruction]:
        while ready := self._ready:
            is_short = len(ready) <= _OLDEST + _NEWEST
            candidates = ready if is_short else ready[:_OLDEST] + ready[-_NEWEST:]
            self._take(max(candidates, key=self._priority))
        return self._ordered

    def _priority(self, step: Instruction) -> _Priority:
        long_ago = len(self._ordered) - _RECENT
        benefit = _UNBLOCKS_A_USER * any(self._waiting[user] == 1 for user in self._users[step])
        for arg in self._operands[step]:
            is_fresh = self._made_at.get(arg, long_ago) > long_ago
            benefit += (_NEARS_RELEASE + _IN_A_REGISTER * is_fresh) / self._uses[arg] ** 2
            benefit += _JUST_READ * (self._read_at.get(arg, long_ago) > long_ago)
        return _Priority(benefit, -self._place[step])

    def _take(self, step: Instruction) -> None:
        now = self._made_at[step] = self._read_at[step] = len(self._ordered)
        self._ready.remove(step)
        self._ordered.append(step)
        for arg in self._operands[step]:
            self._uses[arg] -= 1
            self._read_at[arg] = now
        for user in self._users[step]:
            self._waiting[user] -= 1
            if not self._waiting[user]:
                self._ready.append(user)
