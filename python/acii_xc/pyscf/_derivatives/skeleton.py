"""A local term's second derivatives at a fixed density matrix and a fixed grid.

With ρ^A for the change of the field as atom A moves, v for the potential and f for the kernel,

    ∂²E/∂A∂B = ∫ ρ^A f ρ^B + ∫ v ρ^AB,
    ∂V/∂A = matrix of f ρ^A, plus that of v in moved functions.
"""

import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from pyscf import lib

from ..._base.arrays import Array
from ..integrator._integral import Integral, Spins, largest
from ..integrator.basis import Basis
from ..integrator.blocks import DensityMatrix
from ..integrator.passes import _A_COMPONENT, _piece_size
from .gradient_basis import gradient_basis


class Skeleton(NamedTuple):
    hessian: Array
    """(atom, atom, axis, axis)"""
    matrices: Array
    """(spin, atom, axis, function, function)"""


def skeleton(mol: Any, integral: Integral, spins: Spins) -> Skeleton:
    """`spins` must have their orbitals."""
    result, potential = _through_the_kernel(mol, integral, spins)
    wider, (same, *slopes) = gradient_basis(mol)
    in_wider = replace(integral, basis=copy.copy(integral.basis))
    in_wider.basis.basis = Basis(wider)
    ranges = [slice(first, end) for *_, first, end in mol.aoslice_by_atom()]
    on_atoms = np.zeros((mol.natm, mol.nao))
    for row, own in zip(on_atoms, ranges, strict=True):
        row[own] = 1

    # Two functions move: 2 Σ D_fg ⟨∂f|v|∂g⟩, for f on A and g on B.
    both = np.zeros_like(result.hessian)
    for matrix, given, changes in zip(
        in_wider.matrix_of(potential), spins, result.matrices, strict=True
    ):
        for a, slope in enumerate(slopes):
            half = (slope @ matrix).T
            for b, other in enumerate(slopes):
                both[..., a, b] += 2 * on_atoms @ ((other @ half).T * given.matrix) @ on_atoms.T
            one_moved = (same @ half).T
            for change, own in zip(changes[:, a], ranges, strict=True):
                change[own] -= one_moved[own]
                change[:, own] -= one_moved[own].T
    result.hessian[:] += both

    # One function moves twice. The forces of a density matrix that is shifted along an axis hold
    # that, and the sum of the above over B.
    atoms = np.arange(mol.natm)
    result.hessian[atoms, atoms] -= both.sum(axis=1)
    size = _piece_size(integral.megabytes, _A_COMPONENT * potential[..., 0].size)
    for b, slope in enumerate(slopes):
        shifted = [_shifted(given, same, slope) for given in spins]
        for piece in in_wider.basis.pieces(size, integral.cutoff):
            weighted = potential[..., piece.indices] * integral.weights[piece.indices]
            result.hessian[atoms, atoms, :, b] -= piece._forces(
                shifted, weighted, lib.num_threads()
            )[0]
    return result


def _through_the_kernel(mol: Any, integral: Integral, spins: Spins) -> tuple[Skeleton, Array]:
    """The terms with f, and the potential."""
    components, count = integral.term.components, 3 * mol.natm
    hessian = np.zeros((count, count))
    potential = np.empty((len(spins), components, len(integral.weights)))

    def potentials(piece: Any, chosen: slice, threads: int) -> Array:
        field = piece.densities(spins, components, threads)
        own = integral.term.about(field, integral.quadrature(piece.indices), 2)
        assert own.kernel is not None
        potential[..., piece.indices] = own.potential
        own.kernel *= integral.weights[piece.indices]
        importance = largest(own.kernel) * abs(field).sum(axis=(0, 1))
        moved = piece._displaced(spins, components, threads, importance)
        moved = np.moveaxis(moved, 0, 2).reshape(count, *field.shape)
        changes = own.response(moved[chosen])
        hessian[chosen] += changes.reshape(len(changes), -1) @ moved.reshape(count, -1).T
        return changes

    width = len(spins) * components
    matrices = integral.matrices(count, spins, potentials, 3 * width * (count + width))
    by_atoms = hessian.reshape(mol.natm, 3, mol.natm, 3).transpose(0, 2, 1, 3).copy()
    return Skeleton(
        by_atoms, matrices.reshape(len(spins), mol.natm, 3, mol.nao, mol.nao)
    ), potential


def _shifted(given: DensityMatrix, same: Any, slope: Any) -> DensityMatrix:
    """Σ_i n_i (φ_i ∂φ_i + ∂φ_i φ_i), as a difference of squares."""
    assert given.orbitals is not None and given.occupations is not None
    plain, moved = same.T @ given.orbitals, slope.T @ given.orbitals
    orbitals = np.hstack([plain + moved, plain - moved])
    occupations = np.concatenate([given.occupations, -given.occupations]) / 2
    return DensityMatrix(orbitals * occupations @ orbitals.T, orbitals, occupations)
