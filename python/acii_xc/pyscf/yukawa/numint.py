"""What an SCF with Yukawa terms needs, beyond the terms themselves."""

from typing import Any

from pyscf.scf.diis import CDIIS

from .diis import ShiftedDIIS, check_convergence
from .well import Watch, after_scf, before_scf


def attach_yukawa(mf: Any) -> None:
    """For `attach`, once `mf` has its own NumInt. The hooks act only while mf.xc has such terms."""
    if hasattr(mf.mol, "lattice_vectors"):
        raise NotImplementedError(
            "Yukawa terms do not run in PySCF's periodic cells. acii_xc.evaluate gives their "
            "energy and potential on a PeriodicGrid."
        )
    if not hasattr(mf._numint, "_solver"):
        raise NotImplementedError(
            f"Yukawa terms run in RKS, UKS and ROKS, and not with {type(mf._numint).__name__}."
        )
    mf._numint.watch = Watch()
    mf.pre_kernel, mf.post_kernel = before_scf, after_scf
    if mf.DIIS is CDIIS and mf.diis_start_cycle == 1:
        mf.DIIS, mf.diis_start_cycle = ShiftedDIIS, 0
    if mf.check_convergence is None:
        mf.check_convergence = check_convergence
    mf._keys = {*mf._keys, "pre_kernel", "post_kernel"}
