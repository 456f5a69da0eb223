"""Exit codes, and what goes to stderr."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum

from ftb_opt.problem.result import Progress, Result, Status, relative_gap
from ftb_opt.support.text import figure, printable

_REFRESH_SECONDS = 0.1


class Exit(IntEnum):
    SOLVED = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    FAILED = 4


def exit_code(results: Iterable[Result]) -> Exit:
    statuses = {result.status for result in results}
    if statuses & {Status.FEASIBLE, Status.UNKNOWN}:
        return Exit.STOPPED
    return Exit.NO if Status.INFEASIBLE in statuses else Exit.SOLVED


def complain(kind: str, message: str) -> None:
    print(f"ftb-opt: {kind}: {printable(message)}", file=sys.stderr)


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """One line on a terminal that shows the cost, the bound and the gap as they change."""
    if not sys.stderr.isatty():
        yield None
        return
    last = 0.0

    def show(now: Progress) -> None:
        nonlocal last
        if time.monotonic() - last > _REFRESH_SECONDS:
            last, gap = time.monotonic(), relative_gap(now.cost, now.lower_bound) or 0
            line = f"{now.seconds:6.1f} s  best {figure(now.cost)}  bound {figure(now.lower_bound)}  gap {gap:.2%}"
            print(f"\x1b[K{line}", end="\r", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print("\x1b[K", end="", file=sys.stderr, flush=True)
