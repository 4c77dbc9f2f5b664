"""The Yukawa kernels of a sum, as a term."""

from collections.abc import Callable
from typing import NoReturn

from .._base.arrays import Array
from ..sums import ResolvedSum
from ..yukawa.ingredients import by_spin
from ..yukawa.solver import Solver
from ..yukawa.terms import yukawa_terms
from .base import Expansion, Quadrature, Term, components_for, density_of
from .semilocal import potential_of

LIMITS = (
    "Yukawa terms, for which PySCF can have only the energy and the potential. Nuclear gradients, "
    "Hessians, response (TDDFT, stability, second-order SCF) and values point by point are not "
    "supported."
)


class Yukawa(Term):
    """`watch` is shown the weights, each density and its potential."""

    is_local = False

    def __init__(
        self,
        functional: ResolvedSum,
        solver_for: Callable[[Quadrature], Solver],
        watch: Callable[[Array, Array, Array], None] | None = None,
    ) -> None:
        self._functional, self._solver_for, self._watch = functional, solver_for, watch
        self.components = components_for(functional.needs)
        self.code = {name: "acii-xc" for group in functional.yukawa for name in group.terms}

    def about(self, field: Array, quadrature: Quadrature, order: int = 1) -> Expansion:
        density = density_of(field)
        kernels = self._functional.yukawa_functionals(density.spin)
        out = yukawa_terms(kernels, self._solver_for(quadrature), density.inputs())
        if self._watch:
            self._watch(quadrature.weights, density.rho, by_spin(out["vrho"]))
        return _FirstOrder(out["zk"], potential_of(out, field))


class _FirstOrder(Expansion):
    """The solvers have no second derivative by the screening, and none by the atoms."""

    def response(self, changes: Array) -> NoReturn:
        self.by_weight()

    def by_weight(self) -> NoReturn:
        raise NotImplementedError(f"this functional has {LIMITS}")
