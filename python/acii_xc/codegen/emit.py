"""A schedule as C. Nothing that a source wrote reaches it but numbers and escaped strings."""

import os
from collections import Counter
from collections.abc import Iterator

from .program import BLOCK_FUNCTIONS, Instruction, Program
from .schedule import Schedule, Stage

VECTORS_IN_FLIGHT = int(os.environ.get("UNROLL", "2"))
_SIGNATURE = "(double *rows, const double *uniforms, int count)"


def string(text: str) -> str:
    """A C literal. All but plain characters are written in octal."""
    plain = b" .,:;()-_=+'"
    data = text.encode("utf-8", errors="replace")
    parts = (chr(b) if bytes([b]).isalnum() or b in plain else f"\\{b:03o}" for b in data)
    return f'"{"".join(parts)}"'


def operation_counts(program: Program) -> dict[str, int]:
    return dict(sorted(Counter(step.op for step in program.instructions).items()))


def function(name: str, plan: Schedule, vectors: int) -> Iterator[str]:
    """The lines of the block function `name`, with `vectors` in flight in each loop."""
    calls = []
    for number, stage in enumerate(plan.stages):
        first = stage.instructions[0]
        if first.op in BLOCK_FUNCTIONS:
            result, argument = (f"rows + {_row(x, plan)} * BLOCK" for x in (first, *first.args))
            calls.append(f"    block_{first.op}({result}, {argument}, count);")
        else:
            yield f"STAGE {name}_{number}{_SIGNATURE}"
            yield "{"
            yield f"    for (double *end = rows + count; rows < end; rows += {vectors} * LANES) {{"
            yield from (f"        {line}" for line in _body(stage, plan, vectors))
            yield "    }\n}"
            calls.append(f"    {name}_{number}(rows, uniforms, count);")
    yield f"void ISA_NAME({name}){_SIGNATURE}"
    yield "{"
    yield from calls
    yield "}\n"


def _row(value: Instruction, plan: Schedule) -> int:
    return int(value.data) if value.op == "input" else plan.rows[value]


def _body(stage: Stage, plan: Schedule, vectors: int) -> Iterator[str]:
    names: dict[Instruction, str] = {}

    def operand(value: Instruction, k: int) -> str:
        if value in names:
            return f"{names[value]}_{k}"
        if value.op == "constant":
            return f"v_set({value.data!r})"
        if value.op == "uniform":
            return f"v_set(uniforms[{value.data}])"
        return f"ROW({_row(value, plan)}, {k})"

    for step in stage.instructions:
        name = f"t{len(names)}"
        copies = (
            f"{name}_{k} = v_{step.op}({', '.join(operand(arg, k) for arg in step.args)})"
            for k in range(vectors)
        )
        yield f"const vec {', '.join(copies)};"
        names[step] = name
        if step in stage.stored:
            yield " ".join(f"ROW({plan.rows[step]}, {k}) = {name}_{k};" for k in range(vectors))
