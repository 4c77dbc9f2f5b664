"""Molden files, in the dialects of the programs that write them.

`_conventions` finds what their coefficients mean.
"""

import re
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..._base.arrays import Array
from ..._base.elements import SYMBOLS
from ..._base.warn import warn
from ...formats import numerals
from ...formats.data import BOHR_IN_ANGSTROM
from ...formats.opening import Source
from ..densities import Orbitals
from ._conventions import interpreted as _interpreted
from .basis import check_shells
from .contents import Contents, Nuclei, Shell
from .labels import _element_with_charge, element_of

Lines = list[tuple[int, list[str]]]

_SECTION = re.compile(r'\s*"?\[([^\]]*)\](.*)')
_LETTERS = "spdfgh"
_PURE = {"5d": {2, 3}, "5d7f": {2, 3}, "5d10f": {2}, "7f": {3}, "9g": {4, 5}, "11h": {5}}
_CARTESIAN = {"6d": 2, "10f": 3, "15g": 4}
_SMALL_SECTIONS = ("atoms", "gto", "core", "pseudo", "nval", "cell")
_ALIASES = {"basis": "gto"}  # Gabedit


@dataclass
class _Orbital:
    line: int
    keys: dict[str, str] = field(default_factory=dict)
    rows: Array = field(default_factory=partial(np.zeros, 0))
    """Pairs of a function's number and its coefficient, end to end."""

    def number(self, key: str) -> float:
        return numerals.of_line([self.keys.get(key, "0")], self.line)[0]


def read_molden(source: Source) -> Contents:
    sections, headings, orbitals = _split(source)
    if "sto" in headings:
        raise ValueError("its basis is of Slater functions, and we read only Gaussians.")
    for name, found in (("Atoms", sections["atoms"]), ("GTO", sections["gto"]), ("MO", orbitals)):
        if not found:
            raise ValueError(f"it has no [{name}] section, so it holds no wavefunction.")
    nuclei = _nuclei(sections, " ".join(headings["atoms"]))
    shells = _shells(sections["gto"])
    pure = _pure_kinds(headings, shells, orbitals)
    size = _size(shells, pure)
    _require_whole(orbitals, size)

    shells = [shell._replace(is_pure=shell.ell in pure) for shell in shells]
    check_shells(nuclei, shells)
    spins = [[o for o in orbitals if _is_beta(o) == is_beta] for is_beta in (False, True)]
    if not spins[0]:
        raise ValueError(
            "it holds the beta orbitals alone. Molpro writes each spin apart: join its two files "
            "into one, end to end."
        )
    sets = [_as_arrays(own, size) for own in spins if own]
    cell = _cell(sections["cell"], " ".join(headings.get("cell", ())))
    contents = _interpreted(nuclei, shells, sets, cell)
    if len(sets) == 1 and (program := _lists_one_spin(headings, orbitals)):
        (first,) = contents.orbitals
        contents.orbitals = [first._replace(occupations=2 * first.occupations)]
        note = f"{program} lists one spin of a closed shell, so it was counted twice."
        contents.notes.append(note)
        if first.occupations.sum() == sum(nuclei.charges):
            warn(f"{source.path}: {note} That gives an anion, and once would be neutral.")
    return contents


def _lists_one_spin(headings: dict[str, list[str]], orbitals: list[_Orbital]) -> str | None:
    """The program, if it is one that gives a closed shell's alpha orbitals alone."""
    if max(orbital.number("occ") for orbital in orbitals) > 1 or "molpro variables" in headings:
        return None
    if all(orbital.keys.get("sym") == "x" for orbital in orbitals):
        return "Q-Chem"
    repeats_its_heading = len(headings.get("molden format", ())) > len(headings["gto"])
    return "CFOUR" if repeats_its_heading else None


def _as_arrays(orbitals: list[_Orbital], size: int) -> Orbitals:
    coefficients = np.zeros((size, len(orbitals)))
    for column, orbital in zip(coefficients.T, orbitals, strict=True):
        column[orbital.rows[::2].astype(int) - 1] = orbital.rows[1::2]
    occupations = np.array([orbital.number("occ") for orbital in orbitals])
    # Fortran prints stars for an energy that overflows its field.
    energies = [np.nan if "*" in o.keys.get("ene", "") else o.number("ene") for o in orbitals]
    # Zeros stand in for the orbitals that a nearly dependent basis has lost.
    is_real = coefficients.any(axis=0) | (occupations != 0)
    return Orbitals(coefficients, occupations, np.array(energies)).chosen(is_real)


def _cell(lines: Lines, unit: str) -> Array | None:
    if not lines:
        return None
    if [len(words) for _, words in lines] != [3, 3, 3]:
        raise ValueError(f"line {lines[0][0]}: a periodic cell needs three vectors, one on a line.")
    vectors = np.array([numerals.of_line(words, line) for line, words in lines])
    if abs(np.linalg.det(vectors)) < 1:
        raise ValueError(f"line {lines[0][0]}: the periodic cell has next to no volume.")
    return np.asarray(vectors / (BOHR_IN_ANGSTROM if "ang" in unit else 1))


def _split(source: Source) -> tuple[dict[str, Lines], dict[str, list[str]], list[_Orbital]]:
    """The small sections' words, what follows each heading, and the orbitals."""
    copies: dict[str, list[Lines]] = {name: [] for name in _SMALL_SECTIONS}
    headings: dict[str, list[str]] = {}
    orbitals: list[_Orbital] = []
    name, words, places = "", list[str](), list[int]()

    def finish_orbital() -> None:
        if words:
            orbitals[-1].rows = numerals.parse(words, lambda k: f"line {places[k // 2]}")
            words.clear()
            places.clear()

    for number, line in enumerate(source.lines(), 1):
        cells = line.split()
        if not cells or cells[0][0] in "#!":
            continue
        if "[" in cells[0] and (heading := _SECTION.match(line)):
            name = " ".join(heading[1].lower().split())
            name = _ALIASES.get(name, name) if "gabedit format" in headings else name
            headings.setdefault(name, []).append(heading[2].lower())
            if name in copies:
                copies[name].append([])
        elif name in copies:
            copies[name][-1].append((number, cells))
        elif name == "mo" and "=" in line:
            key, _, value = (part.strip().lower() for part in line.partition("="))
            key = key[:3]
            if words or not orbitals or key in orbitals[-1].keys:
                finish_orbital()
                orbitals.append(_Orbital(number))
            orbitals[-1].keys[key] = (value.split() or ["0"])[0]
        elif name == "mo":
            if len(cells) != 2:
                cells = numerals.TOUCHING.sub(" ", line).split()
            if len(cells) != 2 or not orbitals:
                raise ValueError(
                    f"line {number}: {line.strip()[:60]!r} is not a function's number and its "
                    "coefficient. The file may be cut short."
                )
            words += cells
            places.append(number)
    finish_orbital()
    return {name: _only(own) for name, own in copies.items()}, headings, orbitals


def _only(copies: list[Lines]) -> Lines:
    """Molpro repeats the atoms and the basis before each further set of orbitals."""
    first, *others = [lines for lines in copies if lines] or [[]]
    for lines in others:
        if [words for _, words in lines] != [words for _, words in first]:
            start = lines[0][0] - 1
            raise ValueError(f"line {start}: a second molecule starts. Keep one in the file.")
    return first


def _nuclei(sections: dict[str, Lines], unit: str) -> Nuclei:
    if not re.search(r"ang|a\.?u|bohr", unit):
        raise ValueError("its [Atoms] heading does not give the unit, AU or Angs.")
    numbers, charges, positions = [], [], []
    for line, words in sections["atoms"]:
        if len(words) != 6:
            raise ValueError(f"line {line}: an atom needs a name, two numbers and a position.")
        stated, *position = numerals.of_line(words[2:], line)
        if stated not in range(len(SYMBOLS) + 1):
            raise ValueError(f"line {line}: {words[2]} is not an atomic number.")
        numbers.append(_element_with_charge(words[0], stated))
        charges.append(0.0 if element_of(words[0])[1] else stated)
        positions.append(position)

    for name in ("core", "pseudo", "nval"):
        for line, words in sections[name]:
            *which, count = " ".join(words).replace(":", " ").split() or ["0"]
            value = numerals.of_line([count], line)[0]
            for atom, number in enumerate(numbers):
                named = which[-1] if which else ""
                is_meant = (
                    int(named) == atom + 1
                    if named.isdecimal()
                    else (element_of(named)[0] == number)
                )
                if is_meant and charges[atom]:
                    charges[atom] = number - value if name == "core" else value
    return Nuclei(
        numbers, charges, np.array(positions) / (BOHR_IN_ANGSTROM if "ang" in unit else 1)
    )


def _shells(lines: Lines) -> list[Shell]:
    shells, atom, rest = [], None, iter(lines)
    for line, words in rest:
        letters = words[0].lower()
        if letters.isdecimal() and len(words) <= 2:
            atom = int(letters) - 1
            continue
        is_shell = letters in ("sp", *_LETTERS) and len(words) > 1 and words[1].isdecimal()
        if atom is None or not is_shell:
            raise ValueError(
                f"line {line}: {' '.join(words)[:60]!r} is neither an atom's number nor a shell "
                "from s to h."
            )
        rows = [
            numerals.of_line(row, n)
            for _, (n, row) in zip(range(int(words[1])), rest, strict=False)
        ]
        if len(rows) != int(words[1]) or {len(row) for row in rows} != {1 + len(letters)}:
            raise ValueError(f"line {line}: the shell does not have its {words[1]} primitives.")
        exponents, *columns = zip(*rows, strict=True)
        for letter, weights in zip(letters, columns, strict=True):
            shells.append(Shell(atom, _LETTERS.index(letter), False, exponents, weights))
    return shells


def _size(shells: list[Shell], pure: set[int]) -> int:
    return sum(shell._replace(is_pure=shell.ell in pure).size for shell in shells)


def _pure_kinds(
    headings: dict[str, list[str]], shells: list[Shell], orbitals: list[_Orbital]
) -> set[int]:
    """The values of l that are pure. Some programs flag only d, or nothing, and mean all."""
    flagged = {ell for flag, ells in _PURE.items() if flag in headings for ell in ells}
    flagged -= {ell for flag, ell in _CARTESIAN.items() if flag in headings}
    counts = {len(orbital.rows) // 2 for orbital in orbitals}
    everything = {2, 3, 4, 5}
    is_dense = counts == {max(orbital.rows[::2].max(initial=0) for orbital in orbitals)}
    return everything if is_dense and counts == {_size(shells, everything)} else flagged


def _require_whole(orbitals: list[_Orbital], size: int) -> None:
    *earlier, last = orbitals
    for orbital in orbitals:
        functions = orbital.rows[::2]
        if "occ" not in orbital.keys and orbital is not last:
            raise ValueError(f"line {orbital.line}: the orbital has no Occup=.")
        if not np.isin(functions, np.arange(1, size + 1)).all():
            raise ValueError(
                f"line {orbital.line}: the orbital has a function {functions.max():g}, and the "
                f"basis has {size}."
            )
    is_dense = earlier and all(len(orbital.rows) == 2 * size for orbital in earlier)
    if not len(last.rows) or "occ" not in last.keys or (is_dense and len(last.rows) < 2 * size):
        raise ValueError(f"line {last.line}: the file is cut short, inside this orbital.")
    down = [orbital for orbital in orbitals if _is_beta(orbital)]
    up = [orbital for orbital in orbitals if not _is_beta(orbital)]
    if down and len(up) > len(down) and down[-1].number("occ") and len(up) >= size > len(down) + 1:
        raise ValueError(
            f"the file is cut short: it has {len(up)} alpha orbitals, and only {len(down)} beta."
        )


def _is_beta(orbital: _Orbital) -> bool:
    return orbital.keys.get("spi", "").startswith("b")
