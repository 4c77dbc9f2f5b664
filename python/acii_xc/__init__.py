"""Adiabatic-connection and Yukawa exchange-correlation functionals, as SIMD kernels."""

from . import yukawa
from .catalog import KernelInfo, available, info
from .checking import check_derivatives
from .functional import Functional, compute_many
from .grids import PeriodicGrid, RadialGrid, evaluate
from .interpolation import Interpolation
from .native import instruction_sets
from .pylibxc import LibXCFunctional
from .user_kernels import compile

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
