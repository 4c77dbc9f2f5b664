"""Building an expression again, from other operands."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

from .algebra import Algebra
from .constants import UNITY
from .graph import CONDITIONS, Condition, Node, Op, Term, reachable

Value = Term | Condition


def itself(node: Node) -> Value:
    return node if node.op in CONDITIONS else Term(UNITY, node)


def rebuilt(algebra: Algebra, node: Node, operands: Sequence[Any]) -> Any:
    """The operation of `node` on these values. It is `node` itself if they are its own."""
    if all(new == itself(old) for new, old in zip(operands, node.args, strict=True)):
        return itself(node)
    match node.op:
        case Op.ADD:
            return algebra.add(operands[0], algebra.scale(operands[1], node.data))
        case Op.MULTIPLY:
            return algebra.multiply(*operands)
        case Op.SCALE:
            return algebra.scale(operands[0], node.data)
        case Op.POWER:
            return algebra.power(operands[0], node.data)
        case Op.MONOMIAL:
            return reduce(algebra.multiply, map(algebra.power, operands, node.data))
        case Op.CALL:
            return algebra.call(node.data, *operands)
        case Op.CLAMP:
            return algebra.clamp(node.data, *operands)
        case Op.SELECT:
            return algebra.select(*operands)
        case Op._RAISE:
            args = tuple(map(algebra.materialize, operands))
            return Term(UNITY, algebra.graph.node(node.op, args, node.data))
        case Op.ROOT:
            return algebra.root(node.data, operands)
        case Op.COMPARE:
            return algebra.compare(node.data, *operands)
        case Op.NOT:
            return algebra.negation(*operands)
        case _:
            return algebra.logical(node.op, *operands)


def substituted(algebra: Algebra, term: Term, replacements: Mapping[Node, Value]) -> Term:
    values = dict(replacements)
    for node in reachable([term.node], stop=replacements.__contains__):
        if node not in values:
            values[node] = rebuilt(algebra, node, [values[arg] for arg in node.args])
    result = values[term.node]
    assert isinstance(result, Term)
    return algebra.scale(result, term.factor)


def _rewritten(algebra: Algebra, term: Term, rule: Callable[[Node, list[Any]], Any]) -> Term:
    """`rule` is given each node and its new operands. Where it returns None, the node stays."""
    values: dict[Node, Any] = {}
    for node in reachable([term.node]):
        operands = [values[arg] for arg in node.args]
        changed = rule(node, operands)
        values[node] = rebuilt(algebra, node, operands) if changed is None else changed
    return algebra.scale(values[term.node], term.factor)
