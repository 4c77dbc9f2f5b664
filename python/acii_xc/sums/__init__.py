"""A sum as a user writes it, which may hold exact exchange, Libxc terms and Yukawa terms."""

from .._library.terms import Sum, finite_number, format_sum, resolve_params, share_params

__all__ = ["Sum", "finite_number", "format_sum", "resolve_params", "share_params"]
