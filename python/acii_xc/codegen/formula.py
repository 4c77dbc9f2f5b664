"""A source in maple/formulas/ to C: plain functions of numbers, each with its gradient."""

from .c import emit
from .c.unit import Unit, braces, generating
from .derivatives import differentiate
from .expressions.algebra import Algebra
from .expressions.errors import FormulaError
from .expressions.graph import Graph, Node, Op
from .frontend.interpreter import Interpreter
from .frontend.model import MAX_DERIVATIVE_NODES
from .frontend.source import Source
from .frontend.values import Procedure, as_number
from .variants import Result, Variant
from .vector.fuse import fuse
from .vector.lower import lower

MAX_ARGUMENTS = 8


def formulas_symbol(name: str) -> str:
    """The array of ``struct formula`` that a source's code defines."""
    return f"acii_xc_formulas_{name}"


def generate_formulas(source: Source) -> str:
    unit, symbol = Unit(), formulas_symbol(source.header.name)
    unit.lines.append('#include "api/formula.h"')
    with generating(source):
        interpreter = Interpreter(Algebra(Graph(MAX_DERIVATIVE_NODES)), source.statements)
        entries = []
        for name, count in _listed(interpreter).items():
            variant = unit.variant(symbol, f"of_{name}", _variant(interpreter, name, count))
            entries.append(
                braces([emit.string(f"{source.header.name}.{name}"), str(count), variant])
            )
    table = braces([*entries, "{0}"], "\n")
    unit.lines.append(f"const struct formula {symbol}[] = {table};")
    return unit.text(source.header.name)


def _listed(interpreter: Interpreter) -> dict[str, int]:
    """The number of arguments of each function in ``formulas``, under every name that it has."""
    listed = interpreter.globals.get("formulas")
    if not isinstance(listed, list) or not all(isinstance(item, Procedure) for item in listed):
        raise FormulaError("list the functions to compile: formulas := [f, g]:")
    return {
        name: len(value.parameters)
        for name, value in interpreter.globals.items()
        if isinstance(value, Procedure) and any(value is item for item in listed)
    }


def _variant(interpreter: Interpreter, name: str, count: int) -> Variant:
    if count > MAX_ARGUMENTS:
        raise FormulaError(f"{name} has more than {MAX_ARGUMENTS} arguments.")
    algebra = interpreter.algebra
    arguments = [algebra.leaf(Op.INPUT, str(i)) for i in range(count)]
    value = as_number(interpreter.call(name, *arguments))
    gradient = differentiate(algebra, value, [argument.node for argument in arguments], 1)
    outputs = [value, *(gradient.get((a.node,), algebra.zero) for a in arguments)]

    def leaf(node: Node) -> tuple[str, int] | None:
        if node.op is Op.PARAMETER:
            raise FormulaError(f"{name} reads the parameter {node.data}. Make it an argument.")
        return ("input", int(node.data)) if node.op is Op.INPUT else None

    program = fuse(lower([output.node for output in outputs], leaf))
    return Variant(program, [Result(i, 0, 0, float(o.factor)) for i, o in enumerate(outputs)])
