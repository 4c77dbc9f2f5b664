"""Inputs of a kernel from the reduced variables in which papers plot functionals."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Array, real_array

_RANGES = {"rs": (1e-8, 1e8), "zeta": (-1.0, 1.0), "q": (-1e30, 1e30)}


def checked(**variables: ArrayLike) -> dict[str, Array]:
    """The variables as arrays of one shape."""
    arrays = {name: real_array(name, v).astype(np.float64) for name, v in variables.items()}
    for name, array in arrays.items():
        low, high = _RANGES.get(name, (0.0, 1e30))
        outside = array[~((low <= array) & (array <= high))]
        if outside.size:
            raise ValueError(f"{name} is {outside[0]}. It must lie between {low:g} and {high:g}.")
    try:
        return dict(zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise ValueError(f"these shapes do not broadcast: {shapes}.") from None


def polarized_inputs(variables: Mapping[str, Array], y_by_spin: bool) -> dict[str, Array]:
    """ζ is uniform, and each channel has the given α, y and η. s and q are the total density's."""
    n = 3 / (4 * np.pi * variables["rs"][..., None] ** 3)
    rho = n * (1 + variables["zeta"][..., None] * [1, -1]) / 2
    diameter = 2 * np.cbrt(3 * np.pi**2 * n)  # of the Fermi sphere
    slope2 = (diameter * variables["s"][..., None]) ** 2  # |∇n|²/n²
    tau_uniform = 0.3 * (6 * np.pi**2 * rho) ** (2 / 3) * rho
    y, eta = (np.stack([variables[name]] * 2, axis=-1) for name in ("y", "eta"))
    return {
        "rho": rho,
        "sigma": slope2 * rho[..., [0, 0, 1]] * rho[..., [0, 1, 1]],
        "tau": slope2 * rho / 8 + variables["alpha"][..., None] * tau_uniform,
        "y": y if y_by_spin else variables["y"],
        "eta": eta,
        "lapl": diameter**2 * rho * np.asarray(variables.get("q", 0.0))[..., None],
    }
