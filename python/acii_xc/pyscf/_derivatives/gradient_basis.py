"""A basis that holds a molecule's functions and their gradients.

The derivative of a Gaussian is a sum of two others, with l one lower and one higher:

    ∂/∂x (x^k R) = k x^(k−1) R − 2 x^(k+1) Σ_i α_i c_i exp(−α_i r²),    R = Σ_i c_i exp(−α_i r²).

So the loops for matrices and forces, run in this basis, give one more derivative.
"""

from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from pyscf import gto
from scipy import sparse

from ..._base.arrays import Array
from ..integrator.basis import _polynomials


def gradient_basis(mol: Any) -> tuple[Any, list[Any]]:
    """A molecule with that basis, and four sparse (function of `mol`, its function) matrices.

    They give each function of `mol`, and then its derivatives along x, y and z.
    """
    rows, numbers, blocks = [], [mol._env], []
    for shell, row in enumerate(mol._bas):
        ell, plain = mol.bas_angular(shell), mol._libcint_ctr_coeff(shell).T
        steep = row.copy()
        steep[gto.PTR_COEFF] = sum(map(len, numbers))
        numbers.append((plain * mol.bas_exp(shell)).ravel())
        degrees = range(max(ell - 1, 0), ell + 2)
        for degree in degrees:
            rows.append((steep if degree > ell else row).copy())
            rows[-1][gto.ANG_OF] = degree
        polynomials, each = _polynomials(ell, mol.cart), np.eye(len(plain))
        blocks.append(
            [
                np.hstack([np.kron(each, polynomials @ _step(ell, to, axis)) for to in degrees])
                for axis in (None, 0, 1, 2)
            ]
        )
    wider = mol.copy(deep=False)
    wider._bas, wider._env, wider.cart = np.array(rows), np.concatenate(numbers), True
    wider._nao = None
    maps = [sparse.csr_array(sparse.block_diag(own)) for own in zip(*blocks, strict=True)]
    for each in maps:
        each.eliminate_zeros()
    return wider, maps


def _step(ell: int, to: int, axis: int | None) -> Array:
    """From the monomials of degree `ell`, or their derivatives, to PySCF's functions of `to`."""
    before, after = (list(combinations_with_replacement(range(3), n)) for n in (ell, to))
    step = np.zeros((len(before), len(after)))
    for row, letters in zip(step, before, strict=True):
        if axis is None and to == ell:
            row[after.index(letters)] = 1
        elif axis is not None and to > ell:
            row[after.index(tuple(sorted((*letters, axis))))] = -2
        elif axis in letters and to < ell:
            place = letters.index(axis)
            row[after.index(letters[:place] + letters[place + 1 :])] = letters.count(axis)
    return np.asarray(step / _polynomials(to, True)[0, 0])
