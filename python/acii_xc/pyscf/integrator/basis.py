"""A molecule's basis, in the form of csrc/include/acii_xc_orbitals.h."""

from typing import Any

import numpy as np
from pyscf import gto

from ..._base.arrays import Array
from ..._library.native import DOUBLES, ffi

# A Gaussian counts as zero where it and its slope are below this. PySCF uses the same value.
_NEGLIGIBLE = 1e-15


class Basis:
    """`pointer` is the ``acii_xc_basis``, and is valid for as long as this object lives."""

    def __init__(self, mol: Any) -> None:
        self._kept: list[Any] = []
        starts = mol.ao_loc_nr()
        self.size = int(starts[-1])
        degrees = range(mol._bas[:, gto.ANG_OF].max(initial=0) + 1)
        polynomials = [_polynomials(ell, mol.cart) for ell in degrees]
        owners = mol._bas[:, gto.ATOM_OF]
        self._atom_count, self._owners = mol.natm, np.unique(owners)  # some may have no functions
        atoms = [self._atom(mol, np.flatnonzero(owners == a), starts) for a in self._owners]
        fields = (
            len(atoms),
            self.size,
            self._new("acii_xc_atom[]", atoms),
            self._new("acii_xc_polynomials[]", [(len(p), self._doubles(p)) for p in polynomials]),
        )
        self.pointer = ffi.new("acii_xc_basis *", fields)

    def _atom(self, mol: Any, shells: Any, starts: Any) -> tuple[Any, ...]:
        """Its shells share their Gaussians, and a general contraction becomes several shells."""
        exponents = np.unique(np.concatenate([mol.bas_exp(shell) for shell in shells]))
        degrees, firsts, rows = [], [], []
        for shell in sorted(shells, key=mol.bas_angular):
            contractions = mol._libcint_ctr_coeff(shell).T
            width = (starts[shell + 1] - starts[shell]) // len(contractions)
            places = np.searchsorted(exponents, mol.bas_exp(shell))
            for k, contraction in enumerate(contractions):
                degrees.append(int(mol.bas_angular(shell)))
                firsts.append(int(starts[shell] + k * width))
                rows.append(np.bincount(places, contraction, len(exponents)))
        reaches = _reaches(exponents, np.array(rows), np.array(degrees))
        order = np.argsort(-reaches)
        coefficients = [self._doubles(row[order]) for row in rows]
        return (
            mol.atom_coord(mol.bas_atom(shells[0])).tolist(),
            len(exponents),
            len(rows),
            self._doubles(exponents[order]),
            self._doubles(reaches[order]),
            self._new("acii_xc_shell[]", list(zip(degrees, firsts, coefficients, strict=True))),
        )

    def _new(self, kind: str, values: list[Any]) -> Any:
        self._kept.append(ffi.new(kind, values))
        return self._kept[-1]

    def _doubles(self, array: Any) -> Any:
        self._kept.append(ffi.from_buffer(DOUBLES, np.ascontiguousarray(array, np.float64)))
        return self._kept[-1]


def _polynomials(ell: int, is_cartesian: bool) -> Array:
    """PySCF gives s and p functions the norm of a spherical harmonic in either kind of basis."""
    if is_cartesian and ell > 1:
        return np.eye((ell + 1) * (ell + 2) // 2)
    if is_cartesian:
        return np.eye(2 * ell + 1) * float(np.sqrt((2 * ell + 1) / (4 * np.pi)))
    return np.asarray(gto.cart2sph(ell).T)


def _reaches(exponents: Array, coefficients: Array, degrees: Array) -> Array:
    """For each exponent, the radius beyond which its share in every shell is negligible."""
    logarithms = np.log(np.maximum(abs(coefficients) / _NEGLIGIBLE, 1))
    radii = np.sqrt(logarithms / exponents)
    for _ in range(4):
        growth = degrees[:, None] * np.log(np.maximum(radii, 1)) + np.log1p(2 * exponents * radii)
        radii = np.sqrt((logarithms + growth) / exponents)
    return np.asarray(radii.max(axis=0))
