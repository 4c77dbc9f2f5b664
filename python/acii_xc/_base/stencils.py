"""Differences and quadrature on any increasing radii, from local polynomials."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .arrays import Array

Indices = NDArray[np.intp]

DIFFERENCE_POINTS = 9
_RULE_POINTS = 8
_ROWS_AT_ONCE = 1 << 13  # each row takes about 2 kB while it is worked on


def _windows(first: Indices, size: int, lowest: int, count: int) -> Indices:
    """Runs of `size` indices, moved as needed to lie from `lowest` to below `count`."""
    return np.clip(first, lowest, count - size)[:, None] + np.arange(size)


def _blocks(count: int) -> Iterator[slice]:
    return (slice(first, first + _ROWS_AT_ONCE) for first in range(0, count, _ROWS_AT_ONCE))


def _lagrange(nodes: Array, at: Array) -> Array:
    """For each row, the basis polynomials of `nodes` at `at`: (row, place, node)."""
    basis = np.ones((*at.shape, nodes.shape[1]))
    for j in range(nodes.shape[1]):
        for k in range(nodes.shape[1]):
            if k != j:
                basis[..., j] *= (at - nodes[:, [k]]) / (nodes[:, [j]] - nodes[:, [k]])
    return basis


def differences(r: Array) -> tuple[Indices, Array]:
    """The neighbours of each point, and their weights in its derivative.

    A point at r = 0 has no volume, so no other point may depend on it.
    """
    own = np.arange(len(r))
    stencils = _windows(own - DIFFERENCE_POINTS // 2, DIFFERENCE_POINTS, int(r[0] == 0), len(r))
    stencils[0] = np.arange(DIFFERENCE_POINTS)
    weights = np.empty(stencils.shape)
    for rows in _blocks(len(r)):
        weights[rows] = _difference_weights(r[stencils[rows]] - r[rows, None])
    return stencils, weights


def _difference_weights(offsets: Array) -> Array:
    is_own = offsets == 0
    offsets /= (span := offsets[:, -1:] - offsets[:, :1])
    products = np.prod(offsets[:, :, None] - offsets[:, None] + np.eye(DIFFERENCE_POINTS), axis=2)
    weights = -products[is_own][:, None] / (products * np.where(is_own, np.inf, offsets) * span)
    weights[is_own] = -weights.sum(axis=1)
    return np.asarray(weights)


@dataclass(frozen=True)
class Rule:
    """A field f between the radii, by a polynomial for r² f. Interval i ends at r[i]."""

    places: Array
    """Gauss's points, as fractions of an interval."""
    gauss: Array
    """Their weights."""
    stencils: Indices
    """The points that each interval reads."""
    samples: Array
    """The weights of those in r f at each place: (interval, place, stencil point)."""
    weights: Array
    """Those of ∫ f 4πr² dr. They are positive, but for that of r = 0."""


def quadrature(r: Array) -> Rule:
    intervals = _Intervals(r)
    stencils, samples, _ = intervals.polynomials(np.arange(len(r)))
    return Rule(
        intervals.places, intervals.gauss, np.maximum(stencils, 0), samples, intervals.weights
    )


def quadrature_weights(r: Array) -> Array:
    """Those of `quadrature`, without the memory that the rest of it takes."""
    return _Intervals(r).weights


class _Intervals:
    """Chooses the degree of each interval's polynomial."""

    def __init__(self, r: Array) -> None:
        places, gauss = np.polynomial.legendre.leggauss(_RULE_POINTS)
        self.places, self.gauss = (places + 1) / 2, gauss / 2
        self._r, self._widths, self._nodes = r, np.diff(r, prepend=0), np.append(r, 0)
        # If the spacing continues to the origin, that is one more node (index -1), with r² f = 0.
        self._lowest = -1 if 0.25 < r[0] / (r[1] - r[0]) < 1.5 else 0
        self._sizes = np.full(len(r), _RULE_POINTS)
        # Where abrupt spacing makes a weight negative, the degree falls until it is positive.
        self.weights = self._weights()
        while len(rows := self._causing((self.weights <= 0) & (r > 0))):
            self._sizes[rows] -= 2
            self.weights = self._weights()

    def polynomials(self, rows: Indices) -> tuple[Indices, Array, Array]:
        """These intervals' stencils and samples, and each point's share of their integrals."""
        count, widths = len(self._r), self._widths[rows, None]
        at = self._r[rows, None] - widths * (1 - self.places)
        stencils = _windows(rows - _RULE_POINTS // 2, _RULE_POINTS, self._lowest, count)
        samples = np.zeros((len(rows), _RULE_POINTS, _RULE_POINTS))
        is_fitted = rows > self._lowest
        samples[~is_fitted, :, 0] = at[~is_fitted]  # f is constant inside the first point
        for size in np.unique(self._sizes[rows[is_fitted]]):
            some = is_fitted & (self._sizes[rows] == size)
            window = _windows(rows[some] - size // 2, size, self._lowest, count)
            basis = _lagrange(self._nodes[window], at[some]) * self._nodes[window][:, None] ** 2
            stencils[some, :size] = window
            samples[some, :, :size] = basis / at[some, :, None]
        shares = np.einsum("ip,ips->is", 4 * np.pi * widths * self.gauss * at, samples)
        return stencils, samples, shares

    def _weights(self) -> Array:
        weights, own = np.zeros(len(self._r)), np.arange(len(self._r))
        for rows in _blocks(len(own)):
            stencils, _, shares = self.polynomials(own[rows])
            weights += np.bincount(np.maximum(stencils, 0).ravel(), shares.ravel(), len(own))
        return weights

    def _causing(self, is_bad: NDArray[np.bool_]) -> Indices:
        """The intervals that add to a bad point's weight, and whose degree can still fall."""
        is_near = np.convolve(is_bad, np.ones(2 * _RULE_POINTS + 1))[_RULE_POINTS:-_RULE_POINTS] > 0
        rows = np.flatnonzero(is_near & (self._sizes > 2))
        stencils, _, shares = self.polynomials(rows)
        adds = (np.append(is_bad, False)[stencils] & (shares != 0)).any(axis=1)
        return np.asarray(rows[adds & (rows > self._lowest)])
