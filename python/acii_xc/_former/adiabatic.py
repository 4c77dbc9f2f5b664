"""The helpers that `acii` had in 0.1, on top of those that replaced them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf.data.elements import chemcore

from .._base.arrays import Array
from ..pyscf.adiabatic.frozen import check_frozen
from ..pyscf.adiabatic.guide import build_guides
from ..pyscf.adiabatic.orbitals import Channel
from ..pyscf.adiabatic.scf_object import ScfObject


def slater_potentials(mol: Any, channels: Sequence[Channel]) -> Array:
    return np.array([guide.matrix for guide in build_guides(mol, channels, mol, "slater")])


def host_like(source: Any) -> Any:
    return ScfObject(source).host()


def kind_of(source: Any) -> str:
    return ScfObject(source).kind


def channels_of(source: Any) -> list[Channel]:
    return ScfObject(source).channels()


def check_scf(source: Any) -> None:
    channels_of(source)


def frozen_count(mol: Any, frozen: bool | int | None) -> int:
    check_frozen(frozen, mol.nelec)
    return int(min(chemcore(mol), *mol.nelec) if frozen is True else frozen or 0)
