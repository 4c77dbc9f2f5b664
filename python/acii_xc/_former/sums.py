"""The forms of a sum that 0.1 had, on top of `ResolvedSum`."""

from collections.abc import Mapping
from dataclasses import dataclass

from .._base.wholes import EXACT_EXCHANGE
from .._library.terms import LIBXC_PREFIX, Sum
from ..sums.resolved import KernelGroup, ResolvedSum


@dataclass(frozen=True)
class SplitSum:
    semilocal: KernelGroup | None
    yukawa: tuple[KernelGroup, ...]
    hf: float
    libxc: dict[str, float]

    @property
    def groups(self) -> tuple[KernelGroup, ...]:
        return (self.semilocal, *self.yukawa) if self.semilocal else self.yukawa

    @property
    def kernels(self) -> dict[str, float]:
        return dict(item for group in self.groups for item in group.terms.items())

    @property
    def params(self) -> dict[str, float]:
        return dict(item for group in self.groups for item in group.params.items())


def split_sum(expression: Sum, params: Mapping[str, float] | None = None) -> SplitSum:
    resolved = ResolvedSum(expression, params)
    resolved.refuse_long_range_exchange("split_sum")
    return SplitSum(resolved.semilocal, resolved.yukawa, resolved.hf, resolved.libxc)


def needed_inputs(parts: SplitSum) -> set[str]:
    terms = {LIBXC_PREFIX + name: weight for name, weight in parts.libxc.items()}
    terms |= parts.kernels
    resolved = ResolvedSum(terms | {EXACT_EXCHANGE: parts.hf})
    resolved.refuse_exact_exchange("this grid")
    return set(resolved.needs)


class DatasetName(str):
    """A pickled kernel of GPAW holds one. It is dropped when the kernel is rebuilt."""
