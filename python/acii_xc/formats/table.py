"""Text tables with a line of column names."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._base.arrays import Array
from .._base.files import replacing
from . import numerals
from .assembly import assemble, identify
from .data import STAMP, GridData, check_stamp
from .names import recognise

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
_SPACES = " "
_SEPARATORS = (";", "\t", "|", ",", _SPACES, ":")
_WRITTEN_SEPARATORS = {".csv": ",", ".tsv": "\t"}
# A spreadsheet's #N/A is a bad value. As a comment, it would silently lose a point.
_COMMENT_MARK = r"(?:#(?!N/A|[A-Z/0]+!|NAME\?)|!|%|//)"
_COMMENT = re.compile(rf'\s*"?{_COMMENT_MARK}+')
_TRAILING_COMMENT = re.compile(rf'\s{_COMMENT_MARK}[^"]*$')
_SPACED_LABEL = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]](?!\S))*')
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_ROWS_AT_ONCE = 1 << 16


class _Header(NamedTuple):
    line: int
    labels: list[str]
    names: list[str | None]
    is_comment: bool

    @property
    def known(self) -> int:
        return sum(map(bool, self.names))


def read_table(text: str) -> GridData:
    check_stamp(text)
    lines = text.split("\n")
    header, separator = _find_header(lines)
    try:
        wanted = {name: k for k, name in enumerate(identify(header.labels)) if name}
    except ValueError as error:
        raise ValueError(f"line {header.line}: {error}") from None
    numbers, rows = zip(*_rows(lines, header, separator), strict=True)
    if stated := re.search(rf"{STAMP}: (\d{{1,18}}) points", lines[0]):
        _check_count(int(stated[1]), numbers)
    if lines[-1] and lines[-1].endswith(rows[-1][-1]) and header.names[-1]:
        numerals.check_last([row[-1] for row in rows[-20:]], numbers[-1])

    def place(name: str, row: int) -> str:
        return f"line {numbers[row]}, column {header.labels[wanted[name]]!r}"

    words = {name: [row[k] for row in rows] for name, k in wanted.items()}
    arrays = {
        name: numerals.parse(column, partial(place, name))
        for name, column in _with_decimal_points(words, numbers).items()
    }
    ignored = [label for label in header.labels if label and not recognise(label)]
    try:
        return assemble(arrays, ignored)
    except ValueError as error:
        raise ValueError(f"line {header.line}: {error}") from None


def _is_empty(line: str) -> bool:
    """Blank, a spreadsheet's empty row, or a rule."""
    marks = line.strip(' \t\xa0,;|"`')
    return not marks or (len(marks) > 2 and not marks.strip(" \t,;|:+-=_"))


def _split(line: str, separator: str) -> list[str]:
    if separator == _SPACES and '"' not in line:
        return line.split()
    if separator == _SPACES:
        cells = re.findall(r'"[^"]*"|\S+', line)
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip().strip('"') for cell in cells]


def _cells(line: str, separator: str, count: int) -> list[str] | None:
    """The `count` cells of a row, which may end in a comment or in separators."""
    cells = _split(line, separator)
    if len(cells) == count and "#" not in cells[-1] and "!" not in cells[-1]:
        return cells
    line = _TRAILING_COMMENT.sub("", line)
    # Tabs may align columns as well as part them.
    for trial in (separator, _SPACES) if separator == "\t" else (separator,):
        cells = _split(line, trial)
        if len(cells) >= count and not any(cells[count:]):
            return cells[:count]
    return None


def _readings(number: int, line: str) -> Iterator[_Header]:
    """The ways to read a line as column names, among them a density."""
    comment = _COMMENT.match(line)
    if comment:
        line = line[comment.end() :]
    line = re.sub(r"^\s*(columns?|fields)\s*[:=]", "", _TRAILING_COMMENT.sub("", line), flags=re.I)
    for separator in _SEPARATORS:
        labels = _split(line, separator)
        if separator == _SPACES:
            labels = [label.strip('"') for label in _SPACED_LABEL.findall(line)]
        while labels and not labels[-1]:
            labels.pop()
        names = [recognise(label) for label in labels]
        if {"rho", "rho_up", "rho_down"} & set(names):
            yield _Header(number, labels, names, bool(comment))


def _find_header(lines: Sequence[str]) -> tuple[_Header, str]:
    """The best line of names above the first numbers that it fits, and their separator."""
    candidates: list[_Header] = []
    failure = first_numbers = ""
    for number, line in enumerate(lines, 1):
        if _is_empty(line):
            continue
        words = [] if _COMMENT.match(line) else re.findall(r'[^\s,;|:"]+', line)
        are_numbers = list(map(numerals.is_number, words))
        is_data = bool(words) and all(are_numbers)
        if any(are_numbers) and candidates:
            # A title may hold the word "density", so the line with most known names comes first.
            candidates.sort(key=lambda h: (-h.known, h.is_comment, -h.line))
            for header in candidates:
                if separator := _separator_that_fits(line, header):
                    return header, separator
            best, candidates = candidates[0], []
            failure = (
                f"line {number}: {line.strip()[:80]!r} does not give a number for each of the "
                f"{len(best.labels)} columns that line {best.line} names."
            )
            if is_data and best.known > 1:
                break
        if is_data:
            first_numbers = first_numbers or f"line {number}: "
        else:
            candidates += _readings(number, line)
    if candidates and not (failure or first_numbers):
        failure = f"line {candidates[-1].line}: no rows of numbers follow the column names."
    raise ValueError(
        failure or f"{first_numbers}no line above the numbers names the columns, as 'r rho' would."
    )


def _separator_that_fits(line: str, header: _Header) -> str | None:
    for separator in (s for s in _SEPARATORS if s in line or s == _SPACES):
        cells = _cells(line, separator, len(header.labels))
        if cells and all(map(numerals.is_number, compress(cells, header.names))):
            return separator
    return None


def _rows(lines: Sequence[str], header: _Header, separator: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines[header.line :], header.line + 1):
        if _is_empty(line) or _COMMENT.match(line):
            continue
        cells = _cells(line, separator, len(header.labels))
        if cells is None:
            is_last = all(map(_is_empty, lines[number:]))
            found = len(_split(line, separator))
            hint = " The file may be cut short." if is_last and found < len(header.labels) else ""
            raise ValueError(
                f"line {number}: it has {found} value{'s' * (found != 1)}, "
                f"and line {header.line} names {len(header.labels)} columns.{hint}"
            )
        yield number, cells


def _check_count(stated: int, numbers: Sequence[int]) -> None:
    if stated != len(numbers):
        raise ValueError(
            f"line {numbers[-1]}: the table ends after {len(numbers)} points, and line 1 claims "
            f"{stated}. If it was edited and not cut short, delete line 1."
        )


def _with_decimal_points(
    columns: dict[str, list[str]], numbers: Sequence[int]
) -> dict[str, list[str]]:
    """A comma inside a cell is a decimal mark, unless it could also group thousands."""

    def holding(mark: str) -> Iterator[tuple[int, str]]:
        marked = (column for column in columns.values() if mark in "".join(column))
        return ((n, w) for c in marked for n, w in zip(numbers, c, strict=True) if mark in w)

    comma = min(holding(","), default=None)
    if comma is None:
        return columns
    if point := min(holding("."), default=None):
        raise ValueError(
            f"line {comma[0]}: {comma[1]!r} has a comma, but {point[1]!r} on line {point[0]} has "
            "a point. Use one decimal mark, and do not group thousands."
        )
    if all(_THOUSANDS.fullmatch(word) for _, word in holding(",")):
        raise ValueError(
            f"line {comma[0]}: the comma in {comma[1]!r} may mark decimals or thousands. "
            "Use a decimal point."
        )
    return {name: [word.replace(",", ".") for word in words] for name, words in columns.items()}


def write_table(path: Path, columns: Mapping[str, Array]) -> None:
    separator = _WRITTEN_SEPARATORS.get(path.suffix.lower(), _SPACES)
    flat = [array.ravel() for array in columns.values()]
    with replacing(path) as target, target.open("w", encoding="utf-8") as stream:
        stream.write(f"# {STAMP}: {len(flat[0])} points\n")
        # Plotting programs expect a comment, and spreadsheets a plain row.
        stream.write("# " * (separator == _SPACES) + separator.join(columns) + "\n")
        for first in range(0, len(flat[0]), _ROWS_AT_ONCE):
            rows = np.column_stack([array[first : first + _ROWS_AT_ONCE] for array in flat])
            np.savetxt(stream, rows, "%.16e", separator)
