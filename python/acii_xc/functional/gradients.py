"""From gradients of the density to σ, and from derivatives by σ back to them."""

from itertools import combinations_with_replacement

import numpy as np

from .._base.arrays import Array


def contracted(gradient: Array) -> Array:
    """σ as (..., pair of spins) from (component, ..., spin), with one spin if unpolarised."""
    pairs = combinations_with_replacement(np.moveaxis(gradient, -1, 0), 2)
    return np.stack([np.einsum("c...,c...->...", a, b) for a, b in pairs], axis=-1)


def flux(vsigma: Array, gradient: Array) -> Array:
    """The derivative by `gradient` of what has the derivative `vsigma` by σ."""
    if gradient.shape[-1] == 1:
        return 2 * vsigma[:, None] * gradient
    return 2 * vsigma[:, ::2] * gradient + vsigma[:, 1:2] * gradient[..., ::-1]
