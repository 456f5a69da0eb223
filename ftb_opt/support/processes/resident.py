"""A process that stays for one call after another, where starting one for each would take as long as the call.

Calls and answers are files in a private folder, since no pipe can be polled on every platform.
"""

import pickle
import subprocess
import tempfile
import time
import weakref
from collections.abc import Callable
from pathlib import Path

from ftb_opt.support.processes.isolation import death, outcome_of, start_python, stop_python

_POLL_SECONDS = 0.002
_IDLE_SECONDS = 20  # It then ends by itself, since a Dask worker is never told that a solve is over.


class Resident:
    """It ends with this object, or with this process."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None

    def call(self, call: bytes, poll: Callable[[], None]) -> bytes:
        """From a pickled function and arguments to the pickled `outcome_of` them. If `poll` raises, it is killed."""
        try:
            while (answer := self._answer(call, poll)) is None:
                self._stop()
        except BaseException:
            self._stop()
            raise
        return answer

    def _answer(self, call: bytes, poll: Callable[[], None]) -> bytes | None:
        """None if the process has ended for lack of calls."""
        child = self._child or self._start()
        _post(self._folder / "call", call)
        while (answer := _take(self._folder / "answer")) is None and child.poll() is None:
            poll()
            time.sleep(_POLL_SECONDS)
        if child.returncode:
            raise death(child.returncode, (self._folder / "log").read_bytes())
        return answer

    def _start(self) -> "subprocess.Popen[bytes]":
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._folder = Path(folder.name)
        with (self._folder / "log").open("wb") as log:
            self._child = start_python(f"from {__name__} import _serve; _serve({folder.name!r})", log, log)
        self._end = weakref.finalize(self, _end, self._child, folder)
        return self._child

    def _stop(self) -> None:
        if self._child:
            self._child = None
            self._end()


def _end(child: "subprocess.Popen[bytes]", folder: "tempfile.TemporaryDirectory[str]") -> None:
    stop_python(child)
    folder.cleanup()


def _post(path: Path, data: bytes) -> None:
    path.with_suffix(".part").write_bytes(data)
    path.with_suffix(".part").replace(path)


def _take(path: Path) -> bytes | None:
    if not path.exists():
        return None
    data = path.read_bytes()
    path.unlink()
    return data


def _serve(folder: str) -> None:
    last = time.monotonic()
    while time.monotonic() - last < _IDLE_SECONDS:
        if (call := _take(Path(folder, "call"))) is None:
            time.sleep(_POLL_SECONDS)
        else:
            _post(Path(folder, "answer"), pickle.dumps(outcome_of(*pickle.loads(call))))
            last = time.monotonic()
