"""Interpolation in κ between solutions at fixed κ.

A plane wave of the density gives a screened potential in proportion to 1/(κ² + G²). So we
interpolate by a rational function of κ², on Zolotarev's nodes and poles. The relative error is
then bounded for every κ from 0 to ∞ and every G in a range, which only the grid sets.
"""

import math

import numpy as np

from .._base.arrays import Array
from .loops import doubles, loops


class Nodes:
    """`count` values of κ, for the wave numbers from `lowest` to `highest`."""

    def __init__(self, lowest: float, highest: float, count: int) -> None:
        self.lowest = lowest
        modulus = 1 / (4 * _span(lowest, highest))
        period = math.log(4 / modulus)
        place = (np.arange(count, 0, -1) - 0.5) * period / count
        # Jacobi's dn, for a small complementary modulus.
        dn = 1 / np.cosh(place) + 1 / np.cosh(2 * period - place)
        scale = lowest**2 / (2 * modulus)
        self.poles = scale * (dn + modulus) / (1 + dn)
        self.squares = scale * (dn - modulus) / (1 - dn)
        self.kappa = np.sqrt(self.squares)
        gaps = self.squares[:, None] - self.squares + np.eye(count)
        self.scales = np.prod((self.squares[:, None] + self.poles) / gaps, axis=1)

    @classmethod
    def within(cls, error: float, lowest: float, highest: float) -> "Nodes":
        count = math.log(4 / error) * math.log(16 * _span(lowest, highest)) / math.pi**2
        return cls(lowest, highest, math.ceil(count))

    def __len__(self) -> int:
        return len(self.kappa)


def _span(lowest: float, highest: float) -> float:
    return max((highest / lowest) ** 2, 100)


class Interpolant:
    """Takes fields at the nodes, a few at a time, to each point's own κ. It is linear in them."""

    def __init__(self, nodes: Nodes, kappa: Array) -> None:
        self._nodes, self._kappa, self._squares = nodes, kappa, kappa * kappa
        self._product, self._log_slope = np.empty((2, kappa.size))
        self._first, self._second = np.zeros((2, kappa.size))
        arrays = (nodes.squares, nodes.poles, self._product, self._log_slope)
        loops().node_product(kappa.size, doubles(self._squares), len(nodes), *map(doubles, arrays))

    def add(self, which: slice, fields: Array, share: float) -> None:
        arrays = (fields, self._first, self._second)
        loops().gather(*self._arguments(which, share), *map(doubles, arrays))

    def value(self) -> Array:
        return self._product * self._first

    def slope(self) -> Array:
        """The derivative of `value` by κ."""
        slope: Array = self._log_slope * self._first
        slope -= self._second
        slope *= self._product
        slope *= 2 * self._kappa
        return slope

    def prepare_transpose(self, sensitivity: Array) -> None:
        self._weighted = sensitivity * self._product

    def transpose(self, which: slice, fields: Array, share: float, add: bool) -> None:
        """Write, or add, the derivative of sensitivity * `value` by the fields of `add`."""
        loops().scatter(
            *self._arguments(which, share), doubles(self._weighted), add, doubles(fields)
        )

    def _arguments(self, which: slice, share: float) -> tuple[object, ...]:
        squares, scales = self._nodes.squares[which], share * self._nodes.scales[which]
        points = self._squares
        return points.size, doubles(points), len(squares), doubles(squares), doubles(scales)
