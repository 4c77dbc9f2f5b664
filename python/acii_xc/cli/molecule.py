"""The options that describe a molecule, for the subcommands that run PySCF."""

import argparse
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

from .._base.elements import SYMBOLS
from .._base.nuclei import require_apart
from ..formats.xyz import read_geometry
from ..formats.xyz_title import Title


def add_molecule_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--basis", default="def2-tzvp", help="PySCF's name (default: def2-tzvp)")
    parser.add_argument(
        "--ecp",
        metavar="NAME",
        help="core potentials: PySCF's name, a file, or none (default: those of the basis)",
    )
    parser.add_argument("--charge", type=int, help="default: as the file's title says, or 0")
    parser.add_argument(
        "--spin",
        type=int,
        help="unpaired electrons, 2S (default: as the title says, or 0 or 1, whichever fits)",
    )
    parser.add_argument(
        "--unit",
        type=str.lower,
        choices=("angstrom", "bohr"),
        help="of the coordinates (default: as the title says, or angstrom)",
    )


def build_molecule(path: Path, options: argparse.Namespace) -> Any:
    return read_molecule(path, options)[0]


def read_molecule(path: Path, options: argparse.Namespace) -> tuple[Any, list[str]]:
    """A silent PySCF molecule, with the core potentials that its basis was made for.

    The notes say what was taken from the file's title.
    """
    unit = getattr(options, "unit", None)
    geometry = read_geometry(path, unit)
    atoms, title = geometry.atoms, geometry.title
    charge = (title.charge or 0) if options.charge is None else options.charge
    # The title's spin belongs to the title's charge.
    is_titles_spin = options.spin is None and title.charge in (None, charge)
    spin = title.unpaired if is_titles_spin else options.spin
    require_apart([position for _, position in atoms], f"{path}: ")
    import_module("..pyscf", __package__)  # names the extra, if it is missing
    from pyscf import gto

    cores = _core_potentials(options, [symbol for symbol, _ in atoms])
    valence = (SYMBOLS.index(s) + 1 - (cores[s].electrons if s in cores else 0) for s, _ in atoms)
    electrons = sum(valence) - charge
    if electrons < 1:
        raise ValueError(f"with charge {charge}, {path} has no electrons.")
    spin = electrons % 2 if spin is None else spin
    if not 0 <= spin <= electrons or (electrons - spin) % 2:
        cause = "--spin is 2S, not the multiplicity."
        if options.spin is None:
            cause = "Its title says so. Correct that, or give --charge and --spin."
        raise ValueError(
            f"{path} has {electrons} electrons with charge {charge}, so {spin} cannot be "
            f"unpaired. {cause}"
        )
    # PySCF says this of its own integrals for GTH potentials, which are right nonetheless.
    warnings.filterwarnings("ignore", r"Function int\w+ not found")
    molecule = gto.M(
        atom=atoms,
        basis=options.basis,
        ecp={symbol: core.data for symbol, core in cores.items() if not core.is_gth},
        pseudo={symbol: core.data for symbol, core in cores.items() if core.is_gth},
        charge=charge,
        spin=spin,
        verbose=0,
    )
    if max(molecule.nelec) > molecule.nao:
        raise ValueError(f"{options.basis} has too few functions for the electrons of {path}.")
    return molecule, _title_notes(path, title, charge, spin, unit)


def _title_notes(path: Path, title: Title, charge: int, spin: int, unit: str | None) -> list[str]:
    stated = {
        f"charge {title.charge}": (title.charge, charge),
        f"multiplicity {(title.unpaired or 0) + 1}": (title.unpaired, spin),
        f"coordinates in {title.unit}": (title.unit, unit or title.unit),
    }
    parts = [
        words + " (overridden)" * (read != used)
        for words, (read, used) in stated.items()
        if read is not None
    ]
    return [f"The title of {path} gives {', '.join(parts)}."] * bool(parts) + list(title.doubts)


def describe_cores(molecule: Any, options: argparse.Namespace) -> dict[str, dict[str, Any]]:
    """For the JSON output: each element's potential, and the electrons that it stands for."""
    cores = _core_potentials(options, molecule.elements)
    return {symbol: {"name": c.name, "electrons": c.electrons} for symbol, c in cores.items()}


def cores_in_words(described: dict[str, dict[str, Any]]) -> str:
    parts = (f"{c['name']} for {s} ({c['electrons']} electrons)" for s, c in described.items())
    return ", ".join(parts) or "none"


def _core_potentials(options: argparse.Namespace, symbols: list[str]) -> dict[str, Any]:
    from ..pyscf.potentials import NO_POTENTIAL, core_potentials

    chosen = NO_POTENTIAL if (options.ecp or "").lower() == NO_POTENTIAL else options.ecp
    return core_potentials(options.basis, sorted(set(symbols)), chosen)
