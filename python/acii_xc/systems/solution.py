"""A spherical density, and functionals evaluated on it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import sums
from .._base.arrays import Array
from ..grids import RadialGrid, evaluate
from ..grids.evaluation import evaluate_density
from .orbitals import Channel, stacked_densities

Params = Mapping[str, float] | None
_FAINTEST = 1e-14


class SphericalDensity(ABC):
    """A spherical density, on which any functional can be evaluated.

    `rho`, `gradient` (dn/dr) and `tau` have a last axis of 2 if they are polarised.
    """

    def __init__(self, grid: RadialGrid, rho: Array, gradient: Array, tau: Array) -> None:
        self.grid, self.r = grid, grid.r
        self.rho, self.gradient, self.tau = rho, gradient, tau
        self.spin = "polarized" if rho.ndim == 2 else "unpolarized"
        self.density = self._total(rho)

    @abstractmethod
    def exchange_density(self) -> Array:
        """Exact exchange energy per volume, in the conventional gauge."""

    @cached_property
    def exact_exchange(self) -> float:
        return float(self.grid.weights @ self.exchange_density())

    def energy(self, name: sums.Sum, params: Params = None) -> float:
        """The energy in hartree. The term ``hf`` is the exact exchange of these orbitals.

        Args:
            name: A name, a sum such as ``"mgga_x_tpss + 0.5*mgga_c_tpss"``, or a dict of weights.
            params: Values of parameters, by ``"mu"`` or, if several terms have one of that name, by
                ``"kernel.mu"``.
        """
        return float(self.grid.weights @ self.energy_density(name, params))

    def energy_density(self, name: sums.Sum, params: Params = None) -> Array:
        """The energy per volume at each radius.

        Args:
            name: A name, a sum such as ``"mgga_x_tpss + 0.5*mgga_c_tpss"``, or a dict of weights.
            params: Values of parameters, by ``"mu"`` or, if several terms have one of that name, by
                ``"kernel.mu"``.
        """
        resolved = sums.ResolvedSum(name, params)
        resolved.refuse_long_range_exchange("a spherical system")
        density = self.grid.density(self.rho, self.tau, self.gradient, resolved.needs)
        total = evaluate_density(resolved, self.grid, density).energy_density
        hf = resolved.exact_exchange
        return total + hf * self.exchange_density() if hf else total

    def energy_per_electron(self, name: sums.Sum, params: Params = None) -> Array:
        """The energy per electron at each radius.

        Args:
            name: A name, a sum such as ``"mgga_x_tpss + 0.5*mgga_c_tpss"``, or a dict of weights.
            params: Values of parameters, by ``"mu"`` or, if several terms have one of that name, by
                ``"kernel.mu"``.
        """
        return self._over_density(self.energy_density(name, params), 1)

    def enhancement(self, name: sums.Sum, params: Params = None) -> Array:
        """The energy density over that of LDA exchange. It is NaN where there are no electrons.

        Args:
            name: A name, a sum such as ``"mgga_x_tpss + 0.5*mgga_c_tpss"``, or a dict of weights.
            params: Values of parameters, by ``"mu"`` or, if several terms have one of that name, by
                ``"kernel.mu"``.
        """
        local = self.energy_per_electron("lda_x")
        return self.energy_per_electron(name, params) / local

    def potential(self, name: sums.Sum, params: Params = None) -> Array:
        """δE/δn, at fixed τ for a meta-GGA.

        Args:
            name: A name, a sum such as ``"mgga_x_tpss + 0.5*mgga_c_tpss"``, or a dict of weights.
            params: Values of parameters, by ``"mu"`` or, if several terms have one of that name, by
                ``"kernel.mu"``.
        """
        return evaluate(name, self.grid, self.rho, self.tau, self.gradient, params).potential

    @property
    def reduced_gradient(self) -> Array:
        slope = np.abs(self._total(self.gradient)) / (2 * np.cbrt(3 * np.pi**2))
        return self._over_density(slope, 4 / 3)

    def _over_density(self, array: Array, power: float) -> Array:
        return array / np.where(self.density > _FAINTEST, self.density, np.nan) ** power

    def _total(self, array: Array) -> Array:
        return array.sum(axis=1) if array.ndim == 2 else array


@dataclass(frozen=True)
class Level:
    """One shell of a `Solution`, with its filling and its energy."""

    name: str
    spin: str
    """``up``, ``down`` or ``both``."""
    electrons: float
    energy: float


class OrbitalDensity(SphericalDensity):
    def __init__(self, channels: Sequence[Channel]) -> None:
        stacked = stacked_densities(channels)
        super().__init__(
            channels[0].basis.grid, *(stacked if len(channels) == 2 else stacked[..., 0])
        )
        self._channels = channels

    def exchange_density(self) -> Array:
        total: Array = np.sum([channel.exchange_density() for channel in self._channels], axis=0)
        return total

    def unpolarized(self) -> SphericalDensity:
        """The same orbitals, with each electron shared evenly between the spins."""
        channels = self._channels
        merged = Channel(
            channels[0].basis,
            tuple(shell for channel in channels for shell in channel.subshells),
            np.concatenate([channel.electrons for channel in channels]),
            np.hstack([channel.coefficients for channel in channels]),
            spins=2,
        )
        return OrbitalDensity([merged])


class Solution(OrbitalDensity):
    """Self-consistent orbitals. `parts` adds up to `total_energy`."""

    def __init__(
        self,
        channels: Sequence[Channel],
        levels: tuple[Level, ...],
        parts: dict[str, float],
        hartree_potential: Array,
        notes: list[str],
    ) -> None:
        super().__init__(channels)
        self.levels, self.parts, self.notes = levels, parts, notes
        self.total_energy = sum(parts.values())
        self.hartree_potential = hartree_potential
