"""A molecular grid in compact blocks, and the two maps between it and the basis."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Array
from ..._library.native import DOUBLES, call, ffi, lib
from .basis import Basis

BLOCK: int = lib.ACII_XC_GRID_BLOCK
CUTOFF = 1e-13
"""PySCF's own, for a product of two basis functions."""


class DensityMatrix(NamedTuple):
    """A symmetric matrix, or its orbitals (one a column). Given both, the cheaper is used."""

    matrix: Array | None
    orbitals: Array | None = None
    occupations: Array | None = None


class Piece:
    """Some blocks. A field on them has the axes (set, component, point), in the order of `indices`.

    Its components are the first 1, 4, 5 or 6 of n, ∇n, τ and ∇²n.
    """

    def __init__(self, basis: Basis, xyz: Array, indices: NDArray[np.intp], cutoff: float) -> None:
        self._basis, self._xyz, self.indices, self._cutoff = basis, xyz, indices, cutoff
        self._loops = ffi.new("acii_xc_orbital_loops *")
        call(lib.acii_xc_orbitals_choose_loops, self._loops)
        self._moving_loops = ffi.new("acii_xc_private_loops *")
        call(lib.acii_xc_private_choose_loops, self._moving_loops)

    def densities(
        self,
        matrices: Sequence[DensityMatrix],
        components: int,
        threads: int,
        importance: Array | None = None,
    ) -> Array:
        """With an `importance` for each point, the error is absolute, in the sum so weighted."""
        fields = np.empty((len(matrices), components, BLOCK * len(self._xyz)))
        given, _arrays = _in_c(matrices)
        weights = _doubles(None if importance is None else self._padded(importance))
        arguments = len(matrices), given, weights, _doubles(fields)
        loop = partial(self._loops.densities, self._basis.pointer)
        self._run(loop, components, threads, lambda _: arguments)
        return fields[..., : len(self.indices)]

    def add_matrices(self, potentials: Array, halves: Array) -> None:
        """`potentials` includes the weights. `halves` is for `whole_matrices`, with the axes
        (thread, set, function, function).
        """
        fields = _doubles(self._padded(potentials))
        sets, components = potentials.shape[:2]
        own = [_doubles(half) for half in halves]
        loop = partial(self._loops.matrices, self._basis.pointer)
        self._run(loop, components, len(own), lambda i: (sets, fields, own[i]))

    def _forces(
        self, matrices: Sequence[DensityMatrix], potentials: Array, threads: int
    ) -> tuple[Array, Array]:
        """The derivatives of Σ `potentials` × fields as each atom moves its functions.

        They are summed over the points, (atom, axis), and over the atoms, (axis, point).
        """
        by_atom = np.zeros((threads, len(self._basis._owners), 3))
        by_point = np.zeros((3, BLOCK * len(self._xyz)))
        shared = {"potentials": self._padded(potentials), "by_point": by_point}
        jobs = [shared | {"by_atom": own} for own in by_atom]
        self._displace(matrices, potentials.shape[1], abs(potentials).sum(axis=(0, 1)), jobs)
        whole = np.zeros((self._basis._atom_count, 3))
        whole[self._basis._owners] = by_atom.sum(axis=0)
        return whole, by_point[:, : len(self.indices)]

    def _displaced(
        self, matrices: Sequence[DensityMatrix], components: int, threads: int, importance: Array
    ) -> Array:
        """The derivatives of the fields themselves: (set, atom, axis, component, point)."""
        owners, count = self._basis._owners, self._basis._atom_count
        fields = np.zeros((len(matrices), len(owners), 3, components, BLOCK * len(self._xyz)))
        self._displace(matrices, components, importance, [{"fields": fields}] * threads)
        if len(owners) < count:
            own, fields = fields, np.zeros((len(matrices), count, *fields.shape[2:]))
            fields[:, owners] = own
        return fields[..., : len(self.indices)]

    def _displace(
        self,
        matrices: Sequence[DensityMatrix],
        components: int,
        importance: Array,
        jobs: Sequence[dict[str, Array]],
    ) -> None:
        given, _arrays = _in_c(matrices)
        shared = {"sets": len(matrices), "matrices": given}
        shared["importance"] = _doubles(self._padded(importance))
        members = [shared | {name: _doubles(a) for name, a in job.items()} for job in jobs]
        own = [ffi.new("acii_xc_private_displacements *", each) for each in members]
        loop = partial(self._moving_loops.displacements, self._basis.pointer)
        self._run(loop, components, len(jobs), lambda thread: [own[thread]])

    def _add_rotated(
        self,
        kernel: Array,
        importance: Array,
        orbitals: Sequence[Array],
        changes: Sequence[Array],
        results: Sequence[Sequence[Array]],
    ) -> None:
        """As ``acii_xc_private_rotations``. Each thread has its own `results`."""
        shared = {"spins": len(orbitals), "sets": len(changes[0])}
        arrays = {
            "counts": [own.shape[1] for own in orbitals],
            "kernel": _doubles(self._padded(kernel)),
            "importance": _doubles(self._padded(importance)),
            "orbitals": [*map(_doubles, orbitals)],
            "changes": [*map(_doubles, changes)],
        }
        members = [shared | arrays | {"results": [*map(_doubles, own)]} for own in results]
        jobs = [ffi.new("acii_xc_private_rotations *", each) for each in members]
        loop = partial(self._moving_loops.rotations, self._basis.pointer)
        self._run(loop, kernel.shape[1], len(jobs), lambda thread: [jobs[thread]])

    def _partition(
        self, centres: Array, adjustments: Array, owners: Array, values: Array, threads: int
    ) -> tuple[Array, Array, Array]:
        """Becke's share of each point's owner, and as `_forces` for Σ `values` × shares."""
        shares, by_atom = self._padded(0 * values), np.zeros((threads, *centres.shape))
        by_point = np.zeros((3, len(shares)))
        inputs = centres, adjustments, self._padded(owners), self._padded(values)
        members = [[*map(_doubles, (*inputs, shares, own, by_point))] for own in by_atom]
        jobs = [ffi.new("acii_xc_private_partition *", [len(centres), *own]) for own in members]
        self._run(self._moving_loops.partition, 1, threads, lambda thread: [jobs[thread]])
        return shares[: len(values)], by_atom.sum(axis=0), by_point[:, : len(values)]

    def _padded(self, field: Array) -> Array:
        padded = np.zeros((*field.shape[:-1], BLOCK * len(self._xyz)))
        padded[..., : len(self.indices)] = field
        return padded

    def _run(
        self, loop: Any, components: int, threads: int, arguments: Callable[[int], Sequence[Any]]
    ) -> None:
        """Neighbouring blocks cost about the same, so the threads take them in turn."""
        xyz, threads = _doubles(self._xyz), min(threads, len(self._xyz))

        def run(thread: int) -> None:
            share = len(self._xyz), thread, threads, xyz, components, self._cutoff
            call(loop, ffi.new("acii_xc_blocks *", share), *arguments(thread))

        with ThreadPoolExecutor(threads) as pool:
            others = pool.map(run, range(1, threads))
            run(0)
            list(others)


class Blocks:
    """A molecule's basis on a grid. `_host_basis.HostBasis` offers the same for any other basis."""

    def __init__(self, mol: Any, points: Array) -> None:
        self.basis, self.points = Basis(mol), len(points)
        self._order = _compact_order(np.array(points.T, np.float64, order="C"))
        padded: Any = np.pad(self._order, (0, -len(points) % BLOCK), "edge") if len(points) else []
        xyz = np.reshape(points[padded], (-1, BLOCK, 3)).transpose(0, 2, 1)
        self._xyz = np.ascontiguousarray(xyz, np.float64)

    def _zeros(self, *axes: int) -> Array:
        """Matrices, behind these axes."""
        return np.zeros((*axes, self.basis.size, self.basis.size))

    def pieces(self, points: int, cutoff: float = CUTOFF) -> Iterator[Piece]:
        """The whole grid, at most so many `points` at a time, or one block."""
        step = max(1, points // BLOCK)
        for first in range(0, len(self._xyz), step):
            indices = self._order[first * BLOCK : (first + step) * BLOCK]
            yield Piece(self.basis, self._xyz[first : first + step], indices, cutoff)


def whole_matrices(halves: Array) -> Array:
    for other in halves[1:]:
        halves[0] += other
    return np.asarray(halves[0] + halves[0].swapaxes(-1, -2).conj())


def _compact_order(xyz: Array) -> NDArray[np.intp]:
    """Halves the points along their longest extent, again and again, into whole blocks."""
    order = np.arange(xyz.shape[1])
    pending = [(0, len(order))]
    while pending:
        first, end = pending.pop()
        if end - first > BLOCK:
            own = xyz[:, first:end]
            half = -(-(end - first) // BLOCK) // 2 * BLOCK
            moved = own[(own.max(axis=1) - own.min(axis=1)).argmax()].argpartition(half)
            own[:], order[first:end] = own.take(moved, axis=1), order[first:end][moved]
            pending += [(first, first + half), (first + half, end)]
    return order


def _in_c(matrices: Sequence[DensityMatrix]) -> tuple[Any, Any]:
    """The structs, and the arrays that they point to, which must be kept."""
    arrays = [[_doubles(array) for array in each] for each in matrices]
    counts = [0 if each.occupations is None else len(each.occupations) for each in matrices]
    rows = [(own[0], count, *own[1:]) for own, count in zip(arrays, counts, strict=True)]
    return ffi.new("acii_xc_density_matrix[]", rows), arrays


def _doubles(array: Array | None) -> Any:
    if array is None:
        return ffi.NULL
    return ffi.from_buffer(DOUBLES, np.ascontiguousarray(array, np.float64))
