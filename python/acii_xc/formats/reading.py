"""Reading a grid from a file of any form."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._base.arrays import Array
from .cube import _read_source as _read_cube
from .data import DENSITY_UNITS, GridData
from .kinds import GRIDS, WAVEFUNCTIONS, kind_of, refuse_other_text
from .npz import read_npz
from .opening import Source, opened
from .table import stream_table
from .table_header import NoHeaderError
from .vasp import read_chgcar
from .xsf import read_xsf, with_fitting_unit


def read_grid(
    path: Path, columns: Sequence[str] | None = None, density_unit: str | None = None
) -> GridData:
    """The file's content decides its form, and failing that its ending.

    `columns` names a table's columns. `density_unit` is for a cube or an XSF file.
    """
    with opened(Path(path)) as source:
        return read_source(source, columns, density_unit)


def read_source(
    source: Source, columns: Sequence[str] | None = None, density_unit: str | None = None
) -> GridData:
    kind = kind_of(source)
    if kind in WAVEFUNCTIONS:
        raise ValueError(f"this is {WAVEFUNCTIONS[kind]}, which holds orbitals and not a grid.")
    if columns is not None and kind != "table":
        raise ValueError(f"--columns is for a text table, and this is {GRIDS[kind]}.")
    if density_unit is not None and kind not in ("cube", "xsf"):
        raise ValueError("--density-unit is for cube and XSF files. Other forms fix their unit.")
    if density_unit not in (None, *DENSITY_UNITS):
        raise ValueError(f"the density's unit is {density_unit!r}. It must be bohr or angstrom.")
    if kind == "npz":
        return read_npz(source.plain)
    if kind == "chgcar":
        return read_chgcar(source)
    if kind == "table":
        return _read_table(source, columns)
    data = _read_cube(source) if kind == "cube" else read_xsf(source)
    if density_unit is None and kind == "xsf":
        return with_fitting_unit(data)
    return data.in_unit(density_unit or "bohr")


def _read_table(source: Source, columns: Sequence[str] | None) -> GridData:
    try:
        with source.stream() as stream:
            return stream_table(stream, columns)
    except NoHeaderError:
        refuse_other_text(source)
        raise


def read_companion(path: Path, grid: GridData, density_unit: str = "bohr") -> Array:
    """The values of a cube or an XSF file that must lie on the same points as `grid`."""
    with opened(path) as source:
        kind = kind_of(source)
        other = read_source(source, None, density_unit if kind in ("cube", "xsf") else None)
        if grid.box is None or other.box is None or other.spin == "polarized":
            raise ValueError("only cube files come in sets. Other forms hold all columns.")
        ours, theirs = (np.vstack([box.cell, box.origin]) for box in (grid.box, other.box))
        if other.shape != grid.shape or not np.allclose(ours, theirs, rtol=1e-4, atol=1e-4):
            raise ValueError("its points are not those of the density.")
        return other.inputs["rho"]


def with_companions(
    data: GridData, down: Path | None, spin_density: Path | None, tau: Sequence[Path]
) -> GridData:
    """Adds the other spin and τ, from files of their own."""
    if down and spin_density:
        raise ValueError("give --down or --spin-density, and not both.")
    if second := down or spin_density:
        if data.spin == "polarized":
            raise ValueError(f"the density holds both spins already, so {second} is one too many.")
        first, other = data.inputs["rho"], read_companion(second, data, data.density_unit)
        spins = (first, other) if down else ((first + other) / 2, (first - other) / 2)
        unpaired = ("its gradient",) * (data.gradient is not None)
        unpaired += ("its Laplacian",) * ("lapl" in data.inputs)
        inputs = {"rho": np.stack(spins, axis=-1)}
        data = replace(data, inputs=inputs, gradient=None, ignored=data.ignored + unpaired)
    if tau:
        if len(tau) != 1 + (data.spin == "polarized"):
            raise ValueError("--tau takes one cube, or two, up and down, for a polarised density.")
        values = np.stack([read_companion(path, data) for path in tau], axis=-1)
        data = replace(data, inputs=data.inputs | {"tau": values.reshape(data.inputs["rho"].shape)})
    return data
