"""The programs of one kernel in one spin mode: each order, the prefactor, the parameters."""

from collections.abc import Iterable
from typing import NamedTuple

from .. import layout
from . import abi
from .derivatives import differentiate
from .fuse import fuse
from .graph import Node, Op, Term
from .lower import lower
from .model import Model
from .program import Program


class Result(NamedTuple):
    """As ``struct result`` in csrc/kernel.h, before it has a row."""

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
        model = self._model
        variables = [node for columns in model.inputs.values() for node in columns]
        values = differentiate(model.algebra, model.energy, variables, order) if order else {}
        values[()] = model.zk
        widths = {name: len(columns) for name, columns in model.inputs.items()}
        outputs: list[_Output] = []
        for field in layout.fields(widths, order):
            for component, pairs in enumerate(layout.components(field, widths)):
                nodes = tuple(sorted(model.inputs[name][column] for name, column in pairs))
                if nodes in values:
                    mask = abi.mask_row([node.data for node in nodes])
                    outputs.append((layout.FIELDS.index(field), component, mask, values[nodes]))
        return self._variant(outputs)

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

    def _variant(self, outputs: list[_Output]) -> Variant:
        program = fuse(lower([value.node for *_, value in outputs], self._leaf))
        results = [Result(f, c, mask, float(value.factor)) for f, c, mask, value in outputs]
        return Variant(program, results)

    def _leaf(self, node: Node) -> tuple[str, int] | None:
        if node.op in (Op.INPUT, Op.FLAG):
            return "input", abi.INPUT_ROW[node.data]
        is_constant = node.op is Op.ONE or (node.op is Op.SCALE and node.args[0].op is Op.ONE)
        if node.varies or is_constant:
            return None
        return "uniform", self._uniforms.setdefault(node, len(self._uniforms))
