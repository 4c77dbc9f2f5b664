"""Analytic Hessians."""

from typing import Any

import numpy as np
from pyscf import lib
from pyscf.hessian import rks

from .._mixins import Mixin
from ..integrator.blocks import Blocks
from ..integrator.numint import Integrator
from . import relaxation
from .shared import COARSER, by_spin, free_megabytes, without
from .skeleton import Skeleton, skeleton

_KNOWN_MODULES = {f"pyscf.{df}hessian.{name}" for df in ("", "df.") for name in ("rks", "uks")}


class GridHessian(Mixin):
    """For PySCF's Hessian classes. The terms of VV10 at fixed orbitals remain PySCF's."""

    _known: Skeleton | None = None

    @staticmethod
    def suits(hessian: Any) -> bool:
        method = getattr(hessian, "partial_hess_elec", None)
        return getattr(method, "__module__", "") in _KNOWN_MODULES

    def hess_elec(
        self: Any,
        mo_energy: Any = None,
        mo_coeff: Any = None,
        mo_occ: Any = None,
        mo1: Any = None,
        mo_e1: Any = None,
        h1ao: Any = None,
        atmlst: Any = None,
        max_memory: float = 4000,
        verbose: Any = None,
    ) -> Any:
        ground = self._ground(mo_energy, mo_coeff, mo_occ)
        with lib.temporary_env(self, _known=self._skeleton(*ground[1:])):
            fits = relaxation.megabytes_needed(self.mol, ground[2]) < free_megabytes(self)
            if self._known and fits and (mo1 is None or mo_e1 is None):
                atoms = range(self.mol.natm) if atmlst is None else atmlst
                h1ao = self.make_h1(*ground[1:], None, atoms, verbose) if h1ao is None else h1ao
                mo1, mo_e1 = relaxation.relaxed(self, ground, h1ao, atoms)
            return super().hess_elec(*ground, mo1, mo_e1, h1ao, atmlst, max_memory, verbose)  # type: ignore[misc]

    def partial_hess_elec(
        self: Any,
        mo_energy: Any = None,
        mo_coeff: Any = None,
        mo_occ: Any = None,
        atmlst: Any = None,
        max_memory: float = 4000,
        verbose: Any = None,
    ) -> Any:
        ground = self._ground(mo_energy, mo_coeff, mo_occ)
        ours = self._known or self._skeleton(*ground[1:])
        with lib.temporary_env(self, base=without(self.base, semilocal=bool(ours))):
            theirs = super().partial_hess_elec(*ground, atmlst, max_memory, verbose)  # type: ignore[misc]
        atoms = list(range(self.mol.natm) if atmlst is None else atmlst)
        return theirs + ours.hessian[np.ix_(atoms, atoms)] if ours else theirs

    def make_h1(
        self: Any,
        mo_coeff: Any,
        mo_occ: Any,
        chkfile: Any = None,
        atmlst: Any = None,
        verbose: Any = None,
    ) -> Any:
        ours = self._known or self._skeleton(mo_coeff, mo_occ)
        with lib.temporary_env(self, base=without(self.base, semilocal=bool(ours))):
            theirs = super().make_h1(mo_coeff, mo_occ, chkfile, atmlst, verbose)  # type: ignore[misc]
        if ours:
            for total, own in zip(
                [theirs] if np.ndim(mo_occ) == 1 else theirs, ours.matrices, strict=True
            ):
                total += own
        return theirs

    def _ground(self: Any, *given: Any) -> list[Any]:
        own = self.base.mo_energy, self.base.mo_coeff, self.base.mo_occ
        return [usual if a is None else a for a, usual in zip(given, own, strict=True)]

    def _skeleton(self: Any, orbitals: Any, occupations: Any) -> Skeleton | None:
        """None if the terms on the grid are for PySCF's code."""
        mf, grids = self.base, self.grids or self.base.grids
        filling = 2 if np.ndim(occupations) == 1 else 1
        is_determinant = np.isin(occupations, (0, filling)).all() and not mf.istype("ROHF")
        if self.grid_response or not is_determinant or not isinstance(mf._numint, Integrator):
            return None
        family, dm = mf._numint._xc_type(mf.xc), mf.make_rdm1(orbitals, occupations)
        integral, sets = mf._numint._job(self.mol, grids, mf.xc, by_spin(dm), free_megabytes(self))
        if not integral or not isinstance(integral.basis, Blocks):
            return None
        if any(own.orbitals is None for own in sets[0]):
            return None
        if family == "MGGA" and hasattr(rks, "_check_mgga_grids"):
            rks._check_mgga_grids(grids)
        integral.cutoff *= COARSER
        return skeleton(self.mol, integral, sets[0])
