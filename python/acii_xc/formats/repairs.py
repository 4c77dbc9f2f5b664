"""Undoing what writing a file has done to a density. Each repair leaves a note."""

from dataclasses import replace

import numpy as np

from .._base.arrays import Array
from ..grids import Grid
from .data import GridData
from .electrons import electrons_in, fits_atoms
from .plausibility import is_above_noise, measure_of, roughness

# The first is a share of the largest value. The others are shares of ∫τ.
_SAME_PLANE = 1e-6
_EXACT = 1e-13
_ALWAYS_ROUNDING = 1e-6
_NEVER_ROUNDING = 0.1
_LEAST_DENSITY = 1e-30  # far below where kernels screen a point


def closed_axes(values: Array) -> list[int]:
    """Those of the first three along which the last plane repeats the first."""
    margin = _SAME_PLANE * np.abs(values).max()
    return [
        axis
        for axis in range(3)
        if values.shape[axis] > 2
        and np.abs(values.take(0, axis) - values.take(-1, axis)).max() <= margin
    ]


def drop_last_planes(data: GridData, axes: list[int]) -> GridData:
    assert data.box
    shape = tuple(count - (axis in axes) for axis, count in enumerate(data.shape))
    kept = tuple(map(slice, shape))
    cell = data.box.cell * np.divide(shape, data.shape)[:, None]
    which = "each axis" if len(axes) == 3 else "axis " + " and ".join(str(a + 1) for a in axes)
    return replace(
        data,
        shape=shape,
        inputs={name: array[kept] for name, array in data.inputs.items()},
        weights=None if data.weights is None else data.weights[kept],
        gradient=None if data.gradient is None else data.gradient[(slice(None), *kept)],
        positions={name: array[kept] for name, array in data.positions.items()},
        box=replace(data.box, cell=cell),
    ).noting(
        f"The last plane along {which} repeats the first, and was dropped. "
        f"That leaves {'x'.join(map(str, shape))} points."
    )


def without_closing_planes(data: GridData) -> GridData:
    """Some programs close a periodic cell by writing its first planes again.

    Equal planes alone do not show that: a mirror plane between them or vacuum makes them too.
    So the count of electrons decides, and failing that the kink that a repeated plane leaves.
    """
    if data.box is None or not (axes := closed_axes(data.inputs["rho"])):
        return data
    if fits_atoms(electrons_in(data), data.box) and not data.is_closed:
        return data
    dropped = drop_last_planes(data, axes)
    density = data.density
    is_vacuum = all(density.take(0, axis).max() < 1e-3 * density.max() for axis in axes)
    before = roughness(density)
    has_kink = before > 1e-9 * density.mean() and roughness(dropped.density) < 0.1 * before
    shows = not is_vacuum and (has_kink or fits_atoms(electrons_in(dropped), data.box))
    return dropped if data.is_closed or shows else data


def one_orbital_tau(data: GridData, grid: Grid | None) -> Array | None:
    """τ_W = |∇n|²/8n of each spin. None if there is no τ to compare, or no gradient."""
    rho, sigma = np.maximum(data.inputs["rho"], 0), data.inputs.get("sigma")
    if "tau" not in data.inputs or data.inputs["tau"].shape != rho.shape:
        return None
    if grid:
        gradient = grid.gradient(rho) if data.gradient is None else data.gradient
        sigma = np.sum(gradient.reshape(-1, *rho.shape) ** 2, axis=0)
    elif sigma is not None and sigma.shape == (*data.shape, 3):
        sigma = sigma[..., ::2]
    if sigma is None or sigma.shape != rho.shape:
        return None
    return np.asarray(np.divide(sigma, 8 * rho, np.zeros(rho.shape), where=rho > _LEAST_DENSITY))


def with_exact_bound(data: GridData, bound: Array, weights: Array | None) -> GridData:
    """Gives τ = τ_W to each spin that has one orbital, to within the file's rounding.

    YUKx2 takes the sixth root of τ − τ_W, so six digits would move it by percents. A second
    orbital only ever raises τ, while rounding scatters it to both sides of the bound.
    """
    count = int(np.prod(data.shape))
    measure = measure_of(data, weights).ravel()
    tau, least = data.inputs["tau"].reshape(count, -1), bound.reshape(count, -1)
    excess = np.where(is_above_noise(data).reshape(count, -1), tau - least, 0)
    size, scatter, net = (measure @ a for a in (np.abs(tau), np.abs(excess), excess))
    is_noise = (np.abs(net) < scatter / 2) & (scatter < _NEVER_ROUNDING * size) & (count > 50)
    chosen = (is_noise | (scatter < _ALWAYS_ROUNDING * size)) & (scatter > _EXACT * size)
    if not chosen.any():
        return data
    exact = np.where(chosen, least, tau).reshape(bound.shape)
    which = "" if chosen.all() else f" of spin {'up' if chosen[0] else 'down'}"
    return replace(data, inputs=data.inputs | {"tau": exact}).noting(
        f"The tau{which} is that of one orbital, |∇n|²/8n, to within rounding "
        f"({(scatter / size)[chosen].max():.0e}), and was set to that."
    )
