"""The energy and the whole potential of Yukawa kernels, on any grid that has a solver."""

from collections.abc import Sequence
from typing import Any

from .._base.arrays import Outputs
from .._library import catalog
from ..functional import Functional
from .ingredients import CHANNELS, Eta, Ingredient, Shares, Y, by_spin, find, stacked
from .solver import Solver, pull_back


def yukawa_terms(
    functionals: Sequence[Functional],
    solver: Solver,
    inputs: Outputs,
    found: list[Outputs] | None = None,
) -> Outputs:
    """The sum of their first-order outputs, with y and η as the functionals of n that they are.

    So ``vrho`` is δE/δn at fixed σ and τ: the three terms of the paper's Eq. 20.
    Each functional's y and η are appended to `found`.
    """
    wanted = [_ingredients(functional, solver, inputs) for functional in functionals]
    ingredients = [i for own in wanted for channels in own.values() for i in channels]
    find(solver, inputs["rho"], ingredients)

    totals: Outputs = {}
    by_potential = []
    for functional, own in zip(functionals, wanted, strict=True):
        nonlocal_inputs = {name: stacked(parts) for name, parts in own.items()}
        if found is not None:
            found.append(nonlocal_inputs)
        given: dict[str, Any] = inputs | nonlocal_inputs
        outputs = functional.compute(**given)
        derivatives = {name: by_spin(outputs.pop(f"v{name}")) for name in own}
        add_to(totals, outputs)
        for name, channels in own.items():
            for channel, derivative in zip(channels, derivatives[name].T, strict=True):
                by_potential.append(channel.add_local_terms(derivative, totals))
    by_spin(totals["vrho"])[:] += pull_back(solver, [i.probe for i in ingredients], by_potential)
    return totals


def add_to(totals: Outputs, outputs: Outputs) -> None:
    """The arrays of `outputs` may be taken over."""
    for name, array in outputs.items():
        if name in totals:
            totals[name] += array
        else:
            totals[name] = array


def alpha_of(functional: Functional) -> float:
    alphas = (catalog.info(kernel).yukawa_alpha for kernel in functional.terms)
    alpha = next(filter(None, alphas), None)
    if alpha is None:
        raise ValueError(f"{functional.name} does not read y, so it has no α.")
    return alpha


def densities_of(functional: Functional, name: str) -> tuple[Shares, ...]:
    """Those whose ingredient `name` it reads: each channel's, or the total's."""
    if functional.spin == "unpolarized":
        return ((1.0,),)
    return CHANNELS if functional.input_shapes()[name] else ((1.0, 1.0),)


def _ingredients(
    functional: Functional, solver: Solver, inputs: Outputs
) -> dict[str, list[Ingredient]]:
    made: dict[str, list[Ingredient]] = {}
    if "y" in functional.inputs:
        alpha = alpha_of(functional)
        made["y"] = [Y(solver, inputs, s, alpha) for s in densities_of(functional, "y")]
    if "eta" in functional.inputs:
        threshold = functional.dens_threshold
        made["eta"] = [Eta(solver, inputs, s, threshold) for s in densities_of(functional, "eta")]
    return made
