"""The fixed-κ solver of a radial grid.

u(r) = 4π/r [∫₀ʳ q(r′) s(r′) e^(−κ(r−r′)) dr′ + s(r) ∫ᵣ^∞ q(r′) e^(−κ(r′−r)) dr′], with q = r n and
s = (1 − e^(−2κr))/2κ. On each interval q is a polynomial, and the exponentials are integrated
exactly. So neither the kink at r′ = r nor a κ beyond 1/Δr costs accuracy.
"""

import math
from collections.abc import Iterator

import numpy as np

from .._base.arrays import Array
from .._base.radii import Radii
from .loops import doubles, loops
from .nodes import Nodes
from .solver import OpenSolver, Sources

_INTERPOLATION_ERROR = 1e-8
# The core of the heaviest atom holds nothing shorter.
_HIGHEST_WAVE_NUMBER = 1e5


class RadialSolver(OpenSolver):
    def __init__(self, grid: Radii) -> None:
        r, rule = grid.r, grid.rule
        self._grid, self.weights = grid, grid.weights
        highest = min(math.pi / np.diff(r).min(), _HIGHEST_WAVE_NUMBER)
        self.nodes = Nodes.within(_INTERPOLATION_ERROR, 1e-3 / r[-1], highest)
        kappa = self.nodes.kappa

        # Interval i ends at r[i]. Its weights have the axes (interval, node, stencil point).
        widths = np.diff(r, prepend=0)[:, None]
        moments = _moments(widths * kappa, len(rule.places))
        to_powers = np.linalg.inv(np.vander(rule.places, increasing=True))
        samples = rule.samples * widths[..., None]
        self._outer = moments @ (to_powers @ samples)
        self._inner = moments @ (to_powers @ samples[:, ::-1])
        self._inner -= np.exp(-(2 * r[:, None] - widths) * kappa)[..., None] * self._outer
        self._inner /= 2 * kappa[:, None]
        # Those two exponentials cancel where κr is small. There Gauss's rule is exact enough.
        places = (r[:, None] - widths * (1 - rule.places))[:, None] * kappa[:, None]
        kernel = np.sinh(np.minimum(places, 1)) * rule.gauss
        kernel *= (np.exp(-r[:, None] * kappa) / kappa)[..., None]
        np.copyto(self._inner, kernel @ samples, where=(r[:, None] * kappa < 1)[..., None])
        self._decay = np.exp(-widths[1:] * kappa)

        off_origin = np.maximum(r, 1e-100)[:, None]
        self._inner_factor = 4 * np.pi / off_origin
        self._outer_factor = -2 * np.pi * np.expm1(-2 * off_origin * kappa) / (off_origin * kappa)

    def solve_whole(self, density: Array) -> Iterator[tuple[slice, Array]]:
        near = density[self._grid.rule.stencils][..., None]
        inside = self._swept((self._inner @ near)[..., 0], downwards=False)
        fields = self._inner_factor * inside
        outside = self._swept((self._outer[1:] @ near[1:])[..., 0], downwards=True)
        fields[:-1] += self._outer_factor[:-1] * outside
        yield slice(None), np.ascontiguousarray(fields.T)

    def adjoint_whole(self, sources: Sources) -> Array:
        charges = (sources(slice(None)) * self.weights).T
        inside = self._swept(self._inner_factor * charges, downwards=True)
        near = inside[:, None] @ self._inner
        outside = self._swept((self._outer_factor * charges)[:-1], downwards=False)
        near[1:] += outside[:, None] @ self._outer[1:]
        return self._grid.spread(self._grid.rule.stencils, near[:, 0])

    def _swept(self, rows: Array, downwards: bool) -> Array:
        rows = np.ascontiguousarray(rows)
        loops().sweep(*rows.shape, doubles(self._decay), downwards, doubles(rows))
        return rows


def _moments(z: Array, count: int) -> Array:
    """∫₀¹ tʲ e^(−zt) dt for j below `count`, on a new last axis."""
    moments = np.empty((*z.shape, count))
    # The recurrence in j is stable upwards for large z, and downwards for small z.
    is_large = z > 4
    large = z[is_large]
    end = np.exp(-large)
    rising = [(1 - end) / large]
    for j in range(1, count):
        rising.append((j * rising[-1] - end) / large)
    moments[is_large] = np.transpose(rising)

    small = z[~is_large]
    end, moment = np.exp(-small), np.zeros_like(small)
    falling = []
    for j in range(count + 24, 0, -1):
        moment = (small * moment + end) / j
        if j <= count:
            falling.append(moment)
    moments[~is_large] = np.transpose(falling[::-1])
    return moments
