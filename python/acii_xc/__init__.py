"""Adiabatic-connection and Yukawa exchange-correlation functionals, as SIMD kernels."""

from . import yukawa
from ._checks.checking import check_derivatives
from ._library.catalog import KernelInfo, available, info
from ._library.native import instruction_sets
from ._library.user_kernels import compile
from .functional import Functional, compute_many
from .grids import PeriodicGrid, RadialGrid, evaluate
from .interpolation import Interpolation
from .pylibxc import LibXCFunctional

__version__ = "0.1.0"

__all__ = [
    "Functional",
    "Interpolation",
    "KernelInfo",
    "LibXCFunctional",
    "PeriodicGrid",
    "RadialGrid",
    "available",
    "check_derivatives",
    "compile",
    "compute_many",
    "evaluate",
    "info",
    "instruction_sets",
    "yukawa",
]
