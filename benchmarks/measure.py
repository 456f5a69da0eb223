"""One contestant on one instance, in a process of its own and on one thread."""

import argparse
import compileall
import functools
import os
import pickle
import platform
import re
import time
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import ftb_opt
from benchmarks.launch import launched
from benchmarks.outcome import Outcome
from ftb_opt.support.processes.isolation import call_isolated

_READING_SECONDS = 20


def isolated(function: Callable[..., Outcome], arguments: tuple[Any, ...], limit: float) -> Outcome:
    """Run `function` apart. One that overruns is killed, and counts as a time-out."""
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"), "1"))
    write_bytecode()
    started = time.perf_counter()

    def poll() -> None:
        if time.perf_counter() - started > limit + _READING_SECONDS:
            raise TimeoutError

    try:
        answer, seconds = call_isolated(launched, (pickle.dumps((function, arguments)),), poll)
        outcome = pickle.loads(answer)
        outcome.process_seconds = seconds
        return outcome
    except TimeoutError:
        outcome = Outcome(seconds=limit)
    except Exception as error:  # A licence limit, say. It is reported in its cell.
        outcome = Outcome(seconds=limit, error=str(error) or type(error).__name__)
    outcome.process_seconds = time.perf_counter() - started
    return outcome


@functools.cache
def write_bytecode() -> None:
    """As pip has for every other library. Without it, each process may compile our modules anew."""
    for folder in (Path(ftb_opt.__file__).parent, Path(__file__).parent):
        compileall.compile_dir(folder, quiet=2)


def machine(*packages: str) -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    versions = ", ".join(f"{package} {version(package)}" for package in packages)
    processor = names[0] if names else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; Python {platform.python_version()}, {versions}"


def gap_text(run: Outcome) -> str:
    return "not known" if run.gap is None else f"{run.gap:.2%}"


def markdown(header: list[str], rows: list[list[Any]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))


def write_page(path: Path, title: str, head: str, conflicts: list[str], sections: Iterable[str]) -> int:
    """Gives the exit code."""
    verdict = "\n\n".join(conflicts) or "No contestant contradicts another."
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n\n".join([f"# {title}", head, verdict, *sections]) + "\n", encoding="utf-8")
    print(verdict, f"See {path}")
    return 1 if conflicts else 0


def parser_of_parts(description: str | None, parts: Iterable[str], limit: float) -> argparse.ArgumentParser:
    """The flags of a benchmark whose page has a section for each of its parts."""
    parser, names = argparse.ArgumentParser(description=description), list(parts)
    parser.add_argument("--data", type=Path, metavar="FOLDER", required=True, help="it has the published instances")
    parser.add_argument("--limit", type=float, default=limit, help="seconds for each run")
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="run these parts")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"), help="where the page goes")
    return parser
