"""What kernels there are, as the library describes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from .._base.bundle import Bundle
from .._base.layout import VARIABLES
from .._base.suggest import nearest
from . import user_kernels
from .native import FOLDER, lib, text

if TYPE_CHECKING:
    from ..codegen.frontend.source import Source


@dataclass(frozen=True)
class KernelInfo:
    name: str
    aliases: tuple[str, ...]
    kind: str
    """``x``, ``c``, ``xc``, ``gl2``, ``winf`` or ``wprime``."""
    description: str
    reference: str
    inputs: tuple[str, ...]
    params: Mapping[str, float]
    """The defaults."""
    yukawa_alpha: float | None
    """The α in the screening κ = α n^(1/3) of its ingredient y, if it reads y."""


def available() -> list[str]:
    """The names of the shipped kernels."""
    return sorted({kernel.name for kernel in _shipped().values()})


def info(name: str) -> KernelInfo:
    """Describe one kernel. Names ignore case, and ``-`` equals ``_``."""
    if not isinstance(name, str):
        raise TypeError(f"a functional's name is a string, not {name!r}.")
    if "@" in name:
        return _describe(user_kernels.load(folded(name)))
    found = _shipped().get(folded(name))
    if found is None:
        known = (n for kernel in _shipped().values() for n in (kernel.name, *kernel.aliases))
        raise ValueError(f"unknown functional {name!r}. {nearest(name, known)}")
    return found


def parsed_source(name: str) -> "Source":
    """That of a shipped kernel, or of a ``NAME@HASH``."""
    user_kernels.require_generator()
    from ..codegen.frontend.source import read_source, shipped_kernels, unpack

    name = info(name).name
    if "@" in name:
        return unpack(Bundle.from_json(user_kernels.source(name), name))
    maple = FOLDER / "maple"
    return read_source(shipped_kernels(maple)[name], maple)


def folded(name: str) -> str:
    return name.strip().lower().replace("-", "_")


@cache
def _shipped() -> dict[str, KernelInfo]:
    kernels = (_describe(lib.acii_xc_kernel_info(i)) for i in range(lib.acii_xc_kernel_count()))
    return {folded(name): kernel for kernel in kernels for name in (kernel.name, *kernel.aliases)}


def _describe(entry: Any) -> KernelInfo:
    defaults = {
        text(entry.parameter_names[i]): entry.parameter_defaults[i]
        for i in range(entry.parameter_count)
    }
    return KernelInfo(
        name=text(entry.name),
        aliases=tuple(text(entry.aliases).split()),
        kind=text(entry.kind),
        description=text(entry.description),
        reference=text(entry.reference),
        inputs=tuple(name for i, name in enumerate(VARIABLES) if entry.inputs >> i & 1),
        params=MappingProxyType(defaults),
        yukawa_alpha=entry.yukawa_alpha or None,
    )
