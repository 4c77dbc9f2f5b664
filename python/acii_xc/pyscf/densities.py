"""The density of orbitals on a molecular grid."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from pyscf import dft

from .._base.arrays import Array
from .._terms.base import density_of as _density_of
from ..functional.density import Density
from .integrator.blocks import Blocks, DensityMatrix
from .integrator.passes import whole_densities

Advance = Callable[[int], object]


class Orbitals(NamedTuple):
    coefficients: Array
    """One column an orbital."""
    occupations: Array
    energies: Array
    """NaN where they are not known."""

    def chosen(self, which: Any) -> "Orbitals":
        return Orbitals(self.coefficients[:, which], self.occupations[which], self.energies[which])

    def matrix(self) -> Array:
        filled = self.chosen(self.occupations != 0)
        return np.asarray(filled.coefficients * filled.occupations @ filled.coefficients.T)


def check_grid_level(level: int) -> None:
    if not isinstance(level, Integral) or not 0 <= level <= 9:
        raise ValueError(f"the grid level is {level!r}. It must be from 0 to 9.")


def molecular_grid(mol: Any, level: int, advance: Advance | None = None) -> Any:
    """PySCF's, built. `advance` is told of each atom that is begun."""
    grids = dft.Grids(mol).set(level=level, alignment=0)
    if advance:
        # The weights take most of the time, and PySCF looks up one atom's points for each part.
        atomic = _Watched(grids.gen_atomic_grids(mol, {}, grids.radi_method, level, grids.prune))
        atomic.advance = advance
        grids.gen_atomic_grids = lambda *_, **__: atomic
    return grids.build(sort_grids=False)


class _Watched(dict[str, Any]):
    advance: Advance

    def __getitem__(self, label: str) -> Any:
        self.advance(1)
        return super().__getitem__(label)


def orbital_density(
    grids: Any, spins: Sequence[Orbitals], advance: Advance | None = None, lapl: bool = False
) -> Density:
    """With its gradient and τ, and if `lapl` its Laplacian.

    `advance` is told of each count of points that is done.
    """
    filled = [own.chosen(own.occupations != 0) for own in spins]
    matrices = [DensityMatrix(None, own.coefficients, own.occupations) for own in filled]
    blocks = Blocks(grids.mol, grids.coords)
    fields = whole_densities(blocks, matrices, 6 if lapl else 5, advance=advance)
    return _density_of(fields)
