"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def require_writable(path: Path) -> None:
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path.name}: there is no folder {path.parent}.")
    if path.exists() and not path.is_file():
        raise FileExistsError(f"cannot write {path}: it is not an ordinary file.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to. It replaces `path` if the block ends without an error."""
    path = Path(os.path.realpath(path))
    require_writable(path)
    partial = path.with_name(f".partial-{secrets.token_hex(6)}{path.suffix}")
    try:
        yield partial
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
