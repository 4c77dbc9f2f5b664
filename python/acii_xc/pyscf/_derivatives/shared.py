"""What forces, response and Hessians ask of a Kohn–Sham object."""

from typing import Any

import numpy as np
from pyscf import lib
from pyscf.dft.numint import _format_uks_dm

COARSER = 1e3
"""The cutoff of forces and Hessians, for a product of two functions, over that of the SCF."""


def without(mf: Any, *, semilocal: bool = False, vv10: bool = False) -> Any:
    """A copy in which PySCF does not see those parts of the functional."""
    bare = mf.copy()
    if semilocal:
        numint = bare._numint = mf._numint.copy()
        numint._xc_type = lambda *_: "HF"
        numint.cache_xc_kernel = lambda *_, **__: (None, None, None)
        numint.nr_rks_fxc = numint.nr_uks_fxc = lambda *given, **_: np.zeros(np.shape(given[4]))
    if vv10:
        bare.do_nlc = lambda: False
    return bare


def vv10_name(mf: Any) -> Any:
    return mf.xc if mf._numint.is_nlc(mf.xc) else mf.nlc


def by_spin(dm: Any) -> list[Any]:
    return [dm] if np.ndim(dm) == 2 else list(_format_uks_dm(dm))


def free_megabytes(method: Any) -> float:
    return float(0.9 * method.max_memory - lib.current_memory()[0])
