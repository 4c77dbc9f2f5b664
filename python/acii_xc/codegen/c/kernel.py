"""A kernel's C: its routines, and the descriptor by which the driver finds them."""

from collections.abc import Callable, Mapping, Sequence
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
    symbol, parameters = kernel_symbol(header.name), parameters_of(models)
    names = common.array("const char *const", "names", map(emit.string, parameters))

    def info(own: Header, defaults: Sequence[float]) -> str:
        called = (loaded_as, "") if loaded_as else (own.name, " ".join(own.aliases))
        members = [
            *map(emit.string, (*called, own.kind, own.description, own.reference)),
            number(models[1].yukawa_alpha),
            str(sum(1 << VARIABLES.index(name) for name in models[1].inputs)),
            str(len(parameters)),
            names,
            common.array("const double", f"defaults_of_{own.name}", map(number, defaults)),
        ]
        return braces(members)

    widths = [[str(len(model.inputs.get(name, ()))) for name in VARIABLES] for model in models]
    described = [(header, list(parameters.values())), *relatives]
    infos = {own.name: info(own, defaults) for own, defaults in described}
    if loaded_as:
        _write_compiled(symbol, infos[header.name], widths, code, tuned, common)
    else:
        _write_shipped(symbol, infos, widths, code, tuned, common)
    return KernelCode(tuned.text(header.name), common.text(header.name))


def _write_shipped(
    symbol: str,
    infos: Mapping[str, str],
    widths: Sequence[Sequence[str]],
    code: Sequence[Sequence[Code]],
    tuned: Unit,
    common: Unit,
) -> None:
    """A ``struct shipped_kernel`` of csrc/base/kernel.h for each of `infos`."""

    def spin_kernel(own_widths: Sequence[str], routines: Sequence[Code]) -> str:
        *variants, prepare = (
            common.routine(symbol, routine, tuned if routine.tuned else None)
            for routine in routines
        )
        return braces([braces(own_widths), prepare, braces(variants, "\n")], "\n")

    def by_order(write: Callable[[str, Code, Unit], str]) -> str:
        rows = (braces(write(symbol, c, tuned) for c in own[: MAX_ORDER + 1]) for own in code)
        return braces(rows, "\n")

    spins = braces(map(spin_kernel, widths, code), "\n")
    for_few_points, pipelines = by_order(common.vector_routine), by_order(common.pipeline)
    common.lines.append(f"static const pipeline_table pipelines = {pipelines};")
    for name, info in infos.items():
        kernel = braces([braces([info, spins], "\n"), for_few_points, "&pipelines"], "\n")
        common.lines.append(f"const struct shipped_kernel {kernel_symbol(name)} = {kernel};")


def _write_compiled(
    symbol: str,
    info: str,
    widths: Sequence[Sequence[str]],
    code: Sequence[Sequence[Code]],
    tuned: Unit,
    common: Unit,
) -> None:
    """The ``struct compiled_kernel`` of csrc/base/compiled.h."""
    jobs = [("JOB_DERIVATIVES", str(order)) for order in range(MAX_ORDER + 1)]
    jobs += [(f"JOB_{job}", "0") for job in ("PREFACTOR", "PARAMETERS", "PREPARE")]
    routines = [
        common._listed_routine(symbol, routine, tuned, [str(spin), *job])
        for spin, own in enumerate(code, 1)
        for job, routine in zip(jobs, own, strict=True)
    ]
    members = [
        "COMPILED_VERSION, VARIABLE_COUNT, FIELD_COUNT",
        info,
        braces(common.array("const int", f"widths_{i}", own) for i, own in enumerate(widths)),
        str(len(routines)),
        common.array("const struct compiled_routine", "routines", routines),
    ]
    exported = '__attribute__((visibility("default"))) const struct compiled_kernel'
    common.lines.append(f"{exported} acii_xc_compiled_kernel = " + braces(members, "\n") + ";")
