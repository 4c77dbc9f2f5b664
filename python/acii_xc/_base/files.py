"""Writing a file whole or not at all."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def require_writable(path: Path) -> None:
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path.name}: there is no folder {path.parent}.")
    if path.exists() and not path.is_file():
        raise FileExistsError(f"cannot write {path}: it is not an ordinary file.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to. It replaces `path` if the block ends without an error.

    A file that is overwritten keeps its mode, and its owner and group where we may set them.
    """
    target = Path(os.path.realpath(path))
    require_writable(target)
    partial = target.with_name(f".partial-{secrets.token_hex(6)}{target.suffix}")
    try:
        earlier = target.stat() if target.exists() else None
        if earlier:
            partial.touch(0o600)  # the file may be private, also while it is written
        yield partial
        if earlier:
            _inherit(partial, earlier)
        os.replace(partial, target)
    except OSError as error:
        if error.errno and error.filename in (None, partial, str(partial)):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        with suppress(OSError):
            partial.unlink()


def _inherit(path: Path, earlier: os.stat_result) -> None:
    # Only root may give a file away, and some file systems have no modes.
    for owner, group in ((-1, earlier.st_gid), (earlier.st_uid, -1)):
        with suppress(OSError):
            os.chown(path, owner, group)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(earlier.st_mode))
