"""Which subshells of a spherical system hold electrons."""

import re
from collections.abc import Iterable, Mapping

from .._base.elements import SYMBOLS
from .._base.suggest import nearest

Configuration = dict[tuple[int, int], float]
"""Electrons by (radial nodes, angular momentum)."""

MAX_ATOMIC_NUMBER = 292
LETTERS = "spdfghijklmnoqrtuvwxyz"
_NUMBERS = {symbol: z for z, symbol in enumerate(SYMBOLS, 1)}

# Neutral atoms whose ground state departs from Madelung's order, in these subshells.
_EXCEPTIONS = {
    24: "3d5 4s1",
    29: "3d10 4s1",
    41: "4d4 5s1",
    42: "4d5 5s1",
    44: "4d7 5s1",
    45: "4d8 5s1",
    46: "4d10 5s0",
    47: "4d10 5s1",
    57: "4f0 5d1",
    58: "4f1 5d1",
    64: "4f7 5d1",
    78: "5d9 6s1",
    79: "5d10 6s1",
    89: "5f0 6d1",
    90: "5f0 6d2",
    91: "5f2 6d1",
    92: "5f3 6d1",
    93: "5f4 6d1",
    96: "5f7 6d1",
}

# This order closes a shell at each size of the papers, from 8 to 912.
_JELLIUM_ORDER = """1s 1p 1d 2s 1f 2p 1g 2d 1h 3s 2f 1i 3p 1j 2g 3d 4s 1k 2h 3f 1l 4p 2i 1m 3g 2j 4d
5s 1n 3h 2k 4f 1o 5p 3i 2l 1q 4g 5d 6s 2m 3j 1r 4h"""
MAX_ORDERED_JELLIUM = 912
_TERM = re.compile(rf"\[([A-Za-z]+)\]|([1-9]\d?)([{LETTERS}])(\d+\.?\d*)", re.ASCII)


def capacity(ell: int) -> int:
    return 2 * (2 * ell + 1)


def atomic_number(element: str | int) -> int:
    text = str(element).strip()
    if not text.lstrip("-").isdecimal():
        if text.capitalize() not in _NUMBERS:
            raise ValueError(f"unknown element {element!r}. {nearest(text, _NUMBERS)}")
        return _NUMBERS[text.capitalize()]
    if not 1 <= int(text) <= MAX_ATOMIC_NUMBER:
        raise ValueError(f"the atomic number is {text}. It can be 1 to {MAX_ATOMIC_NUMBER}.")
    return int(text)


def element_name(z: int) -> str:
    return next((symbol for symbol, number in _NUMBERS.items() if number == z), f"Z = {z}")


def label(nodes: int, ell: int, atomic: bool) -> str:
    """Atoms count from n = l + 1, and other systems from 1."""
    return f"{nodes + 1 + (ell if atomic else 0)}{LETTERS[ell]}"


def parse(text: str, atomic: bool) -> Configuration:
    """Read ``"[Ne] 3s2 3p0.5"``. A later term replaces an earlier one of the same subshell."""
    found: Configuration = {}
    for term in text.replace("]", "] ").split():
        match = _TERM.fullmatch(term)
        if match is None or (match[1] and not atomic):
            raise ValueError(f"cannot read {term!r} in the configuration. Write as in '1s2 2p3'.")
        if match[1]:
            found |= of_atom(atomic_number(match[1]))
            continue
        ell, electrons = LETTERS.index(match[3]), float(match[4])
        nodes = int(match[2]) - 1 - (ell if atomic else 0)
        if nodes < 0:
            raise ValueError(f"an atom has no subshell {match[2]}{match[3]}.")
        if electrons > capacity(ell):
            raise ValueError(f"{term!r} is too full: it holds {capacity(ell)} electrons at most.")
        found[nodes, ell] = electrons
    return found


def filled(order: Iterable[tuple[int, int]], electrons: float) -> Configuration:
    found: Configuration = {}
    for nodes, ell in order:
        if electrons > 0:
            found[nodes, ell] = min(electrons, capacity(ell))
            electrons -= capacity(ell)
    if electrons > 0:
        raise ValueError("there are too many electrons for the solver's subshells.")
    return found


def of_atom(z: int, charge: float = 0) -> Configuration:
    """The neutral atom's ground state. A cation loses the electrons of the highest n first."""
    subshells = [(nodes, ell) for nodes in range(12) for ell in range(7)]
    madelung = sorted(subshells, key=lambda shell: (shell[0] + 2 * shell[1], shell[0]))
    if charge < 0:
        return filled(madelung, z - charge)
    found = filled(madelung, z) | parse(_EXCEPTIONS.get(z, ""), atomic=True)
    last = max(sum(shell) for shell in found if found[shell])
    outer = [shell for shell in found if sum(shell) == last]
    for shell in [*sorted(outer, key=lambda shell: -shell[1]), *reversed(madelung)]:
        lost = min(charge, found.get(shell, 0))
        found[shell], charge = found.get(shell, 0) - lost, charge - lost
    return occupied(found)


def of_jellium(electrons: float) -> Configuration:
    order = ((int(name[0]) - 1, LETTERS.index(name[1])) for name in _JELLIUM_ORDER.split())
    return filled(order, electrons)


def occupied(configuration: Mapping[tuple[int, int], float]) -> Configuration:
    return {shell: electrons for shell, electrons in configuration.items() if electrons > 0}


def by_spin(configuration: Configuration) -> list[Configuration]:
    """Hund's rule: each subshell fills its up channel first."""
    up = {shell: min(count, capacity(shell[1]) / 2) for shell, count in configuration.items()}
    return [up, occupied({shell: configuration[shell] - up[shell] for shell in up})]


def is_closed(configuration: Configuration) -> bool:
    return all(count == capacity(ell) for (_, ell), count in configuration.items())
