"""The names of columns and arrays: the spellings that we read, and the one that we write."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple
from unicodedata import category

from .._base.arrays import Array
from .._base.warn import warn

SPINS = ("up", "down")
PAIRS = ("uu", "ud", "dd")
AXES = ("x", "y", "z")

_WORDS = {
    "rho": "rho n density dens",
    "sigma": "sigma gamma σ",
    "tau": "tau τ",
    "lapl": "lapl laplacian lap",
    "yukawa_y": "yukaway",
    "eta": "eta η",
    "grad": "grad gradient gradrho gradn drho",
    "weights": "weights weight w",
    "r": "r radius",
    "up": "up a alpha α ↑",
    "down": "down dn dw b beta β ↓",
    "uu": "uu upup aa αα ↑↑",
    "ud": "ud updown updn ab αβ ↑↓",
    "dd": "dd downdown dndn bb ββ ↓↓",
}
# These serve only where no column has a name from above: a file may hold both rho and rho_tot.
_FURTHER_WORDS = {
    "rho": "den electrondensity eldensity edensity edens chargedensity electronicdensity",
    "sigma": "grad2 gradrho2 gradsquared gradrhosquared",
    "tau": "ked kineticenergydensity kineticdensity kinden",
    "lapl": "laplrho lapln laprho laplacianrho densitylaplacian grad2rho grad2n del2rho nabla2rho",
    "grad": "densitygradient gradnorm gradientnorm normgrad absgrad absgradrho nablarho",
    "weights": "wt wts wgt gridweight gridweights quadratureweight quadratureweights",
    "r": "radii rad rgrid",
    "up": "spinup",
    "down": "spindown spindn",
    "": "tot total",
}
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_OTHER_UNITS = re.compile(
    r"(?<![a-z])(å|a(?![.a-z0_])|aa|ang[a-zåö]*|ångstr\w*|[npc]m|ev|ry(d|dbergs?)?|kcal|kj)"
    r"(?![a-z_])"
)
_FACTORS = re.compile(r"(?<![a-z])(pi|log|ln|sqrt)(?![a-z])|π|(?<![a-z])r\W*[2²]|10\W*\d|\de-?\d")
# What a bracket may hold without changing a column's meaning: atomic units, and arguments.
_ATOMIC_UNITS = r"a\.? ?u\.?|atomic units?|atomic|bohrs?|a_?[0₀b]|hartrees?|ha|e_?h|electrons?|el?"
_POWER = r"(?:\s*(?:\^|\*\*)?\s*[-−]?[1-8]|[⁻¹²³⁴⁵⁶⁷⁸]+)?"
_HARMLESS = re.compile(
    rf"(?:(?:(?:{_ATOMIC_UNITS})(?![a-z]){_POWER}|(?:in|per|r_?i?|[ixyz]|tot|total)(?![a-z\d])"
    r"|1(?=\s*/)|[\s,/*·.-]))*"
)
_UNIT_SUFFIX = re.compile(rf"[\s_/]+(?:{_ATOMIC_UNITS}){_POWER}$")
_SYMBOLS = str.maketrans({"∇": "grad", "∂": "d", "ρ": "rho", "²": "2"})


def _spellings(further: bool) -> Iterator[tuple[str, str]]:
    words = {key: text.split() for key, text in _WORDS.items()}
    words |= {"": [""], **{axis: [axis, f"d{axis}"] for axis in AXES}}
    if further:
        words |= {key: words[key] + text.split() for key, text in _FURTHER_WORDS.items()}

    def spelt(name: str, *parts: list[str]) -> Iterator[tuple[str, str]]:
        return (("".join(choice), name) for choice in product(*parts))

    yield from ((name, name) for name in (*AXES, "cell", "origin", "atoms"))
    for name in ("weights", "r"):
        yield from spelt(name, words[name])
    for pair in ("", *PAIRS):
        yield from spelt(joined("sigma", pair), words["sigma"], words[pair])
    for spin in ("", *SPINS):
        marks = [*words[spin], spin[0]] if spin else words[""]
        for name in ("rho", "lapl", "tau", "yukawa_y", "eta"):
            yield from spelt(joined(name, spin), words[name], marks)
            if further:
                marks_in_words = [mark for mark in words[spin] if len(mark) > 1 and mark != "dn"]
                yield from spelt(joined(name, spin), marks_in_words, words[name])
        if spin:
            yield from spelt(joined("yukawa_y", spin), ["y"], marks)
        yield from spelt(joined("grad", spin), words["grad"], words[spin])
        yield from spelt(joined("grad", spin), ["drho", "dn"], words[spin], ["dr"])
        yield from spelt(joined("grad", spin), ["drhodr", "dndr"], words[spin])
        for axis in AXES:
            name, stems = joined("grad", spin, axis), [*words["grad"], "g", "dn", "rho"]
            yield from spelt(name, stems, words[spin], words[axis])
            yield from spelt(name, stems, words[axis], words[spin])


def joined(*parts: str) -> str:
    return "_".join(filter(None, parts))


@cache
def _known(further: bool) -> dict[str, str]:
    return dict(_spellings(further))


def _lookup(form: str, further: bool) -> str | None:
    """Punctuation makes no difference, but mathematical signs such as √ do."""
    form = form.casefold().translate(_SYMBOLS)
    if further:
        form = _UNIT_SUFFIX.sub("", form)
    kept = (c for c in form if c.isalnum() or (not c.isascii() and category(c) == "Sm"))
    return _known(further).get("".join(kept))


class Reading(NamedTuple):
    name: str
    is_further: bool
    """Is it one of the further spellings?"""
    dropped: tuple[str, ...]
    """What the brackets that are no part of the name hold."""

    @property
    def not_understood(self) -> list[str]:
        return [text for text in self.dropped if not _HARMLESS.fullmatch(text.casefold())]


def read_label(label: str) -> Reading | None:
    bare = re.sub(r"(?<=\|)\s*(\^|\*\*)2", "2", label)  # |grad rho|^2
    if "'" in bare or re.search(r"[*^]", _UNIT_SUFFIX.sub("", _BRACKETS.sub("", bare))):
        return None  # rho' and rho^2 are not rho
    if label.upper() in ("N/A", "#N/A", "NA", "N.A."):
        return None  # a missing value, and not n_a
    brackets = list(_BRACKETS.finditer(bare))
    for further in (False, True):
        for kept in range(len(brackets), -1, -1):
            start = brackets[kept].start() if kept < len(brackets) else len(bare)
            form = bare[:start] + _BRACKETS.sub("", bare[start:])
            if name := _lookup(form, further):
                return Reading(name, further, tuple(found[1] for found in brackets[kept:]))
    return None


def recognise(label: str) -> str | None:
    """Our name for ``Rho_Up``, ``rho(up)`` or ``rho up [a.u.]``. None if we do not read it."""
    reading = read_label(label)
    return reading.name if reading else None


def check_unit(label: str) -> None:
    """A bracket that we drop must not change the column's meaning."""
    reading = read_label(label)
    for text in reading.not_understood if reading else ():
        if _OTHER_UNITS.search(text.casefold()):
            raise ValueError(f"{label!r} is not in atomic units. Convert it to bohr and hartree.")
        if _FACTORS.search(text.casefold()):
            raise ValueError(
                f"{label!r} seems to hold a factor or a function, {text!r}. Give the plain "
                f"{recognise(label)}, under that name."
            )
        warn(
            f"the bracket in {label!r} is not understood. The column is read as the plain "
            f"{recognise(label)}, in atomic units."
        )


def columns(name: str, array: Array, point_axes: int) -> dict[str, Array]:
    """An array's components, each under its own name."""
    if array.ndim == point_axes:
        return {name: array}
    width = array.shape[-1]
    is_by_pair = name.rpartition(".")[2] in ("sigma", "vsigma")
    marks = PAIRS if is_by_pair else SPINS if width == 2 else tuple(map(str, range(width)))
    return {joined(name, mark): array[..., k] for k, mark in enumerate(marks)}
