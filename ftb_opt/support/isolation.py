"""Call a function in a process of its own, which can crash or be killed without harm to the caller."""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from typing import Any, TypeVar

from ftb_opt.support import supervisor
from ftb_opt.support.errors import SolverError

T = TypeVar("T")

_POLL_SECONDS = 0.02
_START = "import sys; sys.path[:] = sys.argv[1:]; from ftb_opt.support.isolation import _serve; _serve()"


def _start_supervised(command: list[str], **streams: Any) -> "subprocess.Popen[bytes]":
    """Start a command that cannot outlive this process. Its own session keeps our Ctrl-C from it."""
    watched = [sys.executable, "-I", "-S", supervisor.__file__, *command]
    return subprocess.Popen(watched, stdin=subprocess.PIPE, bufsize=0, start_new_session=True, **streams)


def _stop_supervised(child: "subprocess.Popen[bytes]") -> None:
    """Returns once the command and all that it started are gone."""
    assert child.stdin
    with child, contextlib.suppress(OSError):
        child.stdin.write(b"\n")  # Closing is not enough where a fork of this process holds the pipe too.


def call_isolated(function: Callable[..., T], arguments: tuple[Any, ...], poll: Callable[[], None]) -> T:
    """`poll` is called while waiting. If it raises, the process and all that it started are killed."""
    with tempfile.TemporaryFile(buffering=0) as exchange, tempfile.TemporaryFile() as log:
        pickle.dump((function, arguments), exchange)
        command = [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)]
        child = _start_supervised(command, stdout=exchange, stderr=log)
        try:
            while child.returncode is None:
                poll()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(_POLL_SECONDS)
        finally:
            _stop_supervised(child)
        if child.returncode:
            log.seek(0)
            last_words = "".join(log.read().decode(errors="replace").strip().splitlines()[-1:])
            raise SolverError(f"the process died with exit code {child.returncode}. {last_words}".strip())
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
        function, arguments = pickle.load(exchange)
        outcome: tuple[Any, Exception | None]
        try:
            outcome = function(*arguments), None
        except Exception as error:
            outcome = None, error
        exchange.seek(0)
        pickle.dump(outcome, exchange)
