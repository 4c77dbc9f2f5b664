"""Do fragments make up a molecule? If not, their difference in energy means nothing."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base.warn import warn


def require_same_atoms(whole: Any, fragments: Sequence[Any]) -> None:
    """Ghosts do not count."""
    held, wanted = (
        Counter(mol.elements[atom] for mol, atom in _real_atoms(mols))
        for mols in (fragments, [whole])
    )
    if held != wanted:
        raise ValueError(
            f"the fragments hold {_formula(held)}, and the molecule {_formula(wanted)}."
        )


def check_fragments(whole: Any, fragments: Sequence[Any]) -> None:
    require_same_atoms(whole, fragments)
    held, wanted = (
        Counter(_description(*each) for each in _real_atoms(mols)) for mols in (fragments, [whole])
    )
    if held != wanted:
        elements = ", ".join(sorted({each[0] for each in held - wanted}))
        warn(
            f"the fragments have another basis or core potential for {elements} than the molecule "
            "has, and the difference enters the interaction energy."
        )
    electrons = sum(mol.nelectron for mol in fragments)
    if electrons != whole.nelectron:
        warn(
            f"the fragments have {electrons} electrons and the molecule {whole.nelectron}, so the "
            "interaction energy includes an ionisation."
        )


def _real_atoms(mols: Sequence[Any]) -> list[tuple[Any, int]]:
    return [(mol, atom) for mol in mols for atom in range(mol.natm) if mol.atom_charge(atom)]


def _description(mol: Any, atom: int) -> tuple[Any, ...]:
    """Files differ in the order of their shells, in how they group them, and in their digits."""
    shells = mol.atom_shell_ids(atom)
    exponents = {(mol.bas_angular(s), f"{a:.2e}") for s in shells for a in mol.bas_exp(s)}
    functions = int(np.diff(mol.ao_loc_nr())[shells].sum())
    return mol.elements[atom], mol.atom_charge(atom), functions, frozenset(exponents)


def _formula(counts: Counter[str]) -> str:
    return "".join(f"{symbol}{n if n > 1 else ''}" for symbol, n in sorted(counts.items()))
