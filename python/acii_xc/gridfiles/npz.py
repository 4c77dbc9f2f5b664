"""NumPy's .npz archives. Nothing in one is ever unpickled."""

import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..files import replacing
from ..layout import VARIABLES
from .data import GridData

FORMAT_VERSION = 1


def read_npz(path: Path) -> GridData:
    with path.open("rb") as stream:
        try:
            if not zipfile.is_zipfile(stream):
                raise ValueError("this is not a .npz archive, or it is cut short.")
            stream.seek(0)
            with np.load(stream, allow_pickle=False) as archive:
                wanted = ("format_version", "weights", *VARIABLES)
                arrays = {k.lower(): archive[k] if k.lower() in wanted else None for k in archive}
            if arrays.pop("format_version", FORMAT_VERSION) != FORMAT_VERSION:
                raise ValueError("a newer acii-xc wrote this file. Upgrade to read it.")
            return GridData.from_arrays(arrays)
        except (ValueError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise ValueError(f"{path}: {error}") from None


def write_npz(path: Path, arrays: Mapping[str, Any]) -> None:
    with replacing(path) as partial, partial.open("wb") as stream:
        np.savez_compressed(stream, format_version=FORMAT_VERSION, **arrays)
