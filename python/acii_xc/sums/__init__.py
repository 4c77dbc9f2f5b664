"""A sum as a user writes it, which may hold exact exchange, Libxc terms and Yukawa terms."""

from .._library.terms import Params, Sum, finite_number, resolve_params, share_params
from .hosts import HostSum
from .resolved import ResolvedSum

__all__ = [
    "HostSum",
    "Params",
    "ResolvedSum",
    "Sum",
    "finite_number",
    "resolve_params",
    "share_params",
]
