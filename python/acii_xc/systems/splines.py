"""B-splines for radial functions: their matrices, levels and Poisson equation."""

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import cho_factor, cho_solve, eigh

from .._base.arrays import Array
from ..grids import RadialGrid

_DEGREE = 7


class SplineBasis:
    """Splines with even knots in x = ln(1 + r/core), or in r if there is no `core`.

    Fixed matrices are integrated by Gauss's rule, and potentials on `grid`.
    """

    def __init__(self, r: Array, spacing: float, core: float | None = None) -> None:
        self.r, self.grid, self._core = r, RadialGrid(r), core
        self.weights: Array = self.grid.weights
        end = float(self._mapped(r[-1:])[0][0])
        edges = np.linspace(0, end, int(np.ceil(end / spacing)) + 1)
        self.size = len(edges) + _DEGREE - 1
        self._splines = BSpline(np.pad(edges, _DEGREE, mode="edge"), np.eye(self.size), _DEGREE)
        self.values, self.slopes = self.at(r)

        nodes, weights = np.polynomial.legendre.leggauss(_DEGREE + 3)
        x = (edges[:-1, None] + edges[1] * (nodes + 1) / 2).ravel()
        radii = x if core is None else core * np.expm1(x)
        lengths = np.tile(weights, len(edges) - 1) * edges[1] / 2 / self._mapped(radii)[1]
        values, slopes = self.at(radii)
        shells = 4 * np.pi * lengths[:, None]
        self.overlap: Array = values.T @ (shells * radii[:, None] ** 2 * values)
        self.inverse_radius: Array = values.T @ (shells * radii[:, None] * values)
        self._stiffness: Array = slopes.T @ (shells * radii[:, None] ** 2 * slopes)
        self._barrier: Array = values.T @ (shells * values)
        self._poisson: dict[int, tuple[Array, bool]] = {}

    def at(self, r: Array) -> tuple[Array, Array]:
        """Each spline and its slope, as columns."""
        x, stretch = self._mapped(r)
        return self._splines(x), self._splines(x, 1) * stretch[:, None]

    def matrix(self, potential: Array) -> Array:
        return self.values.T @ ((self.weights * potential)[:, None] * self.values)

    def moments(self, densities: Array) -> Array:
        """The integral of each spline with each column of `densities`."""
        return self.values.T @ (self.weights * densities.T).T

    def kinetic(self, ell: int) -> Array:
        return (self._stiffness + ell * (ell + 1) * self._barrier) / 2

    def levels(self, hamiltonian: Array, ell: int) -> tuple[Array, Array]:
        """Rising energies, and coefficients of orbitals that vanish at the grid's end."""
        free = slice(min(ell, _DEGREE), -1)
        energies, vectors = eigh(hamiltonian[free, free], self.overlap[free, free])
        coefficients = np.zeros((self.size, len(energies)))
        coefficients[free] = vectors
        return energies, coefficients

    def laplacian(self, multipole: int) -> Array:
        """Of -∇²/4π, for a potential that goes on beyond the grid as r^-(multipole + 1)."""
        matrix = self.kinetic(multipole) / (2 * np.pi)
        matrix[-1, -1] += (multipole + 1) * self.r[-1]
        return matrix

    def coulomb(self, moments: Array, multipole: int = 0) -> Array:
        """The coefficients of the potential of a charge, given by its `moments`."""
        free = slice(min(multipole, 1), None)
        if multipole not in self._poisson:
            self._poisson[multipole] = cho_factor(self.laplacian(multipole)[free, free])
        coefficients = np.zeros_like(moments)
        coefficients[free] = cho_solve(self._poisson[multipole], moments[free])
        return coefficients

    def _mapped(self, r: Array) -> tuple[Array, Array]:
        """x and dx/dr."""
        if self._core is None:
            return r, np.ones_like(r)
        return np.log1p(r / self._core), 1 / (r + self._core)
