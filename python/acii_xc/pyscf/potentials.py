"""The core potential that goes with each of PySCF's valence bases."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyscf import gto

from .._base.warn import warn
from .cores import lacks_core

NO_POTENTIAL = "none"

# Bases whose potentials PySCF keeps under another name, and the names to try for those in turn.
# The patterns match names as PySCF folds them. Any other basis is its own potential's name.
_FAMILIES = {
    r"(ccecp(?:he|reg|28|36)?)(?:aug)?ccpv.z": [r"\1"],
    r"bfdv.z": ["bfd"],
    # PySCF's def2 files lack the lanthanides' potentials, which are Stuttgart's.
    r"(?:ma)?def2m?[stq]z?vp.*": ["def2-svp", "def2-ecp", "stuttgart-rsc"],
    r"(?:aug)?ccp(?:wc)?v.zpp|minao": ["cc-pvtz-pp"],
    r"qavgvszps": ["ecp-q-vszp"],
    r".*gth.*?(q\d+)": [r"gth-pbe-\1"],
    r".*gth.*": ["gth-pbe"],
}
# These families have all-electron bases below this nuclear charge.
_FIRST_WITH_POTENTIAL = {r"(?:ma)?def2.*": 37, "minao": 39}
# PySCF's ways of saying that it has no such basis or potential.
_NOT_FOUND = (RuntimeError, KeyError, AssertionError, OSError, TypeError, ValueError, IndexError)


@dataclass(frozen=True)
class CorePotential:
    name: str
    electrons: int
    """How many it stands for. Some potentials only smooth the nucleus, and have 0."""
    is_gth: bool
    """PySCF takes these as ``pseudo``, and the others as ``ecp``."""
    data: Any


def core_potentials(
    basis: str, symbols: Iterable[str], chosen: str | None = None
) -> dict[str, CorePotential]:
    """Those of `chosen`, or else the basis's own. It also checks the basis of each element."""
    found = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # PySCF's advice to install more bases
        if chosen not in (None, NO_POTENTIAL):
            _require_known(str(chosen))
        for symbol in symbols:
            try:
                shells = gto.format_basis({symbol: basis})[symbol]
            except _NOT_FOUND:
                raise ValueError(f"PySCF has no basis {basis!r} for {symbol}.") from None
            own = _own_potential(basis, symbol)
            used = own if chosen is None else _load(chosen, symbol)
            _require_core_held(basis, symbol, shells, own, used)
            found[symbol] = own, used
    for symbol, (own, used) in found.items():
        if used and used.electrons != (made_for := own.electrons if own else 0) and own:
            warn(
                f"{basis} was made for a potential that stands for {made_for} electrons of "
                f"{symbol}, and {used.name} stands for {used.electrons}.",
            )
    return {symbol: used for symbol, (_, used) in found.items() if used}


def named_potentials(name: str, symbols: Iterable[str]) -> dict[str, CorePotential]:
    """Those that the set or file `name` has for these elements."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if name != NO_POTENTIAL:
            _require_known(name)
        return {symbol: found for symbol in symbols if (found := _load(name, symbol))}


def _require_core_held(
    basis: str, symbol: str, shells: Any, own: CorePotential | None, used: CorePotential | None
) -> None:
    if used:
        return
    if own and own.electrons:
        raise ValueError(
            f"{basis} is a valence basis for {symbol}, and --ecp gives it no core potential. "
            f"Leave --ecp out to get {own.name}, which it was made for."
        )
    if lacks_core(shells, gto.charge(symbol)):
        raise ValueError(
            f"{basis} cannot hold the core electrons of {symbol}, and PySCF has no core potential "
            "for it. Choose another basis, or give a potential's name or file with --ecp."
        )


def _require_known(name: str) -> None:
    # A light, a middling and a heavy element would not do: some sets cover only one.
    folded = _folded(name)
    is_listed = folded in gto.basis.ALIAS or re.sub(r"q\d+$", "", folded) in gto.basis.PP_ALIAS
    if not (is_listed or Path(name).is_file() or any(_load(name, s) for s in ("Cl", "I", "Ce"))):
        raise ValueError(f"PySCF has no core potential {name!r}.")


def _own_potential(basis: str, symbol: str) -> CorePotential | None:
    name = re.sub(r"^unc[-_ ]?", "", basis, flags=re.IGNORECASE).partition("@")[0]
    folded = "" if Path(name).is_file() else _folded(name)
    for pattern, first in _FIRST_WITH_POTENTIAL.items():
        if re.fullmatch(pattern, folded) and gto.charge(symbol) < first:
            return None
    candidates = [name]
    for pattern, templates in _FAMILIES.items():
        if match := re.fullmatch(pattern, folded):
            candidates += [match.expand(template) for template in templates]
            break
    return next(filter(None, (_load(candidate, symbol) for candidate in candidates)), None)


def _load(name: str, symbol: str) -> CorePotential | None:
    if name == NO_POTENTIAL:
        return None
    try:
        if _folded(name).startswith("gth") and not Path(name).is_file():
            data = gto.basis.load_pseudo(name, symbol)
            return CorePotential(name, gto.charge(symbol) - sum(data[0]), True, data)
        data = gto.basis.load_ecp(name, symbol)
    except _NOT_FOUND:
        return None
    return CorePotential(name, data[0], False, data) if data else None


def _folded(name: str) -> str:
    return re.sub(r"[-_ ]", "", name.lower())
