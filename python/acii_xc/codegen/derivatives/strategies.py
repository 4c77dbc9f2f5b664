"""How the attempts at one routine differ. The numbers are fitted to the shipped kernels."""

from math import inf
from typing import NamedTuple


class Strategy(NamedTuple):
    joins_branches: bool = True
    """Whether parts that depend on one vertex alone go first, in forward mode. Otherwise a
    polynomial in rs and its root would get a Hessian in two variables."""
    gathering_score: float = inf
    """Once no vertex scores below this, all quadratic terms are gathered in the output's series.
    Otherwise a formula of several parts would get a whole Hessian for each part."""
    work_weight: float = 0.75
    """How much a vertex's score counts the products that it takes, beside the terms it leaves."""


_AT_SECOND_ORDER = (
    Strategy(),
    Strategy(gathering_score=12),
    Strategy(gathering_score=3, work_weight=0.3),
    Strategy(joins_branches=False, gathering_score=25),
)


def strategy(order: int, attempt: int) -> Strategy:
    if order == 2:
        return _AT_SECOND_ORDER[attempt % len(_AT_SECOND_ORDER)]
    return Strategy(joins_branches=False)  # at other orders, neither remedy helps
