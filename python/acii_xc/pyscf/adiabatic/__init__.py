"""Adiabatic-connection energies of molecules. See docs/interpolations.md."""

from ..._base.public import listing as _listing
from .driver import OrbitalWarning, acii
from .fragments import Interaction, acii_interaction
from .oep import OepSettings
from .orbitals import ConvergenceError
from .result import AciiResult

__all__ = [
    "AciiResult",
    "ConvergenceError",
    "Interaction",
    "OepSettings",
    "OrbitalWarning",
    "acii",
    "acii_interaction",
]


__dir__ = _listing(__name__, globals())
