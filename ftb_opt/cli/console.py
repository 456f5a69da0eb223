"""Exit codes, and what goes to stderr."""

import shutil
import sys
import threading
import time
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

from ftb_opt.problem.result import Status
from ftb_opt.support.text import printable

_REFRESH_SECONDS = 0.1
_CLEAR = "\x1b[K"


class Exit(IntEnum):
    SOLVED = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    FAILED = 4


def exit_code(results: Iterable[Any]) -> Exit:
    statuses = {result.status for result in results}
    if statuses & {Status.FEASIBLE, Status.UNKNOWN}:
        return Exit.STOPPED
    return Exit.NO if Status.INFEASIBLE in statuses else Exit.SOLVED


def complain(kind: str, message: str) -> None:
    print(f"{_CLEAR * sys.stderr.isatty()}ftb-opt: {kind}: {printable(message)}", file=sys.stderr)


@contextmanager
def listening(hear: Callable[[str], None]) -> Iterator[None]:
    """Pass on all that the library logs."""
    import logging

    class Listener(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            hear(record.getMessage())

    logger, listener = logging.getLogger("ftb_opt"), Listener()
    level = logger.level
    logger.addHandler(listener)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.removeHandler(listener)
        logger.setLevel(level)


@contextmanager
def live_line(flags: Namespace) -> Iterator[None]:
    """One line on a terminal with the last thing logged. Its clock runs on a thread, so it moves while nothing does."""
    if flags.verbose or not sys.stderr.isatty():
        yield
        return
    started, latest, is_over = time.monotonic(), deque([""], maxlen=1), threading.Event()

    def tick() -> None:
        while not is_over.wait(_REFRESH_SECONDS):
            line = f"{time.monotonic() - started:6.1f} s  {printable(latest[0])}"
            print(_CLEAR + line[: shutil.get_terminal_size().columns - 1], end="\r", file=sys.stderr, flush=True)

    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        with listening(latest.append):
            yield
    finally:
        is_over.set()
        ticker.join()
        print(_CLEAR, end="", file=sys.stderr, flush=True)
