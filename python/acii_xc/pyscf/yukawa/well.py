"""The well that Yukawa exchange has in a density's tail, and an SCF that falls into it."""

from typing import Any

import numpy as np

from ..._base.arrays import Array
from ..library import yukawa_sum
from .diis import remove_shift

# The well is where the potential is deeper than this times n^(1/3). LDA exchange has 0.98.
_DEPTH = 10
# In electrons. A fall moves a whole orbital.
_FALL = 0.5

_ADVICE = "Use a more compact basis, and keep the DIIS that attach sets."
_YUKX2_ADVICE = (
    "YUKx2's potential is also singular where one orbital dominates. Take its energy on the "
    "density matrix of another functional, with mf.energy_tot(dm)."
)


class TailWellError(RuntimeError):
    """An SCF put electrons into the well."""


class Watch:
    """Counts the electrons that each density has in the well of the density before it."""

    def __init__(self) -> None:
        self.largest_fall = 0.0
        self._well: Array | None = None
        self._before = 0.0

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Watch, ()

    def record(self, weights: Array, rho: Array, potential: Array) -> None:
        if self._well is not None and self._well.shape == rho.shape:
            fall = float(np.vdot(self._well, rho)) - self._before
            self.largest_fall = max(self.largest_fall, fall)
        self._well = weights[:, None] * (
            potential * potential * potential < -(_DEPTH**3) * rho.shape[1] * rho
        )
        self._before = float(np.vdot(self._well, rho))


def before_scf(envs: dict[str, Any]) -> None:
    mf = envs["mf"]
    if watch := getattr(vars(mf).get("_numint"), "watch", None):
        watch.largest_fall = 0.0
    type(mf).pre_kernel(mf, envs)


def after_scf(envs: dict[str, Any]) -> None:
    mf = envs["mf"]
    remove_shift(envs)
    type(mf).post_kernel(mf, envs)
    if not (functional := yukawa_sum(mf)):
        return
    fall = _fall_of_solution(mf, envs) if envs["scf_conv"] else mf._numint.watch.largest_fall
    if fall > _FALL:
        mf.converged = False
        advice = _YUKX2_ADVICE if "eta" in functional.needs else _ADVICE
        raise TailWellError(
            f"the SCF of {functional.name} fell into the well that the Yukawa potential has in "
            f"the density's tail: {fall:.1f} electrons went there. {advice}"
        )


def _fall_of_solution(mf: Any, envs: dict[str, Any]) -> float:
    """PySCF also accepts a state that is only stationary. Is it in the well of a lower one?"""
    fock = mf.get_fock(envs["h1e"], envs["s1e"], envs["vhf"], envs["dm"], level_shift_factor=0)
    energies, orbitals = mf.eig(fock, envs["s1e"])
    lowest = mf.make_rdm1(orbitals, mf.get_occ(energies, orbitals))
    moved = (np.asarray(lowest) - np.asarray(envs["dm"])) @ envs["s1e"]
    if np.sum(moved * np.swapaxes(moved, -1, -2)) < _FALL**2:
        return 0.0
    mf.get_veff(mf.mol, lowest)
    mf._numint.watch.largest_fall = 0.0
    mf.get_veff(mf.mol, envs["dm"])
    return float(mf._numint.watch.largest_fall)
