"""The other processes that work on one solve, each on a part at a time."""

import contextlib
import functools
import pickle
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from concurrent import futures
from typing import Any, TypeVar

from ftb_opt.support.deadline import checkpoint
from ftb_opt.support.errors import SolverError, warn
from ftb_opt.support.fallbacks import note_fallback
from ftb_opt.support.processes.executors import DaskExecutor, Executor, LocalExecutor, capped, local_cores
from ftb_opt.support.processes.resident import Resident

T = TypeVar("T")

_POLL_SECONDS = 0.02
_PATIENCE_SECONDS = 30.0  # For a cluster to replace its last worker.
_of_thread = threading.local()


class Team:
    """This process is one of the `workers`. With a `scheduler` and no other count, all of the cluster joins it."""

    def __init__(self, workers: int, scheduler: str | None) -> None:
        self._executor: Executor
        if scheduler is None:
            self._executor = LocalExecutor(capped(workers, local_cores(), "workers") - 1)
            self.size = self._executor.size
        else:
            self._executor = DaskExecutor(scheduler)
            threads = self._executor.size
            self.size = capped(workers, threads + 1, "workers") - 1 or max(threads, 1)
        self._compression = zlib.Z_NO_COMPRESSION if scheduler is None else zlib.Z_BEST_SPEED
        self._away: dict[futures.Future[bytes], Callable[[Any], None] | None] = {}

    @property
    def has_room(self) -> bool:
        return len(self._away) < self.size

    def send(self, function: Callable[..., T], arguments: tuple[Any, ...], then: Callable[[T | None], None]) -> None:
        """A part may be run twice. `collect` calls `then` with its answer, or with None if it cannot be had."""
        future: futures.Future[bytes] = futures.Future()
        try:
            call = zlib.compress(pickle.dumps((function, arguments)), self._compression)
            future = self._executor.submit(functools.partial(_run_compressed, self._compression), call)
        except Exception as error:  # An oracle that cannot be pickled, or a cluster that is gone.
            future.set_exception(error)
        self._away[future] = then

    def collect(self, wait: bool = False) -> None:
        """Take in the parts that are done. Once one has failed, all are given up, and there is no room for more."""
        if wait and not self._wait():
            self._give_up("the cluster has no workers")
        for future in [future for future in self._away if future.done()]:
            try:
                answer, error = pickle.loads(zlib.decompress(future.result()))
            except Exception as failure:
                error = failure
            if error:
                self._give_up(self._executor.cause_of(error))
                return
            if then := self._away.pop(future):
                then(answer)

    def _wait(self) -> bool:
        """Until a part is done. False if there has long been nobody to do it."""
        asked = time.monotonic()
        while self._away and not futures.wait(self._away, _POLL_SECONDS, futures.FIRST_COMPLETED).done:
            checkpoint()
            if time.monotonic() - asked > _PATIENCE_SECONDS:
                asked = time.monotonic()
                if not self._executor.size:
                    return False
        return True

    def _give_up(self, reason: str) -> None:
        sentence = f"the solve goes on without its workers: {reason}"
        note_fallback(sentence)
        warn(sentence)
        away, self._away, self.size = self._away, {}, 0
        for then in filter(None, away.values()):
            then(None)

    @contextlib.contextmanager
    def phase(self) -> Iterator[None]:
        """The answers to parts that are sent in this block are of no use after it."""
        earlier = set(self._away)
        try:
            yield
        finally:
            self._away = {future: then if future in earlier else None for future, then in self._away.items()}

    def close(self) -> None:
        self._executor.close()


def _run_compressed(level: int, call: bytes, is_cancelled: Callable[[], bool]) -> bytes:
    return zlib.compress(_run(zlib.decompress(call), is_cancelled), level)


def _run(call: bytes, is_cancelled: Callable[[], bool]) -> bytes:
    """In the process that this thread keeps. If that dies, a new one tries once more."""

    def poll() -> None:
        if is_cancelled():
            raise futures.CancelledError

    resident: Resident = vars(_of_thread).setdefault("resident", Resident())
    with contextlib.suppress(SolverError):
        return resident.call(call, poll)
    return resident.call(call, poll)
