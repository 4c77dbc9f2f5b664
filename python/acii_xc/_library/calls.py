"""Handing checked arrays to C, and turning its failures into errors that name a point."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import layout
from .._base.arrays import Outputs, Shape
from .native import DOUBLES, ERROR, exception, ffi, lib

Entry = Callable[[int, Any, Any, Any], int]
"""A C call, given the count of points, the list of inputs, the lists of outputs, and an error."""

_FLOAT = np.dtype(np.float64)
_INPUTS = ffi.typeof("acii_xc_input[]")
_OUTPUTS = ffi.typeof("acii_xc_output[]")
_NAMES = {
    name: ffi.new("char[]", name.encode())
    for name in (*layout.VARIABLES, *map(layout.field_name, layout.FIELDS))
}
_END = ffi.NULL, ffi.NULL
_CONVERTED_POINTS = 1 << 16
_from_buffer = ffi.from_buffer


def run(
    entry: Entry,
    inputs: Mapping[str, NDArray[Any]],
    outputs: Sequence[Outputs],
    points: Shape,
    first_row: int = 0,
) -> None:
    """Clean inputs are read in place. Others are converted a slice at a time."""
    count = math.prod(points)
    sources = []
    for name, array in inputs.items():
        flags = array.flags
        if not (array.dtype == _FLOAT and flags.c_contiguous and flags.aligned):
            if count > _CONVERTED_POINTS and count > _slice_points(points):
                return _run_in_slices(entry, inputs, outputs, points)
            array = np.array(array, dtype=np.float64, order="C")
        sources.append((_NAMES[name], _from_buffer(DOUBLES, array)))
    targets = [
        ffi.new(_OUTPUTS, [*((_NAMES[n], _from_buffer(DOUBLES, a)) for n, a in one.items()), _END])
        for one in outputs
    ]
    error = ffi.new(ERROR)
    if entry(count, ffi.new(_INPUTS, [*sources, _END]), targets, error):
        raise _failure(error, inputs, points, first_row)


def _slice_points(points: Shape) -> int:
    row = math.prod(points[1:])
    return max(1, _CONVERTED_POINTS // row) * row


def _run_in_slices(
    entry: Entry, inputs: Mapping[str, NDArray[Any]], outputs: Sequence[Outputs], points: Shape
) -> None:
    step = _slice_points(points) // math.prod(points[1:])
    for first in range(0, points[0], step):
        rows = slice(first, first + step)
        parts = [{name: array[rows] for name, array in one.items()} for one in (inputs, *outputs)]
        run(entry, parts[0], parts[1:], (len(parts[0]["rho"]), *points[1:]), first)


def _failure(
    error: Any, inputs: Mapping[str, NDArray[Any]], points: Shape, first_row: int
) -> Exception:
    def subscript(shape: Shape) -> str:
        index = np.unravel_index(error.index, shape or (1,))
        return ", ".join(map(str, (index[0] + first_row, *index[1:])))

    if error.code == lib.ACII_XC_BAD_INPUT:
        name = layout.VARIABLES[error.variable]
        array = inputs[name]
        return ValueError(
            f"{name}[{subscript(array.shape)}] is {array.flat[error.index]}. "
            "Inputs must be finite, and at most 1e30 in size."
        )
    if error.code == lib.ACII_XC_NOT_FINITE:
        values = (
            f"{name} = {a[np.unravel_index(error.index, points)]}" for name, a in inputs.items()
        )
        return ValueError(
            f"the functional has no finite result at point [{subscript(points)}], where "
            f"{', '.join(values)}. Check its parameters, and that its formula holds there."
        )
    return exception(error)
