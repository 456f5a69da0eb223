"""Where a solve's time goes, from a look at the main thread's stack every few milliseconds."""

import functools
import signal
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_INTERVAL_SECONDS = 0.005
_LEAST_SHARE = 0.03
_PARTS = {
    "simplex": ("methods.mip.lp",),
    "probing branches": ("methods.mip.backends.native.branching",),
    "SCIP": ("methods.mip.backends.scip", "methods.mip.rounds.scip_rounds"),
    "covering": ("methods.mip.rounds",),
    "tree": ("methods.mip.backends", "methods.mip.cores.handover"),
    "local search": ("methods.mip.heuristics", "structures.networks.search.spanning"),
    "first-order LP": ("structures.networks.large.cut_program", "structures.networks.large.shrinking"),
    "pricing": ("structures.networks.rows.pricing",),
    "verifying": ("problem.oracle.failures",),
    "rows": ("methods.mip.cuts", "problem.oracle.separation"),
    "FPT": ("methods.fpt",),
    "keeping the LP": ("methods.mip.root", "methods.mip.cores"),
}
"""How their modules' names start. The innermost frame in any part counts, so shared routines go to their callers."""


@functools.cache
def part_of(module: str) -> str | None:
    return next((part for part, starts in _PARTS.items() if module.removeprefix("ftb_opt.").startswith(starts)), None)


@contextmanager
def sampled() -> Iterator[Counter[str]]:
    """Seconds by part. Compiled code has no frames and puts a look off, so each counts the time since the last."""
    seconds: Counter[str] = Counter()
    last = time.perf_counter()

    def look(_: int, frame: FrameType | None) -> None:
        nonlocal last
        part = None
        while frame and not part:
            part, frame = part_of(frame.f_globals.get("__name__", "")), frame.f_back
        before, last = last, time.perf_counter()
        seconds[part or "other"] += last - before

    handler = signal.signal(signal.SIGPROF, look)
    signal.setitimer(signal.ITIMER_PROF, _INTERVAL_SECONDS, _INTERVAL_SECONDS)
    try:
        yield seconds
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)


def in_words(seconds: Counter[str]) -> str:
    shares = ((part, spent / seconds.total()) for part, spent in seconds.most_common())
    return ", ".join(f"{part} {share:.0%}" for part, share in shares if share >= _LEAST_SHARE)
