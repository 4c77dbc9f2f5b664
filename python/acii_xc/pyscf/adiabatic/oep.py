"""The exchange-only optimised effective potential, by direct minimisation.

The potential is a fixed guide plus Σ b_t g_t, and b minimises the Hartree–Fock energy of its
orbitals: W. Yang, Q. Wu, Phys. Rev. Lett. 89, 143002 (2002). The orbitals hardly respond to some
combinations of the g_t, which would grow without bound. `restraint` holds those in place.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
from pyscf import df, gto, lib
from scipy.optimize import minimize

from ..._base.arrays import Array
from ..._base.suggest import nearest
from ..._base.warn import warn
from ...sums import finite_number
from .guide import GUIDES, build_guides
from .orbitals import (
    Channel,
    ConvergenceError,
    Determinant,
    Report,
    densities,
    evaluate_determinant,
    lowest_gap,
    occupancy,
)
from .restraint import restraint

_SMALLEST_EXCITATION = 1e-3  # Ha; keeps the preconditioner finite when levels cross on the way
_LEAST_FIRST_RESPONSE = 1e-5  # weaker potentials are left to the descent, which can drop them
_STEPS_A_RESPONSE = 8
_SMALL_GAP = 0.02
_FAR_ABOVE = 0.005  # Ha for each electron, over Hartree–Fock. A true minimum has a tenth of that
_FUNCTIONS_AT_ONCE = 32


@dataclass(frozen=True)
class OepSettings:
    """How the optimised effective potential (OEP) is found."""

    cut: float = 1e-12
    """Potentials whose response, restraint included, is smaller than this are left out."""
    tolerance: float = 1e-10
    """On the energy that a Newton step would still gain, in hartree."""
    max_cycle: int = 200
    """The most Fock builds."""
    guide: str = "slater"
    basis: Any = None
    """For the potential. None is the orbital basis, uncontracted."""
    restraint: float = 1.0
    """Multiplies the terms of the module `restraint`. With 0, `cut` alone keeps the OEP stable."""

    def __post_init__(self) -> None:
        for name in ("cut", "tolerance"):
            if finite_number(getattr(self, name), f"the OEP's {name}") <= 0:
                raise ValueError(f"the OEP's {name} must be positive, not {getattr(self, name)}.")
        if finite_number(self.restraint, "the OEP's restraint") < 0:
            raise ValueError(f"the OEP's restraint cannot be negative, as {self.restraint} is.")
        if not isinstance(self.max_cycle, Integral) or self.max_cycle < 1:
            raise ValueError(f"the OEP's max_cycle must be 1 or more, not {self.max_cycle!r}.")
        if self.guide not in GUIDES:
            raise ValueError(f"unknown guide {self.guide!r}. {nearest(str(self.guide), GUIDES)}")


def solve_oep(host: Any, start: Determinant, settings: OepSettings, report: Report) -> Determinant:
    """`start` is the Hartree–Fock determinant."""
    if all(channel.count <= 1 for channel in start.channels):
        return _one_orbital(host, start)
    report("OEP: building the guide potential")
    problem = _Problem(host, start.channels, settings, report)
    remaining = problem.relax()
    if not remaining <= settings.tolerance:
        raise ConvergenceError(
            f"the OEP has not converged: it stalled {remaining:.1e} Ha above its minimum. "
            + problem._diagnosis()
        )
    if (excess := problem.determinant.energy - start.energy) > _FAR_ABOVE * host.mol.nelectron:
        warn(f"the OEP lies {excess:.3f} Ha above Hartree-Fock, and may be in a false minimum.")
    return problem.determinant


def _one_orbital(host: Any, start: Determinant) -> Determinant:
    """With one orbital a spin, exchange just cancels that orbital's own Coulomb potential."""
    own = host.get_j(host.mol, np.array([c.occupied @ c.occupied.T for c in start.channels]))
    hamiltonians = host.get_hcore() + occupancy(start.channels) * own.sum(axis=0) - own
    channels = [c.canonical(h) for c, h in zip(start.channels, hamiltonians, strict=True)]
    return replace(start, channels=channels, fock=None)


class _Problem:
    """The energy as a function of b, which has a row for each channel."""

    def __init__(
        self, host: Any, start: Sequence[Channel], settings: OepSettings, report: Report
    ) -> None:
        self._host, self._start, self._settings, self._report = host, start, settings, report
        mol = host.mol
        self._core = host.get_hcore()
        hartree = host.get_j(mol, np.asarray(densities(start)).sum(axis=0))
        functions = df.make_auxmol(mol, settings.basis or _uncontracted(mol))
        guides = build_guides(mol, start, functions, settings.guide)
        self._guides = self._core + hartree + np.array([guide.matrix for guide in guides])
        # ⟨μ|g_t|ν⟩, by t and by the pairs μ ≥ ν.
        self._potentials = np.vstack(
            [
                lib.pack_tril(df.incore.aux_e2(mol, functions, "int3c1e", shls_slice=shells).T)
                for first, last in lib.prange(0, functions.nbas, _FUNCTIONS_AT_ONCE // 4)
                for shells in [(0, mol.nbas, 0, mol.nbas, first, last)]
            ]
        )
        self._restraints = [
            restraint(c, guide, self._couplings(c.occupied, c.coefficients)).times(
                settings.restraint
            )
            for c, guide in zip(start, guides, strict=True)
        ]
        self._cycles = 0
        self._b = np.full((len(start), len(self._potentials)), np.nan)
        self._move_to(np.array([self._first_guess(index) for index in range(len(start))]))

    def _first_guess(self, index: int) -> Array:
        """The potential that least mixes occupied with empty Hartree–Fock orbitals.

        That mixing costs Σ ⟨i|h|a⟩²/(ε_a − ε_i). The guide alone may fill other orbitals, as at a
        transition state, and a descent from there ends in a false minimum.
        """
        channel, held = self._start[index], self._restraints[index]
        gaps = np.sqrt(np.maximum(abs(channel.excitations), _SMALLEST_EXCITATION))
        couplings = self._couplings(channel.occupied, channel.virtual) / gaps
        couplings = couplings.reshape(len(couplings), gaps.size)
        mixing = (channel.occupied.T @ self._guides[index] @ channel.virtual / gaps).ravel()
        response, vectors = np.linalg.eigh(4 * couplings @ couplings.T + 2 * held.curvature)
        kept = response > max(self._settings.cut, _LEAST_FIRST_RESPONSE)
        slope = vectors[:, kept].T @ (4 * couplings @ mixing + 2 * held.slope)
        return np.asarray(-vectors[:, kept] @ (slope / response[kept]))

    def relax(self) -> float:
        """Minimise the restrained energy. Returns what is still to gain."""
        while True:
            before = self._energy()
            remaining = self._descend(self._settings.tolerance)
            if remaining <= self._settings.tolerance or not self._energy() < before:
                return remaining

    def _diagnosis(self) -> str:
        gap = lowest_gap(self.determinant.channels)
        if gap < _SMALL_GAP:
            return (
                f"Its gap has closed to {gap:.4f} Ha, as in a broken bond, which may be the cause."
            )
        return f"Its gap of {gap:.3f} Ha is not the cause. Try another basis for the potential."

    def _energy(self) -> float:
        held = sum(r.energy(b) for r, b in zip(self._restraints, self._b, strict=True))
        return self.determinant.energy + occupancy(self._start) * held

    def _descend(self, tolerance: float) -> float:
        """A few quasi-Newton steps. The response then needs renewing, if the gap is small."""
        origin = self._b
        steps = [self._steps(index) for index in range(len(origin))]
        ends = np.cumsum([matrix.shape[1] for matrix in steps])
        if not ends[-1]:
            return 0.0

        def energy_and_gradient(x: Array) -> tuple[float, Array]:
            parts = zip(steps, np.split(x, ends[:-1]), strict=True)
            self._move_to(origin + np.array([matrix @ part for matrix, part in parts]))
            slopes = [self._gradient(index) @ matrix for index, matrix in enumerate(steps)]
            return self._energy(), np.concatenate(slopes)

        options = {"gtol": np.sqrt(2 * tolerance), "norm": 2, "maxiter": _STEPS_A_RESPONSE}
        start = np.zeros(ends[-1])
        found = minimize(energy_and_gradient, start, jac=True, method="BFGS", options=options)
        _, gradient = energy_and_gradient(found.x)
        return float(gradient @ gradient) / 2

    def _move_to(self, b: Array) -> None:
        if np.array_equal(b, self._b):
            return
        if self._cycles == self._settings.max_cycle:
            raise ConvergenceError(
                f"the OEP has not converged in {self._cycles} cycles. Allow more with max_cycle. "
                + self._diagnosis()
            )
        hamiltonians = self._guides + lib.unpack_tril(b @ self._potentials)
        channels = [_follow(c, h) for c, h in zip(self._start, hamiltonians, strict=True)]
        self._b, self._cycles = b, self._cycles + 1
        self.determinant = evaluate_determinant(self._host, self._core, channels)
        self._report(f"OEP cycle {self._cycles}: E = {self.determinant.energy:.9f}")

    def _channel(self, index: int) -> tuple[Channel, Array]:
        assert self.determinant.fock is not None
        return self.determinant.channels[index], self.determinant.fock[index]

    def _gradient(self, index: int) -> Array:
        channel, fock = self._channel(index)
        amplitudes = channel.occupied.T @ fock @ channel.virtual / channel.excitations
        change = channel.occupied @ amplitudes @ channel.virtual.T
        packed = lib.pack_tril(change + change.T - np.diag(change.diagonal()))
        held = self._restraints[index].gradient(self._b[index])
        return np.asarray(occupancy(self._start) * (held - 2 * self._potentials @ packed))

    def _couplings(self, left: Array, right: Array) -> Array:
        """⟨p|g_t|q⟩, by t and by the columns p of `left` and q of `right`."""
        couplings = np.empty((len(self._potentials), left.shape[1], right.shape[1]))
        for first, last in lib.prange(0, len(couplings), _FUNCTIONS_AT_ONCE):
            couplings[first:last] = left.T @ lib.unpack_tril(self._potentials[first:last]) @ right
        return couplings

    def _steps(self, index: int) -> Array:
        """Columns that span the kept potentials, scaled so that the Hessian is nearly one."""
        channel, fock = self._channel(index)
        count, held = len(self._potentials), self._restraints[index].curvature
        if not channel.count:
            return np.zeros((count, 0))
        couplings = self._couplings(channel.occupied, channel.virtual)
        gaps = np.maximum(abs(channel.excitations), _SMALLEST_EXCITATION)
        weighted = (couplings / np.sqrt(gaps)).reshape(count, -1)
        # For both spins alike, so that the cut means the same for open and closed shells.
        response, vectors = np.linalg.eigh(4 * weighted @ weighted.T + 2 * held)
        kept = vectors[:, response > self._settings.cut]
        kept /= np.sqrt(response[response > self._settings.cut])
        # The Hessian of the Hartree–Fock energy in orbital rotations is nearly F_aa − F_ii.
        levels = np.sum(channel.coefficients * (fock @ channel.coefficients), axis=0)
        stiffness = np.maximum(replace(channel, energies=levels).excitations, gaps)
        rotations = kept.T @ (couplings * np.sqrt(stiffness) / gaps).reshape(count, -1)
        curvature, axes = np.linalg.eigh(2 * rotations @ rotations.T + kept.T @ held @ kept)
        return np.asarray(kept @ axes / np.sqrt(occupancy(self._start) * curvature))


def _uncontracted(mol: Any) -> dict[str, Any]:
    return {label: gto.uncontract(shells) for label, shells in mol._basis.items()}


def _follow(start: Channel, hamiltonian: Array) -> Channel:
    """Its eigenvectors, filled to match `start`, so that the state stays when levels cross."""
    energies, vectors = np.linalg.eigh(start.coefficients.T @ hamiltonian @ start.coefficients)
    by_overlap = np.argsort(-np.sum(vectors[: start.count] ** 2, axis=0), kind="stable")
    order = np.concatenate([np.sort(part) for part in np.split(by_overlap, [start.count])])
    return Channel(start.coefficients @ vectors[:, order], energies[order], start.count)
