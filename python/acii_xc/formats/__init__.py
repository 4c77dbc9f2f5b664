"""Grids with their densities, in files: .npz archives, Gaussian cubes and text tables."""

from pathlib import Path

from .data import GridData
from .npz import write_npz
from .reading import read_companion, read_grid
from .writing import check_output, write_grid

WATER = Path(__file__).parent.parent / "data" / "water.npz"
"""A small real grid. scripts/make_water_grid.py made it."""

__all__ = [
    "WATER",
    "GridData",
    "check_output",
    "read_companion",
    "read_grid",
    "write_grid",
    "write_npz",
]
