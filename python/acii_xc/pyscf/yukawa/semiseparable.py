"""A Cholesky factorisation that never holds the whole of a large matrix.

The functions on one side of a cut through a molecule reach those on the other through a few hundred
combinations, however long the molecule is. So the factor is built a group of functions at a time,
and all earlier groups are carried along as just those combinations. They are found by an orthogonal
projection, which keeps the matrix positive definite. Such a matrix is called semiseparable.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from ..._base.arrays import Array
from ...yukawa.boxes import Indices

# With this, the error that is added to a Yukawa energy or potential is below that of the fit.
_TOLERANCE = 1e-6
_FIRST_SKETCH = 640
_SKETCH_ENTRIES = 4  # in each column


class Panel(NamedTuple):
    """A group's columns, from its diagonal block down.

    It may leave out rows that are multiples of another, in these columns and all earlier ones.
    """

    values: Array
    origins: Indices
    """For each row, the one below the last panel's diagonal block that it was a multiple of."""
    factors: Array


class _Group(NamedTuple):
    factor: Array
    """Its own lower triangle."""
    coupling: Array
    """Its rows of the factor, in the combinations that are carried to it."""
    onward: Array
    """Orthonormal columns that make the next combinations from those and its own unknowns."""


class SemiseparableCholesky:
    """Of a matrix whose diagonal is near 1."""

    def __init__(self, panels: Iterable[Panel]) -> None:
        self._groups: list[_Group] = []
        carried = None
        for panel, origins, factors in panels:
            size = panel.shape[1]
            carried = np.empty((len(panel), 0)) if carried is None else carried[origins]
            carried *= factors[:, None]
            coupling, carried, below = carried[:size].copy(), carried[size:], panel[size:]
            factor = linalg.cholesky(panel[:size] - coupling @ coupling.T, lower=True)
            onward = _combinations(carried, below, factor, coupling)
            old, own = np.split(onward, [coupling.shape[1]])
            own = _solved(factor, own, "T")
            carried = carried @ (old - coupling.T @ own)
            carried += below @ own
            self._groups.append(_Group(factor, coupling, onward))

    def solve(self, right: Array) -> Array:
        ends = np.cumsum([len(group.factor) for group in self._groups])
        parts, carried = np.split(right, ends[:-1]), np.empty(0)
        for i, (factor, coupling, onward) in enumerate(self._groups):
            parts[i] = _solved(factor, parts[i] - coupling @ carried)
            carried = np.concatenate([carried, parts[i]]) @ onward
        for i, (factor, coupling, onward) in reversed(list(enumerate(self._groups))):
            carried, own = np.split(onward @ carried, [coupling.shape[1]])
            parts[i] = _solved(factor, parts[i] + own, "T")
            carried -= parts[i] @ coupling
        return np.concatenate(parts)


def _solved(factor: Array, right: Array, transposed: str = "N") -> Array:
    if not right.size:
        return right
    return np.asarray(linalg.solve_triangular(factor, right, transposed, True, check_finite=False))


def _combinations(carried: Array, below: Array, factor: Array, coupling: Array) -> Array:
    """The leading right singular vectors of the factor's later rows, from random sums of those."""
    if not len(below):
        return np.empty((coupling.shape[1] + len(factor), 0))
    count = max(_FIRST_SKETCH, coupling.shape[1] * 4 // 3)
    while True:
        sketch = _sketch(count, len(below))
        old = sketch @ carried
        own = _solved(factor, (sketch @ below - old @ coupling.T).T)
        samples = np.vstack([old.T, own])
        squares, vectors = np.linalg.eigh(samples.T @ samples)
        kept = squares > max(_TOLERANCE**2, 1e-15 * squares[-1])
        if kept.sum() <= 0.85 * count or count >= len(below):
            nearly = samples @ (vectors[:, kept] / np.sqrt(squares[kept]))
            # Squaring has cost the smallest of them their orthogonality.
            return _solved(np.linalg.cholesky(nearly.T @ nearly), nearly.T).T
        count = count * 3 // 2


def _sketch(count: int, rows: int) -> sparse.csc_array:
    if count >= rows:
        return sparse.csc_array(sparse.identity(rows))
    random = np.random.default_rng(0)
    entries = rows * _SKETCH_ENTRIES
    values = random.choice([-1, 1], entries) / np.sqrt(_SKETCH_ENTRIES)
    starts = np.arange(0, entries + 1, _SKETCH_ENTRIES)
    return sparse.csc_array((values, random.integers(count, size=entries), starts), (count, rows))
