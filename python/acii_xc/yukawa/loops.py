"""The C loops of csrc/include/acii_xc_yukawa.h."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._library.native import DOUBLES, call, ffi, lib


def loops() -> Any:
    """Those of the instruction set that ``ACII_XC_ISA`` names, or else of the best."""
    chosen = ffi.new("acii_xc_yukawa_loops *")
    call(lib.acii_xc_yukawa_choose_loops, chosen)
    return chosen


def doubles(array: NDArray[Any] | None) -> Any:
    """A C-contiguous array of float64 or complex128, as C sees it."""
    if array is None:
        return ffi.NULL
    if array.dtype not in (np.float64, np.complex128) or not array.flags.c_contiguous:
        raise TypeError("the Yukawa loops take C-contiguous arrays of doubles.")
    return ffi.from_buffer(DOUBLES, array)
