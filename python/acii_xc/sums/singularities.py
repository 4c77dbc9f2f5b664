"""The two places where a functional is singular that a self-consistent run can find.

Both are stationary points of the density, such as the middle of a bond.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from .._base.arrays import Array
from .._library import catalog
from ..functional import Functional

_UNIFORM_TAU = 0.3 * (3 * np.pi**2) ** (2 / 3)  # times n^(5/3)
# All three are shares of the uniform gas's τ.
_NEARLY_STATIONARY = 1e-3
_ONE_ORBITAL = 1e-10
_STATIONARY = 1e-12
_LEAST_SIGMA = 1e-70  # just above what the kernels count as 0


@cache
def has_cusp(kernel: str) -> bool:
    """Is it singular at zero gradient, with a parameter `p0` that rounds this off?

    That holds for the GL2 limit and all that is built on it. A user's source may have a `p0` that
    means something else, so the kernel's behaviour decides, and not the name.
    """
    if not {"sigma"} <= set(catalog.info(kernel).inputs) or "p0" not in catalog.info(kernel).params:
        return False
    p = np.array([1e-14, 1e-10])  # the square of the reduced gradient, at n = 1
    sigma, one = 4 * (3 * np.pi**2) ** (2 / 3) * p, np.ones(2)

    def is_steep(p0: float) -> bool:
        functional = Functional(kernel, params={"p0": p0})
        out = functional.compute(one, sigma, _UNIFORM_TAU * one, one, one, lapl=0 * one)
        closer, close = abs(out["vsigma"])
        return bool(closer > 10 * close)

    try:
        return is_steep(0) and not is_steep(1e-6)
    except ValueError:  # no finite result, which GL2 always has
        return False


def steadied(inputs: Mapping[str, Array], polarized: bool) -> Mapping[str, Array]:
    """`inputs`, with τ = 0 where a one-orbital density is nearly stationary.

    There `vsigma` and `vtau` both grow as 1/τ. They cancel for the occupied orbital, but one such
    grid point throws the empty levels about, and with them the SCF and the excitations. For τ = 0
    the kernels use τ_W and differentiate through it. That leaves the energy and the occupied
    orbital's potential as they are, and does the cancellation exactly.
    """
    if "tau" not in inputs:
        return inputs
    rho, sigma, tau = inputs["rho"], inputs["sigma"], inputs["tau"]
    own = (..., slice(None, None, 2)) if polarized else ...
    uniform = _UNIFORM_TAU * rho * np.cbrt((2 * rho if polarized else rho) ** 2)
    chosen = (tau < _NEARLY_STATIONARY * uniform) & (rho > 0)
    if not chosen.any():
        return inputs
    chosen &= 8 * rho * (tau - _ONE_ORBITAL * uniform) < sigma[own]
    # A σ that rounds to exactly 0 would make the point a uniform gas in some steps only.
    sigma = sigma.copy()
    sigma[own][chosen & (tau < _STATIONARY * uniform) & (sigma[own] == 0)] = _LEAST_SIGMA
    return {**inputs, "sigma": sigma, "tau": np.where(chosen, 0, tau)}
