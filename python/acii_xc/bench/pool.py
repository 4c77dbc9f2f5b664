"""Worker processes on this machine, which share its cores."""

import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ._workers import Workers as _Workers

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@contextmanager
def processes(jobs: int) -> Iterator[Executor | None]:
    """None for one job. After an error or an interruption, the workers are stopped at once."""
    if jobs < 1:
        raise ValueError(f"--jobs is {jobs}. It must be at least 1.")
    if jobs == 1:
        yield None
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # The libraries read these when a worker first imports them.
    unset = [name for name in _THREAD_COUNTS if name not in os.environ]
    threads = os.environ.get("OMP_NUM_THREADS", str(max(1, (cores or 1) // jobs)))
    os.environ.update(dict.fromkeys(unset, threads))
    others = set(multiprocessing.active_children())
    pool = _Workers(jobs)
    try:
        yield pool
    except BaseException:
        pool.stop()
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        for name in unset:
            del os.environ[name]
