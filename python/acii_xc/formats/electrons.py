"""Does a count of electrons fit a list of atoms, with or without their cores?"""

from collections import Counter
from collections.abc import Iterable

from .data import Box, GridData

# The closed shells that pseudopotentials and PAW data sets leave out.
_CORES = (0, 2, 4, 10, 12, 18, 28, 30, 36, 46, 54, 60, 62, 68, 78, 80, 86, 92)
_MOST_VALENCE_ELECTRONS = 46
MOST_CHARGE = 4


def totals(numbers: Iterable[int]) -> set[int]:
    """The electrons that the neutral atoms may have, if those of one element have one core."""
    found = {0}
    for number, count in Counter(numbers).items():
        found = {total + count * valence for total in found for valence in _valences(number)}
    return found


def _valences(number: int) -> set[int]:
    valences = {number - core for core in _CORES if 0 < number - core <= _MOST_VALENCE_ELECTRONS}
    if 57 <= number <= 71:
        valences |= {3, 8, 9, 10, 11, 12}  # the open 4f shell may be in the core
    return valences | {number}


def is_whole(electrons: float) -> bool:
    """The margin is for a box that cuts the tails, and for steps printed with few digits."""
    return abs((electrons + 0.5) % 1 - 0.5) < 0.02 + 1e-4 * abs(electrons)


def is_near(electrons: float, neutral: Iterable[float]) -> bool:
    """Is it one of the counts `neutral`, but for a usual charge?"""
    margins = ((total, min(MOST_CHARGE, max(1, 0.4 * total))) for total in neutral)
    return electrons > 0.5 and any(abs(round(electrons) - t) <= m for t, m in margins)


def neutral_counts(box: Box) -> set[float]:
    """Empty if the box has no atoms. Some programs give each atom's valence as its charge."""
    numbers, charges = box.atoms[:, 0], box.atoms[:, 1]
    real = (numbers >= 1) & (numbers <= 118)
    if not real.any():
        return set()
    counts = {*totals(map(int, numbers[real])), *totals(map(int, numbers[real & (charges > 0)]))}
    valence = charges[real].sum() if (charges[real] % 1 == 0).all() else 0
    # A slab's surface is closed with hydrogens of fractional charge.
    shift = (
        sum(q - 1 for q in charges[numbers == 1] if 0 < q < 2)
        if (charges[numbers > 1] == numbers[numbers > 1]).all()
        else 0
    )
    return {float(count + shift) for count in (*counts, valence) if count > 0}


def electrons_in(data: GridData) -> float:
    """Of a density in a box. Negative values count, as they do for the program that wrote it."""
    assert data.box
    return data.box.volume * float(data.over_spins(data.inputs["rho"]).mean())


def fits_atoms(electrons: float, box: Box) -> bool:
    neutral = neutral_counts(box)
    fraction = min(neutral, default=0) % 1
    return is_whole(electrons - fraction) and is_near(electrons, neutral)
