"""Where jobs run: on local threads, or on the workers of a Dask scheduler. Each job waits for a process of its own."""

import contextlib
import logging
import os
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

from ftb_opt.support.errors import InputError, warn
from ftb_opt.support.text import counted

T = TypeVar("T")
Run = Callable[[Any, Callable[[], bool]], T]
"""Takes a job, and a test of whether it has been cancelled."""

_CONNECT_SECONDS = 10
_PROCESSES_PER_CORE, _FEW_PROCESSES = 2, 8
_CLIENT_LOGGERS = (
    "distributed.client", "distributed.core", "distributed.batched", "distributed.comm.tcp", "tornado.application",
    "asyncio",
)  # fmt: skip
_log = logging.getLogger(__name__)


def capped(count: int, cores: int, name: str) -> int:
    """Each process takes its own memory, and many more than there are cores only slow each other down."""
    if count > (most := max(_PROCESSES_PER_CORE * cores, _FEW_PROCESSES)):
        message = f"{name} is lowered from {count:,} to {most:,}, with {counted(cores, 'core')} to run on"
        warn(message)
    return min(count, most)


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Executor(Protocol):
    @property
    def size(self) -> int:
        """How many jobs it runs at a time."""

    def submit(self, run: Run[T], job: object) -> "Future[T]": ...

    def cause_of(self, error: BaseException) -> str:
        """Why a job has no answer, in users' words."""

    def close(self) -> None:
        """Cancel all that is not done."""


class LocalExecutor:
    def __init__(self, size: int) -> None:
        self.size, self._pool, self._cancelled = size, ThreadPoolExecutor(size), threading.Event()

    def submit(self, run: Run[T], job: object) -> "Future[T]":
        return self._pool.submit(run, job, self._cancelled.is_set)

    def cause_of(self, error: BaseException) -> str:
        return repr(error)

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        self._cancelled.set()
        self._pool.shutdown()


class DaskExecutor:
    """The scheduler hands the job of a lost worker to another."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler needs Dask; install it with: pip install ".[dask]"') from None
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._executor = self._client.get_executor(pure=False)
        self._address, self._thread = address, self._client.sync(_current_thread)
        for name in _CLIENT_LOGGERS:
            logging.getLogger(name).addFilter(self._is_not_about_our_client)

    def _is_not_about_our_client(self, record: logging.LogRecord) -> bool:
        """Dask prints tracebacks when it loses its scheduler. Our callers say so in a sentence."""
        if record.thread == self._thread:
            _log.debug("Dask: %s", record.getMessage())
        return record.thread != self._thread

    @property
    def size(self) -> int:
        try:
            return sum(self._client.nthreads().values()) if self._client.status == "running" else 0
        except OSError:
            return 0

    def submit(self, run: Run[T], job: object) -> "Future[T]":
        future: Future[T] = self._executor.submit(_run_on_worker, run, job)
        return future

    def cause_of(self, error: BaseException) -> str:
        is_lost = self._client.status != "running" or isinstance(error, CancelledError)
        return f"the scheduler at {self._address} was lost" if is_lost else repr(error)

    def close(self) -> None:
        import asyncio

        with contextlib.suppress(OSError, CancelledError, asyncio.CancelledError):  # The scheduler may be gone.
            self._client.close()
        for name in _CLIENT_LOGGERS:
            logging.getLogger(name).removeFilter(self._is_not_about_our_client)


async def _current_thread() -> int:
    return threading.get_ident()


def _run_on_worker(run: Run[T], job: object) -> T:
    """Dask cannot stop a running task. It only marks it as cancelled once its client has left, so look for that."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return run(job, lambda: task.state == "cancelled" or worker.status.name.startswith("clos"))
