"""Adiabatic-connection and Yukawa exchange-correlation functionals, as SIMD kernels."""

from .catalog import KernelInfo, available, info
from .checking import check_derivatives
from .functional import Functional, compute_many
from .native import instruction_sets
from .user_kernels import compile

__version__ = "0.1.0"

__all__ = [
    "Functional",
    "KernelInfo",
    "available",
    "check_derivatives",
    "compile",
    "compute_many",
    "info",
    "instruction_sets",
]
