"""Gaussian cube files."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._base.arrays import Array
from .._base.files import replacing
from .._base.text import END_OF_FILE
from .._base.warn import warn
from . import numerals
from .assembly import assemble
from .data import BOHR_IN_ANGSTROM, STAMP, Box, GridData, check_stamp
from .opening import Source

CUBE_SUFFIXES = (".cube", ".cub")
_MOST_TITLE_LINES = 50
_BLOCK_CHARACTERS = 1 << 18
_COMMENT = re.compile(r"[#!].*")
_SEPARATORS = str.maketrans(",;", "  ")
_WHOLE = re.compile(r"[-+]?\d{1,18}", re.A)


class _Line(NamedTuple):
    number: int
    words: list[str]
    end: int
    """Its offset in the text."""

    def numbers(self, words: slice) -> Array:
        return numerals.parse(self.words[words], lambda _: f"line {self.number}")

    def is_count_and_vector(self, lengths: tuple[int, ...]) -> bool:
        fits = len(self.words) in lengths and all(map(numerals.is_number, self.words))
        return fits and all(map(_WHOLE.fullmatch, self.words[::4]))


def _words(text: str) -> list[str]:
    return numerals.TOUCHING.sub(" ", _COMMENT.sub("", text).translate(_SEPARATORS)).split()


def _lines(text: str, start: int = 0) -> Iterator[_Line]:
    """Those that are neither blank nor comments."""
    found = re.compile(r".*\n?").finditer(text, start)
    for number, line in enumerate(found, text.count("\n", 0, start) + 1):
        if words := _words(line[0]):
            yield _Line(number, words, line.end())


def _find_header(text: str) -> list[_Line] | None:
    """The origin and three axes. Two title lines should come first, and they may hold anything."""
    lines = list(islice(_lines(text), _MOST_TITLE_LINES))
    found = [
        first
        for first in range(len(lines) - 3)
        if lines[first].is_count_and_vector((4, 5))
        and all(axis.is_count_and_vector((4,)) for axis in lines[first + 1 : first + 4])
    ]
    # With more or fewer titles than two, the last of them may pass for an origin.
    starts = sorted(found, key=lambda first: (lines[first].number != 3, first + 1 in found))
    return lines[starts[0] : starts[0] + 4] if starts else None


def looks_like_cube(text: str) -> bool:
    """A table's rows may begin with a whole number too, but they all have one length."""
    lines = list(islice(_lines(text), 2 * _MOST_TITLE_LINES))
    header = _find_header(text)
    return header is not None and any(len(n.words) > 4 for n in lines if n.end > header[-1].end)


def read_cube(text: str) -> GridData:
    return _read(text, iter(()), len(text))


def _read_source(source: Source) -> GridData:
    """A block at a time, since the text is larger than its numbers."""
    with source.stream() as stream:

        def block(size: int) -> str:
            return (stream.read(size) + stream.readline()).rstrip(END_OF_FILE)

        head = block(_BLOCK_CHARACTERS).lstrip("\ufeff")
        header = _find_header(head)
        head += "".join(islice(stream, 2 * abs(int(header[0].words[0])) if header else 0))  # atoms
        head = head.rstrip(END_OF_FILE)
        return _read(head, iter(partial(block, _BLOCK_CHARACTERS), ""), source.plain.stat().st_size)


def _read(text: str, more: Iterator[str], size: int) -> GridData:
    """`text` holds the header and the atoms, and `more` the rest. `size` bounds their length."""
    check_stamp(text)
    origin, *axes = _find_header(text) or _refuse_header(text)
    loops = re.findall(r"(?:outer|middle|inner) loop:\s*([xyz])", text[: origin.end].lower())
    if loops not in ([], ["x", "y", "z"]):
        raise ValueError(f"its title says that its loops run {', '.join(loops)}, and not x, y, z.")
    shape, unit = _shape_and_unit(axes)
    steps = np.array([axis.numbers(slice(1, 4)) for axis in axes]) * unit

    lines = _lines(text, axes[-1].end)
    atom_count = int(origin.words[0])
    atom_lines = _atom_lines(lines, abs(atom_count), origin)
    atoms = np.array([_atom(line) for line in atom_lines]).reshape(-1, 5) * [1, 1, unit, unit, unit]
    last = (atom_lines or axes)[-1]
    if atom_count < 0:
        last = _orbital_line(lines, origin)
    width = int(origin.words[4]) if len(origin.words) == 5 else 1
    if width not in (1, 4):
        raise ValueError(
            f"line {origin.number}: there are {width} values a point. "
            "We read 1, the density, or 4, the density and its gradient."
        )

    blocks = chain([text[last.end :]], more)
    values = _values(blocks, last.number, math.prod(shape) * width, size, axes[0])
    values = values.reshape(*shape, width)
    arrays = dict(
        zip(("rho", "grad_x", "grad_y", "grad_z"), np.moveaxis(values, -1, 0), strict=False)
    )
    cell, start = steps * np.array(shape)[:, None], origin.numbers(slice(1, 4)) * unit
    data = assemble(arrays | {"cell": cell, "origin": start, "atoms": atoms})
    return replace(data, is_closed="castep2cube" in text[: origin.end].lower())


def _refuse_header(text: str) -> list[_Line]:
    lines = list(islice((line for line in _lines(text) if line.number > 2), 4))
    for line in lines:
        if not line.is_count_and_vector((4, 5) if line is lines[0] else (4,)):
            raise ValueError(
                f"line {line.number}: a cube's header needs a whole number and a vector here, "
                f"not {' '.join(line.words)[:60]!r}."
            )
    raise ValueError(f"line {_last_line(text)}: the file is cut short, inside the cube's header.")


def _shape_and_unit(axes: list[_Line]) -> tuple[tuple[int, ...], float]:
    counts = [int(axis.words[0]) for axis in axes]
    for axis, count in zip(axes, counts, strict=True):
        if count == 0:
            raise ValueError(f"line {axis.number}: this axis has no points.")
        if count < 0 < counts[0]:
            raise ValueError(
                f"line {axis.number}: a negative count means ångström, "
                f"but the positive one on line {axes[0].number} means bohr."
            )
    return tuple(map(abs, counts)), 1 / BOHR_IN_ANGSTROM if counts[0] < 0 else 1.0


def _atom_lines(lines: Iterator[_Line], count: int, origin: _Line) -> list[_Line]:
    found = []
    for line in islice(lines, count):
        if len(line.words) not in (4, 5) or not re.fullmatch(r"-?\d+(\.0*)?", line.words[0]):
            raise ValueError(
                f"line {line.number}: this is not an atom, though line {origin.number} "
                f"claims {count} of them."
            )
        found.append(line)
    if len(found) < count:
        raise ValueError(
            f"line {origin.number}: it claims {count} atoms, but the file is cut short after "
            f"{len(found)}."
        )
    return found


def _atom(line: _Line) -> Array:
    """Some programs leave out the charge."""
    values = line.numbers(slice(None))
    return values if len(values) == 5 else np.insert(values, 1, values[0])


def _orbital_line(lines: Iterator[_Line], origin: _Line) -> _Line:
    line = next(lines, None)
    cause = f"line {origin.number}: a negative count of atoms marks a file of orbitals"
    if line is None or len(line.words) != 2 or line.words[0] != "1":
        raise ValueError(f"{cause}, and we need one density.")
    warn(f"{cause}. Its values are read as a density, and not squared.")
    return line


def _last_line(text: str) -> int:
    return text.rstrip().count("\n") + 1


def _values(blocks: Iterator[str], before: int, claimed: int, size: int, header: _Line) -> Array:
    """`before` is the count of earlier lines. Memory follows the file's size, and not its claim."""

    def place(text: str, first: int, index: int) -> str:
        for line in _lines(text):
            index -= len(line.words)
            if index < 0:
                break
        return f"line {first + line.number}"

    claim = f"the header, from line {header.number}, claims {claimed} values"
    values, count, last_line, unended = np.empty(min(claimed, size // 2 + 1)), 0, before, None
    for text in blocks:
        words = _words(text)
        found = numerals.parse(words, partial(place, text, before))
        if count + len(words) > claimed:
            raise ValueError(f"{place(text, before, claimed - count)}: {claim}, but more follow.")
        values[count : count + len(words)] = found
        if words:
            last_line = before + _last_line(text)
            unended = words[-20:] if text.endswith(words[-1]) else None
        count, before = count + len(words), before + text.count("\n")
    if count < claimed:
        raise ValueError(f"line {last_line}: the file is cut short: {claim}, not {count}.")
    if unended:
        numerals.check_last(unended, last_line)
    return values


def write_cube(path: Path, box: Box, name: str, values: Array) -> None:
    def row(count: int, numbers: Array) -> str:
        return f"{count:5d}" + "".join(f" {x:19.14f}" for x in numbers) + "\n"

    full, rest = divmod(values.shape[2], 6)
    template = (" %.16E" * 6 + "\n") * full + (" %.16E" * rest + "\n") * bool(rest)
    with replacing(path) as target, target.open("w", encoding="utf-8") as stream:
        stream.write(f"{STAMP}\n{' '.join(name.split())}, in atomic units\n")
        stream.write(row(len(box.atoms), box.origin))
        stream.writelines(row(n, edge / n) for n, edge in zip(values.shape, box.cell, strict=True))
        stream.writelines(row(int(atom[0]), atom[1:]) for atom in box.atoms)
        stream.writelines(template % tuple(run) for run in values.reshape(-1, values.shape[2]))
