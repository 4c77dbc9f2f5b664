"""A kernel's C: its routines, and the ``struct kernel`` by which the driver finds them."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._base.layout import MAX_ORDER, VARIABLES
from ..frontend.model import Model, parameters_of
from ..frontend.source import Header
from . import emit
from .abi import Code
from .unit import Unit, braces, number


class KernelCode(NamedTuple):
    tuned: str
    """To be compiled once for each instruction set."""
    common: str
    """To be compiled once, for the portable target."""


def kernel_symbol(name: str) -> str:
    """The ``struct kernel`` that a kernel's common code defines."""
    return f"acii_xc_generated_{name}"


def write_kernel(
    header: Header,
    models: Sequence[Model],
    code: Sequence[Sequence[Code]],
    loaded_as: str | None,
    relatives: Sequence[tuple[Header, Sequence[float]]] = (),
) -> KernelCode:
    """`models` and `code` have an entry for each spin mode. In each, ``prepare`` comes last.

    Each of `relatives` is another kernel that runs this code, with its own defaults.
    """
    tuned, common = Unit(), Unit(one_target=bool(loaded_as))
    symbol = kernel_symbol(header.name)

    def spin_kernel(model: Model, routines: Sequence[Code]) -> str:
        *variants, prepare = (
            common.routine(symbol, routine, tuned if routine.tuned else None)
            for routine in routines
        )
        widths = braces(str(len(model.inputs.get(name, ()))) for name in VARIABLES)
        return braces([widths, prepare, braces(variants, "\n")], "\n")

    polarized, parameters = models[1], parameters_of(models)
    spins = braces(map(spin_kernel, models, code), "\n")
    for_few_points = [
        braces(common.vector_routine(symbol, each, tuned) for each in routines[: MAX_ORDER + 1])
        for routines in ([] if loaded_as else code)
    ]
    by_spin = [
        braces(common.pipeline(symbol, each, tuned) for each in routines[: MAX_ORDER + 1])
        for routines in code
    ]
    common.lines.append(f"static const pipeline_table pipelines = {braces(by_spin)};")
    parameter_names = common.array("const char *const", "names", map(emit.string, parameters))
    for own, defaults in [(header, list(parameters.values())), *relatives]:
        names = (loaded_as, "") if loaded_as else (own.name, " ".join(own.aliases))
        info = [
            *map(emit.string, (*names, own.kind, own.description, own.reference)),
            number(polarized.yukawa_alpha),
            str(sum(1 << VARIABLES.index(name) for name in polarized.inputs)),
            str(len(parameters)),
            parameter_names,
            common.array("const double", f"defaults_of_{own.name}", map(number, defaults)),
        ]
        kernel = braces([braces(info), spins], "\n")
        if not loaded_as:
            kernel = braces([kernel, braces(for_few_points, "\n"), "&pipelines"], "\n")
        kind = "kernel" if loaded_as else "shipped_kernel"
        common.lines.append(f"const struct {kind} {kernel_symbol(own.name)} = {kernel};")
    if loaded_as:
        common.lines.append(f"EXPORT_KERNEL({symbol}, pipelines);")
    return KernelCode(tuned.text(header.name), common.text(header.name))
