"""What a Molden file's numbers mean. The format leaves that open, and programs differ.

They differ in three independent habits: how a contraction is normalised, how its Cartesian
functions are, and the signs of some pure ones. The combination under which the orbitals are
orthonormal is the file's.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Array
from ..densities import Orbitals
from .basis import Basis, _norm
from .contents import Contents, Nuclei, Shell

_CARTESIAN_ORDERS = {
    2: "xx yy zz xy xz yz",
    3: "xxx yyy zzz xyy xxy xxz xzz yzz yyz xyz",
    4: "xxxx yyyy zzzz xxxy xxxz xyyy yyyz xzzz yzzz xxyy xxzz yyzz xxyz xyyz xyzz",
}
_CARTESIAN_HABITS = ("each", "along an axis", "xyz", "scaled", "multinomial")
_EMPTY_ORBITALS_TRIED = 60
_BETTER = 0.5  # a less usual reading must beat the others by this factor
_EXACT = 1e-7


class _Reading(NamedTuple):
    error: float
    shells: list[Shell]
    factors: Array
    """From the file's coefficients to those of normalised functions."""
    cell: Array | None


def interpreted(
    nuclei: Nuclei, shells: list[Shell], orbitals: Sequence[Orbitals], cell: Array | None
) -> Contents:
    """The rows of `orbitals` are in Molden's order. CP2K gives a `cell` for molecules too."""
    starts = np.cumsum([0, *(shell.size for shell in shells)])
    rows = np.concatenate(
        [at + _order(s.ell, s.is_pure) for at, s in zip(starts[:-1], shells, strict=True)]
    )
    ordered = [own._replace(coefficients=own.coefficients[rows]) for own in orbitals]
    best = None
    for reading in _readings(nuclei, shells, ordered, cell):
        if best is None or reading.error < _BETTER * best.error:
            best = reading
        if best.error < _EXACT:
            break
    assert best
    scaled = [
        own._replace(coefficients=own.coefficients * best.factors[:, None]) for own in ordered
    ]
    contents = Contents(nuclei, best.shells, scaled, _cell=best.cell)
    if cell is not None and best.cell is None:
        contents.notes.append(
            "The file gives a cell, but its orbitals are those of one molecule without images."
        )
    return contents


def _readings(
    nuclei: Nuclei, shells: list[Shell], orbitals: Sequence[Orbitals], cell: Array | None
) -> Iterator[_Reading]:
    """The most usual comes first."""
    tried = [_sample(own) for own in orbitals]
    used = sorted({shell.atom for shell in shells})
    centres = Nuclei([0] * len(used), [0] * len(used), nuclei.positions[used])
    for radial in dict.fromkeys(map(tuple, (shells, map(_without_primitive_norms, shells)))):
        norms = np.array([_norm(shell) for shell in radial])
        unit = [
            s._replace(weights=tuple(s.weights / n)) for s, n in zip(radial, norms, strict=True)
        ]
        as_given = np.repeat(norms, [shell.size for shell in shells])
        on_centres = [shell._replace(atom=used.index(shell.atom)) for shell in unit]
        for lattice in [None] if cell is None else [None, cell]:
            overlap = Basis(centres, on_centres, lattice).own_overlap()
            scales = [as_given] * (radial == tuple(shells)) + [np.ones_like(as_given)]
            for scale, angular in product(scales, _angular_factors(shells)):
                factors = scale * angular
                error = max(_error(own * factors[:, None], overlap) for own in tried)
                yield _Reading(error, unit, factors, lattice)


def _sample(orbitals: Orbitals) -> Array:
    """Empty orbitals show the habits for functions that the occupied ones hardly use."""
    empty = np.flatnonzero(orbitals.occupations == 0)
    kept = orbitals.occupations != 0
    kept[empty[:: max(1, len(empty) // _EMPTY_ORBITALS_TRIED)]] = True
    return orbitals.coefficients[:, kept]


def _error(coefficients: Array, overlap: Array) -> float:
    """The mean departure from orthonormality. Large coefficients are allowed their rounding."""
    sizes = np.abs(coefficients).max(axis=0, initial=1)
    errors = np.abs(coefficients.T @ overlap @ coefficients - np.eye(len(sizes)))
    return float(
        (errors / np.outer(sizes, sizes)).max(axis=0, initial=0).sum() / max(len(sizes), 1)
    )


def _without_primitive_norms(shell: Shell) -> Shell:
    """ORCA and early Psi4 multiply each weight by its primitive's norm, which is c α^(l/2+3/4)."""
    powers = np.array(shell.exponents) ** (shell.ell / 2 + 0.75)
    return shell._replace(weights=tuple(shell.weights / powers))


def _angular_factors(shells: Sequence[Shell]) -> Iterator[Array]:
    kinds = {(shell.ell, shell.is_pure) for shell in shells}
    has_cartesian = any(ell > 1 and not is_pure for ell, is_pure in kinds)
    has_signs = any(ell > 2 and is_pure for ell, is_pure in kinds)
    for habit, flips in product(
        _CARTESIAN_HABITS[: None if has_cartesian else 1], range(1 + has_signs)
    ):
        yield np.concatenate(
            [_signs(s.ell, flips) if s.is_pure else _cartesian(s.ell, habit) for s in shells]
        )


def _signs(ell: int, flips: int) -> Array:
    """ORCA gives the functions with |m| of 3 and 4 the other sign."""
    return np.array([-1.0 if flips and abs(m) in (3, 4) else 1.0 for m in range(-ell, ell + 1)])


@cache
def _cartesian(ell: int, habit: str) -> Array:
    """The norm of each function. That of x^a y^b z^c goes as √[(2a−1)!! (2b−1)!! (2c−1)!!]."""
    powers = [[name.count(axis) for axis in "xyz"] for name in _in_pyscfs_order(ell)]
    norms = np.sqrt([math.prod(math.prod(range(2 * k - 1, 0, -2)) for k in own) for own in powers])
    factorials = np.array([math.prod(map(math.factorial, own)) for own in powers])
    by_habit = {
        "each": norms / norms,
        "along an axis": norms / norms[0],  # Psi4
        "xyz": norms,  # CFOUR
        "scaled": norms / norms * norms[0],  # Turbomole
        "multinomial": norms * norms[0] / factorials,  # NWChem
    }
    return np.asarray(by_habit[habit])


def _in_pyscfs_order(ell: int) -> list[str]:
    return ["".join(letters) for letters in combinations_with_replacement("xyz", ell)]


@cache
def _order(ell: int, is_pure: bool) -> Array:
    """For each of PySCF's functions in a shell, its place in Molden's."""
    if is_pure and ell > 1:  # m = 0, 1, -1, 2, -2, ...
        return np.array([2 * m - 1 if m > 0 else -2 * m for m in range(-ell, ell + 1)])
    ours = _in_pyscfs_order(ell)
    listed = (
        _CARTESIAN_ORDERS[ell].split()
        if ell in _CARTESIAN_ORDERS
        else ours[:: -1 if ell > 4 else 1]
    )
    return np.array([listed.index(name) for name in ours])
