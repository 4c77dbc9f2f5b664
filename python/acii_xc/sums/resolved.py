"""Sums that no one `Functional` can hold: with exact exchange, Libxc terms or several Yukawa α."""

from collections.abc import Mapping
from dataclasses import dataclass

from .._library import catalog, terms
from ..functional import Functional

EXACT_EXCHANGE = "hf"
LIBXC_PREFIX = "libxc:"


@dataclass(frozen=True)
class KernelSum:
    """Kernels that fit in one `Functional`."""

    terms: dict[str, float]
    params: dict[str, float]
    """Those that the user set, as ``kernel.parameter``."""

    def functional(self, spin: str, dens_threshold: float = 1e-15) -> Functional:
        return Functional(self.terms, spin, self.params, dens_threshold)


@dataclass(frozen=True)
class SplitSum:
    semilocal: KernelSum | None
    yukawa: tuple[KernelSum, ...]
    """One group for each ingredient y."""
    hf: float
    """The weight of the term ``hf``. Libxc's hybrids hold more."""
    libxc: dict[str, float]
    """Weights by Libxc's names, without the prefix. `acii_xc.libxc` checks the names."""

    @property
    def groups(self) -> tuple[KernelSum, ...]:
        return (self.semilocal, *self.yukawa) if self.semilocal else self.yukawa

    @property
    def kernels(self) -> dict[str, float]:
        """The weight of each kernel of ours, semilocal or Yukawa."""
        return {name: weight for group in self.groups for name, weight in group.terms.items()}

    @property
    def params(self) -> dict[str, float]:
        return {key: value for group in self.groups for key, value in group.params.items()}


def split_sum(expression: terms.Sum, params: Mapping[str, float] | None = None) -> SplitSum:
    hf = 0.0
    libxc: dict[str, float] = {}
    own = []
    for name, weight in terms.parse_terms(expression):
        folded = catalog.folded(name) if isinstance(name, str) else ""
        if folded == EXACT_EXCHANGE:
            hf += weight
        elif folded.startswith(LIBXC_PREFIX):
            key = folded.removeprefix(LIBXC_PREFIX)
            libxc[key] = libxc.get(key, 0.0) + weight
        else:
            own.append((name, weight))
    weights = terms.kernel_weights(own)
    resolved = terms.resolve_params(weights, params)
    groups: dict[object, KernelSum] = {}
    for kernel, weight in weights.items():
        group = groups.setdefault(_ingredient(kernel), KernelSum({}, {}))
        group.terms[kernel] = weight
        group.params.update({k: v for k, v in resolved.items() if k.rpartition(".")[0] == kernel})
    semilocal = groups.pop(None, None)
    return SplitSum(semilocal, tuple(groups.values()), hf, libxc)


def _ingredient(kernel: str) -> object:
    """Equal for kernels that read the same y, and None for semilocal ones."""
    described = catalog.info(kernel)
    if not {"y", "eta"} & set(described.inputs):
        return None
    return described.yukawa_alpha, Functional(kernel, "polarized").input_shapes().get("y")
