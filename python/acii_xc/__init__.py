"""Adiabatic-connection and Yukawa exchange-correlation functionals, as SIMD kernels."""

from . import _former

# isort: split
from . import yukawa
from ._base.version import __version__
from ._checks.checking import check_derivatives
from ._library.catalog import KernelInfo, available, info
from ._library.native import instruction_sets
from ._library.user_kernels import compile
from .functional import Functional, compute_many
from .grids import PeriodicGrid, RadialGrid, evaluate
from .interpolation import Interpolation
from .pylibxc import LibXCFunctional

__all__ = [
    "Functional",
    "Interpolation",
    "KernelInfo",
    "LibXCFunctional",
    "PeriodicGrid",
    "RadialGrid",
    "__version__",
    "available",
    "check_derivatives",
    "compile",
    "compute_many",
    "evaluate",
    "info",
    "instruction_sets",
    "yukawa",
]

__getattr__ = _former.lookup(__name__)
