"""`Functional.compute` for the usual call, in a few microseconds: hosts send many small blocks.

It explains nothing. Whatever is unusual or wrong is left to the general path in `arrays`.
"""

from collections.abc import Callable, Mapping
from typing import Any

from numpy import array, dtype, empty, float64, ndarray

from .._base.arrays import Outputs, Shape
from .._base.layout import VARIABLES
from .._library.native import DOUBLES, ffi, lib

Shortcut = Callable[[tuple[Any, ...], int, Outputs | None], Outputs | None]
"""From the inputs in C's order, the thread count and `out`, to the outputs. None declines."""

_FLOAT = dtype(float64)


def shortcut(
    handle: Any, order: int, inputs: Mapping[str, Shape], outputs: Mapping[str, Shape]
) -> Shortcut:
    reads = sorted((VARIABLES.index(name), tail) for name, tail in inputs.items())
    writes = list(outputs.items())
    point_axes = slice(-1 if inputs["rho"] else None)
    pointer, compute = ffi.from_buffer, lib.acii_xc_compute_listed

    def run(given: tuple[Any, ...], threads: int, out: Outputs | None) -> Outputs | None:
        pointers: list[Any] = []
        try:
            for place, tail in reads:
                values = given[place]
                if type(values) is not ndarray:
                    if type(values) not in (float, float64, list):
                        return None
                    values = array(values)
                if not place:
                    points = values.shape[point_axes]
                if values.dtype != _FLOAT or values.shape != points + tail:
                    return None
                pointers.append(pointer(DOUBLES, values))  # refuses what is not C-contiguous
            if len(points) == 2 and 2 in points:
                return None
            if out is None:
                out = {}
                for name, tail in writes:
                    out[name] = values = empty(points + tail)
                    pointers.append(pointer(DOUBLES, values))
            elif type(out) is not dict or len(out) != len(writes):
                return None
            else:
                for name, tail in writes:
                    values = out[name]
                    if values.dtype != _FLOAT or values.shape != points + tail:
                        return None
                    pointers.append(pointer(DOUBLES, values, True))
        except (ValueError, TypeError, KeyError, AttributeError, BufferError):
            return None
        return None if compute(handle, out["zk"].size, order, pointers, threads) else out

    return run
