"""Does a density have the spin of its calculation? Many files do not say what that was."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from ..._base.warn import warn
from ..densities import Orbitals
from . import occupations
from ._ghosts import populations
from .basis import Basis
from .contents import Contents

_LONGEST_BOND = 5.5  # bohr
_CURE = "State the count of unpaired electrons with --unpaired."


def with_unpaired(sets: list[Orbitals], unpaired: int) -> list[Orbitals]:
    """`occupations.by_spin`, for a count that the user has stated."""
    spins = occupations.by_spin(sets, unpaired)
    if abs(abs(occupations.spin_excess(spins)) - unpaired) > 0.01:
        raise ValueError(
            f"its occupations cannot give {unpaired} unpaired electrons. --unpaired chooses only "
            "whether singly filled orbitals have parallel spins, or half an electron of each."
        )
    return spins


def check_guess(contents: Contents, basis: Basis, spins: Sequence[Orbitals], name: str) -> None:
    """For singly filled orbitals in a file that has one set for both spins."""
    (both,) = contents.orbitals
    singles = np.abs(both.occupations - 1) < 1e-6
    is_whole = np.abs(both.occupations - both.occupations.round()).max() < 1e-6
    if not is_whole or singles.sum() < 2 or contents.unpaired:
        return
    if contents.unpaired == 0:
        warn(
            f"{name} is marked as a singlet, so its {singles.sum()} singly filled orbitals hold "
            f"half an electron of each spin. That is wrong if it was an open shell. {_CURE}"
        )
        return
    guess = f"{singles.sum()} singly filled orbitals are taken to have parallel spins"
    contents.notes.append(f"The file states no spin, so its {guess}.")
    # The natural orbitals of a broken bond are singly filled in the singlet too.
    places = contents.nuclei.positions
    _, pieces = connected_components(cdist(places, places) < _LONGEST_BOND)
    on_pieces = np.bincount(pieces, populations(basis, spins[0].chosen(singles)))
    if np.sum(on_pieces > 0.5) > 1:
        warn(f"in {name}, {guess}, but on fragments so far apart they may be a singlet. {_CURE}")
