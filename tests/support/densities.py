"""Model densities with known Yukawa energies, and a check of a potential against its energy."""

import numpy as np

from acii_xc.grids import PeriodicGrid, RadialGrid, evaluate

YUKAWA = ("yukx0", "yukx1", "yukc", "yukx2")
# From closed-form screened potentials. YUKx2 is exact exchange.
EXPONENTIAL = dict(zip(YUKAWA, (-0.5720273236, -0.5519553874, -0.0888416658, -0.625), strict=True))
GAUSSIAN = dict(
    zip(YUKAWA, (-0.696676292, -0.678598266, -0.101887749, -np.sqrt(2 / np.pi)), strict=True)
)
OBLIQUE = np.array([[5.0, 0.3, 0], [1.5, 4.0, 0.2], [-1.0, 0.8, 4.5]])

RADII = {
    "logarithmic": np.geomspace(1e-6, 40, 1500),
    "from 0": np.linspace(0, 25, 1500),
    "from nearly 0": np.linspace(1e-6, 25, 1500),
    "from one step": np.arange(1, 1501) / 60,
    "midpoints": (np.arange(1500) + 0.5) / 60,
    "quadratic": np.linspace(0, 5, 1500) ** 2,
}


def one_orbital(rho, log_gradient):
    """rho, tau and gradient, from the gradient of ln n, whose components come first."""
    square = np.reshape(log_gradient**2, (-1, *rho.shape)).sum(axis=0)
    return rho, rho * square / 8, rho * log_gradient


def exponential(r):
    return one_orbital(2 * np.exp(-2 * r) / np.pi, np.full_like(r, -2))


def gaussian(offsets, shape):
    square = np.reshape(offsets**2, (-1, *shape)).sum(axis=0)
    return one_orbital(2 * np.exp(-square) / np.pi**1.5, -2 * offsets)


def centred(grid):
    """Offsets from a place near the cell's middle that is not a point of the grid."""
    return np.moveaxis(grid.points - grid.cell.sum(axis=0) / 2 - 0.05, -1, 0)


def small_grids():
    """Each with a smooth positive density."""
    radial = RadialGrid(np.geomspace(0.03, 12, 200))
    linear = RadialGrid(np.linspace(0, 10, 120))
    cell = PeriodicGrid(OBLIQUE, (8, 9, 6))
    box = PeriodicGrid(1.6 * OBLIQUE, (12, 10, 11), isolated=True)
    waves = np.cos(2 * np.pi * cell.points @ np.linalg.inv(OBLIQUE) + 0.4).sum(axis=-1)
    return {
        "logarithmic": (radial, np.exp(-2 * radial.r) + 0.02 * np.exp(-0.7 * radial.r)),
        "linear": (linear, np.exp(-(linear.r**2)) + 0.02 * np.exp(-0.7 * linear.r)),
        "periodic": (cell, 0.05 * np.exp(0.5 * waves)),
        "isolated": (box, np.exp(-(centred(box) ** 2).sum(axis=0)) + 1e-5),
    }


def assert_potential_is_the_derivative(name, grid, rho, polarized, seed):
    """Along a random change of n and of τ, with the grid's own gradient and τ > τ_W."""
    random = np.random.default_rng(seed)
    if polarized:
        rho = np.stack([0.6 * rho, 0.4 * rho**1.1], axis=-1)
    tau = None
    if "mgga" in name or "yukx2" in name:
        square = np.reshape(grid.gradient(rho) ** 2, (-1, *rho.shape)).sum(axis=0)
        tau = 1.5 * square / (8 * rho) + 2 * rho ** (5 / 3)
    found = evaluate(name, grid, rho, tau)
    change = rho * random.normal(size=rho.shape)
    tau_change = None if tau is None else tau * random.normal(size=rho.shape)
    terms = found.potential * change + (0 if tau is None else found.vtau * tau_change)

    def energy(step):
        moved = None if tau is None else tau + step * tau_change
        return evaluate(name, grid, rho + step * change, moved).energy

    # Noise from point to point moves a gradient far, so the step is small and the order high.
    step = 5e-7
    near, far = (energy(k * step) - energy(-k * step) for k in (1, 2))
    slope = (8 * near - far) / (12 * step)
    error = abs(slope - grid.integrate(terms).sum()) / grid.integrate(abs(terms)).sum()
    assert error < 1e-6, error
