"""Worker processes that fail one at a time, and that do not outlive the run."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")


class Workers(Executor):
    """When a process of Python's pool dies, all its work fails. So each has a pool to itself."""

    def __init__(self, count: int, context: Any = None) -> None:
        self._context = context or multiprocessing.get_context("spawn")
        self._threads = ThreadPoolExecutor(count)
        self._pools: dict[int, ProcessPoolExecutor] = {}
        self._lock, self._is_stopped = threading.Lock(), False

    def submit(self, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        return self._threads.submit(lambda: self._started(function, args, kwargs).result())

    def _started(self, function: Callable[..., T], args: Any, kwargs: Any) -> "Future[T]":
        thread = threading.get_ident()
        with self._lock:
            if self._is_stopped:
                raise RuntimeError("the run was stopped.")
            with suppress(KeyError, BrokenProcessPool):
                return self._pools[thread].submit(function, *args, **kwargs)
            self._pools[thread] = ProcessPoolExecutor(1, self._context, _start_worker)
            return self._pools[thread].submit(function, *args, **kwargs)

    def stop(self) -> None:
        """No further process is started."""
        with self._lock:
            self._is_stopped = True

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._threads.shutdown(cancel_futures=cancel_futures)
        for pool in self._pools.values():
            pool.shutdown(wait)


def _start_worker() -> None:
    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
