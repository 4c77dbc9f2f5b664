"""A pipeline as one C function, on the operations of csrc/block/pipeline_steps.h."""

from collections import Counter
from collections.abc import Iterator

from ..pipeline import Pipeline
from ..vector.program import Instruction


def pipeline_function(name: str, pipeline: Pipeline) -> Iterator[str]:
    """The lines of the ``pipeline_function`` called `name`."""
    body = _Body(pipeline)
    steps = pipeline.instructions
    yield f"long {name}(const struct pipeline_call *call, long count)"
    yield "{"
    yield "    const double *uniforms = call->uniforms;"
    yield "    const int is_plain = call->is_plain;"
    yield "    (void)uniforms, (void)is_plain;"
    for variable in sorted({step.data[0] for step in steps if step.op == "read"}):
        yield f"    const double *from{variable} = call->inputs[{variable}];"
    for field in sorted(step.data[0] for step in steps if step.op == "write"):
        yield f"    double *to{field} = call->outputs[{field}];"
    # As whole vectors, these can be operands in memory, and need no instruction of their own.
    yield f"    vec table[{len(body.given)}], *given = table;"
    yield from (f"    given[{i}] = v_set({value});" for i, value in enumerate(body.given))
    yield "    FORGET_CONTENTS(given);"
    yield "    vec *window = (vec *)call->window;"
    yield "    for (long i = 0; i < count; i += LANES, window++) {"
    yield from (f"        {line}" for line in body.lines)
    yield "    }\n    return count;\n}"


class _Body:
    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline, stages = pipeline, pipeline.stages
        self._reads = Counter((stages[step], x) for step in stages for x in step.args)
        self._names: dict[tuple[int, Instruction], str] = {}
        self.given = ["call->adds ? ALL_LANES : 0.0", "call->zero"]
        self.lines: list[str] = []
        previous = None
        for step in pipeline.instructions:
            if stages[step] != previous:
                self.lines.append("FORGET_MEMORY;")
            previous = stages[step]
            self._add(step, previous)

    def _add(self, step: Instruction, stage: int) -> None:
        args = ", ".join([self._operand(x, stage) for x in step.args])
        if step.op == "alarm":
            self.lines.append(f"STOP_UNLESS(is_finite({args}));")
        elif step.op == "write":
            field, factors = step.data
            scales = ", ".join(
                self._given(f"{x!r} * call->weight" if x else "0.0") for x in factors
            )
            values = f"(vec[]){{{args}}}, (vec[]){{{scales}}}, {len(factors)}"
            self.lines.append(
                f"STOP_UNLESS(write_points(to{field}, i, {values}, is_plain, given));"
            )
        else:
            value = self._read(*step.data) if step.op == "read" else f"v_{step.op}({args})"
            name = self._define(step, stage, value)
            if step in self._pipeline.slots:
                self.lines.append(f"window[{-self._pipeline.slots[step]}] = {name};")

    def _read(self, variable: int, width: int, component: int) -> str:
        if component == 0:
            self.lines.append(f"vec read{variable}[{width}];")
            self.lines.append(
                f"read_points(read{variable}, from{variable} + i * {width}, {width});"
            )
        return f"read{variable}[{component}]"

    def _define(self, x: Instruction, stage: int, value: str) -> str:
        name = self._names[stage, x] = f"t{len(self._names)}"
        self.lines.append(f"vec {name} = {value};")
        return name

    def _operand(self, x: Instruction, stage: int) -> str:
        """Loads limit the speed, so what a stage reads twice is loaded once."""
        if (stage, x) in self._names:
            return self._names[stage, x]
        if self._reads[stage, x] == 1:
            return self._in_memory(x, stage)
        name = self._define(x, stage, self._in_memory(x, stage))
        self.lines.append(f"KEEP_IN_REGISTER({name});")
        return name

    def _in_memory(self, x: Instruction, stage: int) -> str:
        _, stages, lags, slots, _ = self._pipeline
        if x in slots:
            return f"window[{-slots[x] - (lags[stage] - lags[stages[x]])}]"
        if x.op == "constant":
            value = repr(float(x.data))
        else:
            value = x.data if isinstance(x.data, str) else f"uniforms[{x.data}]"
        return self._given(value)

    def _given(self, value: str) -> str:
        if value not in self.given:
            self.given.append(value)
        return f"given[{self.given.index(value)}]"
