"""Adiabatic-connection and Yukawa exchange-correlation functionals, as SIMD kernels."""

from .catalog import KernelInfo, available, info
from .functional import Functional, compute_many
from .native import instruction_sets

__version__ = "0.1.0"

__all__ = ["Functional", "KernelInfo", "available", "compute_many", "info", "instruction_sets"]
