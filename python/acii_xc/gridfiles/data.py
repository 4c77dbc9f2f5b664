"""What a grid file holds, whatever its form."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, real_array
from ..layout import VARIABLES


@dataclass(frozen=True)
class GridData:
    weights: Array
    inputs: dict[str, Array]
    """Laid out for `Functional.compute`."""

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "GridData":
        """From arrays named ``weights``, ``rho``, ``sigma`` and so on."""
        for name in ("rho", "weights"):
            if name not in arrays:
                raise ValueError(f"there is no array {name!r}, only {', '.join(arrays) or 'none'}.")
        weights, *values = (
            real_array(name, arrays[name]).astype(np.float64, copy=False)
            for name in ("weights", *VARIABLES)
            if name in arrays
        )
        inputs = dict(zip((name for name in VARIABLES if name in arrays), values, strict=True))
        if not weights.size:
            raise ValueError("the grid has no points.")
        if not np.isfinite(weights).all():
            raise ValueError(
                f"weights{np.argwhere(~np.isfinite(weights))[0].tolist()} is not finite."
            )
        shape = inputs["rho"].shape
        if shape not in (weights.shape, (*weights.shape, 2)):
            hint = " Spins come last: transpose it." if shape == (2, *weights.shape) else ""
            raise ValueError(f"rho has shape {shape}, and weights {weights.shape}.{hint}")
        return cls(weights, inputs)

    @property
    def spin(self) -> str:
        return "unpolarized" if self.inputs["rho"].shape == self.weights.shape else "polarized"

    @property
    def density(self) -> Array:
        """The total, with negative values taken as 0, as the kernels take them."""
        rho = np.maximum(self.inputs["rho"], 0)
        return rho if self.spin == "unpolarized" else rho.sum(axis=-1)

    def integrate(self, per_particle: Array | float = 1.0) -> float:
        return float(np.sum(self.weights * self.density * per_particle))
