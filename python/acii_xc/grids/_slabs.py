"""Semilocal terms in a periodic cell, a few planes at a time, to spare memory.

With the derivatives d_i along the cell's vectors, ∇n = Σ_i b_i d_i n, where b_i are the reciprocal
vectors. Two of the three need only their own plane, so only d_0 n is held for the whole cell.
"""

from collections.abc import Iterator

import numpy as np

from .._base.arrays import Array
from ..functional.density import Density
from ..sums import ResolvedSum
from .evaluation import Evaluation
from .periodic import PeriodicGrid

_POINTS_AT_ONCE = 1 << 16


def serves(resolved: ResolvedSum) -> bool:
    return not resolved.yukawa and "lapl" not in resolved.needs


def evaluate_in_slabs(
    resolved: ResolvedSum, grid: PeriodicGrid, rho: Array, tau: Array | None
) -> Evaluation:
    """As `evaluate`, for arrays that have been checked."""
    reciprocal = 2 * np.pi * np.linalg.inv(grid.cell).T
    spins = rho.reshape(*grid.shape, -1)
    energy_density, potential = np.empty(grid.shape), np.empty(spins.shape)
    vtau = np.empty(spins.shape) if tau is not None and "tau" in resolved.needs else None
    has_gradient = "sigma" in resolved.needs
    across = np.empty(spins.shape if has_gradient else 0)  # d_0 n, and then the flux along it
    for part in _slabs(grid, axis=1) if has_gradient else ():
        across[:, part] = _derivative(np.maximum(spins[:, part], 0), 0)

    for part in _slabs(grid, axis=0):
        n = np.maximum(spins[part], 0)
        flat, gradient, kinetic = (-1, n.shape[-1]), None, None
        if has_gradient:
            along = np.stack([across[part], _derivative(n, 1), _derivative(n, 2)])
            gradient = np.tensordot(reciprocal.T, along, 1).reshape(3, *flat)
        if tau is not None and vtau is not None:
            kinetic = tau[part].reshape(flat)
        density = Density(n.reshape(flat), gradient, kinetic)
        out = resolved.compute(density.inputs(), density.spin == "polarized", order=1)
        energy_density[part] = out["zk"].reshape(n.shape[:3]) * n.sum(axis=-1)
        potential[part] = out["vrho"].reshape(n.shape)
        if vtau is not None:
            vtau[part] = out["vtau"].reshape(n.shape)
        if has_gradient:
            flux = np.tensordot(reciprocal, density.flux(out["vsigma"]), 1).reshape(3, *n.shape)
            potential[part] -= _derivative(flux[1], 1) + _derivative(flux[2], 2)
            across[part] = flux[0]

    for part in _slabs(grid, axis=1) if has_gradient else ():
        potential[:, part] -= _derivative(across[:, part], 0)
    energy = float(energy_density.mean() * grid.volume)
    vtau = None if vtau is None else vtau.reshape(rho.shape)
    return Evaluation(energy, potential.reshape(rho.shape), vtau, energy_density)


def _slabs(grid: PeriodicGrid, axis: int) -> Iterator[slice]:
    count = grid.shape[axis]
    step = max(1, _POINTS_AT_ONCE * count // int(np.prod(grid.shape)))
    return (slice(first, first + step) for first in range(0, count, step))


def _derivative(field: Array, axis: int) -> Array:
    """By 2π times the fractional coordinate. The shortest wave of an even count has none."""
    count = field.shape[axis]
    waves = np.fft.rfft(field, axis=axis)
    numbers = np.arange(waves.shape[axis]) * (2 * np.arange(waves.shape[axis]) != count)
    waves *= 1j * numbers.reshape(-1, *[1] * (field.ndim - axis - 1))
    return np.fft.irfft(waves, count, axis=axis)
