"""Energies and potentials from densities alone."""

from .._base.public import listing as _listing
from .base import Grid
from .evaluation import Evaluation, evaluate
from .periodic import PeriodicGrid
from .radial import RadialGrid

__all__ = ["Evaluation", "Grid", "PeriodicGrid", "RadialGrid", "evaluate"]


__dir__ = _listing(__name__, globals())
