"""Grids with their densities, in files."""

from pathlib import Path

from .data import GridData
from .npz import read_npz, write_npz

WATER = Path(__file__).parent.parent / "data" / "water.npz"
"""A small real grid. scripts/make_water_grid.py made it."""

__all__ = ["WATER", "GridData", "read_npz", "write_npz"]
