"""Physical points to test a functional at."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Array, Shape

DIMENSIONS = 11
"""The numbers that fix one point."""


@dataclass(frozen=True)
class Ranges:
    """Limits of the total density, and of each channel's s, α, y and η. Its q lies between ±`q`."""

    density: tuple[float, float] = (1e-6, 1e3)
    s: tuple[float, float] = (0.05, 5.0)
    alpha: tuple[float, float] = (0.05, 8.0)
    y: tuple[float, float] = (0.2, 5.0)
    zeta: float = 0.95
    q: float = 3.0


USUAL = Ranges()


def points_from_cube(
    shapes: Mapping[str, Shape], cube: Array, ranges: Ranges = USUAL
) -> dict[str, Array]:
    """Inputs of these component shapes, from an (N, DIMENSIONS) array of numbers in [0, 1]."""
    polarized = bool(shapes["rho"])

    def spread(limits: tuple[float, float], column: int, by_spin: bool) -> Array:
        share = cube[:, column : column + 2] if by_spin else cube[:, column]
        return np.asarray(limits[0] * (limits[1] / limits[0]) ** share)

    rho = spread(ranges.density, 0, False)
    if polarized:
        rho = rho[:, None] * (1 + ranges.zeta * (2 * cube[:, 1:2] - 1) * [1, -1]) / 2
    fermi = np.cbrt((6 if polarized else 3) * np.pi**2 * rho)
    slope = 2 * fermi * rho * spread(ranges.s, 2, polarized)
    sigma = slope**2
    tau = sigma / (8 * rho) + 0.3 * fermi**2 * rho * spread(ranges.alpha, 4, polarized)
    if polarized:
        mixed = slope.prod(axis=1) * 0.95 * (2 * cube[:, 6] - 1)
        sigma = np.column_stack([sigma[:, 0], mixed, sigma[:, 1]])
    y, eta = (spread(ranges.y, c, bool(shapes.get(name))) for name, c in (("y", 7), ("eta", 9)))
    inputs = {"rho": rho, "sigma": sigma, "tau": tau, "y": y, "eta": eta}
    # No kernel that we ship reads both η and the Laplacian, so they share their numbers. Values
    # near 0 are left out, since checks move each input by a share of itself.
    signed = 2 * (cube[:, 9:11] if polarized else cube[:, 9]) - 1
    inputs["lapl"] = 4 * fermi**2 * rho * ranges.q * np.copysign(0.01 + 0.99 * signed**2, signed)
    return {name: inputs[name] for name in shapes}


def random_points(
    shapes: Mapping[str, Shape], count: int, seed: int = 0, ranges: Ranges = USUAL
) -> dict[str, Array]:
    return points_from_cube(shapes, np.random.default_rng(seed).random((count, DIMENSIONS)), ranges)
