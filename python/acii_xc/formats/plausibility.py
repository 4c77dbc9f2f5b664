"""Signs that what a file holds is not the density that its user takes it for."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Array
from ..grids import Grid, RadialGrid
from .data import DENSITY_UNITS, Box, GridData
from .electrons import electrons_in, fits_atoms, is_whole, neutral_counts

# Shares of an integral. PAW pseudo-densities and plane waves' τ break the bounds by less.
_MOST_NEGATIVE = 0.05
_MOST_BELOW_BOUND = 0.2
_MOST_SLOPE_ERROR = 0.2
_VACUUM = 1e-3  # of the largest density
_TAU_ROUNDING = 1e-8
# A 1s shell's E_xc errs by about 0.05 Z (hZ)⁴ Ha for the step h: 5 mHa for oxygen at this hZ.
_FINEST_NEEDED = 0.33
_CORE_PEAK = 20  # pseudo-densities stay below it
_ROUGH = 5e-3  # in electrons an atom
_USE_ORBITALS = "A wavefunction file, such as Molden, has no such error."


def doubts(
    data: GridData, grid: Grid | None, weights: Array | None, tau_bound: Array | None
) -> Iterator[str]:
    """A warning for each. `tau_bound` is τ_W, if the file has τ and a gradient can be had."""
    measure = measure_of(data, weights)

    def integral(array: Array) -> float:
        return float(np.sum(measure * array.reshape(*data.shape, -1).sum(axis=-1)))

    def negative_share(array: Array) -> float:
        return integral(np.maximum(-array, 0)) / (integral(np.abs(array)) or 1)

    rho, tau = data.inputs["rho"], data.inputs.get("tau")
    if rho.min() < -0.1 * rho.max() or negative_share(rho) > _MOST_NEGATIVE:
        yield (
            f"rho falls to {rho.min():.3g}, so it may not be a density. Negative values count as 0."
        )
    elif data.box:
        yield from _of_box(data, data.box)
    elif isinstance(grid, RadialGrid):
        yield from _of_radii(data, grid)
    if weights is not None and np.sum(weights * data.density) < 0:
        yield "the weights give a negative count of electrons, so they may have the wrong sign."
    sigma = data.inputs.get("sigma")
    if sigma is not None and sigma.shape in (data.shape, (*data.shape, 3)):
        like_spins = sigma if sigma.shape == data.shape else sigma[..., ::2]
        if negative_share(like_spins) > _MOST_NEGATIVE:
            yield "sigma is negative, so it is not the gradient squared. That counts as 0."

    if tau is None or tau.shape != rho.shape:
        return
    if negative_share(tau) > _MOST_NEGATIVE:
        yield (
            f"tau falls to {tau.min():.3g}. It must be ½ Σ|∇φ|², which is never negative, and "
            "not the form with the Laplacian. The bound |∇n|²/8n is used where tau is below it."
        )
    elif tau_bound is not None:
        trusted = np.where(is_above_noise(data), tau_bound, 0)
        below = integral(np.maximum(trusted - np.abs(tau), 0)) / (integral(trusted) or 1)
        if below > _MOST_BELOW_BOUND:
            yield (
                f"tau is {below:.0%} short of its lower bound |∇n|²/8n, which is used in its "
                "place. Check the units, and that tau is ½ Σ|∇φ|² of the same spins as rho."
            )
        elif _seems_doubled(rho, tau, tau_bound):
            yield (
                "tau comes down to twice its lower bound |∇n|²/8n and no further, so it may lack "
                "the ½ in ½ Σ|∇φ|², or be in rydberg."
            )


def measure_of(data: GridData, weights: Array | None) -> Array:
    return np.ones(data.shape) if weights is None else np.abs(weights)


def is_above_noise(data: GridData) -> NDArray[np.bool_]:
    """A box's gradient by FFT rings in the vacuum, where dividing it by the density gives noise."""
    rho = data.inputs["rho"]
    return np.asarray(rho > (_VACUUM * rho.max() if data.box else 0))


def share_below_bound(data: GridData, tau_bound: Array, weights: Array | None) -> float:
    """Of the electrons. Near such points, τ − τ_W is no larger than its error."""
    is_below = data.inputs["tau"] < (1 - _TAU_ROUNDING) * tau_bound
    below = data.over_spins(np.where(is_below, data.inputs["rho"], 0))
    measure = measure_of(data, weights)
    return float(np.sum(measure * below) / (np.sum(measure * data.density) or 1))


def _seems_doubled(rho: Array, tau: Array, bound: Array) -> bool:
    """A finite system has one-orbital regions, in its tail or its cores, where τ = τ_W."""
    held = (rho > 1e-6 * rho.max()) & (tau > 0)
    is_finite = rho.min() < 1e-4 * rho.max() and held.sum() > 50
    return bool(is_finite and 0.46 < np.quantile(bound[held] / tau[held], 0.99) < 0.51)


def roughness(density: Array) -> float:
    """The mean amplitude of the shortest waves that a box's points can hold, per volume."""
    worst = 0.0
    for axis, count in enumerate(density.shape):
        if count >= 8:
            profile = density.mean(axis=tuple({0, 1, 2} - {axis}))
            worst = max(worst, float(np.abs(np.fft.rfft(profile)[-2:]).max()) / count)
    return worst


def _of_box(data: GridData, box: Box) -> Iterator[str]:
    neutral, electrons = neutral_counts(box), electrons_in(data)
    if not neutral:
        return
    misses_cores = _misses_cores(data, box, electrons, neutral)
    if fits_atoms(electrons, box):
        if misses_cores:
            yield (
                "this is an all-electron density, and its points are too far apart for the "
                f"cores, so the energies are not accurate. {_USE_ORBITALS}"
            )
        return
    found = f"the density holds {electrons:.3f} electrons, and its atoms have {max(neutral):g}"
    found += f", or as few as {min(neutral):g} without cores." if len(neutral) > 1 else "."
    if data.density_unit == "bohr" and fits_atoms(electrons * DENSITY_UNITS["angstrom"], box):
        yield f"{found} It fits them if it is per cubic ångström: see --density-unit."
    elif misses_cores:
        yield (
            f"{found} Its points are too far apart for the cores, so the energies are wrong too. "
            + _USE_ORBITALS
        )
    else:
        yield (
            f"{found} The box may cut it off, its points may be too few, or it may be one spin's "
            "density or another quantity."
        )


def _misses_cores(data: GridData, box: Box, electrons: float, neutral: set[float]) -> bool:
    heaviest, density = box.atoms[:, 0].max(), data.density
    step = (np.linalg.norm(box.cell, axis=1) / data.shape).max()
    has_all = min(neutral, key=lambda count: abs(count - electrons)) == max(neutral)
    if has_all and heaviest <= 4:
        # Up to beryllium, pseudopotentials too may keep every electron, but smoothed.
        has_all = heaviest > 2 and roughness(density) * box.volume > _ROUGH * len(box.atoms)
    return bool((has_all or density.max() > _CORE_PEAK) and step * heaviest > _FINEST_NEEDED)


def _of_radii(data: GridData, grid: RadialGrid) -> Iterator[str]:
    density, r = data.density, grid.r
    per_radius = float(np.sum(np.diff(r) * (density[1:] + density[:-1]) / 2))
    is_hollow = density[0] < 1e-3 * density.max() and per_radius > 0.5
    if is_hollow and is_whole(per_radius) and not is_whole(float(grid.weights @ density)):
        yield (
            f"rho vanishes at the centre, and ∫ rho dr is {per_radius:.3f}, so it may be the "
            "radial distribution 4πr²n. It is read as n."
        )
    if data.gradient is not None:
        slope = grid.gradient(data.inputs["rho"])
        error, size = (grid.integrate(np.abs(a)).sum() for a in (data.gradient[0] - slope, slope))
        if error > _MOST_SLOPE_ERROR * size > 0:
            yield f"the file's gradient is {error / size:.0%} away from the slope of its rho."
