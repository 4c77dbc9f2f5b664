"""A kernel for GPAW's classes LDA, GGA and MGGA. See docs/gpaw.md."""

from collections.abc import Mapping

import numpy as np

from . import sums
from .arrays import Array
from .hosts import HostSum


class Kernel:
    """Use it as ``GPAW(mode=PW(400), xc=MGGA(Kernel("TPSS-ACSC")))``.

    `type` names the class that it needs. ``periodic=False`` gives `p0` its default for molecules.
    """

    def __init__(
        self, name: sums.Sum, params: Mapping[str, float] | None = None, *, periodic: bool = True
    ) -> None:
        functional = self._functional = HostSum(name, params, periodic=periodic)
        if functional.yukawa or functional.exact_exchange:
            term = "Yukawa terms" if functional.yukawa else "exact exchange"
            raise ValueError(
                f"{functional.name} has {term}, but GPAW's kernels see one point at a time."
            )
        functional.warn_about_exchange()
        self.type = functional.family
        self.name = functional.label if self.type == "MGGA" else _DatasetName.of(functional)

    def calculate(
        self,
        e_g: Array,
        n_sg: Array,
        dedn_sg: Array,
        sigma_xg: Array | None = None,
        dedsigma_xg: Array | None = None,
        tau_sg: Array | None = None,
        dedtau_sg: Array | None = None,
    ) -> None:
        """GPAW's protocol: spin comes first, `dedn_sg` is added to, and the rest are set."""
        polarized = len(n_sg) == 2
        given = {"rho": n_sg, "sigma": sigma_xg, "tau": tau_sg}
        inputs = {}
        for variable in self._functional.inputs:
            array = given[variable]
            if array is None:
                raise ValueError(
                    f"{self._functional.name} reads {variable}. "
                    f"Give its kernel to GPAW's class {self.type}."
                )
            inputs[variable] = np.moveaxis(array, 0, -1) if polarized else array[0]
        out = self._functional.compute(inputs, polarized, order=1)

        def spin_first(name: str) -> Array:
            return np.moveaxis(out[name], -1, 0) if polarized else out[name]

        e_g[...] = np.maximum(n_sg, 0).sum(axis=0) * out["zk"]
        dedn_sg += spin_first("vrho")
        for name, target in (("vsigma", dedsigma_xg), ("vtau", dedtau_sg)):
            if target is not None:
                target[...] = spin_first(name) if name in out else 0


class _DatasetName(str):
    """GPAW's LDA and GGA find their PAW datasets by the kernel's name, and log that name too.

    This compares and formats as the datasets' name, and prints as the functional's.
    """

    label: str

    @classmethod
    def of(cls, functional: HostSum) -> str:
        name = cls("LDA" if functional.family == "LDA" else "PBE")
        name.label = functional.label
        return name

    def __str__(self) -> str:
        return self.label

    def __format__(self, specification: str) -> str:
        return format(super().__str__(), specification)
