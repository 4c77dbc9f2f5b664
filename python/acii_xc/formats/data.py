"""What a grid file holds, whatever its form."""

import re
from dataclasses import dataclass, field

import numpy as np

from .._base.arrays import Array, Shape
from . import names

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

    @property
    def spin(self) -> str:
        return "unpolarized" if self.inputs["rho"].shape == self.shape else "polarized"

    @property
    def density(self) -> Array:
        """The total, with negative values taken as 0, as the kernels take them."""
        return self.over_spins(np.maximum(self.inputs["rho"], 0))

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
