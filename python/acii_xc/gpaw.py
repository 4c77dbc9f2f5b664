"""A kernel for GPAW's classes LDA, GGA and MGGA. See docs/gpaw.md."""

import os
import re
from collections.abc import Mapping
from copy import copy
from functools import cache
from typing import Any

import numpy as np

from . import sums
from ._base.arrays import Array
from ._base.public import listing as _listing
from ._library import catalog
from .sums import HostSum

_FOURIER_NOISE = 1e-13  # electrons per cubic bohr
_CUSP_IN_METALS = (
    "This functional has a cusp at zero gradient, and much of a metal's density lies near that. "
    "Round it off further, as with Kernel(name, {'p0': 1e-3}). That changes the energy, so use one "
    "p0 for all that you compare."
)


class Kernel:
    """A functional for GPAW, used as ``GPAW(mode=PW(400), xc=MGGA(Kernel("TPSS-ACSC")))``.

    Its attribute `type` names the class of GPAW that it needs.

    Args:
        name: A name, a sum such as ``"mgga_x_tpss + 0.5*mgga_c_tpss"``, or a dict of weights. It
            cannot hold exact exchange or Yukawa terms.
        params: Values of parameters, by ``"mu"`` or, if several terms have one of that name, by
            ``"kernel.mu"``.
        periodic: If false, `p0` has its default for molecules.
    """

    _has_one_orbital = False

    def __init__(
        self, name: sums.Sum, params: sums.Params | None = None, *, periodic: bool = True
    ) -> None:
        functional = HostSum(name, params, periodic=periodic)
        functional.refuse_exact_exchange("a kernel of GPAW")
        functional.refuse_yukawa("a kernel of GPAW")
        functional.warn_about_exchange()
        self.__setstate__({"_functional": functional})

    def __getstate__(self) -> dict[str, Any]:
        return {"_functional": self._functional}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        functional = self._functional = state["_functional"]
        _prepare_gpaw()
        self.type = functional.family
        self.name = functional.description
        if self.type != "MGGA":
            self.name = _Name(self.name, "LDA" if self.type == "LDA" else "PBE")

    def noncollinear(self) -> Any:
        """The value of GPAW's `xc` for non-collinear spins, which GPAW has only for an LDA."""
        from gpaw.xc.lda import LDA
        from gpaw.xc.noncollinear import NonCollinearLDAKernel

        if self.type != "LDA":
            raise ValueError(f"non-collinear spins need an LDA, not {self._functional.name}.")

        class NonCollinear(NonCollinearLDAKernel):  # type: ignore[misc]
            name = self.name

            def calculate(self, e_g: Array, n_sg: Array, dedn_sg: Array) -> None:
                if len(n_sg) != 4:
                    raise ValueError("these spins are collinear. Give GPAW xc=XC(kernel) for them.")
                super().calculate(e_g, n_sg, dedn_sg)

        return LDA(NonCollinear(self))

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
        if len(n_sg) > 2:
            raise ValueError(
                "these spins are non-collinear. Give GPAW xc=kernel.noncollinear() for them."
            )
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
        if polarized:
            inputs = _without_noise(inputs, self._has_one_orbital)
        out = self._functional.compute(inputs, polarized, order=1)

        def spin_first(name: str) -> Array:
            return np.asarray(np.moveaxis(out[name], -1, 0) if polarized else out[name])

        e_g[...] = np.maximum(n_sg, 0).sum(axis=0) * out["zk"]
        dedn_sg += spin_first("vrho")
        for name, target in (("vsigma", dedsigma_xg), ("vtau", dedtau_sg)):
            if target is not None:
                target[...] = spin_first(name) if name in out else 0


def _without_noise(inputs: Mapping[str, Array], has_one_orbital: bool) -> dict[str, Array]:
    """For spin densities in which a channel is empty, as in the hydrogen atom.

    Fourier transforms fill that channel with rounding errors, which would get potentials of 1e20.
    In a lone orbital beside it, τ − τ_W is interpolation error, and `vtau` would jump with its
    sign. For τ = 0 the kernels use τ_W, which is exact there.
    """
    rho = np.where(inputs["rho"] < _FOURIER_NOISE, 0, inputs["rho"])
    cleaned = {**inputs, "rho": rho}
    if has_one_orbital and "tau" in inputs:
        cleaned["tau"] = np.where(rho[..., ::-1] == 0, 0, inputs["tau"])
    return cleaned


@cache
def _prepare_gpaw() -> None:
    """Three hooks into GPAW, which change nothing for its own functionals."""
    try:
        from gpaw import KohnShamConvergenceError, dft
        from gpaw.scf import SCFLoop
        from gpaw.xc.mgga import MGGA
    except ImportError:
        return
    # GPAW first tries its new calculator, which takes ``magmoms`` and ``soc`` out of the user's
    # ``experimental`` dict. The legacy one, which runs kernel objects, would then run without spin.
    if parse := getattr(dft, "_parse_experimental", None):
        dft._parse_experimental = lambda options, *rest: parse(copy(options), *rest)

    def initialize(xc: Any, density: Any, hamiltonian: Any, wfs: Any) -> None:
        if isinstance(xc.kernel, Kernel):
            xc.kernel = copy(xc.kernel)  # other calculations may share it
            xc.kernel._has_one_orbital = wfs.nvalence <= 1 and wfs.kd.nbzkpts == 1
        original(xc, density, hamiltonian, wfs)

    original, MGGA.initialize = MGGA.initialize, initialize

    def not_converged(loop: Any, density: Any, hamiltonian: Any, *rest: Any) -> None:
        try:
            give_up(loop, density, hamiltonian, *rest)
        except KohnShamConvergenceError as error:
            kernel = getattr(hamiltonian.xc, "kernel", None)
            if not (isinstance(kernel, Kernel) and kernel._functional.has_cusp):
                raise
            raise KohnShamConvergenceError(f"{error} {_CUSP_IN_METALS}") from None

    give_up, SCFLoop.not_converged = SCFLoop.not_converged, not_converged


def restart(path: str | os.PathLike[str], kernel: Kernel | None = None, **options: Any) -> Any:
    """GPAW's calculator, from a file that was written with one of our kernels.

    Args:
        path: A ``.gpw`` file.
        kernel: The kernel that ran, for a file that does not name it.
        **options: They go to GPAW, as `txt` does.
    """
    from ase.io import ulm
    from gpaw.old.calculator import GPAW
    from gpaw.xc import XC

    with ulm.open(os.fspath(path)) as file:
        parameters = file.parameters.asdict() if "parameters" in file else {}
    stored = parameters["xc"] if isinstance(parameters.get("xc"), dict) else {}
    kernel = _stored_kernel(path, stored.get("kernel", ""), kernel)
    if np.ndim(parameters.get("experimental", {}).get("magmoms")) == 2:
        xc = kernel.noncollinear()
    else:
        xc = XC(kernel)
        if "stencil" in stored:
            xc.stencil_range = stored["stencil"]

    class Restarted(GPAW):  # type: ignore[misc]
        def initialize(self, *args: Any, reading: bool = False, **kwargs: Any) -> Any:
            if reading:
                self.parameters["xc"] = xc
            return super().initialize(*args, reading=reading, **kwargs)

    return Restarted(os.fspath(path), **options)


def _stored_kernel(path: object, description: str, given: Kernel | None) -> Kernel:
    match = re.fullmatch(r"acii_xc\((.*)\)", description)
    if match is None:
        if given is None:
            raise ValueError(
                f"{path} names no functional of acii-xc. Open it with gpaw.GPAW, or give the "
                "kernel that ran: acii-xc 0.1 recorded every GGA as PBE, and every LDA as LDA."
            )
        return given
    name, *settings = match[1].split("; ")
    pairs = (setting.split("=") for setting in settings)
    kernel = Kernel(name, {_parameter(key): float(value) for key, value in pairs})
    if given is not None and str(given.name) != str(kernel.name):
        raise ValueError(f"{path} was written with {kernel.name!s}, and not {given.name!s}.")
    return kernel


def _parameter(key: str) -> str:
    """Version 0.1 wrote the names of parameters in lower case."""
    kernel, _, name = key.rpartition(".")
    known = catalog.info(kernel).params
    return (
        key if name in known else next((f"{kernel}.{p}" for p in known if p.lower() == name), key)
    )


class _Name(str):
    """GPAW's LDA and GGA find their PAW datasets by the kernel's name, and also store that name.

    So this is the functional's description, but formats and compares as the datasets' name.
    """

    def __new__(cls, description: str, datasets: str) -> "_Name":
        return super().__new__(cls, description)

    def __init__(self, description: str, datasets: str) -> None:
        self.datasets = datasets

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return str(self), self.datasets

    def __eq__(self, other: object) -> bool:
        return str(other) in (str(self), self.datasets)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __format__(self, specification: str) -> str:
        return format(self.datasets, specification)


__dir__ = _listing(__name__, globals())
