"""Analytic derivatives of any order, by eliminating vertices.

Every operation starts as a truncated Taylor series in its operands. Eliminating one puts its
series into those of its users. Last to first, that is reverse mode; first to last, forward
mode. A greedy order between the two is far shorter than either, and series in sorted monomials
have the symmetry of mixed derivatives built in.

    in:           u = x*y;  v = exp(u), to first order
    series:       du = y dx + x dy;  dv = v du
    eliminate u:  dv = (v*y) dx + (v*x) dy, whose coefficients are the derivatives

The greedy order sees only one step ahead, so strategies.py has two remedies for what it misses.
"""

import random
from collections import Counter
from collections.abc import Sequence
from math import factorial, inf, prod
from typing import NamedTuple

from ..expressions.algebra import Algebra
from ..expressions.graph import CONDITIONS, Node, Op, Term, reachable
from . import gated, taylor
from .gated import OPEN, Gated, Gates
from .strategies import strategy
from .taylor import Monomial, Series, Vertex


def differentiate(
    algebra: Algebra, value: Term, variables: Sequence[Node], order: int, attempt: int = 0
) -> dict[tuple[Node, ...], Term]:
    """The derivatives of orders 1 to `order` that are not zero, by sorted tuples of variables.

    Each `attempt` eliminates in a somewhat different order, and so needs other operations.
    """
    elimination = _Elimination(algebra, value, variables, order, attempt)
    by_vertex = {taylor.change(node): node for node in variables}
    return {
        tuple(by_vertex[vertex] for vertex in monomial): algebra.scale(
            gated.settle(algebra, coefficient).term,
            prod(map(factorial, Counter(monomial).values())),
        )
        for monomial, coefficient in elimination.run().items()
    }


class _Cost(NamedTuple):
    """Of eliminating a vertex. Only terms up to second order are counted, which is quicker.

    For du = a dx + b dy, and one user dv = c du + e dx:
    dv becomes (c*a + e) dx + c*b dy. Two products are made, so `work` is 2.
    One term is new and three are gone, so `growth` is -2.
    """

    growth: int
    """The change in the number of terms, which later eliminations pay for."""
    work: int
    """The products that it takes now."""


class _Elimination:
    def __init__(
        self, algebra: Algebra, value: Term, variables: Sequence[Node], order: int, attempt: int
    ) -> None:
        self._draw = random.Random(attempt).random
        self._strategy = strategy(order, attempt)
        self._algebra = algebra
        self._order = order
        self._series: dict[Vertex, Series] = {}
        active = set(variables)
        nodes = reachable([value.node])
        for node in nodes:
            if node.op not in CONDITIONS and not active.isdisjoint(node.args):
                self._series[taylor.change(node)] = taylor.local_series(
                    algebra, node, active, order
                )
                active.add(node)
        self._output = taylor.relative_change(value.node) + 1
        root: Series = {(taylor.change(value.node),): Gated(algebra.constant(value.factor))}
        self._series[self._output] = root if value.node in active else {}
        self._link({taylor.relative_change(node): node for node in nodes}, _doubtful(nodes))

    def _link(self, relative: dict[Vertex, Node], doubtful: set[Vertex]) -> None:
        """Find each vertex's users, and the gates that every path from it to the output passes."""
        self._users: dict[Vertex, set[Vertex]] = {self._output: set()}
        self._guards: dict[Vertex, Gates] = {}
        paths: dict[Vertex, set[Gates]] = {self._output: {OPEN}}
        for vertex in sorted({*self._series, *relative}, reverse=True):
            if vertex not in self._users:
                self._series.pop(vertex, None)
                continue
            if vertex in relative:
                self._series[vertex] = taylor.relative_series(self._algebra, relative[vertex])
            self._guards[vertex] = frozenset.intersection(*paths[vertex])
            # Several branches may share a value that is infinite where none of them is taken.
            needed = gated.any_open(self._algebra, paths[vertex]) if vertex in doubtful else OPEN
            for monomial, (term, gates) in self._series[vertex].items():
                self._series[vertex][monomial] = Gated(term, gates | needed)
                for operand in monomial:
                    self._users.setdefault(operand, set()).add(vertex)
                    paths.setdefault(operand, set()).add(self._guards[vertex] | gates | needed)
        for variable in paths.keys() - self._guards.keys():
            self._guards[variable] = frozenset.intersection(*paths[variable])

    def run(self) -> Series:
        if self._strategy.joins_branches:
            self._join_branches()
        self._eliminate_up_to(self._strategy.gathering_score)
        self._gather_quadratic_terms()
        self._eliminate_up_to(inf)
        return self._series[self._output]

    def _eliminate_up_to(self, highest_score: float) -> None:
        scores = {v: self._score(v) for v in self._series if v != self._output}
        while scores:
            vertex = min(scores, key=lambda v: (scores[v], -v))
            if scores.pop(vertex) > highest_score:
                return
            for neighbour in self._eliminate(vertex) & scores.keys():
                scores[neighbour] = self._score(neighbour)

    def _join_branches(self) -> None:
        """Where branches of one vertex meet, and nothing else, expands the sum in that vertex."""
        gateways: dict[Vertex, set[Vertex]] = {}  # those on every path from the variables to each
        for vertex in sorted(self._series.keys() - {self._output}):
            series = self._series[vertex]
            above = [gateways.get(operand, {operand}) for operand in _operands(series)]
            shared = set.intersection(*above) if above else set()
            gateways[vertex] = {*shared, vertex}
            if shared and len(above) > 1:
                fork = taylor.with_relative_change(max(shared))
                while branches := _operands(series) - fork:
                    self._substitute(series, max(branches), self._series[max(branches)])
        self._find_users()

    def _gather_quadratic_terms(self) -> None:
        """A reverse sweep, in which each vertex replaces only the output's term linear in it."""
        output = self._series[self._output]
        for vertex in sorted(self._series.keys() - {self._output}, reverse=True):
            own = self._series[vertex]
            if slope := output.pop((vertex,), None):
                for monomial, coefficient in own.items():
                    term = gated.product(self._algebra, slope, coefficient)
                    self._accumulate(output, monomial, term)
                self._settle(output)
            self._series[vertex] = {m: term for m, term in own.items() if len(m) == 1}
        self._find_users()

    def _find_users(self) -> None:
        """Drops the vertices that have none."""
        self._users = {self._output: set()}
        for vertex in sorted(self._series, reverse=True):
            if vertex not in self._users:
                del self._series[vertex]
                continue
            for operand in _operands(self._series[vertex]):
                self._users.setdefault(operand, set()).add(vertex)

    def _score(self, vertex: Vertex) -> float:
        """The lowest goes next."""
        cost, own = self._cost(vertex), self._strategy
        products = own.product_weight and own.product_weight * self._products(vertex)
        return cost.growth + own.work_weight * cost.work + (products + own.noise * self._draw())

    def _cost(self, vertex: Vertex) -> _Cost:
        own = [monomial for monomial in self._series[vertex] if len(monomial) <= 2]
        in_users = [_substitution_cost(self._series[u], vertex, own) for u in self._users[vertex]]
        return _Cost(sum(c.growth for c in in_users) - len(own), sum(c.work for c in in_users))

    def _products(self, vertex: Vertex) -> int:
        """Those at first order that are not by a constant, which is free."""
        own = self._series[vertex].values()
        uses = (self._series[user].get((vertex,)) for user in self._users[vertex])
        return prod(sum(not c.term.is_constant for c in side if c) for side in (own, uses))

    def _eliminate(self, vertex: Vertex) -> set[Vertex]:
        """Returns the vertices whose score may have changed."""
        own = self._series.pop(vertex)
        touched = set(self._users[vertex])
        for operand in _operands(own):
            self._users[operand].discard(vertex)
        for user in sorted(self._users.pop(vertex)):
            before = _operands(self._series[user])
            self._substitute(self._series[user], vertex, own)
            after = _operands(self._series[user])
            for operand in before - after - {vertex}:
                self._users[operand].discard(user)
            for operand in after:
                self._users[operand].add(user)
            touched |= before
        return touched | _operands(own)

    def _substitute(self, series: Series, vertex: Vertex, own: Series) -> None:
        """Horner's rule in `vertex`, dropping terms that would end beyond the order."""
        by_power: list[Series] = [series, *({} for _ in range(self._order))]
        for monomial in [m for m in series if vertex in m]:
            rest = tuple(v for v in monomial if v != vertex)
            by_power[len(monomial) - len(rest)][rest] = series.pop(monomial)
        for power in range(self._order, 0, -1):
            room = self._order - (power - 1)
            for left, a in by_power[power].items():
                for right, b in own.items():
                    if len(left) + len(right) <= room:
                        term = gated.product(self._algebra, a, b)
                        self._accumulate(by_power[power - 1], tuple(sorted(left + right)), term)
        self._settle(series)

    def _settle(self, series: Series) -> None:
        """Applies each gate, unless a vertex of its term will meet it again."""
        for monomial, coefficient in series.items():
            if coefficient.gates:
                guards = OPEN.union(*(self._guards[v] for v in monomial))
                series[monomial] = gated.settle(self._algebra, coefficient, guards)

    def _accumulate(self, series: Series, monomial: Monomial, term: Gated) -> None:
        if term.term.factor:
            if monomial in series:
                term = gated.total(self._algebra, series[monomial], term)
            if term.term.factor:
                series[monomial] = term
            else:
                del series[monomial]


def _doubtful(nodes: list[Node]) -> set[Vertex]:
    """The vertices whose series may not be finite. Powers of densities always are."""
    found: set[Node] = set()
    for node in nodes:
        is_singular = node.op is Op.POWER and (node.data < 0 or node.data.denominator > 1)
        is_call = node.op in (Op.CALL, Op.ROOT, Op.UNDEFINED)
        if is_singular or is_call or not found.isdisjoint(node.args):
            found.add(node)
    inverted = (node.args[0] for node in found if node.op is Op.POWER)
    return {*map(taylor.change, found), *map(taylor.relative_change, inverted)}


def _substitution_cost(series: Series, vertex: Vertex, own: list[Monomial]) -> _Cost:
    """Of putting the monomials `own` in place of `vertex`, in one user's `series`."""
    linear = [monomial[0] for monomial in own if len(monomial) == 1]
    replaced = [monomial for monomial in series if vertex in monomial and len(monomial) <= 2]
    made: list[Monomial] = []
    partial_products = 0
    for monomial in replaced:
        if monomial == (vertex,):
            made += own
        elif monomial == (vertex, vertex):
            made += [(min(a, b), max(a, b)) for a in linear for b in linear]
            partial_products = len(linear)  # Horner's rule takes the square in two steps
        else:
            (other,) = set(monomial) - {vertex}
            made += [(min(a, other), max(a, other)) for a in linear]
    new_terms = len(set(made) - series.keys())
    return _Cost(new_terms - len(replaced), len(made) + partial_products)


def _operands(series: Series) -> set[Vertex]:
    return {vertex for monomial in series for vertex in monomial}
