"""A determinant's density on PySCF's grid, for the strong-interaction integrals."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from pyscf import dft, lib

from ...functional.gradients import contracted
from .orbitals import Channel, occupancy

_BLOCK = 8 * dft.gen_grid.BLKSIZE  # small enough for the cache; PySCF screens by BLKSIZE points


def check_grid_level(level: int) -> None:
    if not isinstance(level, Integral) or not 0 <= level <= 9:
        raise ValueError(f"the grid level is {level!r}. It must be from 0 to 9.")


def grid_density(mol: Any, channels: Sequence[Channel], level: int) -> dict[str, Any]:
    """The arguments of `strong_integrals`."""
    grids = dft.Grids(mol)
    grids.level = level
    grids.build(with_non0tab=True, sort_grids=False)  # sorting costs more than it saves
    count = len(grids.weights)
    rho, tau = np.empty((2, count, len(channels)))
    gradient = np.empty((len(channels), 3, count))
    # NumPy's is the faster, but its own threads would fight with PySCF's.
    product = lib.dot if lib.num_threads() > 1 else np.matmul
    for first, last in lib.prange(0, count, _BLOCK):
        mask = grids.non0tab[first // dft.gen_grid.BLKSIZE :]
        basis = dft.numint.eval_ao(mol, grids.coords[first:last], deriv=1, non0tab=mask)
        for spin, channel in enumerate(channels):
            scaled = np.sqrt(occupancy(channels)) * channel.occupied
            orbitals = np.array([product(scaled.T, component.T) for component in basis])
            values, slopes = orbitals[0], orbitals[1:]
            rho[first:last, spin] = np.einsum("ig,ig->g", values, values)
            gradient[spin, :, first:last] = 2 * np.einsum("ig,xig->xg", values, slopes)
            tau[first:last, spin] = np.einsum("xig,xig->g", slopes, slopes) / 2
    inputs = {"rho": rho, "sigma": contracted(gradient.transpose(1, 2, 0)), "tau": tau}
    return {"grid": grids.weights} | {
        name: columns[:, 0] if len(channels) == 1 else columns for name, columns in inputs.items()
    }
