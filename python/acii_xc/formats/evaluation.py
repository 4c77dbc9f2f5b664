"""Functionals on what a file holds: point by point, or through a radial or periodic grid."""

import time
from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Array, Outputs, require_finite
from .._base.warn import warn
from ..grids import Grid, PeriodicGrid, RadialGrid, _slabs
from ..grids.evaluation import evaluate_density
from ..sums import ResolvedSum
from ..yukawa.solver import Solver
from ..yukawa.terms import add_to, yukawa_terms
from .data import GridData
from .plausibility import doubts, share_below_bound
from .repairs import one_orbital_tau, with_exact_bound, without_closing_planes

_FEW_ELECTRONS = 0.005
_NUMBERS_AT_ONCE = 1 << 18


class Result(NamedTuple):
    outputs: Outputs
    figures: dict[str, float]


class Evaluator:
    """A cell makes a periodic grid, and radii without weights a radial one.

    Points that are taken as given have Yukawa ingredients if the file holds them, or if
    `yukawa_solver` is a function that returns the solver for these points.
    """

    def __init__(
        self,
        data: GridData,
        radial: bool = False,
        isolated: bool = False,
        yukawa_solver: Callable[[], Solver] | None = None,
    ) -> None:
        self.grid: Grid | None = None
        self.kind = "molecular" if yukawa_solver else "as given"
        self._yukawa_solver, self._noisy_share = yukawa_solver, 0.0
        if isolated and not data.box:
            raise ValueError("--isolated is for a density in a cell, such as a cube file's.")
        if radial and (data.box or "r" not in data.positions):
            raise ValueError("--radial needs a column r.")
        isolated = isolated or data.isolated
        if not isolated:
            data = without_closing_planes(data)
        if data.box:
            self.grid = PeriodicGrid(data.box.cell, data.shape, isolated)
            self.kind = "isolated" if isolated else "periodic"
        elif radial or (data.weights is None and list(data.positions) == ["r"]):
            self.grid, self.kind = RadialGrid(data.positions["r"]), "radial"
        self.data = _for_grid(data, self.grid) if self.grid else data
        self.weights = self.grid.weights if self.grid else data.weights
        if not yukawa_solver:  # a density from orbitals was checked where they were read
            self._check()

    def _check(self) -> None:
        with np.errstate(all="ignore"):  # compute names any point that is out of range
            bound = one_orbital_tau(self.data, self.grid)
            if bound is not None:
                self.data = with_exact_bound(self.data, bound, self.weights)
                self._noisy_share = share_below_bound(self.data, bound, self.weights)
            for doubt in doubts(self.data, self.grid, self.weights, bound):
                warn(doubt)

    def integrate(self, values: Array) -> float | None:
        return None if self.weights is None else float(np.sum(self.weights * values))

    def _with_density(self, values: Array) -> float | None:
        """∫ n `values`, over the spins too. A large grid is taken in pieces, to spare memory."""
        if self.weights is None:
            return None
        rho, total = self.data.inputs["rho"], 0.0
        step = max(1, len(rho) * _NUMBERS_AT_ONCE // rho.size)
        for part in (slice(first, first + step) for first in range(0, len(rho), step)):
            weights = self.weights[part]
            n, own = (a[part].reshape(*weights.shape, -1) for a in (rho, values))
            total += float(np.sum(weights * np.sum(np.maximum(n, 0) * own, axis=-1)))
        return total

    def own_weights(self) -> Outputs:
        """Not named ``weights``, or the file that we write would not read back as radial."""
        return {"radial_weights": self.grid.weights} if isinstance(self.grid, RadialGrid) else {}

    def run(
        self,
        name: str,
        params: Mapping[str, float] | None = None,
        order: int | None = None,
        threads: int | None = None,
    ) -> Result:
        resolved = ResolvedSum(name, params)
        resolved.refuse_exact_exchange("this grid")
        return self.run_resolved(name, resolved, order, threads)

    def run_resolved(
        self, name: str, resolved: ResolvedSum, order: int | None, threads: int | None
    ) -> Result:
        """All of a sum but its exact exchange."""
        if (order or 0) > 1 and resolved.yukawa and (self.grid or self._yukawa_solver):
            raise ValueError(f"on this grid {name} has a potential, but no higher derivatives.")
        if "eta" in resolved.needs and self._noisy_share > _FEW_ELECTRONS:
            warn(
                f"{self._noisy_share:.0%} of the electrons lie where tau falls below |∇n|²/8n, by "
                f"rounding or differences. {name} takes the sixth root of their difference, and "
                "may be off by a percent or more. Give more digits, and the orbitals' gradient."
            )
        start = time.perf_counter()
        if self.grid:
            outputs = self._through_grid(self.grid, name, resolved, order, threads)
            seconds = time.perf_counter() - start
        elif resolved.yukawa and self._yukawa_solver:
            outputs = self._through_solver(self._yukawa_solver(), resolved, threads)
            seconds = time.perf_counter() - start
        else:
            order = 1 if order is None else order
            outputs, seconds = self._at_points(name, resolved, order, threads)

        integrals = {"energies": self._with_density(outputs["zk"])}
        derivative = "potential" if self.grid else "vrho"
        if derivative in outputs:
            integrals[f"rho_{derivative}"] = self._with_density(outputs[derivative])
        figures = {key: value for key, value in integrals.items() if value is not None}
        return Result(outputs, figures | {"ns_per_point": 1e9 * seconds / outputs["zk"].size})

    def _at_points(
        self, name: str, resolved: ResolvedSum, order: int, threads: int | None
    ) -> tuple[Outputs, float]:
        """The outputs and their time. The file must hold any Yukawa ingredient."""
        if len(resolved.yukawa) > 1:
            raise ValueError(
                f"the Yukawa terms of {name} differ in alpha or in spin, so they need different "
                "ingredients y, and a file holds one. Compute them apart."
            )
        inputs: dict[str, Any] = self.data.inputs
        polarized = self.data.spin == "polarized"
        yukawa = resolved.yukawa_functionals(self.data.spin)
        self._require(name, {*resolved.inputs, *(v for f in yukawa for v in f.inputs)})

        def run(earlier: Outputs | None) -> Outputs:
            totals = resolved.compute(inputs, polarized, order, threads, earlier)
            for functional in yukawa:
                add_to(totals, functional.compute(**inputs, order=order, threads=threads))
            return totals

        first = run(None)  # it pays for fresh memory, so the second run is timed
        start = time.perf_counter()
        return run(first), time.perf_counter() - start

    def _through_solver(
        self, solver: Solver, resolved: ResolvedSum, threads: int | None
    ) -> Outputs:
        """The outputs, with the ingredients. Those of a single group read back as inputs."""
        inputs, found = self.data.inputs, list[Outputs]()
        functionals = resolved.yukawa_functionals(self.data.spin)
        outputs = resolved.compute(inputs, self.data.spin == "polarized", 1, threads)
        add_to(outputs, yukawa_terms(functionals, solver, inputs, found))
        for functional, ingredients in zip(functionals, found, strict=True):
            owner = f"{next(iter(functional.terms))}." if len(found) > 1 else ""
            for name, array in ingredients.items():
                outputs[owner + ("yukawa_y" if name == "y" else name)] = array
        return outputs

    def _through_grid(
        self, grid: Grid, name: str, resolved: ResolvedSum, order: int | None, threads: int | None
    ) -> Outputs:
        data = self.data
        self._require(name, resolved.needs & {"tau"})
        rho, tau = data.inputs["rho"], data.inputs.get("tau")
        gradient = data.gradient
        if gradient is not None:
            gradient = gradient.reshape(grid.vector_axes + rho.shape)
        is_plain = gradient is None and order is None and _slabs.serves(resolved)
        if is_plain and isinstance(grid, PeriodicGrid):
            for name, array in (("rho", rho), ("tau", rho if tau is None else tau)):
                require_finite(name, array)
                if array.shape != rho.shape:
                    raise ValueError(
                        f"tau has shape {array.shape}, and must have shape {rho.shape}."
                    )
            found = _slabs.evaluate_in_slabs(resolved, grid, rho, tau)
        else:
            on_grid = grid.density(rho, tau, gradient, resolved.needs, data.inputs.get("lapl"))
            found = evaluate_density(resolved, grid, on_grid)

        zk = data.density
        np.divide(found.energy_density, zk, out=zk, where=zk > 0)
        outputs = {"zk": zk, "energy_density": found.energy_density, "potential": found.potential}
        if found.vtau is not None:
            outputs["vtau"] = found.vtau
        if order is not None and not resolved.yukawa:
            local = resolved.compute(on_grid.inputs(), data.spin == "polarized", order, threads)
            outputs |= {key: a.reshape(data.shape + a.shape[1:]) for key, a in local.items()}
        return outputs

    def _require(self, name: str, needs: Set[str]) -> None:
        missing = sorted(needs - self.data.inputs.keys())
        if not missing:
            return
        hint = ""
        if "tau" in missing:
            hint = " Give its cube with --tau." if self.data.box else ""
        elif "r" in self.data.positions:
            hint = " For a spherical density, --radial computes that."
        elif "sigma" in missing:
            hint = " grad_x, grad_y and grad_z serve for sigma."
        if self.data.ignored:
            hint += f" These were not recognised: {ascii(list(self.data.ignored))[1:-1]}."
        raise ValueError(f"{name} needs {' and '.join(missing)}, which the file lacks.{hint}")


def _for_grid(data: GridData, grid: Grid) -> GridData:
    """Without what the grid works out for itself."""
    gradient, sigma = data.gradient, data.inputs.get("sigma")
    rho, is_radial = data.inputs["rho"], isinstance(grid, RadialGrid)
    if gradient is not None and len(gradient) != (1 if is_radial else 3):
        wanted = "one column, dn/dr" if is_radial else "its x, y and z components"
        raise ValueError(f"on this grid the gradient must be {wanted}.")
    if is_radial and gradient is None and sigma is not None:
        like_spins = sigma if data.spin == "unpolarized" else sigma[..., ::2]
        if like_spins.shape != rho.shape:
            raise ValueError(
                f"sigma has shape {sigma.shape}, which does not fit rho's {rho.shape}."
            )
        gradient = np.sqrt(np.maximum(like_spins, 0))[None]
    if is_radial and gradient is not None and (gradient >= 0).all():
        # A size, |dn/dr|, lacks the sign that the potential depends on.
        gradient = np.copysign(gradient, grid.gradient(rho))
    unused: list[str] = [name for name in ("y", "eta") if name in data.inputs]
    unused += ["sigma"] * (sigma is not None and gradient is None)
    unused += ["weights"] * (data.weights is not None)
    inputs = {name: a for name, a in data.inputs.items() if name in ("rho", "lapl", "tau")}
    ignored = (*data.ignored, *unused)
    return replace(data, inputs=inputs, gradient=gradient, weights=None, ignored=ignored)
