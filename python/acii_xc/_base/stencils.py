"""Differences and quadrature on any increasing radii, from local polynomials."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .arrays import Array

Indices = NDArray[np.intp]

DIFFERENCE_POINTS = 9
_RULE_POINTS = 8


def _windows(first: Indices, size: int, lowest: int, count: int) -> Indices:
    """Runs of `size` indices, moved as needed to lie from `lowest` to below `count`."""
    return np.clip(first, lowest, count - size)[:, None] + np.arange(size)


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
    is_own = stencils == own[:, None]
    offsets = r[stencils] - r[:, None]
    offsets /= (span := offsets[:, -1:] - offsets[:, :1])
    products = np.prod(offsets[:, :, None] - offsets[:, None] + np.eye(DIFFERENCE_POINTS), axis=2)
    weights = -products[is_own][:, None] / (products * np.where(is_own, np.inf, offsets) * span)
    weights[is_own] = -weights.sum(axis=1)
    return stencils, weights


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
    places, gauss = np.polynomial.legendre.leggauss(_RULE_POINTS)
    places, gauss = (places + 1) / 2, gauss / 2
    count, widths = len(r), np.diff(r, prepend=0)[:, None]
    at = r[:, None] - widths * (1 - places)
    # Where the spacing continues to the origin, that is one more node (index -1), with r² f = 0.
    lowest = -1 if 0.25 < r[0] / (r[1] - r[0]) < 1.5 else 0
    nodes = np.append(r, 0)
    own = np.arange(count)
    stencils = _windows(own - _RULE_POINTS // 2, _RULE_POINTS, lowest, count)
    samples = np.zeros((count, _RULE_POINTS, _RULE_POINTS))
    rows = own if lowest else own[1:]
    if not lowest:
        samples[0, :, 0] = at[0]  # f is constant inside the first point
    # Where abrupt spacing makes a weight negative, the degree falls until it is positive.
    sizes = np.full(count, _RULE_POINTS)
    while True:
        for size in np.unique(sizes[rows]):
            some = rows[sizes[rows] == size]
            window = _windows(some - size // 2, size, lowest, count)
            basis = _lagrange(nodes[window], at[some]) * nodes[window][:, None] ** 2
            stencils[some, :size], samples[some] = window, 0
            samples[some, :, :size] = basis / at[some, :, None]
        shares = np.einsum("ip,ips->is", 4 * np.pi * widths * gauss * at, samples)
        weights = np.bincount(np.maximum(stencils, 0).ravel(), shares.ravel(), count)
        is_bad = np.append((weights <= 0) & (r > 0), False)
        rows = own[(is_bad[stencils] & (shares != 0)).any(axis=1) & (sizes > 2) & (own > lowest)]
        if not len(rows):
            return Rule(places, gauss, np.maximum(stencils, 0), samples, weights.astype(np.float64))
        sizes[rows] -= 2
