"""Terms of n, σ, τ and ∇²n at a point."""

from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np

from .._base import layout
from .._base.arrays import Array, Outputs
from .._library.terms import LIBXC_PREFIX
from ..sums import ResolvedSum
from .base import LAPLACIAN, TAU, Expansion, Quadrature, Term, components_for, density_of

_PLAIN = {0: "rho", TAU: "tau", LAPLACIAN: "lapl"}
_Input = tuple[str, int]


class Semilocal(Term):
    """The semilocal part of a sum."""

    is_local = True

    def __init__(self, functional: ResolvedSum) -> None:
        self._functional = functional
        self.components = components_for(functional.inputs)
        ours = functional.semilocal.terms if functional.semilocal else ()
        self.code = dict.fromkeys(ours, "acii-xc")
        self.code |= {LIBXC_PREFIX + name: "Libxc" for name in functional.libxc}

    def about(self, field: Array, quadrature: Quadrature, order: int = 1) -> Expansion:
        is_polarized, threads = len(field) == 2, 1 if quadrature.threads == 1 else None
        inputs = {name: np.ascontiguousarray(a) for name, a in density_of(field).inputs().items()}
        out = self._functional.compute(inputs, is_polarized, order, threads)
        kernel = _kernel(out, field, self._functional.widths(is_polarized)) if order > 1 else None
        return Expansion(out["zk"], potential_of(out, field), kernel)


def potential_of(out: Outputs, field: Array) -> Array:
    """From the first derivatives as Libxc gives them."""
    potential = np.zeros(field.shape)
    for place, slopes in _slopes(field).items():
        for (name, column), slope in slopes:
            if f"v{name}" in out:
                potential[place] += slope * _column(out[f"v{name}"], column)
    return potential


def _slopes(field: Array) -> dict[tuple[int, int], list[tuple[_Input, Any]]]:
    """For each spin and component, the derivatives of the inputs that depend on it."""
    slopes: dict[tuple[int, int], list[tuple[_Input, Any]]] = {}
    for spin, c in product(*map(range, field.shape[:2])):
        if c in _PLAIN:
            slopes[spin, c] = [((_PLAIN[c], spin), 1.0)]
        else:  # σ↑↑ = ∇n↑·∇n↑ and σ↑↓ = ∇n↑·∇n↓
            mixed = [(("sigma", 1), field[1 - spin, c])] if len(field) == 2 else []
            slopes[spin, c] = [(("sigma", 2 * spin), 2 * field[spin, c]), *mixed]
    return slopes


def _kernel(out: Outputs, field: Array, widths: dict[str, int]) -> Array:
    second: dict[tuple[_Input, ...], Array] = {}
    for variables in combinations_with_replacement(widths, 2):
        for column, pair in enumerate(layout.components(variables, widths)):
            values = np.ascontiguousarray(_column(out[layout.field_name(variables)], column))
            second[pair] = second[pair[::-1]] = values
    kernel, slopes = np.zeros(field.shape[:2] + field.shape), _slopes(field)
    for one, other in combinations_with_replacement(slopes, 2):
        own = kernel[one + other]
        for (u, by_one), (v, by_other) in product(slopes[one], slopes[other]):
            if (u, v) in second:
                own += second[u, v] * by_one * by_other
        if one[1] == other[1] and one[1] not in _PLAIN:
            own += (1 + (one == other)) * _column(out["vsigma"], one[0] + other[0])
        kernel[other + one] = own
    return kernel


def _column(array: Array, column: int) -> Array:
    return array if array.ndim == 1 else array[:, column]
