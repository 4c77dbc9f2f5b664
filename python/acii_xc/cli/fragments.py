"""The fragments of a molecule, for ``acii-xc acii``."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from .molecule import read_molecule

_SAME_PLACE = 1e-3  # bohr


def add_fragment_options(parser: argparse.ArgumentParser) -> None:
    many: dict[str, Any] = {"nargs": "+", "action": "extend"}
    parser.add_argument(
        "--fragments", type=Path, metavar="FILE", help="also give the interaction energy", **many
    )
    parser.add_argument("--fragment-charges", type=int, metavar="Q", help="as for --charge", **many)
    parser.add_argument("--fragment-spins", type=int, metavar="2S", help="as for --spin", **many)
    parser.add_argument(
        "--counterpoise", action="store_true", help="give each fragment the whole molecule's basis"
    )


def build_fragments(
    whole: Any, options: argparse.Namespace, notes: list[str] | None = None
) -> list[Any]:
    """What their files' titles say is added to `notes`."""
    paths = options.fragments or []
    if options.counterpoise and not paths:
        raise ValueError("--counterpoise needs --fragments.")
    charges = _one_each(options.fragment_charges, len(paths), "--fragment-charges")
    spins = _one_each(options.fragment_spins, len(paths), "--fragment-spins")
    if not paths:
        return []
    fragments = []
    for path, charge, spin in zip(paths, charges, spins, strict=True):
        own = argparse.Namespace(**vars(options) | {"charge": charge, "spin": spin})
        fragment, said = read_molecule(path, own)
        fragments.append(fragment)
        if notes is not None:
            notes += said
    if not options.fragment_charges and whole.charge != sum(part.charge for part in fragments):
        raise ValueError(
            f"the molecule has charge {whole.charge}, and its fragments do not add up to that. "
            "Say where it is, with --fragment-charges."
        )
    require_same_atoms(whole, fragments)
    return _with_ghosts(whole, fragments) if options.counterpoise else fragments


def require_same_atoms(whole: Any, fragments: list[Any]) -> None:
    """Ghosts do not count."""
    from ..pyscf.adiabatic import _parts

    _parts.require_same_atoms(whole, fragments)


def _one_each(given: list[int] | None, count: int, flag: str) -> list[Any]:
    if given and len(given) != count:
        raise ValueError(f"{flag} has {len(given)} values for {count} fragments.")
    return given or [None] * count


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
