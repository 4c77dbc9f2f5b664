"""`Density`: what a grid makes of a user's arrays."""

from dataclasses import dataclass

from .._base.arrays import Array, Outputs
from . import gradients


@dataclass(frozen=True)
class Density:
    """A density at a flat list of points, which is nowhere negative."""

    rho: Array
    """(point, spin), with one spin if it is unpolarised."""
    gradient: Array | None = None
    """(component, point, spin)"""
    tau: Array | None = None
    lapl: Array | None = None

    @property
    def spin(self) -> str:
        return "polarized" if self.rho.shape[1] == 2 else "unpolarized"

    def inputs(self) -> Outputs:
        """As `Functional.compute` takes them."""
        columns = {"rho": self.rho}
        if self.gradient is not None:
            columns["sigma"] = gradients.contracted(self.gradient)
        if self.tau is not None:
            columns["tau"] = self.tau
        if self.lapl is not None:
            columns["lapl"] = self.lapl
        return {name: a if self.spin == "polarized" else a[:, 0] for name, a in columns.items()}

    def flux(self, vsigma: Array) -> Array:
        """The derivative by `gradient` of what has the derivative `vsigma` by σ."""
        assert self.gradient is not None
        return gradients.flux(vsigma, self.gradient)
