"""Checking the arrays of a call, and handing them to C."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._library.native import DOUBLES, ERROR, exception, ffi, lib
from . import layout

Array = NDArray[np.float64]
Shape = tuple[int, ...]
Outputs = dict[str, Array]
Entry = Callable[[int, Any, Any, Any], int]
"""A C call, given (points, inputs, outputs, error)."""

_FLOAT = np.dtype(np.float64)
_INPUTS = ffi.typeof("acii_xc_inputs *")
_OUTPUTS = ffi.typeof("acii_xc_outputs[]")
_CONVERTED_POINTS = 1 << 16
_from_buffer = ffi.from_buffer


def component_shape(width: int) -> Shape:
    """The axis that follows the points. One component has none."""
    return (width,) if width > 1 else ()


def output_shapes(widths: Mapping[str, int], order: int) -> dict[str, Shape]:
    return {
        layout.field_name(field): component_shape(len(list(layout.components(field, widths))))
        for field in layout.fields(widths, order)
    }


def real_array(name: str, value: Any) -> NDArray[Any]:
    """`value` as an array of real numbers, of any type. An array is not copied."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries. Fill them first.")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is not a regular array of numbers: {error}") from None
    if array.dtype.kind not in "fiub":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}.")
    return array


def require_finite(name: str, array: Array) -> None:
    """The rule of our own kernels, for arrays that reach other code first."""
    if array.size and not -1e30 <= array.min() <= array.max() <= 1e30:
        index = np.argwhere(~(np.abs(np.atleast_1d(array)) <= 1e30))[0]
        raise ValueError(
            f"{name}[{', '.join(map(str, index))}] is {np.atleast_1d(array)[tuple(index)]}. "
            "Inputs must be finite, and at most 1e30 in size."
        )


def checked_inputs(
    owner: str, tails: Mapping[str, Shape], given: Mapping[str, Any], spin_known: bool
) -> tuple[dict[str, NDArray[Any]], Shape]:
    """The inputs that `tails` names, and the shape of their points."""
    arrays = {}
    points: Shape = ()
    for name, tail in tails.items():
        array = given[name]
        if type(array) is not np.ndarray or array.dtype is not _FLOAT:
            if array is None:
                raise ValueError(f"{owner} needs the input {name}. It reads {', '.join(tails)}.")
            array = real_array(name, array)
        if name == "rho":
            points = array.shape[:-1] if tail else array.shape
            if not spin_known and len(points) == 2 and 2 in points:
                raise ValueError(
                    f"rho has shape {points}, which may hold two spins. "
                    "Give spin='polarized' or spin='unpolarized' to Functional."
                )
        if array.shape != points + tail:
            raise ValueError(_wrong_shape(name, array.shape, points, tail))
        arrays[name] = array
    return arrays, points


def _wrong_shape(name: str, shape: Shape, points: Shape, tail: Shape) -> str:
    wanted = f"(N, {tail[0]})" if name == "rho" else f"{points + tail}, to match rho"
    message = f"{name} has shape {shape}, and must have shape {wanted}."
    if tail and len(shape) > 1 and shape[0] == tail[0] != shape[-1]:
        message += f" Spin components come last: transpose it ({name}.T)."
    return message


def checked_outputs(tails: Mapping[str, Shape], points: Shape, out: Outputs | None) -> Outputs:
    """New arrays, or `out` if it fits."""
    if out is None:
        return {name: np.empty(points + tail) for name, tail in tails.items()}
    if not isinstance(out, dict) or out.keys() != tails.keys():
        raise ValueError(f"out must be the dict of an earlier call, with just {', '.join(tails)}.")
    for name, tail in tails.items():
        array = out[name]
        fits = isinstance(array, np.ndarray) and array.shape == points + tail
        if not (fits and array.dtype == _FLOAT and array.flags.carray):
            raise ValueError(
                f"out[{name!r}] must be a writable, C-contiguous float64 array "
                f"of shape {points + tail}."
            )
    return out


def run(
    entry: Entry,
    inputs: Mapping[str, NDArray[Any]],
    outputs: Sequence[Outputs],
    points: Shape,
    first_row: int = 0,
) -> None:
    """Clean inputs are read in place. Others are converted a slice at a time."""
    count = math.prod(points)
    pointers = {}
    for name, array in inputs.items():
        flags = array.flags
        if not (array.dtype == _FLOAT and flags.c_contiguous and flags.aligned):
            if count > _CONVERTED_POINTS and count > _slice_points(points):
                return _run_in_slices(entry, inputs, outputs, points)
            array = np.array(array, dtype=np.float64, order="C")
        pointers[name] = _from_buffer(DOUBLES, array)
    targets = [{name: _from_buffer(DOUBLES, a) for name, a in one.items()} for one in outputs]
    error = ffi.new(ERROR)
    if entry(count, ffi.new(_INPUTS, pointers), ffi.new(_OUTPUTS, targets), error):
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
