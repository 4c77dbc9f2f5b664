"""Ghost atoms that a file lists with their nuclear charge, as ORCA and CP2K do."""

from collections.abc import Sequence

import numpy as np

from ..._base.arrays import Array
from ...formats.electrons import MOST_CHARGE
from ..densities import Orbitals
from .basis import Basis
from .contents import Contents
from .occupations import unmarked_cores

# A hydrogen atom in a cation still has 0.3 electrons, and 0.1 per cubic bohr at its nucleus.
_MOST_ELECTRONS = 0.25
_MOST_DENSITY = 0.05


def unmarked_ghosts(contents: Contents, basis: Basis, spins: Sequence[Orbitals]) -> list[int]:
    """Atoms that have no electrons, if the file's count makes more sense without their charge."""
    numbers, charges, positions = contents.nuclei
    electrons = sum(own.occupations.sum() for own in spins)
    excess = sum(charges) - (contents.charge or 0) - electrons
    if excess < 0.5 or contents.electrons is not None:
        return []
    values = basis.mol.eval_gto("GTOval", positions)
    density = sum((values @ own.coefficients) ** 2 @ own.occupations for own in spins)
    held = sum(populations(basis, own) for own in spins)
    is_bare = (np.abs(held) < _MOST_ELECTRONS * np.sqrt(numbers)) & (density < _MOST_DENSITY)
    ghosts = [int(a) for a in np.flatnonzero(is_bare) if charges[a] == numbers[a]]
    left = abs(excess - sum(charges[atom] for atom in ghosts))
    # Cores that the file does not mention may account for any charge that is left.
    may_be_cores = left <= MOST_CHARGE or unmarked_cores(contents, electrons)
    return ghosts if left < excess and electrons > 0.5 and may_be_cores else []


def populations(basis: Basis, orbitals: Orbitals) -> Array:
    """Mulliken's, by atom."""
    by_function = np.sum(orbitals.matrix() * basis.overlap, axis=1)
    return np.array([by_function[a:b].sum() for *_, a, b in basis.mol.aoslice_by_atom()])
