"""Energies and potentials from densities alone."""

from .base import Grid
from .evaluation import Evaluation, evaluate
from .periodic import PeriodicGrid
from .radial import RadialGrid

__all__ = ["Evaluation", "Grid", "PeriodicGrid", "RadialGrid", "evaluate"]
