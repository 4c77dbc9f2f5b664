"""The shared library, through cffi. cffi releases the GIL around every call."""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent.with_name("_native")
"""What build.py made: lib/, include/, and copies of maple/ and csrc/."""
LIBRARY = FOLDER / "lib" / ("libacii_xc.dylib" if sys.platform == "darwin" else "libacii_xc.so")

if not LIBRARY.exists():
    raise ImportError(f"{LIBRARY} has not been built. In a checkout, run: python build.py")

ffi: Any = import_module("acii_xc._native.declarations").ffi
lib: Any = ffi.dlopen(str(LIBRARY))

ERROR = ffi.typeof("acii_xc_error *")
DOUBLES = ffi.typeof("double[]")


def text(pointer: Any) -> str:
    return str(ffi.string(pointer).decode("utf-8", errors="replace"))


def exception(error: Any) -> Exception:
    """The Python form of an ``acii_xc_error``."""
    kind = MemoryError if error.code == lib.ACII_XC_NO_MEMORY else ValueError
    return kind(text(error.message))


def call(function: Any, *arguments: Any) -> None:
    """Call a C function whose last argument is an error, and raise that."""
    error = ffi.new(ERROR)
    if function(*arguments, error):
        raise exception(error)


def instruction_sets() -> list[str]:
    """The values of ``ACII_XC_ISA`` that this CPU can run, slowest first."""
    return [name for name in ("portable", "avx2", "avx512") if lib.acii_xc_has_isa(name.encode())]
