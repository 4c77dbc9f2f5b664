"""A PySCF molecule for a file's shells, and the file's functions in terms of that molecule's."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from pyscf import gto
from scipy import sparse

from ..._base.arrays import Array
from ..._base.elements import SYMBOLS
from .contents import Nuclei, Shell

_HIGHEST_L = 7


class Basis:
    """PySCF's functions are all pure or all Cartesian, and a file may mix the two kinds."""

    def __init__(self, nuclei: Nuclei, shells: Sequence[Shell], cell: Array | None = None) -> None:
        check_shells(nuclei, shells)
        kinds = {shell.is_pure for shell in shells if shell.ell > 1}
        self.is_mixed = len(kinds) == 2
        is_cartesian = False in kinds
        # PySCF sorts an atom's shells by l, and otherwise keeps their order.
        order = sorted(range(len(shells)), key=lambda k: shells[k][:2])
        self.mol = _molecule(nuclei, [shells[k] for k in order], is_cartesian, cell)
        blocks = [sparse.coo_array(_block(shells[k], is_cartesian)) for k in order]
        starts = np.cumsum([0, *(shell.size for shell in shells)])
        columns = np.concatenate([np.arange(starts[k], starts[k + 1]) for k in order])
        self._matrix = sparse.block_diag(blocks, format="csc")[:, np.argsort(columns)]

    def convert(self, coefficients: Array) -> Array:
        """From rows of the file's functions to rows of the molecule's."""
        return np.asarray(self._matrix @ coefficients)

    def convert_matrix(self, density: Array) -> Array:
        return self.convert(self.convert(density).T)

    @cached_property
    def overlap(self) -> Array:
        """Of the molecule's functions."""
        integral = self.mol.pbc_intor if _is_cell(self.mol) else self.mol.intor
        return np.asarray(integral("int1e_ovlp", hermi=1))

    def own_overlap(self) -> Array:
        """Of the file's functions."""
        return np.asarray(self._matrix.T @ (self._matrix.T @ self.overlap).T)


def _is_cell(mol: Any) -> bool:
    return hasattr(mol, "lattice_vectors")


def check_shells(nuclei: Nuclei, shells: Sequence[Shell]) -> None:
    if not shells or not np.isfinite(nuclei.positions).all():
        raise ValueError("it has no basis functions, or a position that is not finite.")
    for shell in shells:
        if not 0 <= shell.atom < len(nuclei.numbers):
            raise ValueError(f"it has functions on atom {shell.atom + 1}, which it does not list.")
        is_sound = min(shell.exponents, default=0) > 0 and any(shell.weights)
        if not (is_sound and np.isfinite(shell[3:]).all() and 0 <= shell.ell <= _HIGHEST_L):
            raise ValueError(
                f"a shell of atom {shell.atom + 1} has no weight, an exponent that is not "
                f"positive, or an l above {_HIGHEST_L}."
            )


def _molecule(
    nuclei: Nuclei, shells: Sequence[Shell], is_cartesian: bool, cell: Array | None
) -> Any:
    """Without core potentials, so its count of electrons means nothing."""
    by_atom: list[list[Shell]] = [[] for _ in nuclei.numbers]
    for shell in shells:
        by_atom[shell.atom].append(shell._replace(atom=0))
    labels: dict[tuple[str, tuple[Shell, ...]], str] = {}
    atoms = []
    for number, charge, position, own in zip(*nuclei, by_atom, strict=True):
        symbol = ("" if charge else "GHOST-") + SYMBOLS[number - 1] if number else "X"
        # Atoms of one element may have different bases, and then need labels of their own.
        earlier = sum(symbol == other for other, _ in labels)
        atoms.append(
            (labels.setdefault((symbol, tuple(own)), f"{symbol}{earlier or ''}"), position)
        )
    basis = {
        label: [shell.in_pyscfs_format() for shell in own] for (_, own), label in labels.items()
    }
    mol = gto.Mole()
    if cell is not None:
        from pyscf.pbc.gto import Cell

        mol = Cell(a=cell * np.sign(np.linalg.det(cell)))  # PySCF wants it right-handed
    mol.set(atom=atoms, basis=basis, unit="bohr", cart=is_cartesian, spin=None, verbose=0)
    with np.errstate(all="ignore"):  # in a cell's estimate of a mesh, which we do not use
        return mol.build(dump_input=False, parse_arg=False)


def _norm(shell: Shell) -> float:
    exponents, weights = np.array(shell.exponents), np.array(shell.weights)
    means = 2 * np.sqrt(np.outer(exponents, exponents)) / np.add.outer(exponents, exponents)
    return float(np.sqrt(weights @ means ** (shell.ell + 1.5) @ weights))


def _block(shell: Shell, is_cartesian: bool) -> Array:
    """PySCF normalises each contraction, and a file need not."""
    norm = _norm(shell)
    if not is_cartesian or shell.ell < 2:
        return np.asarray(norm * np.eye(shell.size))
    if shell.is_pure:
        return np.asarray(norm * gto.cart2sph(shell.ell, normalized="sp"))
    return np.asarray(norm * np.diag(1 / cartesian_norms(shell.ell)))


@cache
def cartesian_norms(ell: int) -> Array:
    """Those of PySCF's Cartesian functions, which are not 1 from d on."""
    one = gto.M(atom="He", basis={"He": [[ell, [1.0, 1.0]]]}, cart=True, verbose=0)
    return np.asarray(np.sqrt(one.intor("int1e_ovlp").diagonal()))
