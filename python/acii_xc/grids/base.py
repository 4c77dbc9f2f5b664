"""What every grid offers."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Array, Shape, finite_array, real_array
from ..functional.density import Density
from ..yukawa.solver import Solver


class Grid(ABC):
    """A field has the grid's shape, and may have more axes after that, such as spin."""

    shape: Shape
    weights: Array
    vector_axes: Shape
    """The axes that come before a field's in a vector field."""
    _derived: tuple[str, ...] = ()
    """Attributes that a pickle leaves out, since ``__setstate__`` makes them again."""

    @abstractmethod
    def gradient(self, field: ArrayLike) -> Array: ...

    @abstractmethod
    def divergence(self, vectors: ArrayLike) -> Array:
        """Minus the adjoint of `gradient` under `weights`: integration by parts is exact."""

    @abstractmethod
    def yukawa_solver(self, density: Density) -> Solver: ...

    def laplacian(self, field: ArrayLike, gradient: ArrayLike | None = None) -> Array:
        """∇² of a field. A grid may start from its `gradient`, if that is known exactly."""
        return self.divergence(self.gradient(field))

    def adjoint_laplacian(self, field: ArrayLike) -> Array:
        """The adjoint of `laplacian` under `weights`. They differ only near a grid's ends."""
        return self.laplacian(field)

    def integrate(self, field: ArrayLike) -> Array:
        return np.tensordot(self.weights, self._field("field", field), len(self.shape))[()]

    def density(
        self,
        rho: ArrayLike,
        tau: ArrayLike | None = None,
        gradient: ArrayLike | None = None,
        needs: Collection[str] = (),
        lapl: ArrayLike | None = None,
    ) -> Density:
        """A user's arrays, checked, with any of ``sigma``, ``tau`` and ``lapl`` that is needed."""
        rho = finite_array("rho", rho)
        if rho.shape not in (self.shape, (*self.shape, 2)):
            hint = " Spin comes last: move that axis." if rho.shape == (2, *self.shape) else ""
            raise ValueError(
                f"rho has shape {rho.shape}, and must have the grid's shape {self.shape}, "
                f"or {(*self.shape, 2)} for two spins.{hint}"
            )
        rho = np.maximum(rho, 0)
        flat = (self.weights.size, rho.size // self.weights.size)
        vectors = kinetic = curvature = None
        if "tau" in needs:
            if tau is None:
                raise ValueError("this needs tau, the kinetic energy density ½ Σ|∇φ|².")
            kinetic = _shaped("tau", finite_array("tau", tau), rho.shape).reshape(flat)
        if "sigma" in needs or ("lapl" in needs and gradient is not None):
            vectors = self.gradient(rho) if gradient is None else self._given(gradient, rho.shape)
        if "lapl" in needs:
            curvature = self.laplacian(rho, vectors) if lapl is None else finite_array("lapl", lapl)
            curvature = _shaped("lapl", curvature, rho.shape).reshape(flat)
        slopes = None if vectors is None else vectors.reshape(-1, *flat)
        return Density(rho.reshape(flat), slopes, kinetic, curvature)

    def __getstate__(self) -> dict[str, Any]:
        return self._without_derived(vars(self))

    def _without_derived(self, state: dict[str, Any]) -> dict[str, Any]:
        """Also for loading, since the pickles of 0.1 hold every attribute."""
        return {name: value for name, value in state.items() if name not in self._derived}

    def _given(self, gradient: ArrayLike, shape: Shape) -> Array:
        vectors, wanted = finite_array("gradient", gradient), self.vector_axes + shape
        if vectors.shape != wanted and vectors.shape == shape + self.vector_axes:
            return np.moveaxis(vectors, -1, 0)
        return _shaped("gradient", vectors, wanted)

    def _field(self, name: str, value: ArrayLike, leading: Shape = ()) -> Array:
        field, start = np.asarray(real_array(name, value), dtype=np.float64), leading + self.shape
        if field.shape[: len(start)] != start:
            raise ValueError(f"{name} has shape {field.shape}, which must begin with {start}.")
        return field


def _shaped(name: str, array: Array, shape: Shape) -> Array:
    if array.shape != shape:
        raise ValueError(f"{name} has shape {array.shape}, and must have shape {shape}.")
    return array
