"""The options that describe a molecule, for the subcommands that run PySCF."""

import argparse
import math
from importlib import import_module
from itertools import combinations
from pathlib import Path
from typing import Any

from ..elements import SYMBOLS
from ..xyz import Atom, read_xyz

_CLOSEST_NUCLEI = 1e-4  # Å


def add_molecule_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--basis", default="def2-tzvp", help="PySCF's name (default: def2-tzvp)")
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

    cores = _core_potentials(options.basis, sorted({symbol for symbol, _ in atoms}))
    valence = (SYMBOLS.index(s) + 1 - (cores[s][0] if s in cores else 0) for s, _ in atoms)
    electrons = sum(valence) - options.charge
    if electrons < 1:
        raise ValueError(f"with charge {options.charge}, {path} has no electrons.")
    spin = electrons % 2 if options.spin is None else options.spin
    if not 0 <= spin <= electrons or (electrons - spin) % 2:
        raise ValueError(
            f"{path} has {electrons} electrons with charge {options.charge}, so {spin} cannot be "
            "unpaired. --spin is 2S, not the multiplicity."
        )
    molecule = gto.M(
        atom=atoms, basis=options.basis, ecp=cores, charge=options.charge, spin=spin, verbose=0
    )
    if max(molecule.nelec) > molecule.nao:
        raise ValueError(f"{options.basis} has too few functions for the electrons of {path}.")
    return molecule


def _require_apart(path: Path, atoms: list[Atom]) -> None:
    for (i, (_, one)), (j, (_, other)) in combinations(enumerate(atoms, start=1), 2):
        if math.dist(one, other) < _CLOSEST_NUCLEI:
            raise ValueError(f"{path}: atoms {i} and {j} are at the same place.")


def _core_potentials(basis: str, symbols: list[str]) -> dict[str, Any]:
    """Also checks that the basis covers each element."""
    from pyscf import gto

    cores = {}
    for symbol in symbols:
        try:
            gto.format_basis({symbol: basis})
        except (RuntimeError, KeyError, AssertionError, OSError):
            raise ValueError(f"PySCF has no basis {basis!r} for {symbol}.") from None
        contracted = basis[3:] if basis.lower().startswith("unc") else basis
        try:
            core = gto.basis.load_ecp(contracted.partition("@")[0], symbol)
        except (RuntimeError, OSError, TypeError):
            continue  # PySCF's ways of saying that there is none
        if core:
            cores[symbol] = core
    return cores
