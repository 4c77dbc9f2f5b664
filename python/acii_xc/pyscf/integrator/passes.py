"""Passes over a whole grid, cut to fit in a given memory."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pyscf import lib

from ..._base.arrays import Array
from .blocks import CUTOFF, Blocks, DensityMatrix, Piece, whole_matrices

Potentials = Callable[[Piece, slice, int], Array]
"""Given a piece, some sets and a count of threads, their weighted (set, spin, component, point)."""

_LEAST_MEGABYTES = 16  # PySCF passes what is left of max_memory, which may be less than nothing
_LARGEST_PIECE = 2**15
_LARGEST_PIECE_NUMBERS = 2**23
# Upper bounds on the numbers held: for each point by the functional, for each point and component
# by a set's arrays and their copies, and for each basis function by a thread's block.
_A_POINT, _A_COMPONENT, _A_FUNCTION = 250, 5, 1200


def density_matrix(dm: Any, orbitals: Any = None, occupations: Any = None) -> DensityMatrix:
    """The symmetric part of `dm`, with the orbitals if they do make it.

    PySCF tags a matrix with its orbitals, and the tag outlives a change such as ``dm *= 2``.
    """
    matrix = (np.asarray(dm) + np.asarray(dm).swapaxes(-1, -2).conj()) / 2
    is_usable = np.ndim(occupations) == 1 and np.shape(orbitals) == (len(dm), len(occupations))
    if is_usable and np.isrealobj(orbitals):
        filled = np.asarray(occupations) != 0
        orbitals, occupations = np.asarray(orbitals)[:, filled], np.asarray(occupations)[filled]
        rounding = 1e-14 * (orbitals**2 @ abs(occupations)).max()
        if abs(orbitals * occupations @ orbitals.T - matrix).max() <= rounding:
            return DensityMatrix(matrix, np.ascontiguousarray(orbitals), occupations)
    return DensityMatrix(matrix)


def whole_densities(
    blocks: Blocks,
    matrices: Sequence[DensityMatrix],
    components: int,
    cutoff: float = CUTOFF,
    advance: Callable[[int], object] | None = None,
) -> Array:
    """(matrix, component, point). `advance` is told of each count of points that is done."""
    fields = np.empty((len(matrices), components, blocks.points))
    for piece in blocks.pieces(_LARGEST_PIECE, cutoff):
        fields[..., piece.indices] = piece.densities(matrices, components, lib.num_threads())
        if advance:
            advance(len(piece.indices))
    return fields


def potential_matrices(
    blocks: Blocks,
    shape: tuple[int, int, int],
    potentials: Potentials,
    cutoff: float,
    megabytes: float,
    held_a_point: int = 0,
) -> Array:
    """(spin, set, function, function), for potentials whose `shape` is (set, spin, component).

    Half of the memory is for the threads' own matrices, and half for a piece's arrays. The result
    does not count. `held_a_point` counts further numbers that `potentials` needs.
    """
    sets, spins, components = shape
    matrices = blocks._zeros(spins, sets)
    size, half = matrices.shape[-1], _numbers_in(megabytes) / 2
    a_matrix = matrices[0, 0].nbytes // 8
    a_set, a_thread = spins * a_matrix, a_matrix + _A_FUNCTION * size
    threads = int(np.clip(half // (a_thread + 2 * a_set), 1, lib.num_threads()))
    group = int(np.clip((half / threads - a_thread) // (2 * a_set), 1, sets))
    points = _piece_size(megabytes, _A_COMPONENT * group * spins * components + held_a_point)

    for first in range(0, sets, group):
        chosen = slice(first, min(first + group, sets))
        halves = blocks._zeros(threads, (chosen.stop - first) * spins)
        for piece in blocks.pieces(points, cutoff):
            own = potentials(piece, chosen, threads)
            piece.add_matrices(own.reshape(-1, components, own.shape[-1]), halves)
        whole = whole_matrices(halves)
        matrices[:, chosen] = whole.reshape(-1, spins, *whole.shape[1:]).swapaxes(0, 1)
    return matrices


def _piece_size(megabytes: float, numbers_a_point: int) -> int:
    """The points that fit in half of the memory, and that still suit the processor's caches."""
    numbers = min(_numbers_in(megabytes) / 2, _LARGEST_PIECE_NUMBERS)
    return int(min(numbers // (_A_POINT + numbers_a_point), _LARGEST_PIECE))


def _numbers_in(megabytes: float) -> float:
    return max(megabytes, _LEAST_MEGABYTES) * 1e6 / 8
