"""The density of orbitals on a molecular grid, found a block of points at a time."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from pyscf import dft, lib

from .._base.arrays import Array
from ..functional.density import Density

Advance = Callable[[int], object]

_SCREENED = dft.gen_grid.BLKSIZE  # PySCF screens shells for so many points at once
_BLOCK = 8 * _SCREENED  # small enough for the cache
_XX_YY_ZZ = (4, 7, 9)  # among the derivatives of PySCF's basis functions
_ATOMS_TO_SORT = 12  # a guess at where screening starts to pay for sorting the points


class Orbitals(NamedTuple):
    coefficients: Array
    """One column an orbital."""
    occupations: Array
    energies: Array
    """NaN where they are not known."""

    def chosen(self, which: Any) -> "Orbitals":
        return Orbitals(self.coefficients[:, which], self.occupations[which], self.energies[which])

    def matrix(self) -> Array:
        filled = self.chosen(self.occupations != 0)
        return np.asarray(filled.coefficients * filled.occupations @ filled.coefficients.T)


def check_grid_level(level: int) -> None:
    if not isinstance(level, Integral) or not 0 <= level <= 9:
        raise ValueError(f"the grid level is {level!r}. It must be from 0 to 9.")


def molecular_grid(mol: Any, level: int, advance: Advance | None = None) -> Any:
    """PySCF's, built. `advance` is told of each atom that is begun."""
    grids = dft.Grids(mol).set(level=level, alignment=0)
    if advance:
        # The weights take most of the time, and PySCF looks up one atom's points for each part.
        atomic = _Watched(grids.gen_atomic_grids(mol, {}, grids.radi_method, level, grids.prune))
        atomic.advance = advance
        grids.gen_atomic_grids = lambda *_, **__: atomic
    return grids.build(with_non0tab=True, sort_grids=mol.natm >= _ATOMS_TO_SORT)


class _Watched(dict[str, Any]):
    advance: Advance

    def __getitem__(self, label: str) -> Any:
        self.advance(1)
        return super().__getitem__(label)


def orbital_density(
    grids: Any, spins: Sequence[Orbitals], advance: Advance | None = None, lapl: bool = False
) -> Density:
    """With its gradient and τ, and if `lapl` its Laplacian.

    `advance` is told of each count of points that is done.
    """
    mol, count = grids.mol, len(grids.weights)
    rho, tau = np.zeros((2, count, len(spins)))
    curvature = np.zeros_like(rho) if lapl else None
    gradient = np.zeros((3, count, len(spins)))
    # A relaxed correlated density has some negative occupations.
    parts = [
        (spin, sign, part.coefficients * np.sqrt(sign * part.occupations))
        for spin, own in enumerate(spins)
        for sign in (1, -1)
        if len((part := own.chosen(sign * own.occupations > 0)).occupations)
    ]
    sizes = np.diff(mol.ao_loc)
    # NumPy's is the faster, but its own threads would fight with PySCF's.
    product = lib.dot if lib.num_threads() > 1 else np.matmul
    for first, last in lib.prange(0, count, _BLOCK):
        mask = grids.non0tab[first // _SCREENED : -(-last // _SCREENED)]
        reaching = mask.any(axis=0)
        if not reaching.any():
            reaching[0] = True
        nearby = mol.copy(deep=False)
        nearby._bas = mol._bas[reaching]
        basis = dft.numint.eval_ao(
            nearby,
            grids.coords[first:last],
            deriv=2 if lapl else 1,
            non0tab=np.ascontiguousarray(mask[:, reaching]),
        )
        if lapl:
            basis = [*basis[:4], sum(basis[k] for k in _XX_YY_ZZ)]
        rows = np.repeat(reaching, sizes)
        for spin, sign, scaled in parts:
            own = scaled[rows].T
            orbitals = np.array([product(own, component.T) for component in basis])
            values, slopes = orbitals[0], orbitals[1:4]
            rho[first:last, spin] += sign * np.einsum("ig,ig->g", values, values)
            gradient[:, first:last, spin] += 2 * sign * np.einsum("ig,xig->xg", values, slopes)
            tau[first:last, spin] += sign / 2 * np.einsum("xig,xig->g", slopes, slopes)
            if curvature is not None:
                curvature[first:last, spin] += 2 * sign * np.einsum("ig,ig->g", values, orbitals[4])
        if advance:
            advance(last - first)
    if curvature is not None:
        curvature += 4 * tau
    return Density(np.maximum(rho, 0, out=rho), gradient, tau, curvature)
