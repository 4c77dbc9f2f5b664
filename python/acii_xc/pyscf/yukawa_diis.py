"""DIIS that keeps the electrons out of the well in the tail.

The well deepens steeply as the tail thins, so plain steps overshoot even where a stable solution
exists. A level shift cures that. PySCF's own is applied after DIIS, and converges slowly; here the
shifted matrix is itself extrapolated.
"""

from typing import Any

import numpy as np
from pyscf import lib
from pyscf.scf import diis

from ..arrays import Array
from .library import attached_sum

# In hartree. Empty levels are raised until they lie this far above the occupied ones.
_LEAST_GAP = 1.0


class ShiftedDIIS(diis.CDIIS):  # type: ignore[misc]
    _is_first = True

    def update(self, s: Array, d: Array, f: Array, mf: Any, *args: Any, **kwargs: Any) -> Any:
        functional = attached_sum(mf._numint, mf.xc)
        # A shift would change fractional occupations.
        is_shifted = functional and functional.yukawa and not getattr(mf, "sigma", None)
        is_first, self._is_first = self._is_first, False
        if not is_shifted:
            return f if is_first else super().update(s, d, f, mf, *args, **kwargs)
        fock = np.asarray(f)
        empty = s - s @ np.asarray(d) @ s / (2 if fock.ndim == 2 else 1)
        shift = max(0, _LEAST_GAP - _gap(s, empty, fock))
        # The first guess is not made of orbitals, so it would mislead the extrapolation.
        if not is_first:
            error = diis.get_err_vec(s, d, f, self.Corth)
            fock, empty = lib.diis.DIIS.update(self, np.array([fock, empty]), xerr=error)
        return fock + shift * empty


def _gap(overlap: Array, empty: Array, fock: Array) -> float:
    """Between the occupied and the empty space, in the spin where it is least."""
    sizes, vectors = np.linalg.eigh(overlap)
    basis = vectors[:, sizes > 1e-8] / np.sqrt(sizes[sizes > 1e-8])
    gaps = [np.inf]
    by_spin = (-1, *overlap.shape)
    for own_empty, own_fock in zip(empty.reshape(by_spin), fock.reshape(by_spin), strict=True):
        emptiness, orbitals = np.linalg.eigh(basis.T @ own_empty @ basis)
        spaces = (basis @ orbitals[:, which] for which in (emptiness < 0.75, emptiness >= 0.75))
        occupied, virtual = (np.linalg.eigvalsh(c.T.conj() @ own_fock @ c) for c in spaces)
        if len(occupied) and len(virtual):
            gaps.append(virtual[0] - occupied[-1])
    return float(min(gaps))
