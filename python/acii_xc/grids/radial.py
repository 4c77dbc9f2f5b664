"""`RadialGrid`: spherical densities."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._base import stencils
from .._base.arrays import Array
from ..yukawa.radial import RadialSolver
from .base import Density, Grid, finite_array, frozen


class RadialGrid(Grid):
    """Increasing radii in bohr, with any smooth spacing. `weights` include 4πr².

    A vector field is its radial component, so it has a field's shape.
    """

    vector_axes = ()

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
        self.rule = stencils.quadrature(self.r)
        self.weights = frozen(self.rule.weights)
        self._neighbours, self._differences = stencils.differences(self.r)

    def gradient(self, field: ArrayLike) -> Array:
        """d/dr, to eighth order."""
        field = self._field("field", field)
        changes = field[self._neighbours] - field[:, None]
        return np.asarray(np.einsum("ps,ps...->p...", self._differences, changes))

    def divergence(self, vectors: ArrayLike) -> Array:
        vectors = self._field("vectors", vectors)
        weighted = self._differences * self.weights[:, None]
        columns = vectors.reshape(len(self.r), -1).T
        parts = [self.spread(self._neighbours, -weighted * column[:, None]) for column in columns]
        return np.stack(parts, axis=1).reshape(vectors.shape)

    def spread(self, points: stencils.Indices, amounts: Array) -> Array:
        """The field whose integral holds `amounts` at `points`. At r = 0 it is the next point's."""
        field = np.asarray(np.bincount(points.ravel(), amounts.ravel(), len(self.r)), np.float64)
        first = int(self.r[0] == 0)
        field[first:] /= self.weights[first:]
        field[0] = field[first]
        return field

    def yukawa_solver(self, density: Density) -> RadialSolver:
        return self._solver

    @cached_property
    def _solver(self) -> RadialSolver:
        return RadialSolver(self)

    def __repr__(self) -> str:
        return f"RadialGrid({len(self.r)} radii from {self.r[0]:g} to {self.r[-1]:g})"
