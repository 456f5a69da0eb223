"""Call a function in a process of its own, which can crash or be killed without harm to the caller."""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from typing import IO, Any, TypeVar

from ftb_opt.support.errors import SolverError
from ftb_opt.support.processes import supervisor

T = TypeVar("T")

_POLL_SECONDS = 0.02


def start_python(code: str, stdout: IO[bytes], stderr: IO[bytes]) -> "subprocess.Popen[bytes]":
    """Run code on our import path. It cannot outlive this process, and its own session keeps our Ctrl-C from it."""
    command = [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[1:]; {code}", *map(os.path.abspath, sys.path)]
    watched = [sys.executable, "-I", "-S", supervisor.__file__, *command]
    return subprocess.Popen(watched, 0, stdin=subprocess.PIPE, stdout=stdout, stderr=stderr, start_new_session=True)


def stop_python(child: "subprocess.Popen[bytes]") -> None:
    """Returns once it and all that it started are gone."""
    assert child.stdin
    with child, contextlib.suppress(OSError):
        child.stdin.write(b"\n")  # Closing is not enough where a fork of this process holds the pipe too.


def death(code: int, log: bytes) -> SolverError:
    last_words = "".join(log.decode(errors="replace").strip().splitlines()[-1:])
    return SolverError(f"the process died with exit code {code}. {last_words}".strip())


def outcome_of(function: Callable[..., T], arguments: tuple[Any, ...]) -> tuple[T | None, Exception | None]:
    try:
        return function(*arguments), None
    except Exception as error:
        return None, error


def call_isolated(function: Callable[..., T], arguments: tuple[Any, ...], poll: Callable[[], None]) -> T:
    """`poll` is called while waiting. If it raises, the process and all that it started are killed."""
    with tempfile.TemporaryFile(buffering=0) as exchange, tempfile.TemporaryFile() as log:
        pickle.dump((function, arguments), exchange)
        child = start_python(f"from {__name__} import _serve; _serve()", exchange, log)
        try:
            while child.returncode is None:
                poll()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(_POLL_SECONDS)
        finally:
            stop_python(child)
        if child.returncode:
            log.seek(0)
            raise death(child.returncode, log.read())
        exchange.seek(0)
        value, error = pickle.loads(exchange.read())
    if error:
        raise error
    return value


def _serve() -> None:
    """Our stdout is a file that holds the call, and its answer replaces it."""
    with os.fdopen(os.dup(1), "r+b") as exchange:
        os.dup2(2, 1)  # Whatever a solver prints must not get into the answer.
        exchange.seek(0)
        outcome = outcome_of(*pickle.load(exchange))
        exchange.seek(0)
        pickle.dump(outcome, exchange)
