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
    """In a vertex's score, of all the products that eliminating it takes."""
    product_weight: float = 0
    """In that score, of the products at first order that are not by a constant."""
    noise: float = 1
    """The range of a seeded random number that is added to it."""


_AT_SECOND_ORDER = (
    Strategy(gathering_score=6, work_weight=0.3, noise=0),
    Strategy(gathering_score=12, product_weight=0.5, noise=0.3),
    Strategy(gathering_score=3, work_weight=0.3),
    Strategy(joins_branches=False, noise=0),
    Strategy(gathering_score=2, work_weight=0.2),
    Strategy(),
    Strategy(gathering_score=6, work_weight=0.5),
)


def strategy(order: int, attempt: int) -> Strategy:
    if order == 2:
        return _AT_SECOND_ORDER[attempt % len(_AT_SECOND_ORDER)]
    # At other orders, neither remedy helps.
    plain = Strategy(joins_branches=False, noise=0)
    return plain._replace(product_weight=0.5, noise=0.3) if attempt else plain
