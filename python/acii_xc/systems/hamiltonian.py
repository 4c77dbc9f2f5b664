"""The energy of a set of orbitals, and its derivative as matrices over the splines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Array
from .._library import catalog
from ..functional import gradients
from ..grids import evaluate
from ..sums import HostSum
from .orbitals import Channel, stacked_densities
from .splines import SplineBasis


@dataclass(frozen=True)
class Field:
    """What the electrons feel from each other."""

    hartree: Array
    """Spline coefficients of the potential."""
    xc: Array
    """Matrices, by channel and angular momentum."""


class Hamiltonian:
    def __init__(
        self,
        basis: SplineBasis,
        external: Array,
        functional: HostSum,
        shape: tuple[int, int],
    ) -> None:
        """`shape` counts the channels and the angular momenta."""
        self.basis, self.external, self.shape = basis, external, shape
        functional.refuse_long_range_exchange("a spherical system")
        self._functional, self._hf = functional, functional.exact_exchange
        yukawa = [catalog.info(kernel) for group in functional.yukawa for kernel in group.terms]
        for kernel in yukawa:
            if "tau" in kernel.inputs:
                raise ValueError(f"{kernel.name} has no radial SCF. Evaluate it on other orbitals.")
        self.has_tail_well = any(kernel.kind != "c" for kernel in yukawa)
        self._kinetic = np.array([basis.kinetic(ell) for ell in range(shape[1])])

    def matrices(self, field: Field) -> Array:
        local = self.external + self.basis.values @ field.hartree
        return self._kinetic + self.basis.matrix(local) + field.xc

    def field(self, channels: Sequence[Channel]) -> tuple[Field, dict[str, float]]:
        """The field of these orbitals, and the parts of their energy."""
        basis = self.basis
        rho, gradient, tau = stacked_densities(channels)
        moments = basis.moments(rho.sum(axis=1))
        hartree = basis.coulomb(moments)
        energy, potential, flux, vtau = self._local_terms(rho, gradient, tau)
        xc = np.zeros((*self.shape, basis.size, basis.size))
        barriers = np.array([ell * (ell + 1) for ell in range(self.shape[1])])[:, None, None]
        for i, channel in enumerate(channels):
            xc[i] = basis.matrix(potential[:, i])
            if flux.any():
                half = basis.moments(flux[:, i, None] * basis.slopes)
                xc[i] += half + half.T
            if vtau.any():
                xc[i] += basis.slopes.T @ ((basis.weights * vtau[:, i] / 2)[:, None] * basis.slopes)
                xc[i] += barriers * basis.matrix(vtau[:, i] / (2 * basis.r**2))
            if self._hf:
                exchange = self._hf * channel.exchange_matrices(self.shape[1])
                xc[i] += exchange
                energy += channel.trace(exchange) / 2
        return Field(hartree, xc), {
            "kinetic": sum(channel.trace(self._kinetic) for channel in channels),
            "external": float(basis.weights @ (self.external * rho.sum(axis=1))),
            "hartree": float(moments @ hartree / 2),
            "xc": energy,
        }

    def _local_terms(
        self, rho: Array, gradient: Array, tau: Array
    ) -> tuple[float, Array, Array, Array]:
        """The energy, and the derivatives of its density by n, dn/dr and τ of each channel."""
        polarized = rho.shape[1] == 2
        sigma = gradients.contracted(gradient[None])
        n, sigma, kinetic = (a if polarized else a[:, 0] for a in (rho, sigma, tau))
        out = self._functional.compute({"rho": n, "sigma": sigma, "tau": kinetic}, polarized, 1)
        energy = float(self.basis.weights @ (rho.sum(axis=1) * out["zk"]))
        potential = out["vrho"].reshape(rho.shape)
        flux = gradients.flux(out.get("vsigma", 0 * sigma), gradient)
        vtau = out.get("vtau", 0 * kinetic).reshape(rho.shape)
        for group in self._functional.yukawa:
            result = evaluate(group.terms, self.basis.grid, n, params=group.params)
            energy += result.energy
            potential += result.potential.reshape(rho.shape)
        return energy, potential, flux, vtau
