"""The density of a crystal's Γ-point orbitals, on atom-centred points that fill one cell."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from pyscf.pbc.dft import gen_grid, numint

from .._terms.base import density_of
from ..functional.density import Density
from .densities import Advance, Orbitals
from .integrator._host_basis import HostBasis
from .integrator.blocks import DensityMatrix
from .integrator.passes import whole_densities


def cell_grid(cell: Any, level: int) -> Any:
    return gen_grid.BeckeGrids(cell).set(level=level, alignment=0).build()


def cell_density(grids: Any, spins: Sequence[Orbitals], advance: Advance, lapl: bool) -> Density:
    """As `densities.orbital_density`."""
    basis: Any = HostBasis(grids.cell, grids.coords, partial(_at_gamma, grids.cell))
    matrices = [DensityMatrix(own.matrix()) for own in spins]
    return density_of(whole_densities(basis, matrices, 5 + lapl, advance=advance))


def _at_gamma(cell: Any, points: Any, order: int) -> Any:
    return numint.eval_ao(cell, points, deriv=order)
