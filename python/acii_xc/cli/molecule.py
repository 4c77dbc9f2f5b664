"""The options that describe a molecule, for the subcommands that run PySCF."""

import argparse
import math
import warnings
from importlib import import_module
from itertools import combinations
from pathlib import Path
from typing import Any

from .._base.elements import SYMBOLS
from ..formats.xyz import Atom, read_xyz

_CLOSEST_NUCLEI = 1e-4  # Å


def add_molecule_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--basis", default="def2-tzvp", help="PySCF's name (default: def2-tzvp)")
    parser.add_argument(
        "--ecp",
        metavar="NAME",
        help="core potentials: PySCF's name, a file, or none (default: those of the basis)",
    )
    parser.add_argument("--charge", type=int, default=0, help="default: 0")
    parser.add_argument(
        "--spin", type=int, help="unpaired electrons, 2S (default: 0 or 1, whichever fits)"
    )


def build_molecule(path: Path, options: argparse.Namespace) -> Any:
    """A silent PySCF molecule, with the core potentials that its basis was made for."""
    atoms = read_xyz(path)
    _require_apart(path, atoms)
    import_module("..pyscf", __package__)  # names the extra, if it is missing
    from pyscf import gto

    cores = _core_potentials(options, [symbol for symbol, _ in atoms])
    valence = (SYMBOLS.index(s) + 1 - (cores[s].electrons if s in cores else 0) for s, _ in atoms)
    electrons = sum(valence) - options.charge
    if electrons < 1:
        raise ValueError(f"with charge {options.charge}, {path} has no electrons.")
    spin = electrons % 2 if options.spin is None else options.spin
    if not 0 <= spin <= electrons or (electrons - spin) % 2:
        raise ValueError(
            f"{path} has {electrons} electrons with charge {options.charge}, so {spin} cannot be "
            "unpaired. --spin is 2S, not the multiplicity."
        )
    # PySCF says this of its own integrals for GTH potentials, which are right nonetheless.
    warnings.filterwarnings("ignore", r"Function int\w+ not found")
    molecule = gto.M(
        atom=atoms,
        basis=options.basis,
        ecp={symbol: core.data for symbol, core in cores.items() if not core.is_gth},
        pseudo={symbol: core.data for symbol, core in cores.items() if core.is_gth},
        charge=options.charge,
        spin=spin,
        verbose=0,
    )
    if max(molecule.nelec) > molecule.nao:
        raise ValueError(f"{options.basis} has too few functions for the electrons of {path}.")
    return molecule


def _require_apart(path: Path, atoms: list[Atom]) -> None:
    for (i, (_, one)), (j, (_, other)) in combinations(enumerate(atoms, start=1), 2):
        if math.dist(one, other) < _CLOSEST_NUCLEI:
            raise ValueError(f"{path}: atoms {i} and {j} are at the same place.")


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
