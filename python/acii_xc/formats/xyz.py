"""Molecules in XYZ files."""

import math
import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from .._base.elements import SYMBOLS
from .data import BOHR_IN_ANGSTROM
from .kinds import GRIDS, WAVEFUNCTIONS, kind_of, refuse_other_text
from .opening import opened
from .xyz_title import Title, read_title

Atom = tuple[str, tuple[float, float, float]]

_ELEMENT = re.compile(r"([A-Za-z]{1,2})[-_]?\d*|(\d{1,3})", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[-+−]?\d*,\d+([eEdD][-+]?\d+)?")


@dataclass(frozen=True)
class Geometry:
    atoms: list[Atom]
    """In ångström."""
    title: Title


def read_xyz(path: str | PathLike[str]) -> list[Atom]:
    """The symbols and positions, in ångström, of the one molecule in an XYZ file."""
    return read_geometry(Path(path)).atoms


def read_geometry(path: Path, unit: str | None = None) -> Geometry:
    """The atoms, and what the title says of them. `unit` overrides the title's.

    The count and the title may both be left out. Columns after the fourth are ignored.
    """
    with opened(path) as source:
        kind = kind_of(source) if source.head_text.strip() else "table"
        if description := WAVEFUNCTIONS.get(kind):
            raise ValueError(f"this is {description}, and an XYZ geometry is needed here.")
        lines = source.text().split("\n")
        try:
            atoms, title_line = _atoms(lines)
        except ValueError:
            if kind in GRIDS:
                raise ValueError(f"this is {GRIDS[kind]}, and not an XYZ geometry.") from None
            refuse_other_text(source, "an XYZ geometry")
            raise
        electrons = sum(SYMBOLS.index(symbol) + 1 for symbol, _ in atoms)
        try:
            title = read_title(lines[title_line - 1] if title_line else "", electrons)
        except ValueError as error:
            raise ValueError(f"line {title_line}: {error}") from None
    if (unit or title.unit) == "bohr":
        scale = BOHR_IN_ANGSTROM
        atoms = [(symbol, (scale * x, scale * y, scale * z)) for symbol, (x, y, z) in atoms]
    return Geometry(atoms, title)


def _atoms(lines: list[str]) -> tuple[list[Atom], int | None]:
    """The atoms, and the number of the title's line."""
    rows = [(n, kept) for n, line in enumerate(lines, 1) if _fields(kept := line.partition("#")[0])]
    count = title = None
    if rows and _is_count(rows[0][1]):
        (first, line), *rows = rows
        count, title = int(_fields(line)[0]), first + 1
        # QM9 follows the atoms with their frequencies, SMILES and InChI.
        if len(rows) > count and rows[-1][1].lstrip().startswith("InChI="):
            rows = rows[: count + (rows[0][0] == title)]
        if rows and rows[0][0] == title:
            # A title may look like an atom, so only the count tells that it was left out.
            if len(rows) == count and _is_atom(rows[0][1]):
                title = None
            else:
                _check_layout(f"line {title}", rows.pop(0)[1])
    atoms: list[Atom] = []
    for number, line in rows:
        try:
            if len(atoms) == count:
                surplus = "a second molecule starts" if _is_count(line) else "more lines follow"
                raise ValueError(f"{surplus} after the {count} atoms that the file announces.")
            atoms.append(_atom(line))
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    if count is not None and len(atoms) < count:
        raise ValueError(f"the file announces {count} atoms, and ends after {len(atoms)}.")
    if not atoms:
        raise ValueError("the file holds no atoms.")
    return atoms, title


def _check_layout(where: str, title: str) -> None:
    """The title of an extended XYZ file can change what the rest means."""
    title = title.lower()
    if "lattice=" in title and not re.search(r'pbc="f\w* f\w* f\w*"', title):
        raise ValueError(f"{where}: this is a periodic cell. For a molecule, remove its Lattice.")
    if re.search(r'properties=(?!"?(species:s|z:i):1:pos:r:3)', title):
        raise ValueError(f"{where}: the first columns must be the element and its position.")


def _fields(line: str) -> list[str]:
    """A comma is a decimal point if the line has its four columns without splitting at it."""
    fields = re.sub("[;|\"']", " ", line).split()
    if len(fields) >= 4 and all("," not in f or _DECIMAL_COMMA.fullmatch(f) for f in fields[:4]):
        return [field.replace(",", ".") for field in fields]
    return " ".join(fields).replace(",", " ").split()


def _is_count(line: str) -> bool:
    fields = _fields(line)
    return len(fields) == 1 and fields[0].isdecimal()


def _is_atom(line: str) -> bool:
    try:
        _atom(line)
    except ValueError:
        return False
    return True


def _atom(line: str) -> Atom:
    fields = _fields(line)
    if len(fields) > 4 and fields[0] + "," in line and "." not in line:
        raise ValueError("its commas may be separators or decimal points. Write 0.5 for 0,5.")
    if len(fields) < 4:
        raise ValueError(f"expected an element and three coordinates, not {' '.join(fields)!r}.")
    symbol = _symbol(fields[0])
    x, y, z = map(_coordinate, fields[1:4])
    return symbol, (x, y, z)


def _symbol(field: str) -> str:
    """From a symbol in any case, perhaps numbered as in C12, or from an atomic number."""
    match = _ELEMENT.fullmatch(field)
    if match and match[1] and match[1].capitalize() in SYMBOLS:
        return match[1].capitalize()
    if match and match[2] and 1 <= int(match[2]) <= len(SYMBOLS):
        return SYMBOLS[int(match[2]) - 1]
    raise ValueError(f"{field!r} is not an element's symbol or atomic number.")


def _coordinate(field: str) -> float:
    plain = field.lower().replace("*^", "e").replace("d", "e").replace("−", "-")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise ValueError(f"the coordinate {field!r} is not a finite number.")
    return float(plain)
