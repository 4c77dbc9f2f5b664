"""One generated C file, and the descriptors of csrc/base/kernel.h."""

import decimal
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..expressions import constants
from ..expressions.errors import FormulaError, Location, SourceError
from ..frontend.source import Source
from ..schedule import schedule
from ..variants import Variant
from . import abi, emit


@contextmanager
def generating(source: Source) -> Iterator[None]:
    """Folds constants at full precision, and blames `source` for mistakes that have no line."""
    try:
        with decimal.localcontext(constants.CONTEXT):
            yield
    except decimal.DecimalException:
        cause = "a derivative has a constant outside the range of doubles."
        raise SourceError(Location(source.file, 1, 1), cause) from None
    except FormulaError as error:
        raise SourceError(Location(source.file, 1, 1), str(error)) from None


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

    def variant(
        self, prefix: str, label: str, variant: Variant, tuned_in: "Unit | None" = None
    ) -> str:
        """Writes a variant's code, and returns its ``struct variant``.

        The code goes here, or into `tuned_in`, which is compiled for each instruction set.
        """
        name, home = f"{prefix}_{label}", tuned_in or self
        plan = schedule(variant.program, abi.INPUT_ROWS, tuned=bool(tuned_in))
        counts = emit.operation_counts(variant.program)
        listed = ", ".join(f"{op} {count}" for op, count in counts.items())
        home._counts.append(f" *   {label}: {sum(counts.values())} ({listed})")
        home.lines += emit.function(name, plan, tuned=bool(tuned_in))
        if tuned_in:
            self.lines.append(f"DECLARE_FOR_EACH_ISA(block_function, {name});")
        is_chosen = tuned_in and not self._one_target
        entries = [
            braces(map(str, (r.field, r.component, plan.rows[value], r.mask, number(r.factor))))
            for r, value in zip(variant.results, variant.program.results, strict=True)
        ]
        run = f"FOR_EACH_ISA({name})" if is_chosen else f"{{ISA_NAME({name})}}"
        results = self.array("const struct result", label, entries)
        return braces([run, str(plan.row_count), str(len(entries)), results])


def braces(items: Iterable[str], gap: str = " ") -> str:
    return "{" + f",{gap}".join(items) + "}"


def number(value: float) -> str:
    if not math.isfinite(value):
        raise FormulaError("a constant is outside the range of doubles.")
    return repr(value)
