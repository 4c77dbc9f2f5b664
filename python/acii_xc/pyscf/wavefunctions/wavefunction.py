"""`Wavefunction`: a file's density, in a PySCF molecule."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pyscf import scf

from ..densities import Orbitals
from .basis import _is_cell
from .occupations import count, spin_excess


@dataclass(frozen=True)
class Wavefunction:
    """The orbitals and the density of a file, as `read_wavefunction` returns them."""

    path: str
    mol: Any
    """Its atoms and basis. It has core potentials only if the file or the user gave them.

    For a crystal, it is PySCF's periodic ``Cell``.
    """
    spins: list[Orbitals] = field(repr=False)
    """One set that holds both spins alike, or one for each."""
    density: str
    """``"scf"``, ``"correlated"``, or ``"fractional"`` for orbitals that are partly filled."""
    charge: float | None
    """None if the file does not say how many electrons its core potentials stand for."""
    cores: dict[str, int | None]
    """Those electrons, for each element that has a core potential."""
    is_determinant: bool
    has_own_basis: bool
    """Is the basis of `mol` that of the calculation, and not a larger one that holds it?"""
    functions: int | None
    """How many basis functions the calculation had at most, if the file shows that."""
    notes: tuple[str, ...]

    @property
    def electrons(self) -> float:
        return count(self.spins)

    @property
    def unpaired(self) -> float:
        return spin_excess(self.spins)

    def exact_exchange(self, omega: float | None = None) -> float:
        """The Hartree–Fock exchange energy of its density matrices.

        With `omega`, it is the long-range part, for the interaction erf(ωr)/r.
        """
        if _is_cell(self.mol):
            raise ValueError(f"{self.path} is of a periodic cell, where we have no exact exchange.")
        if omega == 0:  # PySCF would take that for the full range
            return 0.0
        matrices = np.array([own.matrix() for own in self.spins])
        exchange = scf.hf.SCF(self.mol).get_k(self.mol, matrices, omega=omega)
        return -float(np.sum(matrices * exchange)) * len(self.spins) / 4
