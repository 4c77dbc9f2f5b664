"""Hooke's atom: two electrons that repel each other in a harmonic well."""

import numpy as np

from .._base.arrays import Array
from .gases import checked_positive
from .solution import SphericalDensity
from .splines import SplineBasis


class HookeAtom(SphericalDensity):
    """The exact ground state at the frequency `omega`, with its Kohn–Sham τ and exchange."""

    def __init__(self, omega: float) -> None:
        self.omega = omega = float(checked_positive("omega", omega))
        width, separation = omega**-0.5, np.cbrt(2 / omega**2)
        relative = _basis(separation + 12 * width, width)
        s = relative.r
        # The reduced mass is ½, and the centre of mass is in an oscillator's ground state.
        hamiltonian = 2 * relative.kinetic(0) + relative.matrix((omega * s) ** 2 / 4)
        energies, vectors = relative.levels(hamiltonian + relative.inverse_radius, 0)
        self.total_energy = float(energies[0] + 1.5 * omega)
        pairs = relative.weights * (relative.values @ vectors[:, 0]) ** 2

        self._basis = _basis(separation / 2 + 6 * width, width / 2)
        r = self._basis.r[:, None]
        # The centre's Gaussian at r − s/2, averaged over the directions of s.
        near, far = (np.exp(-2 * omega * (r + sign * s / 2) ** 2) for sign in (-1, 1))
        scale = 2 * (2 * omega / np.pi) ** 1.5 / (4 * omega * r * s)
        average = scale * (near - far)
        slope = scale * 2 * omega * s * (near + far) - (4 * omega * r + 1 / r) * average
        rho, gradient = average @ pairs, slope @ pairs
        super().__init__(self._basis.grid, rho, gradient, gradient**2 / (8 * rho))

    def exchange_density(self) -> Array:
        basis = self._basis
        return -self.rho * (basis.values @ basis.coulomb(basis.moments(self.rho))) / 4


def _basis(extent: float, width: float) -> SplineBasis:
    step = width / 50
    return SplineBasis(step * np.arange(1, extent // step), spacing=width / 4)
