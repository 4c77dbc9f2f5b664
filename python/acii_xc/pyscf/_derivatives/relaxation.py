"""The coupled-perturbed equations of all displacements at once.

    (ε_a − ε_i) U_ai + V[U]_ai = −(h_ai − ε_i S_ai),    U_ij = −S_ij/2

All are solved in one subspace, to which every residual is orthogonal. The Hessian's error is then
of second order in the residuals, so half as many steps do as it takes to converge U itself.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._base.arrays import Array
from .shared import COARSER, by_spin, free_megabytes, without

_SMALLEST_EXCITATION = 1e-2  # hartree, in the preconditioner
# Beyond this, a block of points has fewer than four basis functions for each orbital.
_MOST_ORBITALS = 100
_COPIES = 25  # of all unknowns, in the subspace and its products
_ERROR_OVER_TOLERANCE = 10  # of the squared residual, over PySCF's conv_tol_cpscf


class _Spin:
    def __init__(self, energies: Array, orbitals: Array, occupations: Array) -> None:
        filled = occupations > 0
        self.count, self.filling = int(filled.sum()), occupations.max()
        self.orbitals = np.hstack([orbitals[:, filled], orbitals[:, ~filled]])
        self.occupied = orbitals[:, filled]
        self.levels = np.concatenate([energies[filled], energies[~filled]])
        self.excitations = self.levels[:, None] - energies[filled]

    def projected(self, matrices: Array) -> Array:
        """(set, orbital, occupied orbital), flattened behind the sets."""
        return np.asarray(self.orbitals.T @ (matrices @ self.occupied)).reshape(len(matrices), -1)

    def shaped(self, flat: Array) -> Array:
        return flat.reshape(len(flat), *self.excitations.shape)


def megabytes_needed(mol: Any, occupations: Any) -> float:
    return float(8e-6 * _COPIES * 3 * mol.natm * mol.nao * np.count_nonzero(occupations))


def relaxed(hessian: Any, ground: Sequence[Any], h1ao: Any, atoms: Sequence[int]) -> Any:
    """What PySCF's ``solve_mo1`` gives, for the energies, orbitals and occupations in `ground`."""
    mf, mol, is_restricted = hessian.base, hessian.mol, np.ndim(ground[2]) == 1
    spins = (
        [_Spin(*ground)] if is_restricted else [_Spin(*own) for own in zip(*ground, strict=True)]
    )
    cuts = np.cumsum([spin.excitations.size for spin in spins])[:-1]
    on_grid = _by_orbitals(hessian, ground, spins)
    respond = without(mf, semilocal=bool(on_grid)).gen_response(*ground[1:], hermi=1)

    def flat(matrices: Any) -> Array:
        pairs = zip(spins, [matrices] if is_restricted else matrices, strict=True)
        return np.hstack([spin.projected(np.asarray(own)) for spin, own in pairs])

    def split(rotations: Array) -> list[tuple[_Spin, Array]]:
        return [
            (s, s.shaped(own)) for s, own in zip(spins, np.hsplit(rotations, cuts), strict=True)
        ]

    def potentials(rotations: Array) -> Array:
        moved = [s.filling * s.orbitals @ own for s, own in split(rotations)]
        halves = np.array([own @ s.occupied.T for s, own in zip(spins, moved, strict=True)])
        changes = halves + halves.swapaxes(-1, -2)
        total = flat(respond(changes[0] if is_restricted else changes))
        if on_grid:
            pairs = zip(spins, on_grid(moved), strict=True)
            total += np.hstack([(s.orbitals.T @ own).reshape(len(own), -1) for s, own in pairs])
        return total

    slopes = -mol.intor("int1e_ipovlp", comp=3)
    overlaps, forces = [], []
    for atom in atoms:
        own, moved = slice(*mol.aoslice_by_atom()[atom, 2:]), np.zeros_like(slopes)
        moved[:, own] = slopes[:, own]
        moved = moved + moved.swapaxes(1, 2)
        overlaps.append(flat(moved if is_restricted else [moved] * 2))
        forces.append(flat(h1ao[atom] if is_restricted else [each[atom] for each in h1ao]))
    overlap = np.vstack(overlaps)
    excitations = np.concatenate([s.excitations.ravel() for s in spins])
    levels = np.concatenate([np.tile(s.levels[: s.count], len(s.levels)) for s in spins])
    is_free = np.concatenate([np.arange(s.excitations.size) >= s.count**2 for s in spins])

    rotations = np.where(is_free, 0, -overlap / 2)
    focks = np.vstack(forces) - overlap * levels + potentials(rotations)
    tolerance = _ERROR_OVER_TOLERANCE * mf.conv_tol_cpscf
    free, induced = _solved(potentials, excitations, is_free, -focks, tolerance, hessian.max_cycle)
    rotations += free
    focks += induced + excitations * rotations

    orbitals = [_by_atom(s.orbitals @ own, atoms, mol.natm) for s, own in split(rotations)]
    energies = [_by_atom(own[:, : s.count], atoms, mol.natm) for s, own in split(focks)]
    return (orbitals[0], energies[0]) if is_restricted else (orbitals, energies)


def _by_orbitals(hessian: Any, ground: Sequence[Any], spins: Sequence[_Spin]) -> Any:
    """The local terms' response, acting on the occupied orbitals. None if matrices are faster."""
    mf = hessian.base
    grids, dm = getattr(mf, "second_grids", None) or mf.grids, mf.make_rdm1(*ground[1:])
    if max(spin.count for spin in spins) > _MOST_ORBITALS or "gen_response" in vars(mf):
        return None
    integral, sets = mf._numint._job(mf.mol, grids, mf.xc, by_spin(dm), free_megabytes(hessian))
    integral.cutoff *= COARSER
    field, own = integral.tabulated(*sets)
    return partial(integral.orbital_response, field, own.kernel, [s.occupied for s in spins])


def _solved(
    potentials: Any, excitations: Array, is_free: Any, right: Array, tolerance: float, cycles: int
) -> tuple[Array, Array]:
    """The free rotations, and their potentials. Scaled by √excitation, the matrix is close to 1."""
    scale = is_free / np.sqrt(np.maximum(abs(excitations), _SMALLEST_EXCITATION))
    space, induced, products = (np.empty((0, len(scale))) for _ in range(3))
    residuals = right = right * scale
    weights = np.empty((len(right), 0))
    for _ in range(cycles):
        # The displacements' residuals are far from independent, and only the large ones matter.
        squares, mixtures = np.linalg.eigh(residuals @ residuals.T)
        large = squares > tolerance
        if not large.any():
            return weights @ space * scale, weights @ induced
        trials = mixtures[:, large].T @ residuals / np.sqrt(squares[large, None])
        trials = np.linalg.qr((trials - trials @ space.T @ space).T)[0].T
        new = potentials(trials * scale)
        space, induced = np.vstack([space, trials]), np.vstack([induced, new])
        products = np.vstack([products, (excitations * scale * trials + new) * scale])
        weights = np.linalg.solve(space @ products.T, space @ right.T).T
        residuals = right - weights @ products
    raise RuntimeError(
        f"the response of the orbitals has not converged in {cycles} cycles. Check the state with "
        "mf.stability(), or raise the Hessian's max_cycle."
    )


def _by_atom(rows: Array, atoms: Sequence[int], count: int) -> list[Any]:
    known = dict(zip(atoms, rows.reshape(len(atoms), 3, *rows.shape[1:]), strict=True))
    return [known.get(atom) for atom in range(count)]
