"""XCrySDen's XSF files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.arrays import Array, Shape
from .._base.warn import warn
from . import numerals
from .ase_atoms import atom_rows, through_ase
from .assembly import assemble
from .data import BOHR_IN_ANGSTROM, DENSITY_UNITS, GridData
from .electrons import electrons_in, fits_atoms, neutral_counts
from .opening import Source, require_extra, rewritten
from .repairs import closed_axes, drop_last_planes

_KEYWORD = re.compile(
    r"(PRIMVEC|CONVVEC|PRIMCOORD|CONVCOORD|ATOMS|ANIMSTEPS|DIM-GROUP|CRYSTAL|SLAB|POLYMER|MOLECULE"
    r"|(?:BEGIN_|END_)?(?:BLOCK_)?DATAGRID_?[23]D|RECIP-\w+|WIGNER-\w+|BRILLOUIN-\w+|FRAMES)",
    re.IGNORECASE,
)
_GRID_START = re.compile(r"(BEGIN_)?DATAGRID_?3D")
_SAME_VECTOR = 1e-4  # as a share of the lattice's


def read_xsf(source: Source) -> GridData:
    """With the density as it stands in the file, which does not say its unit."""
    require_extra("an XSF file", "ase")
    from ase.io.xsf import read_xsf as ase_reader

    with (
        rewritten(_strict_lines(source)) as tidied,
        open(tidied, encoding="ascii") as stream,
        through_ase("this XSF file"),
    ):
        values, origin, span, atoms = ase_reader(stream, read_data=True)
    if not np.isfinite(values).all() or min(values.shape) < 2:
        raise ValueError("its grid needs finite values, and two points or more along each axis.")

    is_crystal, covered = bool(atoms.pbc.any()), None
    if is_crystal and (covered := _covered_cell(span, values.shape, atoms)) is None:
        warn(f"the grid of {source.path} is not a whole cell, but is taken as periodic.")
    # The format has the vectors reach the last point, which in a crystal repeats the first.
    is_closed = covered is span and len(closed_axes(values)) == 3
    counts = np.array(values.shape)[:, None]
    cell = span * counts / (counts - 1) if covered is None or is_closed else covered
    arrays = {
        "rho": values,
        "atoms": atom_rows(atoms if covered is None else _filling(covered, atoms)),
    }
    data = assemble(arrays | {"cell": cell / BOHR_IN_ANGSTROM, "origin": origin / BOHR_IN_ANGSTROM})
    if is_closed:
        return drop_last_planes(data, [0, 1, 2])
    if covered is not None:
        return data.noting("The grid does not repeat its first planes, and is taken as one cell.")
    return replace(data, isolated=not is_crystal)


def _covered_cell(span: Array, shape: Shape, atoms: Any) -> Array | None:
    """The lattice vectors that a grid covers. Writers end its own there, or a step to one side."""
    counts = np.array(shape)[:, None]
    readings = (span, span * counts / (counts - 1), span * counts / (counts + 1))
    return next((cell for cell in readings if _multiples(cell, atoms) is not None), None)


def with_fitting_unit(data: GridData) -> GridData:
    """Programs write XSF densities per cubic bohr or ångström. The atoms' electrons tell which."""
    assert data.box
    counts = {unit: electrons_in(data) * factor for unit, factor in DENSITY_UNITS.items()}
    fitting = [unit for unit, count in counts.items() if fits_atoms(count, data.box)]
    if fitting:
        # Both can fit: 8 electrons in one unit are 53.99 in the other.
        unit = min(fitting, key=lambda unit: abs(counts[unit] / round(counts[unit]) - 1))
        return data.in_unit(unit).noting(
            f"The density is taken as per cubic {unit}, since it then holds {counts[unit]:.2f} "
            "electrons, which fits the atoms."
        )
    neutral = neutral_counts(data.box)
    unit = min(counts, key=lambda u: min((abs(counts[u] / n - 1) for n in neutral), default=0))
    warn(
        f"an XSF file does not say its density's unit, and the atoms do not show it. Per cubic "
        f"bohr this one holds {counts['bohr']:.3f} electrons, and per cubic ångström "
        f"{counts['angstrom']:.3f}. It is taken as per cubic {unit}: see --density-unit."
    )
    return data.in_unit(unit)


def _multiples(vectors: Array, atoms: Any) -> Array | None:
    """The `vectors` as whole multiples of the lattice's, if they are such."""
    with through_ase("the cell of this XSF file"):
        multiples = vectors @ np.linalg.inv(atoms.cell[:])
    return multiples.round() if abs(multiples - multiples.round()).max() < _SAME_VECTOR else None


def _filling(span: Array, atoms: Any) -> Any:
    """The atoms of a grid that may span several cells."""
    from ase.build import make_supercell

    multiples = _multiples(span, atoms)
    if multiples is None or not 1.5 < abs(volume := np.linalg.det(multiples)) < 1e3:
        return atoms
    return make_supercell(atoms, np.sign(volume) * multiples)


def _strict_lines(source: Source) -> Iterator[str]:
    """The file in the one dialect that ASE reads. ABINIT's and Quantum ESPRESSO's differ."""
    sections: dict[str, list[str]] = {}
    current: list[str] | None = []
    grids, has_ended = 0, False
    for number, raw in enumerate(source.lines(), 1):
        line = raw.partition("#")[0].strip()
        if keyword := _KEYWORD.match(line):
            name, has_ended = keyword[0].upper(), has_ended or current is None
            current = sections[name] = []
            if _GRID_START.fullmatch(name):
                grids, current = grids + 1, None
                yield from _head(sections, grids)
        elif line and current is None:
            yield " ".join(numerals.plain_words(line, number))
        elif line and current is not None:
            symbol, *rest = line.split()
            current.append(" ".join([symbol, *map(numerals.as_c, rest[:3])]))
    if not grids:
        raise ValueError("this XSF file has no DATAGRID_3D, so it holds no density.")
    if not has_ended:
        raise ValueError("the file is cut short: its grid has no END_DATAGRID_3D.")
    yield "END_DATAGRID_3D"


def _head(sections: dict[str, list[str]], grids: int) -> Iterator[str]:
    if grids > 1:
        raise ValueError(
            "this XSF file holds several grids. Save each in a file of its own; "
            "--down and --spin-density take a second one."
        )
    if "PRIMVEC" in sections and "MOLECULE" not in sections:
        vectors = (numerals.as_c(line) for line in sections["PRIMVEC"])
        atoms = sections.get("PRIMCOORD", [])[1:] or sections.get("ATOMS") or ["0 0 0 0"]
        yield from ("CRYSTAL", "PRIMVEC", *vectors, "PRIMCOORD", f"{len(atoms)} 1", *atoms)
    else:
        atoms = sections.get("ATOMS") or sections.get("PRIMCOORD", [])[1:] or ["0 0 0 0"]
        yield from ("ATOMS", *atoms)
    yield from ("BEGIN_BLOCK_DATAGRID_3D", "density", "BEGIN_DATAGRID_3D")
