"""`PeriodicGrid`: uniform points in any cell, with derivatives by FFT."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Array
from ..yukawa.fourier import IsolatedSolver, PeriodicSolver
from ..yukawa.solver import Solver
from .base import Density, Grid, finite_array, frozen

_AXES = (0, 1, 2)


class PeriodicGrid(Grid):
    """The rows of `cell` are its vectors in bohr. Point (i, j, k) is at (i, j, k)/shape @ cell.

    With `isolated`, the density is one molecule, which does not interact with its images.
    A vector field has its three Cartesian components first.
    """

    vector_axes = (3,)

    def __init__(self, cell: ArrayLike, shape: Sequence[int], isolated: bool = False) -> None:
        self.cell = frozen(finite_array("cell", cell))
        if self.cell.shape != (3, 3):
            raise ValueError(
                f"cell has shape {self.cell.shape}. It must hold three vectors as rows, "
                "as np.diag([a, b, c]) does."
            )
        self.volume = abs(float(np.linalg.det(self.cell)))
        if self.volume <= 1e-10 * np.linalg.norm(self.cell, axis=1).prod():
            raise ValueError("the cell has no volume: its vectors lie in one plane.")
        counts = np.asarray(shape)
        if counts.shape != (3,) or counts.dtype.kind not in "iu" or counts.min() < 1:
            raise ValueError(f"shape is {shape!r}. It must be three whole numbers from 1.")
        self.shape = tuple(map(int, counts))
        self.isolated = bool(isolated)
        self._reciprocal = 2 * np.pi * np.linalg.inv(self.cell).T

    @cached_property
    def weights(self) -> Array:  # type: ignore[override]
        return frozen(np.full(self.shape, self.volume / np.prod(self.shape)))

    @property
    def points(self) -> Array:
        """The Cartesian positions, with the axes (i, j, k, component)."""
        return np.asarray(np.moveaxis(np.indices(self.shape), 0, -1) / self.shape @ self.cell)

    def gradient(self, field: ArrayLike) -> Array:
        field = self._field("field", field)
        waves = np.fft.rfftn(field, axes=_AXES)
        return np.stack([self._to_points(self._derivative(waves, c)) for c in range(3)])

    def divergence(self, vectors: ArrayLike) -> Array:
        vectors = self._field("vectors", vectors, self.vector_axes)
        parts = (self._derivative(np.fft.rfftn(vectors[c], axes=_AXES), c) for c in range(3))
        return self._to_points(sum(parts, np.zeros(())))

    def squared_wave_numbers(self) -> Array:
        """G² for each entry of NumPy's ``rfftn``."""
        metric = self._reciprocal @ self._reciprocal.T
        whole, signed = self._frequencies(nyquist=True), self._frequencies(nyquist=False)
        terms = (
            metric[i, j] * (whole[i] ** 2 if i == j else signed[i] * signed[j])
            for i in _AXES
            for j in _AXES
        )
        return sum(terms, np.zeros(()))

    def yukawa_solver(self, density: Density) -> Solver:
        if isinstance(self._solver, IsolatedSolver):
            return self._solver.around(density.rho.sum(axis=1))
        return self._solver

    @cached_property
    def _solver(self) -> Solver:
        return IsolatedSolver(self) if self.isolated else PeriodicSolver(self)

    def _frequencies(self, nyquist: bool) -> Sequence[Array]:
        """Along each axis. The highest of an even axis has no sign, so odd terms leave it out."""
        axes = []
        for axis, count in enumerate(self.shape):
            m = np.arange(count // 2 + 1 if axis == 2 else count, dtype=np.float64)
            m[2 * m > count] -= count
            axes.append(m if nyquist else m * (2 * m != count))
        return np.meshgrid(*axes, indexing="ij", sparse=True)

    def _derivative(self, waves: NDArray[Any], component: int) -> NDArray[Any]:
        pairs = zip(self._frequencies(nyquist=False), self._reciprocal[:, component], strict=True)
        factor = sum((1j * b * m for m, b in pairs), np.zeros(()))
        return np.asarray(waves * factor.reshape(factor.shape + (1,) * (waves.ndim - 3)))

    def _to_points(self, waves: NDArray[Any]) -> Array:
        return np.fft.irfftn(waves, self.shape, _AXES)

    def __repr__(self) -> str:
        return f"PeriodicGrid({self.cell.tolist()}, {self.shape}, isolated={self.isolated})"
