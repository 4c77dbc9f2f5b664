"""One source to the C of its kernel: the generator's entry point."""

import decimal
import math
from collections.abc import Iterable
from typing import NamedTuple

from ..layout import MAX_ORDER, VARIABLES
from . import abi, constants, emit
from .errors import FormulaError, Location, SourceError
from .model import Model, build_model
from .schedule import schedule
from .source import Source
from .variants import Variant, Variants

TUNED_ORDERS = 2
"""Higher orders are large and seldom used, so they are built for the portable target alone."""


class KernelCode(NamedTuple):
    tuned: str
    """To be compiled once for each instruction set."""
    common: str
    """To be compiled once, for the portable target."""


def kernel_symbol(name: str) -> str:
    """The ``struct kernel`` that a kernel's common code defines."""
    return f"acii_xc_generated_{name}"


def generate(source: Source) -> KernelCode:
    with decimal.localcontext(constants.CONTEXT):
        models = [build_model(source, polarized) for polarized in (False, True)]
        try:
            return _Writer(source, models).code()
        except decimal.DecimalException:
            cause = "a derivative has a constant outside the range of doubles."
            raise SourceError(Location(source.file, 1, 1), cause) from None
        except FormulaError as error:
            raise SourceError(Location(source.file, 1, 1), str(error)) from None


class _Unit:
    """One C file."""

    def __init__(self) -> None:
        self.counts: list[str] = []
        self.lines: list[str] = []

    def text(self, name: str) -> str:
        head = [f"/* Generated from {name}.mpl. Operations a point:", *self.counts, " */"]
        return "\n".join([*head, '#include "generated.h"\n', *self.lines, ""])


class _Writer:
    def __init__(self, source: Source, models: list[Model]) -> None:
        self._header = source.header
        self._models = models
        self._parameters = models[1].parameters | models[0].parameters
        self._symbol = kernel_symbol(source.header.name)
        self._tuned, self._common = _Unit(), _Unit()

    def code(self) -> KernelCode:
        header = self._header
        spins = map(self._spin, ("unpolarized", "polarized"), self._models)
        texts = (header.name, " ".join(header.aliases), header.kind)
        info = [
            *map(emit.string, (*texts, header.description, header.reference)),
            _number(self._models[1].yukawa_alpha),
            str(sum(1 << VARIABLES.index(name) for name in self._models[1].inputs)),
            str(len(self._parameters)),
            self._array("const char *const", "names", map(emit.string, self._parameters)),
            self._array("const double", "defaults", map(_number, self._parameters.values())),
        ]
        kernel = _braces([_braces(info), _braces(spins, "\n")], "\n")
        self._common.lines.append(f"const struct kernel {self._symbol} = {kernel};")
        return KernelCode(*(u.text(header.name) for u in (self._tuned, self._common)))

    def _spin(self, spin: str, model: Model) -> str:
        variants = Variants(model, self._parameters)
        entries = [
            self._variant(f"{spin}_order{order}", variants.to_order(order), order <= TUNED_ORDERS)
            for order in range(MAX_ORDER + 1)
        ]
        entries.append(self._variant(f"{spin}_prefactor", variants.prefactor()))
        entries.append(self._variant(f"{spin}_parameters", variants.by_parameters()))
        prepare = self._variant(f"{spin}_prepare", variants.prepare())
        widths = _braces(str(len(model.inputs.get(name, ()))) for name in VARIABLES)
        return _braces([widths, prepare, _braces(entries, "\n")], "\n")

    def _variant(self, label: str, variant: Variant, tuned: bool = False) -> str:
        name = f"{self._symbol}_{label}"
        plan = schedule(variant.program, abi.INPUT_ROWS, tuned)
        unit = self._tuned if tuned else self._common
        counts = emit.operation_counts(variant.program)
        listed = ", ".join(f"{op} {count}" for op, count in counts.items())
        unit.counts.append(f" *   {label}: {sum(counts.values())} ({listed})")
        unit.lines += emit.function(name, plan)
        if tuned:
            self._common.lines.append(f"DECLARE_FOR_EACH_ISA(block_function, {name});")
        entries = [
            _braces(map(str, (r.field, r.component, plan.rows[value], r.mask, _number(r.factor))))
            for r, value in zip(variant.results, variant.program.results, strict=True)
        ]
        run = f"FOR_EACH_ISA({name})" if tuned else f"{{{name}_portable}}"
        results = self._array("const struct result", label, entries)
        return _braces([run, str(plan.row_count), str(len(entries)), results])

    def _array(self, kind: str, name: str, items: Iterable[str]) -> str:
        """Defines an array, and returns how to refer to it."""
        items = list(items)
        if not items:
            return "NULL"
        self._common.lines.append(f"static {kind} {name}[] = {_braces(items)};")
        return name


def _braces(items: Iterable[str], gap: str = " ") -> str:
    return "{" + f",{gap}".join(items) + "}"


def _number(value: float) -> str:
    if not math.isfinite(value):
        raise FormulaError("a constant is outside the range of doubles.")
    return repr(value)
