"""One source to the C of its kernel: the generator's entry point."""

from typing import NamedTuple

from .._base.layout import MAX_ORDER, VARIABLES
from .c import emit
from .c.unit import Unit, braces, generating, number
from .frontend.model import Model, build_model
from .frontend.source import Source
from .variants import TUNED_ORDERS, Variants


class KernelCode(NamedTuple):
    tuned: str
    """To be compiled once for each instruction set."""
    common: str
    """To be compiled once, for the portable target."""


def kernel_symbol(name: str) -> str:
    """The ``struct kernel`` that a kernel's common code defines."""
    return f"acii_xc_generated_{name}"


def generate(source: Source, loaded_as: str | None = None) -> KernelCode:
    """A kernel `loaded_as` ``NAME@HASH`` is a library of its own, for one instruction set."""
    header, tuned, common = source.header, Unit(), Unit(one_target=bool(loaded_as))
    symbol = kernel_symbol(header.name)

    def spin_kernel(spin: str, model: Model) -> str:
        variants = Variants(model, parameters)
        entries = []
        for order in range(MAX_ORDER + 1):
            home = tuned if order <= TUNED_ORDERS else None
            variant = variants.to_order(order)
            entries.append(common.variant(symbol, f"{spin}_order{order}", variant, home))
        entries.append(common.variant(symbol, f"{spin}_prefactor", variants.prefactor()))
        entries.append(common.variant(symbol, f"{spin}_parameters", variants.by_parameters()))
        prepare = common.variant(symbol, f"{spin}_prepare", variants.prepare())
        widths = braces(str(len(model.inputs.get(name, ()))) for name in VARIABLES)
        return braces([widths, prepare, braces(entries, "\n")], "\n")

    with generating(source):
        unpolarized, polarized = (build_model(source, spin) for spin in (False, True))
        parameters = polarized.parameters | unpolarized.parameters
        names = (loaded_as, "") if loaded_as else (header.name, " ".join(header.aliases))
        info = [
            *map(emit.string, (*names, header.kind, header.description, header.reference)),
            number(polarized.yukawa_alpha),
            str(sum(1 << VARIABLES.index(name) for name in polarized.inputs)),
            str(len(parameters)),
            common.array("const char *const", "names", map(emit.string, parameters)),
            common.array("const double", "defaults", map(number, parameters.values())),
        ]
        spins = [spin_kernel("unpolarized", unpolarized), spin_kernel("polarized", polarized)]
    kernel = braces([braces(info), braces(spins, "\n")], "\n")
    common.lines.append(f"const struct kernel {symbol} = {kernel};")
    if loaded_as:
        common.lines.append(f"EXPORT_KERNEL({symbol});")
    return KernelCode(tuned.text(header.name), common.text(header.name))
