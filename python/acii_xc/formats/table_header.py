"""Which columns a text table has, where its rows start, and what parts their cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from . import numerals
from .names import recognise
from .table_cells import COMMENT, SEPARATORS, SPACES, TRAILING_COMMENT, is_empty, row_cells, split

_SPACED_LABEL = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]](?!\S))*')
_WORD = re.compile(r'[^\s,;|:"]+')
# A number, or what a program prints in place of one.
_VALUE = re.compile(r"[-+−.\d][-+−.\deEdDqQ]*|[-+]?(nan|inf\w*)|\*+|#\S+", re.I)
_DENSITIES = {"rho", "rho_up", "rho_down"}
_MOST_ROWS_WITHOUT_NAMES = 10_000


class NoHeaderError(ValueError):
    """The text may not be a table at all."""


class Header(NamedTuple):
    line: int
    """The rows start after it."""
    labels: list[str]
    names: list[str | None]
    is_comment: bool
    is_given: bool = False
    """By the user, in place of any that the file has."""

    @property
    def origin(self) -> str:
        return "--columns" if self.is_given else f"line {self.line}"

    @property
    def known(self) -> int:
        return sum(map(bool, self.names))


def _readings(number: int, line: str) -> Iterator[Header]:
    """The ways to read a line as column names, among them a density."""
    comment = COMMENT.match(line)
    if comment:
        line = line[comment.end() :]
    line = re.sub(r"^\s*(columns?|fields)\s*[:=]", "", TRAILING_COMMENT.sub("", line), flags=re.I)
    for separator in SEPARATORS:
        labels = split(line, separator)
        if separator == SPACES:
            labels = [label.strip('"') for label in _SPACED_LABEL.findall(line)]
        while labels and not labels[-1]:
            labels.pop()
        names = [recognise(label) for label in labels]
        if _DENSITIES.intersection(names):
            yield Header(number, labels, names, bool(comment))


def find_header(lines: Iterable[str]) -> tuple[Header, str]:
    """The best line of names above the first numbers that it fits, and their separator."""
    candidates: list[Header] = []
    failure, nameless = "", []
    for number, ended in enumerate(lines, 1):
        line = ended.rstrip("\n")
        if is_empty(line):
            continue
        words = [] if COMMENT.match(line) else _WORD.findall(line)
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
            nameless.append(number)
        else:
            candidates += _readings(number, line)
        if len(nameless) > _MOST_ROWS_WITHOUT_NAMES:
            break
    if candidates and not (failure or nameless):
        failure = f"line {candidates[-1].line}: no rows of numbers follow the column names."
    where = f"line {nameless[0]}: " if nameless else ""
    raise NoHeaderError(
        failure
        or f"{where}no line above the numbers names the columns, as 'r rho' would. "
        "Add one, or name them with --columns r,rho."
    )


def given_header(lines: Iterable[str], labels: Sequence[str]) -> tuple[Header, str]:
    """For the user's `labels`. Titles, and shorter lines such as a count, may come first."""
    names = [recognise(label) for label in labels]
    if not _DENSITIES.intersection(names):
        raise ValueError(f"--columns {','.join(labels)} does not name the density, rho.")
    for number, ended in enumerate(lines, 1):
        line = ended.rstrip("\n")
        if is_empty(line) or COMMENT.match(line):
            continue
        header = Header(number - 1, list(labels), names, False, True)
        if separator := _separator_that_fits(line, header):
            return header, separator
        words = _WORD.findall(TRAILING_COMMENT.sub("", line))
        if len(words) >= len(labels) and all(map(_VALUE.fullmatch, words)):
            raise ValueError(
                f"line {number}: {line.strip()[:80]!r} is not {len(labels)} numbers, one for each "
                "name of --columns. Name every column, with _ for one to leave out."
            )
    raise ValueError(f"no line has {len(labels)} numbers, one for each name of --columns.")


def _separator_that_fits(line: str, header: Header) -> str | None:
    for separator in (s for s in SEPARATORS if s in line or s == SPACES):
        cells = row_cells(line, separator, len(header.labels))
        if cells and all(map(numerals.is_number, compress(cells, header.names))):
            return separator
    return None
