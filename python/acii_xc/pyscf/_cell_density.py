"""The density of a crystal's Γ-point orbitals, on atom-centred points that fill one cell."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf import lib
from pyscf.pbc.dft import gen_grid, numint

from ..functional.density import Density
from .densities import Advance, Orbitals

_NUMBERS_AT_ONCE = 2_000_000
_SECOND_DERIVATIVES = [4, 7, 9]  # xx, yy and zz, among PySCF's


def cell_grid(cell: Any, level: int) -> Any:
    return gen_grid.BeckeGrids(cell).set(level=level, alignment=0).build()


def cell_density(grids: Any, spins: Sequence[Orbitals], advance: Advance, lapl: bool) -> Density:
    """As `densities.orbital_density`."""
    filled = [own.chosen(own.occupations != 0) for own in spins]
    rows = np.zeros((6, len(grids.weights), len(spins)))
    for first, last in lib.prange(0, len(grids.weights), _NUMBERS_AT_ONCE // grids.cell.nao + 1):
        functions = numint.eval_ao(grids.cell, grids.coords[first:last], deriv=1 + lapl)
        for spin, own in enumerate(filled):
            orbitals, part = functions @ own.coefficients, rows[:, first:last, spin]
            part[:4] = (orbitals[0] * orbitals[:4]) @ own.occupations * [[1], [2], [2], [2]]
            part[4] = np.sum(orbitals[1:4] ** 2, axis=0) @ own.occupations / 2
            if lapl:
                curvature = orbitals[0] * orbitals[_SECOND_DERIVATIVES].sum(axis=0)
                part[5] = 2 * curvature @ own.occupations + 4 * part[4]
        advance(last - first)
    return Density(np.maximum(rows[0], 0), rows[1:4], rows[4], rows[5] if lapl else None)
