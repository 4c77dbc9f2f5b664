"""Put instructions in an order that keeps few values alive."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ..vector.program import BLOCK_FUNCTIONS, LEAVES, Instruction, Program, row_operands, users_of

_RECENT = 16  # instructions for which a value is likely to stay in a register


def phases(program: Program) -> Iterator[list[Instruction]]:
    """Runs of arithmetic, and block functions, each in a list of its own.

    Block functions go as early as they can, and the arithmetic between them as late as it can.
    """
    depth: dict[Instruction, int] = defaultdict(int)
    calls: dict[int, list[Instruction]] = defaultdict(list)
    for step in program.instructions:
        depth[step] = max(depth[arg] for arg in step.args) + (step.op in BLOCK_FUNCTIONS)
        if step.op in BLOCK_FUNCTIONS:
            calls[depth[step]].append(step)
    uses = Counter(arg for step in program.instructions for arg in row_operands(step))
    uses.update(program.results * len(uses).bit_length())  # a result is never released
    done: set[Instruction] = set()
    for level in sorted(calls):
        yield _releasing_first(_depth_first([call.args[0] for call in calls[level]], done), uses)
        yield from ([call] for call in calls[level])
        done.update(calls[level])
    yield _releasing_first(_depth_first(program.results, done), uses)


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


def _releasing_first(steps: list[Instruction], uses: Counter[Instruction]) -> list[Instruction]:
    """Of the instructions that are ready, take the one that best finishes off recent values."""
    place = {step: i for i, step in enumerate(steps)}
    operands = {step: row_operands(step) for step in steps}
    waiting = {step: sum(arg in place for arg in operands[step]) for step in steps}
    users = users_of(steps)
    ordered: list[Instruction] = []
    made: dict[Instruction, int] = {}
    read: dict[Instruction, int] = {}

    def score(step: Instruction) -> tuple[float, int]:
        since = len(ordered) - _RECENT
        total = float(any(waiting[user] == 1 for user in users[step]))
        for arg in operands[step]:
            total += (0.3 + 2 * (made.get(arg, since) > since)) / uses[arg] ** 2
            total += 0.5 * (read.get(arg, since) > since)
        return total, -place[step]

    ready = [step for step in steps if not waiting[step]]
    while ready:
        # Only the newest and the oldest are weighed, or third order would take quadratic time.
        step = max(ready if len(ready) <= 96 else ready[:32] + ready[-64:], key=score)
        ready.remove(step)
        made[step] = read[step] = len(ordered)
        for arg in operands[step]:
            uses[arg] -= 1
            read[arg] = len(ordered)
        ordered.append(step)
        for user in users[step]:
            waiting[user] -= 1
            if not waiting[user]:
                ready.append(user)
    return ordered
