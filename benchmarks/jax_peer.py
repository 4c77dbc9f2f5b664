"""JAX's ``jit`` of a kernel's own expression graph, differentiated by JAX."""

import operator
import os
from collections.abc import Callable
from functools import reduce
from typing import Any

from peak import model_of

from acii_xc._base.arrays import Array
from acii_xc.codegen.expressions.graph import Node, Op, reachable


def jax_run(name: str, spin: str, inputs: dict[str, Array]) -> Callable[[], Any]:
    """A call that gives zk and the first derivatives. It neither screens nor transposes."""
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false"
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    model = model_of(name, spin)
    columns = {
        node.data: jnp.asarray(inputs[variable].reshape(len(inputs["rho"]), -1)[:, i])
        for variable, nodes in model.inputs.items()
        for i, node in enumerate(nodes)
    }

    def power(x: Any, exponent: Any) -> Any:
        if exponent.denominator in (2, 3):
            root = jnp.sqrt if exponent.denominator == 2 else jnp.cbrt
            return root(x) ** exponent.numerator
        return x ** (exponent.numerator if exponent.denominator == 1 else float(exponent))

    def value(node: Node, a: list[Any], given: dict[str, Any]) -> Any:
        rules: dict[Op, Callable[[], Any]] = {
            Op.ONE: lambda: 1.0,
            Op.FLAG: lambda: True,
            Op.INPUT: lambda: given[node.data],
            Op.PARAMETER: lambda: model.parameters[node.data],
            Op.ADD: lambda: a[0] + float(node.data) * a[1],
            Op.MULTIPLY: lambda: a[0] * a[1],
            Op.SCALE: lambda: float(node.data) * a[0],
            Op.POWER: lambda: power(a[0], node.data),
            Op.MONOMIAL: lambda: reduce(operator.mul, map(power, a, node.data)),
            Op.CLAMP: lambda: a[0],
            Op.SELECT: lambda: jnp.where(*a),
            Op.CALL: lambda: getattr(jnp, node.data)(*a),
            Op.COMPARE: lambda: getattr(jnp, node.data)(*a),
        }
        logical = getattr(jnp, f"logical_{node.op.name.lower()}", None)
        return logical(*a) if logical else rules[node.op]()

    def total(given: dict[str, Any]) -> Any:
        values: dict[Node, Any] = {}
        for node in reachable([model.energy.node, model.zk.node]):
            values[node] = value(node, [values[arg] for arg in node.args], given)
        energy, zk = (float(t.factor) * values[t.node] for t in (model.energy, model.zk))
        return energy.sum(), zk

    compiled = jax.jit(jax.grad(total, has_aux=True))
    return lambda: jax.block_until_ready(compiled(columns))[1]
