"""`Radii`: the points of a spherical grid, and how to integrate over them."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import stencils
from .arrays import Array, finite_array, frozen


class Radii:
    """Increasing radii in bohr, with any smooth spacing. `weights` include 4πr²."""

    def __init__(self, r: ArrayLike) -> None:
        self.r = frozen(finite_array("r", r))
        least = stencils.DIFFERENCE_POINTS + 1
        if self.r.ndim != 1 or len(self.r) < least:
            raise ValueError(f"r has shape {self.r.shape}. It must list {least} radii or more.")
        if self.r[0] < 0:
            raise ValueError(f"r[0] is {self.r[0]}. Radii cannot be negative.")
        for i in np.flatnonzero(np.diff(self.r) <= 0)[:1]:
            raise ValueError(
                f"radii must increase, but r[{i + 1}] = {self.r[i + 1]} follows {self.r[i]}."
            )
        self.shape = self.r.shape
        self.weights = frozen(stencils.quadrature_weights(self.r))

    @cached_property
    def rule(self) -> stencils.Rule:
        return stencils.quadrature(self.r)

    def spread(self, points: stencils.Indices, amounts: Array) -> Array:
        """The field whose integral holds `amounts` at `points`. At r = 0 it is the next point's."""
        field = np.asarray(np.bincount(points.ravel(), amounts.ravel(), len(self.r)), np.float64)
        first = int(self.r[0] == 0)
        field[first:] /= self.weights[first:]
        field[0] = field[first]
        return field
