"""Which fitting functions a set of atoms cannot tell apart.

From outside its charge, a Gaussian acts as a point multipole. So an atom's steep functions of one l
and m have the same Coulomb integrals with all that is far away, up to a factor, and one of them can
stand for the rest.
"""

from typing import Any

import numpy as np
from pyscf import gto

from ..._base.arrays import Array
from ...yukawa.boxes import Indices

# Two Gaussians are apart when their overlap has fallen by e to this power. A normalised integral is
# then within 1e-9 of that of the multipoles, which is far below the metric's ridge.
_APART = 21


class Multipoles:
    """Of `functions`: one Gaussian a shell, in the order of atom, l and rising exponent."""

    def __init__(self, functions: Any) -> None:
        shells = functions._bas
        self._starts: Indices = functions.ao_loc.astype(np.intp)
        self._centres = functions.atom_coords()[shells[:, gto.ATOM_OF]]
        self._exponents = functions._env[shells[:, gto.PTR_EXP]]
        kinds = shells[:, [gto.ATOM_OF, gto.ANG_OF]]
        self._is_widest = np.append(True, np.diff(kinds, axis=0).any(axis=1))
        self._is_apart = np.ones(len(shells), bool)
        moments = self._exponents ** -(shells[:, gto.ANG_OF] / 2 + 0.25)
        self.moments: Array = np.repeat(moments, np.diff(self._starts))
        """Of each function, when its Coulomb energy is 1, up to a factor for each l."""

    def add_sources(self, shells: slice) -> None:
        for source in np.flatnonzero(self._is_widest[shells]) + shells.start:
            squares = np.square(self._centres - self._centres[source]).sum(axis=1)
            self._is_apart &= squares > _APART * (1 / self._exponents + 1 / self._exponents[source])

    def distinct_shells(self) -> Indices:
        """Those that no wider one can stand for, toward all the sources so far."""
        return np.flatnonzero(self._is_widest | ~np.roll(self._is_apart, 1))

    def proxies(self) -> Indices:
        """For each function, the one of a distinct shell that stands for it, or else itself."""
        distinct, shells = self.distinct_shells(), np.arange(len(self._exponents))
        proxies = distinct[np.searchsorted(distinct, shells, "right") - 1]
        shifts = np.repeat(self._starts[proxies] - self._starts[shells], np.diff(self._starts))
        return np.asarray(np.arange(len(shifts)) + shifts)
