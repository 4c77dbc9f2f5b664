"""`MolecularGrid`: PySCF's points, for the Yukawa ingredients and for `evaluate`."""

from functools import cached_property
from typing import Any, NoReturn

from numpy.typing import ArrayLike
from pyscf import dft

from ..._base.arrays import frozen
from ...functional.density import Density
from ...grids.base import Grid
from .solver import MolecularSolver


class MolecularGrid(Grid):
    """The `points` and `weights` of `grids`, or of PySCF's default grid for `mol`.

    It cannot differentiate. So η needs the caller's gradient, and `evaluate` takes only
    functionals of n and y.
    """

    vector_axes = (3,)

    def __init__(self, mol: Any, grids: Any = None) -> None:
        if hasattr(mol, "lattice_vectors"):
            raise TypeError("MolecularGrid takes a molecule. For a cell, use PeriodicGrid.")
        grids = dft.Grids(mol) if grids is None else grids
        if grids.coords is None:
            grids.build()
        self._mol = mol.copy()
        self.points, self.weights = frozen(grids.coords), frozen(grids.weights)
        self.shape = self.weights.shape

    def gradient(self, field: ArrayLike) -> NoReturn:
        raise ValueError("a MolecularGrid cannot differentiate. Give the gradient from orbitals.")

    def divergence(self, vectors: ArrayLike) -> NoReturn:
        raise ValueError(
            "a MolecularGrid cannot take the divergence that this functional's potential needs. "
            "acii_xc.pyscf.attach gives its energy and its matrix."
        )

    def yukawa_solver(self, density: Density) -> MolecularSolver:
        return self._solver

    @cached_property
    def _solver(self) -> MolecularSolver:
        return MolecularSolver(self._mol, self.points, self.weights)
