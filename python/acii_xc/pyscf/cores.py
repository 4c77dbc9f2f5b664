"""Can a basis hold an atom's core electrons? One that was made for a core potential cannot."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf import gto
from pyscf.data.elements import CONFIGURATION
from scipy.linalg import block_diag

from .._base.arrays import Array
from .._base.warn import warn

Shells = Sequence[Any]
"""An element's basis, in PySCF's own format."""

# Shares of the exact 1s energy in the field of the bare nucleus. All-electron bases reach 0.97
# and more. Those for a small core reach 0.93 at most.
_HOLDS = 0.95
_HOLDS_UNCONTRACTED = 0.999


def lacks_core(shells: Shells, charge: int) -> bool:
    """For all the electrons of an atom whose nucleus has this `charge`."""
    if charge <= 2:
        return False
    for ell, electrons in enumerate(CONFIGURATION[charge]):
        if _contraction(shells, ell)[1].shape[1] < electrons // (4 * ell + 2):
            return True
    exponents, weights = _contraction(shells, 0)
    return (
        _share_of_1s(exponents, weights, charge) < _HOLDS
        and _share_of_1s(exponents, np.eye(len(exponents)), charge) < _HOLDS_UNCONTRACTED
    )


def warn_about_cores(mol: Any, *, relativistic: bool) -> None:
    """For an entry point to call: the warning names the line of its caller."""
    bare, too_tight = [], []
    for label, atom in {mol.atom_symbol(atom): atom for atom in range(mol.natm)}.items():
        charge, shells = mol.atom_charge(atom), mol._basis.get(label)
        shells = shells or mol._basis.get(mol.atom_pure_symbol(atom))
        potentials = {*mol._ecp, *mol._pseudo} & {label, mol.atom_pure_symbol(atom)}
        if charge <= 2 or charge != gto.charge(label) or potentials or not shells:
            continue
        if lacks_core(shells, charge):
            bare.append(label)
        elif _share_of_1s(*_contraction(shells, 0), charge) < _HOLDS:
            too_tight.append(label)
    if bare:
        warn(
            f"the basis of {', '.join(bare)} cannot hold the core electrons, and the molecule has "
            "no core potential there. Give it the ecp or pseudo that the basis was made for.",
        )
    if too_tight and not relativistic:
        warn(
            f"the basis of {', '.join(too_tight)} was contracted for a relativistic "
            "Hamiltonian, and without one it misses the core by far.",
        )


def _contraction(shells: Shells, ell: int) -> tuple[Array, Array]:
    """The exponents of one angular momentum, and their weights in each function."""
    tables = [
        np.array([row for row in shell[1:] if np.ndim(row)], dtype=float)
        for shell in shells
        if shell[0] == ell
    ]
    if not tables:
        return np.zeros(0), np.zeros((0, 0))
    return np.concatenate([t[:, 0] for t in tables]), block_diag(*(t[:, 1:] for t in tables))


def _share_of_1s(exponents: Array, weights: Array, charge: int) -> float:
    sums, products = np.add.outer(exponents, exponents), np.outer(exponents, exponents)
    overlap = (2 * np.sqrt(products) / sums) ** 1.5
    energy = overlap * (3 * products / sums - 2 * charge * np.sqrt(sums / math.pi))
    sizes, vectors = np.linalg.eigh(weights.T @ overlap @ weights)
    kept = sizes > 1e-10 * sizes.max()
    basis = weights @ vectors[:, kept] / np.sqrt(sizes[kept])
    return float(np.linalg.eigvalsh(basis.T @ energy @ basis)[0] / (-(charge**2) / 2))
