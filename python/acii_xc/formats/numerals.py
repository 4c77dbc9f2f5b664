"""Numbers as C, Fortran and spreadsheets print them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from .._base.arrays import Array

_PLAIN = str.maketrans("dDqQ−", "eeee-")
# Fortran drops the letter from an exponent of three digits: 0.15-101.
_BARE_EXPONENT = re.compile(r"(\.\d*)(?=[-+]\d{3}\b(?!\.))")
_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([edq][-+−]?\d+|[-+]\d{3})?", re.I | re.A)
TOUCHING = re.compile(r"(?<=\d)(?=-\d*\.)")  # 1.0E-01-2.0E-01, from fixed-width fields
_UNUSUAL = re.compile(r"[^-+.0-9Ee \t]|\d[-+]")
_FORM = str.maketrans("123456789+", "000000000-")


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word))


def as_c(line: str) -> str:
    """A line that holds only numbers, with their exponents as C prints them."""
    return _BARE_EXPONENT.sub(r"\1e", line.translate(_PLAIN))


def plain_words(line: str, number: int) -> list[str]:
    """For the reader of another library: the numbers of line `number`, as C prints them."""
    if not _UNUSUAL.search(line):
        return line.split()
    return list(map(str, of_line(TOUCHING.sub(" ", line).split(), number)))


def of_line(words: Sequence[str], number: int) -> list[float]:
    return list(parse(words, lambda _: f"line {number}").tolist())


def parse(words: Sequence[str], place: Callable[[int], str]) -> Array:
    """Finite numbers. For an error, `place` says where the word of an index stands."""
    values = _floats(words)
    if values is None:
        plain = as_c("\n".join(words)).split("\n")
        values = _floats(plain)
        if values is None:
            bad = next(i for i, word in enumerate(plain) if _floats([word]) is None)
            what = f"{words[bad][:40]!r} is not a finite number" if words[bad] else "it is empty"
            raise ValueError(f"{place(bad)}: {what}.")
    return values


def _floats(words: Sequence[str]) -> Array | None:
    try:
        values = np.fromiter(map(float, words), np.float64, len(words))
    except ValueError:
        return None
    return values if np.isfinite(values).all() and "_" not in "".join(words) else None


def check_last(words: Sequence[str], line: int) -> None:
    """For a file with no final line break: 1.5E-10 cut to 1.5E-1 would still read as a number."""
    *before, last = (word.lstrip("+-").translate(_FORM) for word in words[-20:])
    usual = min(before, key=len) if len(before) > 1 else ""
    is_regular = re.search("[edq]", usual, re.I) and all(form.startswith(usual) for form in before)
    if is_regular and usual != last and usual.startswith(last):
        raise ValueError(
            f"line {line}: the file seems cut short, inside the number {words[-1]!r}. "
            "If it is whole, end it with a line break."
        )
