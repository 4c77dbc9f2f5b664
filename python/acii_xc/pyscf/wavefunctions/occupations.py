"""From a file's orbitals and matrices to the density of each spin, with its count checked."""

import numpy as np

from ..._base.arrays import Array
from ..._base.warn import warn
from ...formats.electrons import MOST_CHARGE, is_near, totals
from ..cores import lacks_core
from ..densities import Orbitals
from .basis import Basis
from .contents import Contents, Matrices

# On the overlaps of occupied orbitals. Six printed decimals stay below the first.
_ROUNDED = 1e-4
_NOT_ORTHONORMAL = 2e-2
# In electrons.
_WHOLE = 1e-6
_SAME_COUNT = 5e-3
_LEFT_OUT = 0.05  # programs drop the natural orbitals below some occupation
_OVERFILLED = 0.1
_NEGLIGIBLE = 1e-12


def orthonormalised(orbitals: Orbitals, overlap: Array, name: str) -> Orbitals:
    """With the rounding of the occupied ones undone. Anything worse is refused."""
    coefficients, filled = orbitals.coefficients.copy(), orbitals.occupations != 0
    if not (np.isfinite(coefficients).all() and np.isfinite(orbitals.occupations).all()):
        raise ValueError("an orbital has a coefficient or an occupation that is not finite.")
    products = coefficients[:, filled].T @ overlap @ coefficients[:, filled]
    errors = np.abs(products - np.eye(len(products)))
    # A weakly occupied natural orbital may have large coefficients, and so larger rounding.
    shares = np.sqrt(np.minimum(np.abs(orbitals.occupations[filled]), 1))
    error = (errors * np.outer(shares, shares)).max(initial=0)
    if error > _NOT_ORTHONORMAL:
        raise ValueError(
            f"its occupied orbitals are not orthonormal in any convention that we know: an overlap "
            f"is off by {error:.2g}. The file may be damaged, hold several sets of orbitals, or be "
            "of a periodic cell that it does not give."
        )
    if error > _ROUNDED:
        warn(
            f"the orbitals of {name} are orthonormal only to {error:.0e}, and the energies are no "
            "more accurate. Have the program write more digits and all functions, and the cell if "
            "it is periodic."
        )
    if errors.max(initial=0) < _NOT_ORTHONORMAL:
        coefficients[:, filled] = coefficients[:, filled] @ inverse_root(products)
    return orbitals._replace(coefficients=coefficients)


def inverse_root(matrix: Array) -> Array:
    sizes, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors / np.sqrt(sizes) @ vectors.T)


def is_determinant(sets: list[Orbitals]) -> bool:
    """Does each orbital hold whole pairs, or for two `sets` whole electrons?"""
    fillings = np.concatenate([own.occupations for own in sets]) * len(sets) / 2
    return bool(np.abs(fillings - fillings.round()).max() < _WHOLE)


def count(sets: list[Orbitals]) -> float:
    return float(sum(own.occupations.sum() for own in sets))


def spin_excess(sets: list[Orbitals]) -> float:
    """The up electrons less the down ones."""
    return count(sets[:1]) - count(sets[-1:])


def by_spin(sets: list[Orbitals], unpaired: int | None) -> list[Orbitals]:
    """One set for a density without spin, and otherwise two, each with one spin's electrons."""
    fullest, emptiest = (f(np.concatenate([s.occupations for s in sets])) for f in (np.max, np.min))
    if fullest > 2 / len(sets) + _OVERFILLED or emptiest < -_OVERFILLED:
        raise ValueError(f"its occupations run from {emptiest:g} to {fullest:g}, as none can.")
    if len(sets) == 2:
        up, down = sets
        if all(np.array_equal(one, other) for one, other in zip(up[:2], down[:2], strict=True)):
            return [up._replace(occupations=2 * up.occupations)]
        return sets
    both = sets[0]
    whole = both.occupations.round()
    if unpaired != 0 and np.abs(both.occupations - whole).max() < _WHOLE and (whole == 1).any():
        return [both._replace(occupations=(whole > least).astype(np.float64)) for least in (0, 1)]
    return sets


def from_matrices(matrices: Matrices, basis: Basis) -> list[Orbitals]:
    """Normalised functions with weights that give this density. They are not orthogonal."""
    total, spin = matrices.total, matrices.spin
    parts = [total] if spin is None or not spin.any() else [(total + spin) / 2, (total - spin) / 2]
    sets = []
    for part in parts:
        weights, vectors = np.linalg.eigh(basis.convert_matrix(part))
        norms = np.einsum("pi,pi->i", vectors, basis.overlap @ vectors)
        kept = np.abs(weights * norms) > _NEGLIGIBLE
        filled = (weights * norms)[kept]
        sets.append(Orbitals(vectors[:, kept] / np.sqrt(norms[kept]), filled, np.nan * filled))
    return sets


def distance(one: list[Orbitals], other: list[Orbitals], overlap: Array) -> float:
    """How far apart two total densities are, in electrons moved between orbitals."""
    difference = (sum(s.matrix() for s in one) - sum(s.matrix() for s in other)) @ overlap
    return float(np.sqrt(max(np.sum(difference * difference.T), 0)))


def unmarked_cores(contents: Contents, electrons: float) -> set[int]:
    """The elements that have a core potential, though the file gives their whole charge.

    ORCA, Turbomole and CP2K write such files. The basis shows it, by lacking the core.
    """
    numbers, charges, _ = contents.nuclei
    if sum(charges) - (contents.charge or 0) - electrons < 1.5:
        return set()
    first_atoms = {n: atom for atom, n in enumerate(numbers) if n and charges[atom] == n}
    shells = list(dict.fromkeys(contents.shells))
    return {
        number
        for number, atom in first_atoms.items()
        if lacks_core([shell.in_pyscfs_format() for shell in shells if shell.atom == atom], number)
    }


def check_count(contents: Contents, electrons: float, unmarked: set[int], name: str) -> None:
    """Stops if the file contradicts itself, and warns if it states no count and has an odd one."""
    if electrons < _SAME_COUNT:
        raise ValueError("none of its orbitals is occupied.")
    numbers, charges, _ = contents.nuclei
    others = sum(q for n, q in zip(numbers, charges, strict=True) if n not in unmarked)
    cored = (n for n, q in zip(numbers, charges, strict=True) if n in unmarked and q)
    neutral = [others + total for total in totals(cored)]
    found = f"its density has {electrons:.6g} electrons"
    if contents.electrons is not None and abs(electrons - contents.electrons) > _SAME_COUNT:
        raise ValueError(f"{found}, but the file says that there are {contents.electrons:g}.")
    if contents.charge is not None:
        if all(abs(total - contents.charge - electrons) > _SAME_COUNT for total in neutral):
            raise ValueError(
                f"{found}, but with the file's charge, {contents.charge:g}, its nuclei have "
                f"{sum(charges) - contents.charge:g}."
            )
    elif contents.electrons is None:
        charge = sum(charges) - electrons
        # Ions with one or two electrons are usual tests, and otherwise a third is a lot to lose.
        is_usual = (round(electrons) <= 2 and len(numbers) <= 2) or (
            abs(charge) <= MOST_CHARGE and charge < 0.35 * sum(charges)
        )
        total = f"the occupations add up to {electrons:.6g}"
        if (lack := abs(electrons - round(electrons))) > _LEFT_OUT:
            raise ValueError(
                f"{total}, which is no whole count of electrons. Orbitals are missing."
            )
        if lack > _SAME_COUNT:
            warn(f"in {name}, {total}. Weakly occupied orbitals may be missing.")
        elif not (is_near(electrons, neutral) if unmarked else is_usual):
            total += f", and its nuclear charges to {sum(charges):g}"
            # An atom may have lost any number of electrons. A molecule would fly apart.
            if len(numbers) > 1 and electrons <= 0.65 * min(neutral) and electrons > 2:
                raise ValueError(f"{total}. Orbitals or one spin are missing.")
            warn(f"in {name}, {total}. Unless it is such an ion, orbitals or one spin are missing.")
