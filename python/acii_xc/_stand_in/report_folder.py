"""The folder in which the stand-in leaves word of a run. It goes however the run ends."""

import fcntl
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._library import user_kernels

_REMOVER = "import shutil, sys; sys.stdin.read(); shutil.rmtree(sys.argv[1], True)"
# In seconds. A lock shows a live run only on its own host, and only once it has been taken.
_SURELY_LOCKED, _SURELY_ENDED = 2, 90 * 86400


@contextmanager
def report_folder() -> Iterator[str]:
    """A second process waits for this one's end, so that even SIGKILL leaves nothing behind."""
    folder = _new_folder()
    lock = os.open(folder, os.O_RDONLY)
    with suppress(OSError):  # some file systems have no locks
        fcntl.flock(lock, fcntl.LOCK_EX)
    command = [sys.executable, "-ISc", _REMOVER, folder]
    quiet = subprocess.DEVNULL
    try:
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
        ):
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        os.close(lock)


def _new_folder() -> str:
    """In the cache if possible, since the nodes of a cluster share that and not /tmp."""
    try:
        cache = user_kernels.cache_folder().absolute()
        cache.mkdir(parents=True, exist_ok=True)
        prefix = f"run-{socket.gethostname()}-"
        for folder in cache.glob("run-*"):
            _remove_if_left(folder, folder.name.rpartition("-")[0] == prefix[:-1])
        return tempfile.mkdtemp(prefix=prefix, dir=cache)
    except (OSError, ValueError):
        return tempfile.mkdtemp(prefix="acii-xc-run-")


def _remove_if_left(folder: Path, is_of_this_host: bool) -> None:
    """A batch system kills the second process too."""
    with suppress(OSError):
        if time.time() - folder.stat().st_mtime > (
            _SURELY_LOCKED if is_of_this_host else _SURELY_ENDED
        ):
            lock = os.open(folder, os.O_RDONLY)
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(folder)
            finally:
                os.close(lock)
