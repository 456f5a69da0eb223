"""Where jobs run: on local threads, or on the workers of a Dask scheduler. Each job waits for a process of its own."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

from ftb_opt.support.errors import InputError

T = TypeVar("T")
Run = Callable[[Any, Callable[[], bool]], T]
"""Takes a job, and a test of whether it has been cancelled."""

_CONNECT_SECONDS = 10


class Executor(Protocol):
    @property
    def size(self) -> int:
        """How many jobs it runs at a time."""

    def submit(self, run: Run[T], job: object) -> "Future[T]": ...

    def close(self) -> None:
        """Cancel all that is not done."""


class LocalExecutor:
    def __init__(self, size: int) -> None:
        self.size, self._pool, self._cancelled = size, ThreadPoolExecutor(size), threading.Event()

    def submit(self, run: Run[T], job: object) -> "Future[T]":
        return self._pool.submit(run, job, self._cancelled.is_set)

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

    @property
    def size(self) -> int:
        return sum(self._client.nthreads().values())

    def submit(self, run: Run[T], job: object) -> "Future[T]":
        future: Future[T] = self._executor.submit(_run_on_worker, run, job)
        return future

    def close(self) -> None:
        self._client.close()


def _run_on_worker(run: Run[T], job: object) -> T:
    """Dask cannot stop a running task. It only marks it as cancelled once its client has left, so look for that."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return run(job, lambda: task.state == "cancelled" or worker.status.name.startswith("clos"))
