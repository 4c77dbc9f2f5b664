"""The fixed part of the exchange potential, which gives it the −1/r tail that Gaussians lack."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf import df, dft, gto, lib

from ...arrays import Array
from .orbitals import Channel

_GRID_LEVEL = 3
_SMALLEST_DENSITY = 1e-200
_LINEAR_DEPENDENCE = 1e-9
_BLOCK = 4096


def slater_potentials(mol: Any, channels: Sequence[Channel]) -> Array:
    """Matrices of −Σ_ij φ_i φ_j v_ij / n_σ, where v_ij is the potential of φ_i φ_j.

    Unlike the Fermi–Amaldi potential, it is the same for a fragment alone as among others.
    """
    auxiliary = df.make_auxmol(mol, df.make_auxbasis(mol))
    fits = _fitted_pairs(mol, auxiliary, channels)
    grids = dft.Grids(mol)
    grids.level = _GRID_LEVEL
    grids.build()
    matrices = np.zeros((len(channels), mol.nao, mol.nao))
    for first, last in lib.prange(0, len(grids.weights), _BLOCK):
        points = grids.coords[first:last]
        basis = dft.numint.eval_ao(mol, points)
        charges = gto.fakemol_for_charges(points)
        charges.cart = mol.cart
        potentials = gto.intor_cross("int2c2e", charges, auxiliary)
        for matrix, channel, fit in zip(matrices, channels, fits, strict=True):
            orbitals = basis @ channel.occupied
            rows, columns = np.tril_indices(channel.count)
            pairs = orbitals[:, rows] * orbitals[:, columns] * np.where(rows == columns, 1, 2)
            hole = np.einsum("gp,gp->g", pairs, potentials @ fit)
            density = np.maximum(np.sum(orbitals**2, axis=1), _SMALLEST_DENSITY)
            matrix -= basis.T @ (basis * (grids.weights[first:last] * hole / density)[:, None])
    return matrices


def _fitted_pairs(mol: Any, auxiliary: Any, channels: Sequence[Channel]) -> list[Array]:
    """Coefficients of each φ_i φ_j with i ≥ j, by auxiliary function and pair."""
    parts: list[list[Array]] = [[] for _ in channels]
    for first, last in lib.prange(0, auxiliary.nbas, 16):
        shells = (0, mol.nbas, 0, mol.nbas, first, last)
        integrals = df.incore.aux_e2(mol, auxiliary, shls_slice=shells).T
        for part, channel in zip(parts, channels, strict=True):
            rows, columns = np.tril_indices(channel.count)
            part.append((channel.occupied.T @ integrals @ channel.occupied)[:, rows, columns])
    values, vectors = np.linalg.eigh(auxiliary.intor("int2c2e"))
    kept = values > _LINEAR_DEPENDENCE
    half = vectors[:, kept] / np.sqrt(values[kept])
    return [half @ (half.T @ np.vstack(part)) for part in parts]
