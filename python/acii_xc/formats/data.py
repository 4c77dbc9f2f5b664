"""What a grid file holds, whatever its form."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from .._base.arrays import Array, Shape
from . import names

BOHR_IN_ANGSTROM = 0.529177210903
DENSITY_UNITS = {"bohr": 1.0, "angstrom": BOHR_IN_ANGSTROM**3}
"""For a density in electrons per cubic unit, the factor that makes it per cubic bohr."""
FORMAT_VERSION = 1
STAMP = f"acii-xc format_version {FORMAT_VERSION}"
"""In the first line of the text files that we write."""


def check_version(version: object) -> None:
    if version != FORMAT_VERSION:
        raise ValueError(
            f"its format_version is {version}, so a newer acii-xc wrote it. Upgrade to read it."
        )


def check_stamp(text: str) -> None:
    if stamp := re.search(r"acii-xc format_version (\d{1,9})", text[:200], re.I):
        check_version(int(stamp[1]))


@dataclass(frozen=True)
class Box:
    """Where a uniform grid lies, in bohr."""

    cell: Array
    origin: Array
    atoms: Array
    """Rows of atomic number, charge, x, y, z."""

    @property
    def volume(self) -> float:
        return abs(float(np.linalg.det(self.cell)))

    def positions(self, shape: Shape) -> dict[str, Array]:
        points = self.origin + np.moveaxis(np.indices(shape), 0, -1) / shape @ self.cell
        return dict(zip(names.AXES, np.moveaxis(points, -1, 0), strict=True))


@dataclass(frozen=True)
class GridData:
    shape: Shape
    """Of the points."""
    inputs: dict[str, Array]
    """Laid out for `Functional.compute`."""
    weights: Array | None = None
    gradient: Array | None = None
    """(component, *rho's shape), with three components, or one along the radius."""
    positions: dict[str, Array] = field(default_factory=dict)
    """Any of x, y, z and r."""
    box: Box | None = None
    ignored: tuple[str, ...] = ()
    """The file's other columns or arrays."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the file was read, in whole sentences."""
    isolated: bool = False
    """Does the file say that its box holds one molecule, and is not a crystal's cell?"""
    is_closed: bool = False
    """Did a program write it that repeats a cell's first planes at its end?"""
    density_unit: str = "bohr"
    """The length whose cube the file's density was per. `inputs` are in atomic units."""

    @property
    def spin(self) -> str:
        return "unpolarized" if self.inputs["rho"].shape == self.shape else "polarized"

    @property
    def density(self) -> Array:
        """The total, with negative values taken as 0, as the kernels take them."""
        return self.over_spins(np.maximum(self.inputs["rho"], 0))

    def in_unit(self, density_unit: str) -> "GridData":
        """For a density that was read as it stands, and is per cubic `density_unit`."""
        if density_unit == "bohr":
            return self
        if self.gradient is not None:
            raise ValueError("a cube that holds the gradient too must be in atomic units.")
        inputs = {"rho": self.inputs["rho"] * DENSITY_UNITS[density_unit]}
        return replace(self, inputs=inputs, density_unit=density_unit)

    def noting(self, *notes: str) -> "GridData":
        return replace(self, notes=self.notes + notes)

    def over_spins(self, array: Array) -> Array:
        return array if self.spin == "unpolarized" else array.sum(axis=-1)

    def arrays(self) -> dict[str, Array]:
        """What was read at the points, under names that read back the same."""
        arrays = dict(self.positions)
        if self.weights is not None:
            arrays["weights"] = self.weights
        y_is_taken = self.box or self.positions.keys() & {"x", "z"}
        for name, array in self.inputs.items():
            arrays["yukawa_y" if name == "y" and y_is_taken else name] = array
        if self.gradient is not None:
            axes = names.AXES if len(self.gradient) == 3 else ("",)
            for axis, component in zip(axes, self.gradient, strict=True):
                by_spin = names.columns("grad", component, len(self.shape))
                arrays |= {names.joined(name, axis): a for name, a in by_spin.items()}
        return arrays
