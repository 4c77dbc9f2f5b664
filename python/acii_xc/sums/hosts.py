"""A functional as a self-consistent code sees it, with the rules that all adapters share."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Array, Outputs
from .._library import catalog, terms
from .libxc import LibxcFunctional
from .resolved import EXACT_EXCHANGE, LIBXC_PREFIX, split_sum
from .singularities import has_cusp, steadied

P0_MOLECULE = 1e-6
P0_CELL = 1e-4

_SPINS = ("unpolarized", "polarized")
_FAMILIES = {"LDA": ("rho",), "GGA": ("rho", "sigma"), "MGGA": ("rho", "sigma", "tau")}
_LIMITS = {"gl2": "GL2", "winf": "W∞", "wprime": "W′∞"}
_WEIGHT_ROUNDING = 1e-6


class HostSum:
    """A sum that is fit for self-consistency, with `p0` set where the user left it out.

    `compute` covers the semilocal terms, ours and Libxc's. The host adds `exact_exchange` times
    its own exchange, and the `yukawa` groups.
    """

    def __init__(
        self, name: terms.Sum, params: Mapping[str, float] | None, *, periodic: bool
    ) -> None:
        given = split_sum(name, params)
        defaults = dict.fromkeys(
            _unset_p0(given.kernels, given.params), P0_CELL if periodic else P0_MOLECULE
        )
        split = split_sum(name, given.params | defaults)
        self._own = [split.semilocal.functional(s) for s in _SPINS] if split.semilocal else []
        self._libxc = [
            (weight, [LibxcFunctional(term, spin) for spin in _SPINS])
            for term, weight in split.libxc.items()
        ]
        self._kinds = [(k, catalog.info(k).kind, weight) for k, weight in split.kernels.items()]
        self._kinds += [(LIBXC_PREFIX + f.name, f.kind, weight) for weight, (f, _) in self._libxc]
        self._hf = split.hf
        for term, kind, _ in self._kinds:
            _require_exchange_or_correlation(term, kind)

        self.yukawa = split.yukawa
        self.params = split.params
        self.exact_exchange = split.hf + sum(weight * f.hf for weight, (f, _) in self._libxc)
        self.name = terms.format_sum(self.terms)
        self.references = list(dict.fromkeys(catalog.info(k).reference for k in split.kernels))
        self.notes = [
            f"{key} = {value:g}, the default for {'periodic cells' if periodic else 'molecules'}. "
            "It rounds off a cusp at zero gradient; the published functional has 0."
            for key, value in defaults.items()
        ]
        read = {variable for f in self._own for variable in f.inputs}
        read |= {variable for _, (f, _) in self._libxc for variable in f.inputs}
        self.family = next(f for f, inputs in _FAMILIES.items() if read <= set(inputs))
        self.inputs = _FAMILIES[self.family]
        self.has_semilocal_terms = bool(read)

    @property
    def terms(self) -> dict[str, float]:
        weights = {term: weight for term, _, weight in self._kinds}
        return weights | ({EXACT_EXCHANGE: self._hf} if self._hf else {})

    @property
    def description(self) -> str:
        """The sum and its parameters, in a form that no host takes for a name of its own."""
        settings = (f"{key}={value!r}" for key, value in sorted(self.params.items()))
        return f"acii_xc({'; '.join((self.name, *settings))})"

    @property
    def label(self) -> str:
        """`description` for a host that ignores case."""
        return self.description.lower()

    @property
    def has_cusp(self) -> bool:
        return any(has_cusp(kernel) for own in self._own[:1] for kernel in own.terms)

    @property
    def has_published_params(self) -> bool:
        named = ((key.rpartition("."), value) for key, value in self.params.items())
        return all(catalog.info(k).params[name] == value for (k, _, name), value in named)

    def warn_about_exchange(self) -> None:
        """For an adapter's entry point to call: the warning names the line of its caller."""
        share = self._hf + sum(weight for _, kind, weight in self._kinds if kind in ("x", "xc"))
        if share < _WEIGHT_ROUNDING:
            message = f"{self.name} holds no exchange. Add a term such as mgga_x_tpss or hf."
        elif share > 1 + _WEIGHT_ROUNDING:
            message = (
                f"{self.name} holds exchange twice, wholly or in part: its weights add up to "
                f"{share:g}. A kernel with _xc_ in its name, such as TPSS-ACSC, includes exchange."
            )
        else:
            return
        warnings.warn(message, stacklevel=3)

    def compute(
        self, inputs: Mapping[str, Array], polarized: bool, order: int, threads: int | None = None
    ) -> Outputs:
        """Every output of `family` up to `order`, with zeros where no term has one."""
        given: dict[str, Any] = {**inputs, "order": order}
        out = {}
        if self._own:
            steady: dict[str, Any] = {**steadied(inputs, polarized), "order": order}
            out = self._own[polarized].compute(**steady, threads=threads)
        if not self._own or self._own[polarized].inputs != self.inputs:
            points = inputs["rho"].shape[:-1] if polarized else inputs["rho"].shape
            for name, tail in arrays.output_shapes(self.widths(polarized), order).items():
                out.setdefault(name, np.zeros(points + tail))
        for weight, by_spin in self._libxc:
            for name, array in by_spin[polarized].compute(**given).items():
                out[name] += weight * array
        return out

    def widths(self, polarized: bool) -> dict[str, int]:
        """The number of components of each input."""
        return {v: (3 if v == "sigma" else 2) if polarized else 1 for v in self.inputs}


def _unset_p0(kernels: Mapping[str, float], params: Mapping[str, float]) -> list[str]:
    """A default other than 0, in a user's source, counts as a value given."""
    unset = (kernel for kernel in kernels if catalog.info(kernel).params.get("p0") == 0)
    return [f"{kernel}.p0" for kernel in unset if has_cusp(kernel) and f"{kernel}.p0" not in params]


def _require_exchange_or_correlation(term: str, kind: str) -> None:
    if kind in _LIMITS:
        raise ValueError(
            f"{term} is a {_LIMITS[kind]} kernel: an ingredient of an interpolation, not an "
            "exchange-correlation functional. It cannot run self-consistently."
        )
    if kind not in ("x", "c", "xc"):
        raise ValueError(f"{term} is a {kind} functional, not one of exchange or correlation.")
