"""A wavefunction file in the place of an SCF object.

A file gives neither its Hamiltonian nor, reliably, its method. So its orbitals and their energies
are checked against the Hartree–Fock matrix that they make.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from pyscf import scf

from ..._base.arrays import Array
from ..._base.warn import warn
from ..densities import Orbitals
from ..wavefunctions import Wavefunction
from ..wavefunctions.occupations import inverse_root
from . import fitting, mean_field
from .orbitals import (
    Channel,
    Determinant,
    densities,
    evaluate_determinant,
    independent_functions,
    sorted_channel,
)

KOHN_SHAM = "kohn-sham"
# In hartree. These two leave room for the other program's density fitting and few digits.
_STATIONARY = 2e-3
_SAME_LEVEL = 1e-2
# On overlaps.
_ORTHONORMAL = 2e-2
_PURE = 1e-4
_ANEW = "--orbitals oepx finds new orbitals in the file's basis."


class FileOrbitals:
    """It has what `acii` uses of `ScfObject`. With `is_guess`, the orbitals only start an SCF."""

    is_relativistic = False
    _determinant: Determinant | None

    def __init__(self, file: Wavefunction, density_fit: bool | str, is_guess: bool) -> None:
        self._file = file
        self._check(is_guess)
        mol, self._spins = _pure_if_possible(file.mol, file.spins)
        self.mol = fitting.with_basis_names(mol) if is_guess or density_fit else mol
        self._overlap = self.mol.intor("int1e_ovlp")
        if not is_guess:
            self._require_virtuals()
        self._host = mean_field.new_host(self.mol, density_fit, len(self._spins) == 2)
        self.kind, self._determinant = ("", None) if is_guess else self._identify()

    def host(self) -> Any:
        return self._host

    def guess(self) -> list[Channel]:
        return [sorted_channel(c, energies, filled > 0.5) for c, filled, energies in self._spins]

    def determinant(self, host: Any) -> Determinant:
        """It was evaluated to identify the orbitals, with the integrals of that `host`."""
        assert self._determinant and host is self._host
        return self._determinant

    def _refusal(self, cause: str) -> ValueError:
        return ValueError(f"{self._file.path}: {cause}")

    def _check(self, is_guess: bool) -> None:
        file, mol = self._file, self._file.mol
        if hasattr(mol, "lattice_vectors"):
            raise self._refusal("it is of a periodic cell, and acii is for molecules.")
        if not file.is_determinant:
            raise self._refusal("it holds natural orbitals, and E_GL2 needs an SCF determinant.")
        bare = (mol.atom_pure_symbol(a) for a in range(mol.natm) if not mol.atom_nelec_core(a))
        if missing := sorted(file.cores.keys() & set(bare)):
            raise self._refusal(
                f"it does not hold the core potential of {', '.join(missing)}. Name the one that "
                "the calculation used, with --ecp."
            )
        if is_guess and not file.has_own_basis:
            raise self._refusal(
                "PySCF cannot run in its basis, which is uncontracted or mixes pure and Cartesian "
                "functions. Leave --orbitals out to use the file's own."
            )

    def _require_virtuals(self) -> None:
        file = self._file
        count = min(len(own.occupations) for own in self._spins)
        needed = file.functions and min(file.functions, independent_functions(self._overlap))
        if (needed and count < needed) or (not needed and self._spins[0].occupations.all()):
            raise self._refusal(
                f"it holds {count} orbitals{f' of {needed}' if needed else ''}, and E_GL2 needs "
                f"all the virtual ones. Have the program write them. {_ANEW * file.has_own_basis}"
            )
        if not needed:
            warn(f"{file.path} does not show whether its {count} orbitals are all that there are.")

    def _identify(self) -> tuple[str, Determinant]:
        """Hartree–Fock orbitals get their levels anew, and others keep those of the file."""
        host, core = self._host, self._host.get_hcore()
        given = [self._orthonormal(channel) for channel in self.guess()]
        determinant = evaluate_determinant(host, core, given)
        fock = np.asarray(determinant.fock)
        canonical = [channel.canonical(matrix) for channel, matrix in zip(given, fock, strict=True)]

        if len(given) == 2 and _are_restricted(*self._spins):
            if _is_rohf(self._spins, canonical, fock):
                return "hf", replace(determinant, channels=canonical)
            raise self._refusal(
                "its open shell is restricted but not Hartree–Fock, so the levels of each spin "
                f"are not known. Use an unrestricted calculation. {_ANEW}"
            )
        if all(_is_solved(*own) for own in zip(given, canonical, fock, strict=True)):
            return "hf", replace(determinant, channels=canonical)
        hartree = core + host.get_j(self.mol, np.asarray(densities(given)).sum(axis=0))
        for channel, matrix in zip(given, fock, strict=True):
            self._require_levels(channel, hartree, matrix)
        if all(map(_has_same_frontier, given, canonical)):
            warn(
                f"{self._file.path} has the levels of Hartree–Fock, but its orbitals do not solve "
                "our equations. If it is converged, it had a solvent, a field or a relativistic "
                "Hamiltonian, and these energies leave that out."
            )
        return KOHN_SHAM, determinant

    def _orthonormal(self, channel: Channel) -> Channel:
        """With the virtual orbitals' rounding undone, which would couple them to the cores."""
        occupied, virtual, overlap = channel.occupied, channel.virtual, self._overlap
        products = channel.coefficients.T @ overlap @ channel.coefficients
        if (error := np.abs(products - np.eye(len(products))).max()) > _ORTHONORMAL:
            raise self._refusal(
                f"its virtual orbitals are orthonormal only to {error:.0e}. {_ANEW}"
            )
        virtual = virtual - occupied @ (occupied.T @ overlap @ virtual)
        virtual = virtual @ inverse_root(virtual.T @ overlap @ virtual)
        return Channel(np.hstack([occupied, virtual]), channel.energies, channel.count)

    def _require_levels(self, channel: Channel, hartree: Array, fock: Array) -> None:
        """What a level holds beyond `hartree` is ⟨v_xc⟩, which must be near the exact exchange."""

        def diagonal(matrix: Array) -> Array:
            return np.asarray(
                np.sum(channel.coefficients * (matrix @ channel.coefficients), axis=0)
            )

        potentials, filled = channel.energies - diagonal(hartree), slice(channel.count)
        shares = potentials[filled] / diagonal(fock - hartree)[filled]
        deepest = -2 - self.mol.atom_charges().max() * 2
        is_sound = ((shares > 0.4) & (shares < 2)).all() and (potentials > deepest).all()
        if not (is_sound and (potentials < 0.2).all()):
            raise self._refusal(
                "its orbital energies are not the levels of these orbitals. They may be localised "
                "or natural orbitals, or the calculation had ghost atoms, another core potential, "
                f"a field or a relativistic Hamiltonian. {_ANEW}"
            )


def _are_restricted(up: Orbitals, down: Orbitals) -> bool:
    """Psi4 writes the orbitals of a restricted open shell once for each spin."""
    is_open = up.occupations.shape == down.occupations.shape and any(
        up.occupations != down.occupations
    )
    return is_open and all(
        np.allclose(one, other, atol=1e-4, equal_nan=True)
        for one, other in ((up.coefficients, down.coefficients), (up.energies, down.energies))
    )


def _is_solved(given: Channel, canonical: Channel, fock: Array) -> bool:
    """Symmetry alone can make other orbitals stationary, so the levels must agree too."""
    lowest = slice(given.count + 1)
    shifts = np.abs(given.energies - canonical.energies)[lowest]
    slope = np.abs(given.occupied.T @ fock @ given.virtual).max(initial=0)
    return bool(slope < _STATIONARY and (shifts < _SAME_LEVEL).all())


def _has_same_frontier(given: Channel, canonical: Channel) -> bool:
    frontier = slice(max(given.count - 1, 0), given.count + 1)
    return bool((np.abs(given.energies - canonical.energies)[frontier] < 2 * _SAME_LEVEL).all())


def _is_rohf(spins: list[Orbitals], canonical: list[Channel], fock: Array) -> bool:
    """Programs define its levels in several ways, but all put the lowest near that of each spin."""
    up, down = spins
    slopes = scf.rohf.get_grad(up.coefficients, up.occupations + down.occupations, fock) / 2
    first, second = (channel.energies[0] for channel in canonical)
    is_level = abs(up.energies.min() - first) < _SAME_LEVEL + 2 * abs(first - second)
    return bool(is_level and np.abs(slopes).max(initial=0) < _STATIONARY)


def _pure_if_possible(mol: Any, spins: list[Orbitals]) -> tuple[Any, list[Orbitals]]:
    """Molpro, Turbomole and CFOUR write Cartesian functions for calculations in pure ones."""
    if not mol.cart:
        return mol, spins
    harmonics, pure = mol.cart2sph_coeff(), []
    inverse = np.linalg.pinv(harmonics)
    for own in spins:
        coefficients = inverse @ own.coefficients
        rest = np.abs(own.coefficients - harmonics @ coefficients).max(axis=0)
        if (rest > _PURE * np.abs(own.coefficients).max(axis=0)).any():
            return mol, spins
        pure.append(own._replace(coefficients=coefficients))
    return mol.copy().set(cart=False), pure
