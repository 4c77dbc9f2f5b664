"""Reading a grid from a file of any form."""

from pathlib import Path

import numpy as np

from .._base.arrays import Array
from .._base.text import decode
from .cube import CUBE_SUFFIXES, looks_like_cube, read_cube
from .data import GridData
from .npz import read_npz
from .table import TABLE_SUFFIXES, read_table


def read_grid(path: Path) -> GridData:
    """The file's ending decides its form, and failing that its content."""
    suffix = path.suffix.lower()
    try:
        data = b"" if suffix == ".npz" else path.read_bytes()
        if suffix == ".npz" or data.startswith(b"PK\x03\x04"):
            return read_npz(path)
        text = decode(data)
        if not text.strip():
            raise ValueError("the file is empty.")
        if "\0" in text[:4096]:
            raise ValueError("this is neither text nor a .npz archive. Is it compressed?")
        if suffix in CUBE_SUFFIXES or (suffix not in TABLE_SUFFIXES and looks_like_cube(text)):
            return read_cube(text)
        return read_table(text)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def read_companion(path: Path, grid: GridData) -> Array:
    """The values of a cube that must lie on the same points as `grid`."""
    other = read_grid(path)
    if grid.box is None or other.box is None or other.spin == "polarized":
        raise ValueError(f"{path}: only cube files come in sets. Other forms hold all columns.")
    ours, theirs = (np.vstack([box.cell, box.origin]) for box in (grid.box, other.box))
    if other.shape != grid.shape or not np.allclose(ours, theirs, rtol=1e-4, atol=1e-4):
        raise ValueError(f"{path}: its points are not those of the density.")
    return other.inputs["rho"]
