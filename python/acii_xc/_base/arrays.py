"""Checking users' arrays, and making those of a call's outputs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import layout

Array = NDArray[np.float64]
Shape = tuple[int, ...]
Outputs = dict[str, Array]

_FLOAT = np.dtype(np.float64)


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


def finite_array(name: str, value: ArrayLike) -> Array:
    array = np.asarray(real_array(name, value), dtype=np.float64)
    require_finite(name, array)
    return array


def frozen(array: Array) -> Array:
    """A copy that cannot change under the tables that are made from it."""
    array = array.copy()
    array.flags.writeable = False
    return array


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
