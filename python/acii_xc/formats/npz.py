"""NumPy's .npz archives. Nothing in one is ever unpickled."""

import lzma
import math
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy

from .._base.arrays import Array, real_array
from .._base.files import replacing
from .assembly import assemble, identify
from .data import FORMAT_VERSION, GridData, check_version

_PIECE_BYTES = 1 << 20
_DAMAGE = (
    *(EOFError, OSError, RuntimeError, SyntaxError, TokenError, TypeError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)


def read_npz(path: Path) -> GridData:
    with path.open("rb") as stream:
        if not zipfile.is_zipfile(stream):
            raise ValueError("this is not a .npz archive, or it is cut short.")
        try:
            with zipfile.ZipFile(stream) as archive:
                return _read_archive(archive)
        except _DAMAGE as error:
            raise ValueError(f"the archive cannot be read: {error}.") from None


def _read_archive(archive: zipfile.ZipFile) -> GridData:
    members = archive.infolist()
    labels = [member.filename.removesuffix(".npy") for member in members]
    arrays, ignored = {}, []
    for member, label, name in zip(members, labels, identify(labels), strict=True):
        if label.lower() == "format_version":
            check_version(_read_array(archive, member, label).squeeze().tolist())
        elif name:
            arrays[name] = _read_array(archive, member, label)
        else:
            ignored.append(label)
    return assemble(arrays, ignored)


def _read_array(archive: zipfile.ZipFile, member: zipfile.ZipInfo, label: str) -> Array:
    """NumPy's own reader takes as much memory as the header asks for, before it reads."""
    with archive.open(member) as stream:
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, is_fortran, dtype = read_header(stream)
        if dtype.hasobject:
            raise ValueError(f"{label} holds pickled objects, which we never load. Save numbers.")
        claimed, held = math.prod(shape) * dtype.itemsize, member.file_size - stream.tell()
        data = bytearray()
        if claimed == held:
            # The archive's directory may be wrong too, so memory grows only as data arrives.
            while piece := stream.read(_PIECE_BYTES):
                data += piece
            held = len(data)
        if claimed != held:
            raise ValueError(
                f"the header of {label} claims the shape {shape}, which takes {claimed} bytes, "
                f"but the file holds {held}."
            )
    values = real_array(label, np.frombuffer(data, dtype)).astype(np.float64, copy=False)
    array = values.reshape(shape, order="F" if is_fortran else "C")
    for index in np.argwhere(~np.isfinite(array))[:1]:
        raise ValueError(f"{label}{index.tolist()} is {array[tuple(index)]}, which is not finite.")
    return array


def write_npz(path: Path, arrays: Mapping[str, Any]) -> None:
    with replacing(path) as partial, partial.open("wb") as stream:
        np.savez_compressed(stream, format_version=FORMAT_VERSION, **arrays)
