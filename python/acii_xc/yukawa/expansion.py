"""Sums of f_lm(r) Y_lm about atoms, from tables in r, at the points of a molecular grid."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .._base.arrays import Array
from .._library.native import call, ffi, lib
from .loops import doubles, loops

COLUMN_STEP: int = lib.ACII_XC_YUKAWA_COLUMN_STEP
"""A table has one column, or a multiple of this."""

_KNOT_STEP = 0.035
_POINTS_A_THREAD = 4096


class Expansion:
    """A table has the axes (knot, lm, column), with Y_lm as in csrc/include/acii_xc_yukawa.h.

    The knots are evenly spaced within `core` of a centre, and logarithmically beyond.
    """

    def __init__(self, centres: Array, lmax: Sequence[int], core: float, points: Array) -> None:
        self._centres = np.ascontiguousarray(centres, np.float64)
        self._points = np.ascontiguousarray(points, np.float64)
        self._lmax, self._core = list(lmax), core
        farthest = max(float(np.linalg.norm(points - c, axis=1).max()) for c in centres)
        count = math.ceil(math.asinh(farthest / core) / _KNOT_STEP) + 4
        self.knots = core * np.sinh(_KNOT_STEP * (np.arange(count) - 1))

    def zeros(self, columns: int) -> Array:
        """Room for the tables of all atoms."""
        return np.zeros((len(self.knots) * sum((top + 1) ** 2 for top in self._lmax), columns))

    def by_atom(self, tables: Array) -> list[Array]:
        ends = np.cumsum([len(self.knots) * (top + 1) ** 2 for top in self._lmax])
        shape = (len(self.knots), -1, tables.shape[1])
        return [table.reshape(shape) for table in np.split(tables, ends[:-1])]

    def evaluate(self, tables: Array, threads: int) -> Array:
        """The sums, with the axes (column, point)."""
        values = np.empty((tables.shape[1], len(self._points)))
        self._run([tables] * self._parts(threads), values, transposed=False)
        return values

    def project(self, values: Array, threads: int) -> Array:
        """The transpose of `evaluate`."""
        tables = [self.zeros(len(values)) for _ in range(self._parts(threads))]
        self._run(tables, values, transposed=True)
        return sum(tables[1:], tables[0])

    def _parts(self, threads: int) -> int:
        return max(1, min(threads, len(self._points) // _POINTS_A_THREAD))

    def _run(self, tables: Sequence[Array], values: Array, transposed: bool) -> None:
        """One thread for each entry of `tables`, with its share of the points."""
        centres, lmax = doubles(self._centres), ffi.new("int[]", self._lmax)
        fields = (len(lmax), centres, lmax, len(self.knots), self._core, _KNOT_STEP, len(values))
        expansion = ffi.new("acii_xc_yukawa_expansion *", fields)
        count, expand = len(self._points), loops().expand

        def run(part: int) -> None:
            first, end = (count * i // len(tables) for i in (part, part + 1))
            points = end - first, doubles(self._points[first:end])
            target = doubles(values) + first, count
            call(expand, expansion, doubles(tables[part]), *points, *target, transposed)

        with ThreadPoolExecutor(len(tables)) as pool:
            list(pool.map(run, range(len(tables))))
