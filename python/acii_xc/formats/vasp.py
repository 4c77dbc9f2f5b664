"""VASP's CHGCAR, and the files of its layout: CHG, AECCAR and PARCHG."""

import math
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from . import numerals
from .ase_atoms import atom_rows, through_ase
from .assembly import assemble
from .data import BOHR_IN_ANGSTROM, GridData
from .opening import Source, require_extra, rewritten

_OTHER_FIELDS = {"locpot": "a potential", "elfcar": "the electron localisation function"}
_NOTES = {
    "aeccar": "An AECCAR holds all-electron cusps, which its points can seldom follow.",
    "parchg": "A PARCHG holds only some of the bands, as a PAW pseudo-density.",
    "": "This is a PAW pseudo-density, and not the all-electron one. It lacks the cores and is "
    "smoothed near the nuclei, so these energies are not those that VASP reports.",
}
_COUNTS = re.compile(r"[\s\d]+")


def read_chgcar(source: Source) -> GridData:
    for name, field in _OTHER_FIELDS.items():
        if name in source.name and "chg" not in source.name:
            raise ValueError(f"this is VASP's {name.upper()}, which holds {field}, not a density.")
    require_extra("a VASP density", "ase")
    from ase.calculators.vasp import VaspChargeDensity

    layout = _Layout(source)
    with rewritten(layout.lines()) as tidied, through_ase("this VASP density"):
        found = VaspChargeDensity(tidied)
        atoms, total, magnetisation = found.atoms[0], found.chg[0], found.chgdiff
    notes = [next(note for name, note in _NOTES.items() if name in source.name)]
    if len(magnetisation) not in (0, 1, 3):
        raise ValueError(f"it has {len(magnetisation) + 1} densities, and VASP writes 1, 2 or 4.")
    if len(magnetisation) == 3:
        magnetisation = [np.linalg.norm(magnetisation, axis=0)]
        notes.append("The spins are not collinear. Up and down are along the local magnetisation.")
    rho = total
    if magnetisation:
        rho = np.stack([total + magnetisation[0], total - magnetisation[0]], axis=-1) / 2
    cell = atoms.cell[:] / BOHR_IN_ANGSTROM
    if not (np.isfinite(rho).all() and np.isfinite(cell).all()):
        raise ValueError("its cell has no volume, or it holds a number that is not finite.")
    arrays = {"rho": rho * BOHR_IN_ANGSTROM**3, "cell": cell, "atoms": atom_rows(atoms)}
    return assemble(arrays).noting(*notes, *layout.notes)


class _Layout:
    """Finds a file's parts, and gives ASE only the last structure and its densities.

    ASE trusts the counts, and misses a magnetisation that has no PAW occupancies before it.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self.notes: list[str] = []

    def lines(self) -> Iterator[str]:
        starts = self._structures()
        if len(starts) > 1:
            self.notes.append(f"The file holds {len(starts)} steps, and the last was read.")
        lines = islice(self._filled(), starts[-1], None)
        yield from self._structure(lines)
        _, counts = next(lines, (0, ""))
        if not (_COUNTS.fullmatch(counts) and len(shape := counts.split()) == 3):
            raise ValueError("this is a VASP structure, such as a POSCAR. It holds no density.")
        yield ""
        while counts:
            yield counts
            yield from _values(lines, math.prod(map(int, shape)))
            yield "augmentation"
            counts = next((line for _, line in lines if line.split() == shape), "")

    def _filled(self) -> Iterator[tuple[int, str]]:
        numbered = enumerate(self._source.lines(), 1)
        return ((number, line.strip()) for number, line in numbered if line)

    def _structures(self) -> list[int]:
        """The place of each structure's scale among the filled lines."""
        starts, last = [], [""] * 6
        for place, (_, line) in enumerate(self._filled()):
            if line[0] in "DdCcKkSs" and _COUNTS.fullmatch(last[-1]):
                starts.append(place - 5 - (not numerals.is_number(last[-2].split()[0])))
            last = [*last[1:], line]
        return starts

    def _structure(self, lines: Iterator[tuple[int, str]]) -> Iterator[str]:
        yield "title"
        yield from (numerals.as_c(line) for _, line in islice(lines, 4))
        _, line = next(lines)
        if _COUNTS.fullmatch(line):
            self.notes.append("The file does not name its elements, so its count is not checked.")
            yield " ".join("X" for _ in line.split())
        else:
            yield line
            _, line = next(lines)
        yield line
        atoms = sum(map(int, line.split()))
        _, line = next(lines)
        yield line
        yield from (line for _, line in islice(lines, atoms + (line[0] in "Ss")))


def _values(lines: Iterator[tuple[int, str]], claimed: int) -> Iterator[str]:
    count, last = 0, list[str]()
    for number, line in lines:
        words = numerals.plain_words(line, number)
        count, last = count + len(words), [*last[-10:], *words]
        yield " ".join(words)
        if count > claimed:
            raise ValueError(f"line {number}: the density has more than its {claimed} values.")
        if count == claimed:
            numerals.check_last(last, number)
            return
    raise ValueError(f"the file is cut short: a density has {count} of its {claimed} values.")
