"""The generator's vector instructions, in NumPy."""

import operator

import numpy as np

OPERATIONS = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul")},
    **{name: getattr(np, name) for name in ("sqrt", "log", "log1p", "exp", "expm1", "copy")},
    **{name: getattr(np, name) for name in ("less", "less_equal", "equal")},
    "div": np.divide,
    "min": np.minimum,
    "max": np.maximum,
    "select": np.where,
    "or": np.logical_or,
    "not": np.logical_not,
    "and": lambda mask, x: np.where(mask, x, 0),
    "andnot": lambda mask, x: np.where(mask, 0, x),
    "rcbrt": lambda x: 1 / np.cbrt(x),
    "fma": lambda a, b, c: a * b + c,
    "fms": lambda a, b, c: a * b - c,
    "fnma": lambda a, b, c: c - a * b,
}
