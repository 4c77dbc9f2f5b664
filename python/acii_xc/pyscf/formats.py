"""PySCF's arrays of densities and derivatives, to and from ours."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from .._base import layout
from .._base.arrays import Array, Outputs
from ..functional.gradients import contracted

# The lists of eval_xc for a meta-GGA, by order. An LDA's or a GGA's are those that it has.
_LISTS = (
    "vrho vsigma vlapl vtau",
    "v2rho2 v2rhosigma v2sigma2 v2lapl2 v2tau2 v2rholapl v2rhotau v2lapltau v2sigmalapl v2sigmatau",
    "v3rho3 v3rho2sigma v3rhosigma2 v3sigma3 v3rho2lapl v3rho2tau v3rhosigmalapl v3rhosigmatau "
    "v3rholapl2 v3rholapltau v3rhotau2 v3sigma2lapl v3sigma2tau v3sigmalapl2 v3sigmalapltau "
    "v3sigmatau2 v3lapl3 v3lapl2tau v3lapltau2 v3tau3",
)


def invariants(rho: Any, variables: Sequence[str], polarized: bool) -> dict[str, Array]:
    """Our inputs from PySCF's ([spin,] [n, ∇n, perhaps ∇²n, τ], point)."""
    density = np.asarray(rho, dtype=np.float64)
    rows = {"rho": (1, 4, 5, 6), "sigma": (4, 5, 6), "tau": (5, 6)}[variables[-1]]
    points = density.shape[-1]
    spins = 2 if polarized else 1
    count = int(np.prod(density.shape[:-1]))
    if count not in [spins * n for n in rows]:
        raise ValueError(
            f"rho has shape {density.shape}, which does not hold {', '.join(variables)} "
            f"for spin={spins - 1}."
        )
    density = density.reshape(spins, count // spins, points).transpose(1, 2, 0)
    inputs = {"rho": density[0]}
    if "sigma" in variables:
        inputs["sigma"] = contracted(density[1:4])
    if "tau" in variables:
        inputs["tau"] = density[-1]
    return {name: np.ascontiguousarray(a if polarized else a[:, 0]) for name, a in inputs.items()}


def stacked(out: Outputs, widths: Mapping[str, int], order: int) -> Array:
    """What eval_xc1 returns: one row a derivative, in XCFun's order."""
    rows = _xcfun_rows(tuple(widths.items()), order)
    return np.array([out[name] if out[name].ndim == 1 else out[name][:, i] for name, i in rows])


def listed(out: Outputs, family: str, order: int) -> tuple[Any, ...]:
    """What eval_xc returns: (exc, vxc, fxc, kxc), with None for the Laplacian's entries."""
    lists = [
        [out.get(name) for name in names.split() if family == "MGGA" or name in out]
        for names in _LISTS[:order]
    ]
    return out["zk"], *lists, *[None] * (len(_LISTS) - order)


@cache
def _xcfun_rows(widths: tuple[tuple[str, int], ...], order: int) -> list[tuple[str, int]]:
    """XCFun sorts derivatives by single components, where Libxc sorts them by array first."""
    places = {
        component: (layout.field_name(field), column)
        for field in layout.fields(dict(widths), order)
        for column, component in enumerate(layout.components(field, dict(widths)))
    }
    singles = [(name, i) for name, width in widths for i in range(width)]
    return [places[c] for k in range(order + 1) for c in combinations_with_replacement(singles, k)]
