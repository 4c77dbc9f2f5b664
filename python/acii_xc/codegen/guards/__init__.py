"""Rewrites that keep a formula, as its author typed it, right at the edges of its domain.

None changes what the formula means, and one that is not needed leaves the graph as it was.
"""

from ..expressions.algebra import Algebra
from ..expressions.graph import Term
from ._empty_comparisons import with_empty_seen as _with_empty_seen
from ._free_powers import written_out as _written_out
from ._poles import without_poles as _without_poles
from .empty_channel import Channel, without_fractional_terms
from .overflow import without_overflow
from .zero_gradient import smooth_at_zero_gradient

__all__ = ["Channel", "guarded", "without_overflow"]


def guarded(algebra: Algebra, value: Term, channels: list[Channel]) -> Term:
    """`channels` are the two spins of a polarised point, or none."""
    value = smooth_at_zero_gradient(algebra, _without_poles(algebra, value))
    for channel in channels:
        value = _with_empty_seen(algebra, value, channel)
        value = without_fractional_terms(algebra, value, channel)
    if (plain := _written_out(algebra, value)) != value:
        value = smooth_at_zero_gradient(algebra, plain)
    return without_overflow(algebra, value)
