"""The one deadline of a solve, which every phase polls.

It is held in a context variable, so that a matroid or a separator deep in a call can poll it without each
signature carrying it, and so that solves on different threads stay apart.
"""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import StrEnum

from ftb_opt.support.checks import non_negative

_OVERTIME_SHARE, _LEAST_OVERTIME, _MOST_OVERTIME = 0.1, 0.25, 0.5  # Of the time so far, and in seconds.


class Limit(StrEnum):
    """What ended a solve before its proof."""

    TIME = "time"
    GAP = "gap"
    INTERRUPT = "interrupt"
    PRECISION = "precision"
    SIZE = "size"


class Stopped(Exception):
    """Unwinds a method once a limit is hit. It never reaches users."""

    def __init__(self, limit: Limit) -> None:
        super().__init__(limit)
        self.limit = limit


class Deadline:
    """A clock, an interrupt flag, and the count of questions put to matroids while it is active."""

    def __init__(self, seconds: float | None = None) -> None:
        self._started = time.monotonic()
        self._seconds = math.inf if seconds is None else seconds
        self.interrupted = False
        self.was_aborted = False  # By a second Ctrl-C, after which nothing more may be asked of a matroid.
        self.oracle_calls = 0
        self.limit: Limit | None = None

    @classmethod
    def of(cls, time_limit: float | None) -> "Deadline":
        """Check a user's argument and start the clock."""
        return cls(None if time_limit is None else non_negative(time_limit, "the time limit"))

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self._seconds - self.elapsed)

    def check(self) -> None:
        if self.interrupted:
            raise Stopped(Limit.INTERRUPT)
        if self.elapsed >= self._seconds:
            raise Stopped(Limit.TIME)

    @contextmanager
    def active(self) -> Iterator[None]:
        """Make this the deadline that `checkpoint` polls, and let Ctrl-C trip it."""
        token = _current.set(self)
        try:
            with self._catching_interrupts():
                yield
        finally:
            _current.reset(token)

    @contextmanager
    def stopping(self) -> Iterator[None]:
        """As `active`, but a limit ends only the block, and is kept in `limit`."""
        with self.active():
            try:
                yield
            except Stopped as stop:
                self.limit = stop.limit
            except KeyboardInterrupt:
                self.limit, self.was_aborted = Limit.INTERRUPT, True

    @contextmanager
    def overtime(self) -> Iterator[None]:
        """As `stopping`, for a short while after a limit has hit."""
        seconds = min(max(_OVERTIME_SHARE * self.elapsed, _LEAST_OVERTIME), _MOST_OVERTIME)
        extra = Deadline(0 if self.was_aborted else seconds)
        with extra.stopping():
            yield
        self.oracle_calls += extra.oracle_calls

    @contextmanager
    def _catching_interrupts(self) -> Iterator[None]:
        # A KeyboardInterrupt raised inside a solver's callback would be swallowed, so set a flag instead.
        # Only signals that would have raised one are taken over; a host's own handlers are left alone.
        taken = [
            number
            for number in (signal.SIGINT, signal.SIGTERM)
            if threading.current_thread() is threading.main_thread()
            and signal.getsignal(number) is signal.default_int_handler
        ]
        for number in taken:
            signal.signal(number, self._interrupt)
        try:
            yield
        finally:
            for number in taken:
                signal.signal(number, signal.default_int_handler)

    def _interrupt(self, *_: object) -> None:
        if self.interrupted:  # A second Ctrl-C gets out of an oracle that hangs.
            raise KeyboardInterrupt
        self.interrupted = True


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def checkpoint() -> None:
    """Raise `Stopped` if the active deadline has passed."""
    if deadline := _current.get():
        deadline.check()


def oracle_call() -> None:
    """Count one question to a matroid, and poll the deadline."""
    if deadline := _current.get():
        deadline.oracle_calls += 1
        deadline.check()
