"""The density, enhancement factors and potentials of a solution, as panels of a figure."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Array
from ..sums import ResolvedSum
from .plots import Panel
from .solution import Params, SphericalDensity

_EDGE_POINTS = 10  # where the potential of a gradient term holds a surface term too


def panels(
    system: SphericalDensity, functionals: Mapping[str, Params], logarithmic: bool
) -> list[Panel]:
    """They leave out the last 1e-4 of the electrons."""
    r = system.r
    within = np.cumsum(system.grid.weights * system.density)
    shown = (within < (1 - 1e-4) * within[-1]) & (r > (1e3 * r[0] if logarithmic else 0))
    factors = {"exact exchange": system.enhancement("hf")}
    potentials: dict[str, Array] = {}
    for name, params in functionals.items():
        factors[name] = system.enhancement(name, params)
        if not ResolvedSum(name, params).exact_exchange:
            potentials[name] = system.potential(name, params).reshape(len(r), -1)[:, 0]
            potentials[name][:_EDGE_POINTS] = np.nan

    def panel(
        ylabel: str, curves: Mapping[str, Array], ylim: tuple[float, float] | None = None
    ) -> Panel:
        curves = {name: values[shown] for name, values in curves.items()}
        scale = "log" if logarithmic else "linear"
        return Panel("$r$ (bohr)", ylabel, r[shown], curves, xscale=scale, ylim=ylim)

    if logarithmic:
        found = [panel(r"$4\pi r^2 n$ (1/bohr)", {"density": 4 * np.pi * r**2 * system.density})]
    else:
        found = [panel("$n$ (1/bohr$^3$)", {"density": system.density})]
    found.append(panel(r"$\epsilon/\epsilon_x^\mathrm{LDA}$", factors, _limits(factors, shown, 3)))
    if potentials:
        # A GGA's potential diverges at a nucleus.
        deepest = 2 * np.abs(system.potential("lda_x")[_EDGE_POINTS:]).max()
        label = (
            r"$\delta E/\delta n_\uparrow$"
            if system.spin == "polarized"
            else r"$\delta E/\delta n$"
        )
        found.append(panel(f"{label} (Ha)", potentials, _limits(potentials, shown, deepest)))
    return found


def _limits(
    curves: Mapping[str, Array], shown: NDArray[np.bool_], most: float
) -> tuple[float, float]:
    values = np.clip([values[shown] for values in curves.values()], -most, most)
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = 0.05 * (high - low) or 0.1
    return low - margin, high + margin
