"""The fragments of a molecule, for ``acii-xc acii``."""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from .molecule import build_molecule

_SAME_PLACE = 1e-3  # bohr


def add_fragment_options(parser: argparse.ArgumentParser) -> None:
    many: dict[str, Any] = {"nargs": "+", "action": "extend"}
    parser.add_argument(
        "--fragments", type=Path, metavar="XYZ", help="also give the interaction energy", **many
    )
    parser.add_argument("--fragment-charges", type=int, metavar="Q", help="default: 0", **many)
    parser.add_argument("--fragment-spins", type=int, metavar="2S", help="as for --spin", **many)
    parser.add_argument(
        "--counterpoise", action="store_true", help="give each fragment the whole molecule's basis"
    )


def build_fragments(whole: Any, options: argparse.Namespace) -> list[Any]:
    paths = options.fragments or []
    if options.counterpoise and not paths:
        raise ValueError("--counterpoise needs --fragments.")
    charges = _one_each(options.fragment_charges, len(paths), 0, "--fragment-charges")
    spins = _one_each(options.fragment_spins, len(paths), None, "--fragment-spins")
    if not paths:
        return []
    if whole.charge and not options.fragment_charges:
        raise ValueError("the molecule is charged. Say where, with --fragment-charges.")
    fragments = [
        build_molecule(path, argparse.Namespace(**vars(options) | {"charge": charge, "spin": spin}))
        for path, charge, spin in zip(paths, charges, spins, strict=True)
    ]
    held = [symbol for fragment in fragments for symbol in fragment.elements]
    if Counter(held) != Counter(whole.elements):
        raise ValueError(
            f"the fragments hold {_formula(held)}, and the molecule {_formula(whole.elements)}."
        )
    return _with_ghosts(whole, fragments) if options.counterpoise else fragments


def _one_each(given: list[int] | None, count: int, default: int | None, flag: str) -> list[Any]:
    if given and len(given) != count:
        raise ValueError(f"{flag} has {len(given)} values for {count} fragments.")
    return given or [default] * count


def _formula(symbols: list[str]) -> str:
    return "".join(f"{s}{n if n > 1 else ''}" for s, n in sorted(Counter(symbols).items()))


def _with_ghosts(whole: Any, fragments: list[Any]) -> list[Any]:
    owned = []
    for fragment in fragments:
        distances = np.linalg.norm(whole.atom_coords()[:, None] - fragment.atom_coords(), axis=-1)
        alike = np.array(whole.elements)[:, None] == np.array(fragment.elements)
        owned.append(((distances < _SAME_PLACE) & alike).any(axis=1))
    if (np.sum(owned, axis=0) != 1).any():
        raise ValueError(
            "for --counterpoise, the fragments' atoms must be where the molecule's are."
        )
    extended = []
    for fragment, own in zip(fragments, owned, strict=True):
        atoms = zip(whole.elements, whole.atom_coords(), own, strict=True)
        listed = [(symbol if real else f"ghost-{symbol}", place) for symbol, place, real in atoms]
        extended.append(fragment.copy().build(atom=listed, unit="bohr"))
    return extended
