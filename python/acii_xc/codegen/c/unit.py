"""One generated C file, and the descriptors of csrc/base/kernel.h."""

import math
from collections.abc import Iterable

from ..expressions.errors import FormulaError
from . import emit
from .abi import Code
from .pipeline import pipeline_function


class Unit:
    def __init__(self, one_target: bool = False) -> None:
        """With `one_target`, all is compiled for one instruction set, and nothing is chosen."""
        self._one_target = one_target
        self._counts: list[str] = []
        self.lines: list[str] = []

    def text(self, name: str) -> str:
        head = [f"/* Generated from {name}.mpl. Operations a point:", *self._counts, " */"]
        return "\n".join([*head, '#include "block/generated.h"\n', *self.lines, ""])

    def array(self, kind: str, name: str, items: Iterable[str]) -> str:
        """Defines an array, and returns how to refer to it."""
        items = list(items)
        if not items:
            return "NULL"
        self.lines.append(f"static {kind} {name}[] = {braces(items)};")
        return name

    def routine(self, prefix: str, code: Code, tuned_in: "Unit | None" = None) -> str:
        """Writes a routine's functions, and returns its ``struct variant``.

        They go here, or into `tuned_in`, which is compiled for each instruction set.
        """
        run, *rest = self._written(prefix, code, tuned_in)
        is_chosen = tuned_in and not self._one_target
        return braces([f"FOR_EACH_ISA({run})" if is_chosen else f"{{ISA_NAME({run})}}", *rest])

    def _written(self, prefix: str, code: Code, tuned_in: "Unit | None") -> list[str]:
        """The name of its function, its count of rows, and the count and array of its results."""
        label, plan = code.label, code.plan
        name, home = f"{prefix}_{label}", tuned_in or self
        home._counts.append(f" *   {label}: {emit.summary(code.program)}")
        home.lines += emit.function(name, plan, code.tuned)
        if tuned_in:
            self.lines.append(f"DECLARE_FOR_EACH_ISA(block_function, {name});")
        entries = [
            braces(map(str, (r.field, r.component, plan.rows[value], r.mask, number(r.factor))))
            for r, value in zip(code.results, code.program.results, strict=True)
        ]
        results = self.array("const struct result", label, entries)
        return [name, str(plan.row_count), str(len(entries)), results]

    def vector_routine(self, prefix: str, code: Code, tuned_in: "Unit") -> str:
        """Writes a routine for calls of a few points, and returns it for each instruction set."""
        name = f"{prefix}_{code.label}_of_one"
        home = tuned_in if code.tuned else self
        home.lines += emit.vector_routine(name, f"{prefix}_{code.label}", code.program, code.plan)
        if not code.tuned:
            return f"{{ISA_NAME({name})}}"
        self.lines.append(f"DECLARE_FOR_EACH_ISA(vector_routine, {name});")
        return f"FOR_EACH_ISA({name})"

    def pipeline(self, prefix: str, code: Code, tuned_in: "Unit") -> str:
        """Writes a routine's pipeline, if it has one, and returns its ``struct pipeline``."""
        return braces(self._written_pipeline(prefix, code, tuned_in))

    def _written_pipeline(self, prefix: str, code: Code, tuned_in: "Unit") -> list[str]:
        if not code.pipeline:
            return ["NULL", "0", "0"]
        name = f"{prefix}_{code.label}_pipeline"
        tuned_in.lines += ["#ifdef TARGET_AVX2", *pipeline_function(name, code.pipeline), "#endif"]
        self.lines.append(f"pipeline_function {name};")
        return [f"IF_PIPELINES({name})", str(code.pipeline.lags[-1]), str(code.pipeline.span)]

    def _listed_routine(self, prefix: str, code: Code, tuned: "Unit", head: list[str]) -> str:
        """Writes a routine of a user's kernel, and returns its ``struct compiled_routine``."""
        run, *rest = self._written(prefix, code, tuned if code.tuned else None)
        pipeline = self._written_pipeline(prefix, code, tuned)
        return braces([*head, f"ISA_NAME({run})", *rest, *pipeline])


def braces(items: Iterable[str], gap: str = " ") -> str:
    return "{" + f",{gap}".join(items) + "}"


def number(value: float) -> str:
    if not math.isfinite(value):
        raise FormulaError("a constant is outside the range of doubles.")
    return repr(value)
