"""The gradient of the fitted Coulomb energy, from one kind of derivative integral and not two.

    E = Σ D_fg (fg|P) c_P − ½ Σ c_P (P|Q) c_Q,    stationary in c.

An integral does not change when all three functions move, so (fg|∇P) = −(∇f g|P) − (f ∇g|P).
"""

from typing import Any

import numpy as np
from pyscf import df, lib
from pyscf.ao2mo.outcore import balance_partition
from pyscf.df.grad import rhf
from scipy.linalg import cho_factor, cho_solve

from ..._base.arrays import Array

_NUMBERS_AT_ONCE = 2_000_000


def gradient(gradients: Any, dm: Any) -> Array | None:
    """(atom, axis). None unless that is all the two-electron energy, and is PySCF's plain one."""
    mf, mol = gradients.base, gradients.mol
    is_plain = getattr(gradients.get_j, "__func__", None) is rhf.Gradients.get_j
    if not (is_plain and type(mf.with_df) is df.DF and gradients.auxbasis_response):
        return None
    if mf._numint.is_hybrid_xc(mf.xc) or mol.omega or mf.with_df.mol is not mol:
        return None
    fitting = mf.with_df.auxmol or df.make_auxmol(mol, mf.with_df.auxbasis)
    try:
        metric = cho_factor(fitting.intor("int2c2e", hermi=1), lower=True)
    except np.linalg.LinAlgError:
        return None
    total = np.reshape(dm, (-1, mol.nao, mol.nao)).sum(axis=0)
    step = max(1, _NUMBERS_AT_ONCE // mol.nao**2)
    parts = [
        (0, mol.nbas, 0, mol.nbas, a, b) for a, b, _ in balance_partition(fitting.ao_loc, step)
    ]

    def integrals(name: str, symmetry: str, part: tuple[int, ...]) -> Any:
        return df.incore.aux_e2(mol, fitting, name, symmetry, shls_slice=part)

    packed = lib.pack_tril(2 * total - np.diag(total.diagonal()))
    fit = cho_solve(metric, np.hstack([packed @ integrals("int3c2e", "s2ij", p) for p in parts]))
    each = (np.einsum("xfgp,fg->xfp", integrals("int3c2e_ip1", "s1", p), total.T) for p in parts)
    slopes = 2 * np.concatenate(list(each), axis=-1) * fit
    of_fitting = slopes.sum(axis=1) + fitting.intor("int2c2e_ip1") @ fit * fit
    return _by_atom(fitting, of_fitting) - _by_atom(mol, slopes.sum(axis=2))


def _by_atom(mol: Any, by_function: Array) -> Array:
    return np.array([by_function[:, a:b].sum(axis=1) for *_, a, b in mol.aoslice_by_atom()])
