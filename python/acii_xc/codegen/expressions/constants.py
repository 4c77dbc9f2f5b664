"""Arithmetic on constants, at 50 digits. They are rounded once, when C is written."""

import decimal
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from .errors import NoValueError

CONTEXT = decimal.Context(prec=50, Emax=300, Emin=-400)
PI = Decimal("3.1415926535897932384626433832795028841971693993751")
ZERO = Decimal(0)
UNITY = Decimal(1)
_NOISE = Decimal("1e-42")


def total(a: Decimal, b: Decimal) -> Decimal:
    """a + b, and exactly 0 where only rounding is left."""
    result = a + b
    return ZERO if abs(result) <= _NOISE * abs(a) else result


def from_fraction(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def to_fraction(value: Decimal) -> Fraction:
    """The fraction that `value` was made from, such as 1/3, if there is a simple one."""
    simple = Fraction(value).limit_denominator(10**12)
    return simple if not total(value, -from_fraction(simple)) else Fraction(value)


def power(base: Decimal, exponent: Fraction) -> Decimal:
    if not base and exponent < 0:
        raise NoValueError("division by zero.")
    if exponent.denominator == 1:
        return base**exponent.numerator
    if base < 0:
        raise NoValueError(f"the negative number {float(base):g} has no power {exponent}.")
    return base ** from_fraction(exponent)


def _log(x: Decimal) -> Decimal:
    if x <= 0:
        raise NoValueError(f"the logarithm of {float(x):g} is undefined.")
    return x.ln()


def _arcsinh(x: Decimal) -> Decimal:
    with decimal.localcontext() as wider:
        wider.prec += max(0, -x.adjusted())
        size = (abs(x) + (1 + x * x).sqrt()).ln()
    return +size.copy_sign(x)


def by_mpmath(name: str, x: Decimal) -> Decimal:
    import mpmath  # few sources need it, and it is slow to import

    with mpmath.workdps(CONTEXT.prec + 5):
        value = getattr(mpmath, name)(mpmath.mpf(str(x)))
        if not (isinstance(value, mpmath.mpf) and mpmath.isfinite(value)):
            raise NoValueError(f"{name} has no real value at {float(x):g}.")
        return +Decimal(str(value))


FUNCTIONS: dict[str, Callable[[Decimal], Decimal]] = {
    "log": _log,
    "log1p": lambda x: _log(1 + x),
    "exp": lambda x: x.exp(),
    "expm1": lambda x: x.exp() - 1,
    **{name: partial(by_mpmath, name) for name in ("sin", "cos", "erf")},
    "arctan": partial(by_mpmath, "atan"),
    "arcsinh": _arcsinh,
    "lambert_w": partial(by_mpmath, "lambertw"),
    "scaled_erfc": lambda x: (x * x).exp() * by_mpmath("erfc", x),
    "scaled_ei": lambda x: (-x).exp() * by_mpmath("ei", x),
}
"""Those that the graph can call. Each is a function of csrc/simd/ at run time."""
