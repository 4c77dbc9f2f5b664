"""VASP's CHGCAR, and the files of its layout: CHG, AECCAR and PARCHG."""

import math
import re
from collections.abc import Iterator
from itertools import islice, takewhile

import numpy as np

from .._base.arrays import Array
from .._base.elements import SYMBOLS
from . import numerals
from .assembly import assemble
from .data import BOHR_IN_ANGSTROM, GridData
from .opening import Source

_OTHER_FIELDS = {"locpot": "a potential", "elfcar": "the electron localisation function"}
_NOTES = {
    "aeccar": "An AECCAR holds all-electron cusps, which its points can seldom follow.",
    "parchg": "A PARCHG holds only some of the bands, as a PAW pseudo-density.",
    "": "This is a PAW pseudo-density, and not the all-electron one. It lacks the cores and is "
    "smoothed near the nuclei, so these energies are not those that VASP reports.",
}
_COUNTS = re.compile(r"[\s\d]+")
# A species is named after its POTCAR: Fe_pv, or H1.25 for a hydrogen with that charge. VASP 6 adds
# a slash and a hash.
_SPECIES = re.compile(r"([A-Za-z]{1,2})(\d*\.\d+)?")
_NUMBERS_AT_ONCE = 100_000
_Lines = Iterator[tuple[int, str]]


def read_chgcar(source: Source) -> GridData:
    for name, field in _OTHER_FIELDS.items():
        if name in source.name and "chg" not in source.name:
            raise ValueError(f"this is VASP's {name.upper()}, which holds {field}, not a density.")
    layout = _Layout(source)
    cell, atoms, (total, *magnetisation) = layout.read()
    notes = [next(note for name, note in _NOTES.items() if name in source.name)]
    if len(magnetisation) not in (0, 1, 3):
        raise ValueError(f"it has {len(magnetisation) + 1} densities, and VASP writes 1, 2 or 4.")
    if len(magnetisation) == 3:
        magnetisation = [np.linalg.norm(magnetisation, axis=0)]
        notes.append("The spins are not collinear. Up and down are along the local magnetisation.")
    rho = total
    if magnetisation:
        rho = np.stack([total + magnetisation[0], total - magnetisation[0]], axis=-1) / 2
    rho /= abs(np.linalg.det(cell))  # the file holds the density times the volume
    return assemble({"rho": rho, "cell": cell, "atoms": atoms}).noting(*notes, *layout.notes)


class _Layout:
    """Finds a file's last structure, and the densities that follow it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.notes: list[str] = []

    def read(self) -> tuple[Array, Array, list[Array]]:
        """The cell, the atoms as a `Box` holds them, and each density."""
        starts = self._structures()
        if not starts or starts[-1] < 0:
            raise ValueError("this VASP density is damaged: it has no whole structure.")
        if len(starts) > 1:
            self.notes.append(f"The file holds {len(starts)} steps, and the last was read.")
        lines = islice(self._filled(), starts[-1], None)
        cell, atoms = self._structure(lines)
        _, counts = next(lines, (0, ""))
        if not (_COUNTS.fullmatch(counts) and len(words := counts.split()) == 3):
            raise ValueError("this is a VASP structure, such as a POSCAR. It holds no density.")
        shape, densities = tuple(map(int, words)), []
        while counts:  # the PAW occupancies between two densities are passed over
            values = _values(lines, math.prod(shape))
            densities.append(np.ascontiguousarray(values.reshape(shape, order="F")))
            counts = next((line for _, line in lines if line.split() == words), "")
        return cell, atoms, densities

    def _filled(self) -> _Lines:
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

    def _structure(self, lines: _Lines) -> tuple[Array, Array]:
        number, line = next(lines)
        scale = np.array(
            numerals.of_line(list(takewhile(numerals.is_number, line.split())), number)
        )
        vectors = _vectors(lines, 3)
        volume = abs(np.linalg.det(vectors))
        if len(scale) not in (1, 3) or not scale.all() or not volume:
            raise ValueError(f"line {number}: its cell has no volume, or no scale.")
        if scale[0] < 0:  # that is the volume
            scale = np.cbrt(-scale[:1] / volume)
        scale = scale / BOHR_IN_ANGSTROM
        number, line = next(lines)
        if _COUNTS.fullmatch(line):
            self.notes.append("The file does not name its elements, so its count is not checked.")
            species = [(0, 0.0) for _ in line.split()]
        else:
            species = [_species(word) for word in line.split()]
            number, line = next(lines)
        counts = list(map(int, line.split()))
        if len(counts) != len(species):
            raise ValueError(f"line {number}: it counts {len(counts)} species of {len(species)}.")
        _, kind = next(lines)
        if kind[0] in "Ss":  # selective dynamics
            _, kind = next(lines, (0, "Direct"))
        places = _vectors(lines, sum(counts))
        places = places if kind[0] in "CcKk" else places @ vectors
        return vectors * scale, np.hstack([np.repeat(species, counts, axis=0), places * scale])


def _species(word: str) -> tuple[int, float]:
    """The atomic number and the nuclear charge."""
    match = _SPECIES.match(word)
    if match is None or (symbol := match[1].capitalize()) not in SYMBOLS:
        return 0, 0.0
    element = SYMBOLS.index(symbol) + 1
    return element, float(match[2]) if match[2] and element == 1 else element


def _vectors(lines: _Lines, count: int) -> Array:
    rows = []
    for number, line in islice(lines, count):
        rows.append(numerals.of_line(numerals.TOUCHING.sub(" ", line).split()[:3], number))
        if len(rows[-1]) < 3:
            raise ValueError(f"line {number}: this VASP density is damaged: it lacks a vector.")
    if len(rows) < count:
        raise ValueError("the file is cut short, inside its structure.")
    return np.reshape(rows, (count, 3))


def _values(lines: _Lines, claimed: int) -> Array:
    blocks, words, count = [], list[str](), 0
    for number, line in lines:
        if len(words) > _NUMBERS_AT_ONCE:
            blocks.append(np.array(numerals.of_line(words, number)))
            words = []
        words += (new := numerals.plain_words(line, number))
        count += len(new)
        if count > claimed:
            raise ValueError(f"line {number}: the density has more than its {claimed} values.")
        if count == claimed:
            numerals.check_last(words, number)
            return np.concatenate([*blocks, numerals.of_line(words, number)])
    raise ValueError(f"the file is cut short: a density has {count} of its {claimed} values.")
