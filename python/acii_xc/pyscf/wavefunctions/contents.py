"""What a wavefunction file states, before any of it is checked."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..._base.arrays import Array
from ..densities import Orbitals


class Shell(NamedTuple):
    """Its functions are in PySCF's order, and each is made of normalised primitives."""

    atom: int
    ell: int
    is_pure: bool
    exponents: tuple[float, ...]
    weights: tuple[float, ...]

    @property
    def size(self) -> int:
        return 2 * self.ell + 1 if self.is_pure else (self.ell + 1) * (self.ell + 2) // 2

    def in_pyscfs_format(self) -> list[Any]:
        return [self.ell, *map(list, zip(self.exponents, self.weights, strict=True))]


class Nuclei(NamedTuple):
    numbers: list[int]
    """Atomic numbers, with 0 for a centre that is no element."""
    charges: list[float]
    """Less the electrons of any core potential, and 0 for a ghost."""
    positions: Array
    """In bohr."""


class Matrices(NamedTuple):
    """A density as matrices over the file's functions."""

    method: str
    total: Array
    spin: Array | None


@dataclass
class Contents:
    nuclei: Nuclei
    shells: list[Shell]
    orbitals: list[Orbitals]
    """One set that holds both spins, or one for each. Their rows follow `shells`."""
    electrons: float | None = None
    """This and the next two are what the file says in words, apart from its occupations."""
    charge: float | None = None
    unpaired: int | None = None
    scf: Matrices | None = None
    correlated: Matrices | None = None
    is_uncontracted: bool = False
    """Does the format replace the calculation's basis by its primitives?"""
    potentials: dict[int, tuple[str, Any]] = field(default_factory=dict)
    """By atom: ``"ecp"`` or ``"pseudo"``, and the potential in PySCF's format."""
    notes: list[str] = field(default_factory=list)
    _cell: Array | None = None
    """The lattice vectors as rows, in bohr, if the orbitals are a crystal's at the Γ point."""
    _correlated_unpaired: int | None = None
    """`unpaired` for the `correlated` density, which may be of another state."""
