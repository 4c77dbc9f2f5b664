"""A polynomial in u² that stands for an even or odd function of u near 0.

It is fitted to the function's values at 50 digits, so it needs no rule for any operation, and it
steps over a removable singularity at 0.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

Function = Callable[[Decimal], Decimal | None]
"""None where it has no value."""

_TERMS = 8
_TOLERANCE = Decimal("1e-19")
_REACHES = [Decimal(4) ** -k for k in range(11)]
_CHEBYSHEV = [Decimal(math.sin(math.pi * (k + 0.5) / (2 * _TERMS)) ** 2) for k in range(_TERMS)]
_CHECKS = [Decimal(share) for share in ("1", "0.5", "0.15", "1e-4")]


class Series(NamedTuple):
    """f(u) = P(u²), or u P(u²) if it `is_odd`, wherever u² is below `reach`."""

    coefficients: list[Decimal]
    """Of P, from the highest power down."""
    reach: Decimal
    is_odd: bool


def fitted(function: Function) -> Series | None:
    """None if the function is not smooth at 0, or is neither even nor odd."""
    near = _REACHES[-1].sqrt()
    right, left = function(near), function(-near)
    if not right or not left or abs(abs(right / left) - 1) > _TOLERANCE:
        return None
    is_odd = right / left < 0

    def reduced(u: Decimal) -> Decimal | None:
        value = function(u)
        return value / u if is_odd and value is not None else value

    for reach in _REACHES:
        if coefficients := _fit(reduced, reach):
            return Series(coefficients, reach, is_odd)
    return None


def _fit(function: Function, reach: Decimal) -> list[Decimal] | None:
    """It is fitted on one side of 0, and checked on both."""
    nodes = [share * reach for share in _CHEBYSHEV]
    values = [value for v in nodes if (value := function(v.sqrt())) is not None]
    if len(values) < _TERMS:
        return None
    coefficients, allowed = _interpolating(nodes, values), _TOLERANCE * max(map(abs, values))
    for v in (share * reach for share in _CHECKS):
        estimate = sum(c * v**k for k, c in enumerate(reversed(coefficients)))
        for exact in (function(v.sqrt()), function(-v.sqrt())):
            if exact is None or abs(estimate - exact) > allowed:
                return None
    return coefficients


def _interpolating(nodes: Sequence[Decimal], values: Sequence[Decimal]) -> list[Decimal]:
    """Newton's divided differences, multiplied out."""
    differences = list(values)
    for gap in range(1, len(nodes)):
        for i in range(len(nodes) - 1, gap - 1, -1):
            differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - gap])
    coefficients: list[Decimal] = []
    for node, difference in zip(reversed(nodes), reversed(differences), strict=True):
        lowered = [Decimal(0), *(node * c for c in coefficients)]
        coefficients = [a - b for a, b in zip([*coefficients, difference], lowered, strict=True)]
    return coefficients
