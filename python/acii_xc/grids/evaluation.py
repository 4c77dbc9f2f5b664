"""The energy and the potential of a density on a grid."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import sums
from .._base.arrays import Array, Outputs
from ..functional import Functional
from ..sums.libxc import LibxcFunctional
from ..sums.resolved import SplitSum, split_sum
from ..yukawa.terms import add_to, yukawa_terms
from .base import Grid


@dataclass(frozen=True)
class Evaluation:
    energy: float
    potential: Array
    """δE/δn at fixed τ, with the shape of ``rho``."""
    vtau: Array | None
    """δE/δτ, if the functional reads τ."""
    energy_density: Array
    """Per volume, with the grid's shape."""


def evaluate(
    functional: sums.Sum | Functional,
    grid: Grid,
    rho: ArrayLike,
    tau: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
    params: Mapping[str, float] | None = None,
) -> Evaluation:
    """The energy, and its exact derivative as discretised.

    `rho` has the grid's shape, with a last axis of 2 if it is polarised. A `gradient` from
    orbitals replaces the grid's own differences, and belongs with any `tau` from them.
    """
    if not isinstance(grid, Grid):
        raise TypeError(f"grid must be a RadialGrid or a PeriodicGrid, not {type(grid).__name__}.")
    threshold = 1e-15
    if isinstance(functional, Functional):
        if params:
            raise ValueError("a Functional has its own params. Give them there, or give a name.")
        threshold, params = functional.dens_threshold, functional.params
        functional = functional.terms
    parts = split_sum(functional, params)
    density = grid.density(rho, tau, gradient, needed_inputs(parts))
    inputs = density.inputs()

    totals: Outputs = {}
    local: list[tuple[float, Functional | LibxcFunctional]] = [
        (weight, LibxcFunctional(name, density.spin)) for name, weight in parts.libxc.items()
    ]
    if parts.semilocal:
        local.append((1.0, parts.semilocal.functional(density.spin, threshold)))
    for weight, term in local:
        outputs = term.compute(inputs["rho"], inputs.get("sigma"), inputs.get("tau"))
        add_to(totals, outputs if weight == 1 else {k: weight * a for k, a in outputs.items()})
    if parts.yukawa:
        functionals = [group.functional(density.spin, threshold) for group in parts.yukawa]
        add_to(totals, yukawa_terms(functionals, grid.yukawa_solver(density), inputs))

    shape = np.shape(rho)
    energy_density = (totals["zk"] * density.rho.sum(axis=1)).reshape(grid.shape)
    potential = totals["vrho"].reshape(shape)
    if "vsigma" in totals:
        potential -= grid.divergence(
            density.flux(totals["vsigma"]).reshape(grid.vector_axes + shape)
        )
    vtau = totals["vtau"].reshape(shape) if "vtau" in totals else None
    return Evaluation(float(grid.integrate(energy_density)), potential, vtau, energy_density)


def needed_inputs(parts: SplitSum) -> set[str]:
    """What the terms read. Exact exchange is refused."""
    theirs = [LibxcFunctional(name) for name in parts.libxc]
    exact = ["hf"] * bool(parts.hf) + [f"libxc:{term.name}" for term in theirs if term.hf]
    if exact or not (parts.groups or theirs):
        raise ValueError(
            f"{(exact or ['hf'])[0]} holds exact exchange, which needs orbitals and not only a "
            "density. Use it through acii_xc.pyscf.attach."
        )
    ours = [group.functional("unpolarized") for group in parts.groups]
    needs = {name for terms in (ours, theirs) for term in terms for name in term.inputs}
    return needs | {"sigma", "tau"} if "eta" in needs else needs
