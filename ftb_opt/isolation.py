"""Call a function in a process of its own, which can crash or be killed without harm to the caller."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from ftb_opt.errors import SolverError

T = TypeVar("T")

_POLL_SECONDS = 0.02
_START = "import sys; sys.path[:] = sys.argv[1:]; from ftb_opt.isolation import _serve; _serve()"


def call_isolated(function: Callable[..., T], arguments: tuple[Any, ...], poll: Callable[[], None]) -> T:
    """`poll` is called while waiting. If it raises, the process and all that it started are killed."""
    with tempfile.TemporaryFile() as answer, tempfile.TemporaryFile() as log:
        command = [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)]
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=answer, stderr=log, start_new_session=True)
        assert child.stdin
        try:
            with contextlib.suppress(BrokenPipeError):
                pickle.dump((function, arguments), child.stdin)
                child.stdin.flush()
            while child.returncode is None:
                poll()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(_POLL_SECONDS)
        finally:
            if child.returncode is None:
                _kill_group(child.pid)
            child.wait()
            with contextlib.suppress(BrokenPipeError):
                child.stdin.close()
        if child.returncode:
            log.seek(0)
            last_words = "".join(log.read().decode(errors="replace").strip().splitlines()[-1:])
            raise SolverError(f"the process died with exit code {child.returncode}. {last_words}".strip())
        answer.seek(0)
        value, error = pickle.load(answer)
    if error:
        raise error
    return value


def _kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def _serve() -> None:
    function, arguments = pickle.load(sys.stdin.buffer)
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a solver prints must not get into the answer.

    def die_with_parent() -> None:
        os.read(0, 1)
        _kill_group(os.getpid())

    threading.Thread(target=die_with_parent, daemon=True).start()
    outcome: tuple[Any, Exception | None]
    try:
        outcome = function(*arguments), None
    except Exception as error:
        outcome = None, error
    with answer:
        pickle.dump(outcome, answer)
