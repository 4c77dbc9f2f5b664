"""The programs of one kernel in one spin mode: each order, the prefactor, the parameters."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from .._base import layout
from .c import abi
from .derivatives import differentiate
from .expressions.constants import UNITY
from .expressions.graph import Node, Op, Term
from .frontend.model import Model
from .vector.fuse import fuse
from .vector.lower import lower
from .vector.program import Program
from .vector.rescale import rescale

TUNED_ORDERS = 2
"""Higher orders are large and seldom used, so they are built plainly, for the portable target."""
_ATTEMPTS = {1: 12, 2: 4}
_BUDGET = 3000  # operations, over all attempts at one order


class Result(NamedTuple):
    """As ``struct result`` in csrc/base/kernel.h, before it has a row."""

    field: int
    component: int
    mask: int
    factor: float


class Variant(NamedTuple):
    program: Program
    results: list[Result]


_Output = tuple[int, int, int, Term]


class Variants:
    """Ask for `prepare` last: it serves all the variants made before it."""

    def __init__(self, model: Model, parameters: Iterable[str]) -> None:
        self._model = model
        self._parameters = list(parameters)
        self._uniforms: dict[Node, int] = {}

    def to_order(self, order: int) -> Variant:
        """The shortest of several attempts, for the orders that are worth it."""
        before = self._uniforms
        attempts: list[tuple[Variant, dict[Node, int]]] = []
        spent = 0
        while not attempts or (len(attempts) < _ATTEMPTS.get(order, 1) and spent < _BUDGET):
            self._uniforms = dict(before)
            attempts.append((self._attempt(order, len(attempts)), self._uniforms))
            spent += len(attempts[-1][0].program.instructions)
        best, self._uniforms = min(attempts, key=lambda pair: len(pair[0].program.instructions))
        return best

    def _attempt(self, order: int, attempt: int) -> Variant:
        model = self._model
        variables = [node for columns in model.inputs.values() for node in columns]
        values: dict[tuple[Node, ...], Term] = {(): model.zk}
        if order:
            values |= differentiate(model.algebra, model.energy, variables, order, attempt)
        widths = {name: len(columns) for name, columns in model.inputs.items()}
        outputs: list[_Output] = []
        for field in layout.fields(widths, order):
            for component, pairs in enumerate(layout.components(field, widths)):
                nodes = tuple(sorted(model.inputs[name][column] for name, column in pairs))
                if nodes in values:
                    mask = abi.mask_row([node.data for node in nodes])
                    outputs.append((layout.FIELDS.index(field), component, mask, values[nodes]))
        return self._variant(outputs, rescaled=order <= TUNED_ORDERS)

    def prefactor(self) -> Variant:
        return self._variant([(0, 0, abi.ROW_LIVE, self._model.prefactor)])

    def by_parameters(self) -> Variant:
        algebra = self._model.algebra
        nodes = [algebra.leaf(Op.PARAMETER, name).node for name in self._parameters]
        values = differentiate(algebra, self._model.energy, nodes, 1)
        return self._variant(
            [(nodes.index(node), 0, abi.ROW_LIVE, value) for (node,), value in values.items()]
        )

    def prepare(self) -> Variant:
        def leaf(node: Node) -> tuple[str, int] | None:
            is_given = node.op is Op.PARAMETER
            return ("uniform", self._parameters.index(node.data)) if is_given else None

        results = [Result(0, place, 0, 1.0) for place in self._uniforms.values()]
        return Variant(fuse(lower(list(self._uniforms), leaf)), results)

    def _variant(self, outputs: list[_Output], rescaled: bool = False) -> Variant:
        program = lower([value.node for *_, value in outputs], self._leaf)
        factors = [UNITY] * len(outputs)
        if rescaled:
            program, factors = rescale(program, self._scaled_uniform)
        results = [
            Result(field, component, mask, float(value.factor * factor))
            for (field, component, mask, value), factor in zip(outputs, factors, strict=True)
        ]
        return Variant(fuse(program), results)

    def _scaled_uniform(self, place: int, factor: Decimal) -> int:
        scaled = self._model.algebra.materialize(Term(factor, list(self._uniforms)[place]))
        return self._uniforms.setdefault(scaled, len(self._uniforms))

    def _leaf(self, node: Node) -> tuple[str, int] | None:
        if node.op in (Op.INPUT, Op.FLAG):
            return "input", abi.INPUT_ROW[node.data]
        is_constant = node.op is Op.ONE or (node.op is Op.SCALE and node.args[0].op is Op.ONE)
        if node.varies or is_constant:
            return None
        return "uniform", self._uniforms.setdefault(node, len(self._uniforms))
