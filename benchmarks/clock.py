"""The clock in a contestant's own process. All that this file imports counts in everyone's whole-process time."""

import re
import resource
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.outcome import Outcome


def timed(solve: Callable[[], Outcome], limit: float) -> Outcome:
    started = time.perf_counter()
    outcome = solve()
    seconds = time.perf_counter() - started
    outcome.proven &= seconds <= limit
    outcome.seconds, outcome.megabytes = min(seconds, limit), _peak_megabytes()
    return outcome


def _peak_megabytes() -> float:
    """The larger of this process and any solver that it started."""
    status = Path("/proc/self/status")
    if not status.exists():  # macOS, which counts bytes.
        return (
            max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)) / 2**20
        )
    own = int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0])
    return max(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024
