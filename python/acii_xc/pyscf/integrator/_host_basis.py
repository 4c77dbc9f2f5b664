"""Any basis that PySCF can evaluate at points, such as a cell's at its k-points, in plain NumPy.

It offers what `Blocks` and `Piece` do. A matrix has an axis of k-points if the functions have one.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from ..._base.arrays import Array
from ..._terms.base import LAPLACIAN, TAU
from .blocks import DensityMatrix

Functions = Callable[[Array, int], Any]
"""For points and an order of derivatives, what PySCF's ``eval_ao`` gives."""

_NUMBERS_AT_ONCE = 200_000
_PLACES = {
    axes: place
    for place, axes in enumerate(
        axes for order in range(4) for axes in combinations_with_replacement(range(3), order)
    )
}


class HostBasis:
    """`k_points` is their count, or None. Matrices are made for the `bands`, if they are given."""

    def __init__(
        self,
        mol: Any,
        points: Array,
        functions: Functions,
        k_points: int | None = None,
        bands: tuple[Functions, int] | None = None,
    ) -> None:
        self.mol, self.points, self._coordinates = mol, len(points), points
        self.functions, self.bands = functions, bands and bands[0]
        count = bands[1] if bands else k_points
        self._shape = (*([count] if count else []), mol.nao, mol.nao)
        self._step = max(8, _NUMBERS_AT_ONCE // (mol.nao * max(count or 1, k_points or 1)))
        self._dtype = np.asarray((self.bands or functions)(points[:1], 0)).dtype

    def _zeros(self, *axes: int) -> Array:
        return np.zeros((*axes, *self._shape), self._dtype)

    def pieces(self, points: int, cutoff: float = 0) -> Iterator["HostPiece"]:
        step = max(1, min(points, self._step))
        for first in range(0, self.points, step):
            indices = np.arange(first, min(first + step, self.points))
            yield HostPiece(self, self._coordinates[indices], indices)


class HostPiece:
    def __init__(self, basis: HostBasis, points: Array, indices: Any) -> None:
        self._basis, self._points, self.indices = basis, points, indices
        self._known: dict[tuple[Functions, int], Any] = {}

    def densities(
        self,
        matrices: Sequence[DensityMatrix],
        components: int,
        threads: int,
        importance: Array | None = None,
    ) -> Array:
        rows = self._rows(self._basis.functions, components)
        fields = np.empty((len(matrices), components, len(self.indices)))
        for field, given in zip(fields, matrices, strict=True):
            partners = rows[: 4 if components > TAU else 1] @ given.matrix
            with_value = _paired(rows, partners[0]) / rows.shape[1]
            field[0], field[1:4] = with_value[0], 2 * with_value[1:4]
            if components > TAU:
                field[TAU] = _paired(rows[1:4], partners[1:]).sum(axis=0) / (2 * rows.shape[1])
            if components > LAPLACIAN:
                field[LAPLACIAN] = 2 * with_value[4] + 4 * field[TAU]
        return fields

    def add_matrices(self, potentials: Array, halves: Array) -> None:
        rows = self._rows(self._basis.bands or self._basis.functions, potentials.shape[1])
        for potential, half in zip(potentials, halves[0], strict=True):
            products = rows.conj().swapaxes(-1, -2) @ _weighted(potential, rows)
            half += products.sum(axis=0).reshape(half.shape) / 2

    def _forces(
        self, matrices: Sequence[DensityMatrix], potentials: Array, threads: int
    ) -> tuple[Array, Array]:
        functions, components = self._basis.functions, potentials.shape[1]
        rows = self._rows(functions, components)
        pairs = zip(potentials, matrices, strict=True)
        partners = sum(_weighted(potential, rows @ given.matrix) for potential, given in pairs)
        slopes = (self._rows(functions, components, (axis,)).conj() for axis in range(3))
        each = np.array([np.einsum("rkpf,rkpf->pf", own, partners).real for own in slopes])
        each *= -2 / rows.shape[1]
        by_atom = [
            each[..., a:b].sum(axis=(1, 2)) for *_, a, b in self._basis.mol.aoslice_by_atom()
        ]
        return np.array(by_atom), each.sum(axis=2)

    def _rows(self, functions: Functions, components: int, axes: tuple[int, ...] = ()) -> Any:
        """The value, any gradient and any Laplacian of the functions' derivative along `axes`.

        They have the axes (row, k-point, point, function).
        """
        key = functions, len(axes) + (components > 1) + (components > LAPLACIAN)
        if key not in self._known:
            count = sum(len(each) <= key[1] for each in _PLACES)
            values = np.asarray(functions(self._points, key[1]))
            self._known[key] = values.reshape(-1, count, *values.shape[-2:]).swapaxes(0, 1)

        def along(*more: int) -> Any:
            return self._known[key][_PLACES[tuple(sorted(axes + more))]]

        rows = [along(), *(along(axis) for axis in range(3) if components > 1)]
        if components > LAPLACIAN:
            rows.append(sum(along(axis, axis) for axis in range(3)))
        return np.array(rows)


def _paired(rows: Any, partners: Any) -> Any:
    return np.einsum("...kpf,...kpf->...p", rows.conj(), partners).real


def _weighted(potential: Array, rows: Any) -> Any:
    """The rows whose products with those of another function add up to a matrix element."""
    v = potential[:, None, :, None]
    weighted = np.zeros_like(rows)
    weighted[0] = sum(v[c] * rows[c] for c in range(min(len(v), 4)))
    weighted[1:4] = v[1:4] * rows[0]
    if len(v) > TAU:
        weighted[1:4] += (v[TAU] / 2 + 2 * v[LAPLACIAN:].sum(axis=0)) * rows[1:4]
    if len(v) > LAPLACIAN:
        weighted[0] += v[LAPLACIAN] * rows[4]
        weighted[4] = v[LAPLACIAN] * rows[0]
    return weighted
