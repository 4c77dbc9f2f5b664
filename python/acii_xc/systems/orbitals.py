"""The occupied orbitals of one spin channel, their densities and their exact exchange."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from math import comb

import numpy as np

from .._base.arrays import Array
from .configurations import Configuration
from .splines import SplineBasis


@dataclass(frozen=True)
class Channel:
    """A subshell's electrons are spread evenly over m. An unpolarised channel holds both spins."""

    basis: SplineBasis
    subshells: tuple[tuple[int, int], ...]
    """(radial nodes, angular momentum) of each column."""
    electrons: Array
    coefficients: Array
    spins: int

    @cached_property
    def ells(self) -> Array:
        return np.array([ell for _, ell in self.subshells], dtype=float)

    @cached_property
    def radial(self) -> Array:
        """Each subshell's function, with ∫ R² d³r = 1."""
        return self.basis.values @ self.coefficients

    def densities(self) -> tuple[Array, Array, Array]:
        """n, dn/dr and τ."""
        radial, slopes = self.radial, self.basis.slopes @ self.coefficients
        angular = self.ells * (self.ells + 1) * (radial / self.basis.r[:, None]) ** 2
        return (
            radial**2 @ self.electrons,
            2 * (radial * slopes) @ self.electrons,
            (slopes**2 + angular) @ self.electrons / 2,
        )

    def trace(self, matrices: Array) -> float:
        """The sum over electrons of an operator that is given for each angular momentum."""
        return float(self.electrons @ np.sum(self.coefficients * self.apply(matrices), axis=0))

    def apply(self, matrices: Array) -> Array:
        result = np.zeros_like(self.coefficients)
        for i, (_, ell) in enumerate(self.subshells):
            result[:, i] = matrices[ell] @ self.coefficients[:, i]
        return result

    def exchange_density(self) -> Array:
        """Exact exchange energy per volume, in the conventional gauge."""
        basis, total = self.basis, np.zeros_like(self.basis.r)
        first, second = np.triu_indices(len(self.subshells))
        pairs = self.radial[:, first] * self.radial[:, second]
        moments = basis.moments(pairs)
        counts = self.electrons[first] * self.electrons[second] * np.where(first == second, 1, 2)
        ells = [
            (self.subshells[i][1], self.subshells[j][1]) for i, j in zip(first, second, strict=True)
        ]
        for multipole in range(2 * int(self.ells.max(initial=-1)) + 1):
            weights = counts * [_coupling(*pair, multipole) for pair in ells]
            used = weights > 0
            potentials = basis.values @ basis.coulomb(moments[:, used], multipole)
            total -= (pairs[:, used] * potentials) @ weights[used]
        return total / (2 * self.spins)

    def exchange_matrices(self, count: int) -> Array:
        """Fock's exchange operator for each of the first `count` angular momenta."""
        basis = self.basis
        matrices = np.zeros((count, basis.size, basis.size))
        for (_, own), electrons, radial in zip(
            self.subshells, self.electrons, self.radial.T, strict=True
        ):
            moments = basis.matrix(radial)
            for multipole in range(own + count):
                weights = np.array([_coupling(own, ell, multipole) for ell in range(count)])
                if weights.any():
                    term = moments @ basis.coulomb(moments, multipole)
                    matrices -= electrons / self.spins * weights[:, None, None] * term
        return matrices


def lowest_orbitals(
    basis: SplineBasis, matrices: Array, configurations: Sequence[Configuration]
) -> list[Channel]:
    channels = []
    for own, configuration in zip(matrices, configurations, strict=True):
        levels = {ell: basis.levels(own[ell], ell) for ell in {ell for _, ell in configuration}}
        coefficients = np.zeros((basis.size, len(configuration)))
        for i, (nodes, ell) in enumerate(configuration):
            coefficients[:, i] = levels[ell][1][:, nodes]
        electrons = np.array(list(configuration.values()), dtype=float)
        spins = 2 // len(configurations)
        channels.append(Channel(basis, tuple(configuration), electrons, coefficients, spins))
    return channels


def stacked_densities(channels: Sequence[Channel]) -> Array:
    """[n, dn/dr, τ], each with a column for each channel."""
    return np.stack([channel.densities() for channel in channels], axis=-1)


@cache
def _coupling(a: int, b: int, k: int) -> float:
    """(2k + 1) times the square of the 3j symbol (a b k; 0 0 0)."""
    half, odd = divmod(a + b + k, 2)
    if odd or max(a, b, k) > half:
        return 0.0
    top = [comb(2 * (half - each), half - each) for each in (a, b, k)]
    return (2 * k + 1) * top[0] * top[1] * top[2] / ((2 * half + 1) * comb(2 * half, half))
