"""One contestant on one instance, in a process of its own and on one thread."""

import importlib
import os
import platform
import re
import resource
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from benchmarks.outcome import Outcome
from ftb_opt import UniformMatroid
from ftb_opt.structures import structure_of
from ftb_opt.support.isolation import call_isolated

_READING_SECONDS = 20


def isolated(function: Callable[..., Outcome], arguments: tuple[Any, ...], limit: float) -> Outcome:
    """Run `function` apart. One that overruns is killed, and counts as a time-out."""
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"), "1"))
    started = time.perf_counter()

    def poll() -> None:
        if time.perf_counter() - started > limit + _READING_SECONDS:
            raise TimeoutError

    try:
        outcome = call_isolated(function, arguments, poll)
    except TimeoutError:
        outcome = Outcome(seconds=limit)
    except Exception as error:  # A licence limit, say. It is reported in its cell.
        outcome = Outcome(seconds=limit, error=f"{type(error).__name__}: {error}")
    outcome.process_seconds = time.perf_counter() - started
    return outcome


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


def load_our_libraries() -> None:
    """Every contestant's libraries are loaded before its clock starts. These are ours."""
    for module in ("ftb_opt.methods.mip.backends.scip", "flint", "numpy.random", "numpy.ma"):
        importlib.import_module(module)
    structure_of(UniformMatroid(1, 1))  # The first lookup loads every kind of job.


def machine(*packages: str) -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    versions = ", ".join(f"{package} {version(package)}" for package in packages)
    processor = names[0] if names else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; Python {platform.python_version()}, {versions}"


def markdown(header: list[str], rows: list[list[Any]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))
