"""The names of columns and arrays: the spellings that we read, and the one that we write."""

import re
from collections.abc import Iterator
from itertools import product

from .._base.arrays import Array

SPINS = ("up", "down")
PAIRS = ("uu", "ud", "dd")
AXES = ("x", "y", "z")

_WORDS = {
    "rho": "rho n density dens ρ",
    "sigma": "sigma gamma σ",
    "tau": "tau τ",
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
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_OTHER_UNITS = re.compile(r"(?<![a-z])(å|a(?![.a-z0_])|aa|ang[a-zåö]*|ångstr\w*|[npc]m|ev|ryd?)\b")


def _spellings() -> Iterator[tuple[str, str]]:
    words = {key: text.split() for key, text in _WORDS.items()}
    words |= {"": [""], **{axis: [axis, f"d{axis}"] for axis in AXES}}

    def spelt(name: str, *parts: list[str]) -> Iterator[tuple[str, str]]:
        return (("".join(choice), name) for choice in product(*parts))

    yield from ((name, name) for name in (*AXES, "cell", "origin", "atoms"))
    for name in ("weights", "r"):
        yield from spelt(name, words[name])
    for pair in ("", *PAIRS):
        yield from spelt(joined("sigma", pair), words["sigma"], words[pair])
    for spin in ("", *SPINS):
        marks = [*words[spin], spin[0]] if spin else [""]
        for name in ("rho", "tau", "yukawa_y", "eta"):
            yield from spelt(joined(name, spin), words[name], marks)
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


_KNOWN = dict(_spellings())


def _squashed(label: str) -> str:
    return re.sub(r"[^\w↑↓]|_", "", label.casefold())


def recognise(label: str) -> str | None:
    """Our name for ``Rho_Up``, ``rho(up)`` or ``rho up [a.u.]``. None if we do not read it."""
    if "'" in label or re.search(r"[*^]", _BRACKETS.sub("", label)):
        return None  # rho' and rho^2 are not rho
    if label.upper() in ("N/A", "#N/A", "NA", "N.A."):
        return None  # a missing value, and not n_a
    without_last = re.sub(r"[(\[][^)\]]*[)\]]\s*$", "", label)
    forms = (label, without_last, _BRACKETS.sub("", label))
    return next(filter(None, (_KNOWN.get(_squashed(form)) for form in forms)), None)


def check_unit(label: str) -> None:
    for unit in _BRACKETS.findall(label.casefold()):
        is_spin = recognise(label) != recognise(_BRACKETS.sub("", label))
        if _OTHER_UNITS.search(unit) and not (is_spin and unit == "a"):
            raise ValueError(f"{label!r} is not in atomic units. Convert it to bohr and hartree.")


def columns(name: str, array: Array, point_axes: int) -> dict[str, Array]:
    """An array's components, each under its own name."""
    if array.ndim == point_axes:
        return {name: array}
    width = array.shape[-1]
    is_by_pair = name.rpartition(".")[2] in ("sigma", "vsigma")
    marks = PAIRS if is_by_pair else SPINS if width == 2 else tuple(map(str, range(width)))
    return {joined(name, mark): array[..., k] for k, mark in enumerate(marks)}
