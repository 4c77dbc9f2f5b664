"""The functions and constants that every source knows."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce

from ..expressions import constants
from ..expressions.algebra import Algebra
from ..expressions.errors import FormulaError
from ..expressions.graph import Term
from .values import Builtin, Value, as_condition, as_number


def builtins(algebra: Algebra) -> dict[str, Value]:
    def piecewise(*arguments: Value) -> Term:
        if len(arguments) < 2:
            raise FormulaError("piecewise takes (condition, value, ..., otherwise).")
        result = as_number(arguments[-1]) if len(arguments) % 2 else algebra.zero
        for condition, value in reversed(list(zip(arguments[::2], arguments[1::2], strict=False))):
            result = algebra.select(as_condition(condition), as_number(value), result)
        return result

    def smaller(a: Term, b: Term) -> Term:
        return algebra.select(algebra.compare("less", b, a), b, a)

    def larger(a: Term, b: Term) -> Term:
        return algebra.select(algebra.compare("less", a, b), b, a)

    def extreme(of_two: Callable[[Term, Term], Term], *arguments: Value) -> Value:
        if len(arguments) < 2:
            raise FormulaError("min and max take two arguments or more.")
        return reduce(of_two, map(as_number, arguments))

    def absolute(x: Value) -> Term:
        a = as_number(x)
        return algebra.select(algebra.compare("less", a, algebra.zero), algebra.scale(a, -1), a)

    def elementary(name: str) -> Builtin:
        return Builtin(lambda x: algebra.call(name, as_number(x)), 1)

    return {
        "Pi": algebra.constant(constants.PI),
        "true": True,
        "false": False,
        **{name: elementary(name) for name in constants.FUNCTIONS},
        "ln": elementary("log"),
        "sqrt": Builtin(lambda x: algebra.power(as_number(x), Fraction(1, 2)), 1),
        "abs": Builtin(absolute, 1),
        "min": Builtin(partial(extreme, smaller), None),
        "max": Builtin(partial(extreme, larger), None),
        "piecewise": Builtin(piecewise, None),
        "positive": Builtin(lambda x: algebra.positive(as_number(x)), 1),
        "at_least": Builtin(lambda x, low: algebra.clamp("max", as_number(x), as_number(low)), 2),
        "at_most": Builtin(lambda x, high: algebra.clamp("min", as_number(x), as_number(high)), 2),
        "prefer": Builtin(lambda a, b: algebra.prefer(as_number(a), as_number(b)), 2),
    }


def power(algebra: Algebra, base: Term, exponent: Term) -> Term:
    if exponent.is_constant:
        return algebra.power(base, constants.to_fraction(exponent.factor))
    return algebra.call("exp", algebra.multiply(exponent, algebra.call("log", base)))
