"""Which occupied orbitals E_GL2 leaves out."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from pyscf import gto
from pyscf.data.elements import chemcore_atm

from .orbitals import Channel


def check_frozen(frozen: bool | int | None, electrons: Sequence[int]) -> None:
    """`electrons` are those of each spin."""
    if frozen is None or isinstance(frozen, bool | np.bool_):
        return
    if not isinstance(frozen, Integral) or not 0 <= int(frozen) <= min(electrons):
        raise ValueError(
            f"frozen is {frozen!r}. It must be True, or a count of orbitals from 0 to "
            f"{min(electrons)}."
        )


def frozen_orbitals(mol: Any, channel: Channel, frozen: bool | int | None) -> list[int]:
    """A count takes the lowest orbitals, and True takes each atom's own core."""
    if frozen and isinstance(frozen, bool | np.bool_):
        return _cores(mol, channel)
    return list(range(frozen or 0))


def _cores(mol: Any, channel: Channel) -> list[int]:
    """From the lowest orbital up, those that lie on atoms whose cores are not yet complete.

    The lowest orbitals of the whole would not do: krypton's valence 3d lies below aluminium's 2p.
    """
    wanted = np.array([_core_size(mol, atom) for atom in range(mol.natm)], dtype=float)
    shares = channel.occupied * (mol.intor("int1e_ovlp") @ channel.occupied)
    populations = np.array([shares[a:b].sum(axis=0) for *_, a, b in mol.aoslice_by_atom()])
    total = wanted.sum()
    chosen: list[int] = []
    for orbital, population in enumerate(np.maximum(populations.T, 0)):
        if len(chosen) < total and np.minimum(population, wanted).sum() > 0.5:
            chosen.append(orbital)
            wanted = np.maximum(wanted - population, 0)
    return chosen


def _core_size(mol: Any, atom: int) -> int:
    """PySCF's chemical core, less what a core potential has taken. A ghost has none."""
    charge = gto.charge(mol.atom_symbol(atom))
    return int(max(chemcore_atm[charge] - (charge - mol.atom_charge(atom)) // 2, 0))
