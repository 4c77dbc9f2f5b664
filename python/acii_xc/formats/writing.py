"""Writing a grid and its outputs, in the form that the file's ending names."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._base.arrays import Array
from .._base.files import require_writable
from .._base.suggest import nearest
from . import names
from .cube import CUBE_SUFFIXES, write_cube
from .data import GridData
from .npz import write_npz
from .table import TABLE_SUFFIXES, write_table


def check_output(path: Path, grid: GridData | None = None) -> None:
    """What can be known before any work is done. None stands for points without a cell."""
    known = (".npz", *CUBE_SUFFIXES, *TABLE_SUFFIXES)
    if path.suffix.lower() not in known:
        raise ValueError(f"cannot tell what to write to {path}. End it in {', '.join(known)}.")
    if path.suffix.lower() in CUBE_SUFFIXES and not (grid and grid.box):
        raise ValueError(f"cannot write {path}: the points do not fill a cell. Write a table.")
    require_writable(path)


def write_grid(
    path: Path, grid: GridData, outputs: Mapping[str, Array], fields: Sequence[str] = ()
) -> None:
    """The grid with all `outputs`, or with those arrays or columns of them that `fields` names."""
    check_output(path, grid)
    suffix, axes = path.suffix.lower(), len(grid.shape)

    def as_columns(arrays: Mapping[str, Array]) -> dict[str, Array]:
        return {k: c for n, a in arrays.items() for k, c in names.columns(n, a, axes).items()}

    offered = {**outputs, **as_columns(outputs)}
    for name in fields:
        if name not in offered:
            raise ValueError(f"there is no output {name!r}. {nearest(name, offered)}")
    chosen = {name: offered[name] for name in fields} or dict(outputs)
    if grid.box and suffix in CUBE_SUFFIXES:
        if not fields and "potential" in outputs:
            chosen = {"potential": outputs["potential"]}
        first, *more = as_columns(chosen).items()
        if more:
            choices = ", ".join(as_columns(outputs))
            raise ValueError(f"a cube holds one field. Choose it with --field, from {choices}.")
        write_cube(path, grid.box, *first)
    elif suffix == ".npz":
        write_npz(path, (vars(grid.box) if grid.box else {}) | grid.arrays() | chosen)
    else:
        if grid.box:
            weights = np.full(grid.shape, grid.box.volume / np.prod(grid.shape))
            grid = replace(grid, positions=grid.box.positions(grid.shape), weights=weights)
        write_table(path, as_columns(grid.arrays() | chosen))
