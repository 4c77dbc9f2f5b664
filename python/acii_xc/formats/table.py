"""Text tables. They are read a piece at a time, so that only their numbers take memory."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np

from .._base.arrays import Array
from .._base.files import replacing
from .._base.text import END_OF_FILE
from .._base.warn import warn
from . import numerals
from .assembly import assemble, identify
from .data import STAMP, GridData, check_stamp
from .table_cells import COMMENT, SPACES, is_empty, row_cells, split
from .table_header import Header, find_header, given_header

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
_WRITTEN_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_SUMMARY = re.compile(r"((grand|sub)[- ]?)?(totals?|sums?|summe|mean|average|avg|Σ)\s*[:=]?", re.I)
_PIECE_CHARACTERS = 1 << 19
_TAIL_LINES = 20
_ROWS_AT_ONCE = 1 << 14


def read_table(text: str) -> GridData:
    return stream_table(io.StringIO(text))


def stream_table(stream: TextIO, columns: Sequence[str] | None = None) -> GridData:
    """`columns` names the columns, in place of any header."""
    title = stream.readline()
    check_stamp(title + stream.read(200))
    stream.seek(0)
    header, separator = find_header(stream) if columns is None else given_header(stream, columns)
    try:
        header = header._replace(names=identify(header.labels))
    except ValueError as error:
        raise ValueError(f"{header.origin}: {error}") from None

    stream.seek(0)
    above = (line.strip() for line in islice(stream, header.line))
    skipped = [line for line in above if line and all(map(numerals.is_number, line.split()))]
    rows = _Rows(header, separator)
    for first, lines, is_last in _pieces(stream, header.line + 1):
        rows.add(first, lines, is_last)
    arrays = rows.columns()
    if stated := re.search(rf"{STAMP}: (\d{{1,18}}) points", title):
        _check_count(int(stated[1]), len(next(iter(arrays.values()))), rows.last_line)
    _warn_of_sums(arrays)

    named = zip(header.labels, header.names, strict=True)
    try:
        data = assemble(arrays, [label for label, name in named if label.strip("_") and not name])
    except ValueError as error:
        raise ValueError(f"{header.origin}: {error}") from None
    if skipped and header.is_given:
        return data.noting(f"The rows start on line {header.line + 1}, after {skipped[-1][:40]!r}.")
    return data


def _pieces(stream: TextIO, first: int) -> Iterator[tuple[int, list[str], bool]]:
    """The number of each piece's first line, its lines, and whether it is the last."""
    held = stream.readlines(_PIECE_CHARACTERS)
    while more := stream.readlines(_PIECE_CHARACTERS):
        piece, held = held[:-_TAIL_LINES], held[-_TAIL_LINES:] + more
        yield first, piece, False
        first += len(piece)
    yield first, [*held[:-1], *(line.rstrip(END_OF_FILE) for line in held[-1:])], True


class _Rows:
    """Gathers the numbers of the columns that we read."""

    def __init__(self, header: Header, separator: str) -> None:
        self._header, self._separator = header, separator
        self._places = {name: place for place, name in enumerate(header.names) if name}
        self._parts: dict[str, list[Array]] = {name: [] for name in self._places}
        self._marks = _DecimalMarks()
        self._may_have_summaries: bool | None = None
        self.last_line = header.line

    def add(self, first: int, lines: list[str], is_last: bool) -> None:
        if not is_last and self._marks.has_points and self._add_plain(lines):
            return
        found = list(self._cells(first, lines, is_last))
        if not found:
            return
        numbers, rows = zip(*found, strict=True)
        self.last_line = numbers[-1]
        if is_last and lines[-1].endswith(rows[-1][-1]) and self._header.names[-1]:
            numerals.check_last([row[-1] for row in rows[-_TAIL_LINES:]], numbers[-1])

        def place(column: int, row: int) -> str:
            return f"line {numbers[row]}, column {self._header.labels[column]!r}"

        words = {name: [row[k] for row in rows] for name, k in self._places.items()}
        for name, column in self._marks.as_points(words, numbers).items():
            self._parts[name].append(numerals.parse(column, partial(place, self._places[name])))

    def columns(self) -> dict[str, Array]:
        self._marks.require_certain()
        return {name: np.concatenate(self._parts.pop(name)) for name in self._places}

    def _add_plain(self, lines: list[str]) -> bool:
        """NumPy reads rows of plain numbers much faster. Returns whether these are such."""
        if not any(map(str.strip, lines)):
            return False
        delimiter = None if self._separator == SPACES else self._separator
        try:
            table = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
        except ValueError:
            return False
        if table.shape[1] != len(self._header.labels) or not np.isfinite(table).all():
            return False
        for name, place in self._places.items():
            self._parts[name].append(table[:, place].copy())
        return True

    def _cells(
        self, first: int, lines: list[str], is_last: bool
    ) -> Iterator[tuple[int, list[str]]]:
        count = len(self._header.labels)
        texts = [line.rstrip("\n") for line in lines]
        for number, line in enumerate(texts, first):
            if is_empty(line) or COMMENT.match(line):
                continue
            cells = row_cells(line, self._separator, count)
            if self._is_summary(cells or split(line, self._separator)):
                warn(f"line {number}, {line.strip()[:60]!r}, is a summary and is left out.")
            elif cells:
                yield number, cells
            else:
                found = len(split(line, self._separator))
                is_cut = (
                    is_last and found < count and all(map(is_empty, texts[number - first + 1 :]))
                )
                raise ValueError(
                    f"line {number}: it has {found} value{'s' * (found != 1)}, and "
                    f"{self._header.origin} names {count} columns."
                    + " The file may be cut short."
                    * is_cut
                )

    def _is_summary(self, cells: list[str]) -> bool:
        """If the first row has such a word too, it is a label that the points carry."""
        has_word = any(_SUMMARY.fullmatch(cell) for cell in cells if cell[:1].isalpha())
        if self._may_have_summaries is None:
            self._may_have_summaries = not has_word
        return has_word and self._may_have_summaries


class _DecimalMarks:
    """A comma inside a cell is a decimal mark, unless it could also group thousands."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[int, str]] = {}
        self._may_group = True

    @property
    def has_points(self) -> bool:
        return "." in self._first

    def as_points(
        self, columns: dict[str, list[str]], numbers: Sequence[int]
    ) -> dict[str, list[str]]:
        def holding(mark: str) -> Iterator[tuple[int, str]]:
            marked = (column for column in columns.values() if mark in "".join(column))
            return ((n, w) for c in marked for n, w in zip(numbers, c, strict=True) if mark in w)

        for mark in ",.":
            if mark not in self._first and (first := min(holding(mark), default=None)):
                self._first[mark] = first
        if "," not in self._first:
            return columns
        if self.has_points:
            comma, point = self._first[","], self._first["."]
            raise ValueError(
                f"line {comma[0]}: {comma[1]!r} has a comma, but {point[1]!r} on line {point[0]} "
                "has a point. Use one decimal mark, and do not group thousands."
            )
        self._may_group &= all(_THOUSANDS.fullmatch(word) for _, word in holding(","))
        return {name: [word.replace(",", ".") for word in words] for name, words in columns.items()}

    def require_certain(self) -> None:
        if self._may_group and (comma := self._first.get(",")):
            raise ValueError(
                f"line {comma[0]}: the comma in {comma[1]!r} may mark decimals or thousands. "
                "Use a decimal point."
            )


def _check_count(stated: int, found: int, last_line: int) -> None:
    if stated != found:
        raise ValueError(
            f"line {last_line}: the table ends after {found} points, and line 1 claims "
            f"{stated}. If it was edited and not cut short, delete line 1."
        )


def _warn_of_sums(columns: Mapping[str, Array]) -> None:
    """A row of totals that has no label to tell it by."""
    summed = [a for name, a in columns.items() if name.startswith(("rho", "weights")) and a.any()]
    # A few small numbers may add up by chance.
    if len(summed) * (len(summed[0]) - 1 if summed else 0) < 4:
        return
    for which, row, others in (("first", 0, slice(1, None)), ("last", -1, slice(-1))):
        with np.errstate(over="ignore", invalid="ignore"):
            if all(abs(a[others].sum() - a[row]) <= 1e-3 * abs(a[row]) for a in summed):
                warn(
                    f"the table's {which} row is the sum of the others, and is read as one more "
                    "point. If it is a row of totals, delete it."
                )


def write_table(path: Path, columns: Mapping[str, Array]) -> None:
    separator = _WRITTEN_SEPARATORS.get(path.suffix.lower(), SPACES)
    flat = [array.ravel() for array in columns.values()]
    with replacing(path) as target, target.open("w", encoding="utf-8") as stream:
        stream.write(f"# {STAMP}: {len(flat[0])} points\n")
        # Plotting programs expect a comment, and spreadsheets a plain row.
        stream.write("# " * (separator == SPACES) + separator.join(columns) + "\n")
        for first in range(0, len(flat[0]), _ROWS_AT_ONCE):
            rows = np.column_stack([array[first : first + _ROWS_AT_ONCE] for array in flat])
            np.savetxt(stream, rows, "%.16e", separator)
