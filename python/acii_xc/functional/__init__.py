"""The thin API: kernels, and weighted sums of them, evaluated point by point."""

from .pointwise import Functional, compute_many

__all__ = ["Functional", "compute_many"]
