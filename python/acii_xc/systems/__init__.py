"""Test systems: atoms, jellium spheres, Hooke's atom, uniform gases and the quasi-2D well."""

from importlib.util import find_spec

from .._base.extras import install_hint
from .._base.public import listing as _listing

if find_spec("scipy") is None:
    raise ImportError(f"acii_xc.systems needs SciPy. {install_hint('atoms')}")

from .gases import uniform_gas_2d, uniform_gas_3d
from .hooke import HookeAtom
from .quantum_well import QuantumWell
from .solution import Level, Solution, SphericalDensity
from .spheres import LDA, atom, in_potential, jellium

__all__ = [
    "LDA",
    "HookeAtom",
    "Level",
    "QuantumWell",
    "Solution",
    "SphericalDensity",
    "atom",
    "in_potential",
    "jellium",
    "uniform_gas_2d",
    "uniform_gas_3d",
]


__dir__ = _listing(__name__, globals())
