"""A call in a new interpreter that loads nothing else, so that its whole time is the call's own."""

import os
import subprocess
import sys
import time

_PROGRAM = """
import os, pickle, sys
sys.path[:] = sys.argv[1:]
with os.fdopen(os.dup(1), "wb") as answer:
    os.dup2(2, 1)
    function, arguments = pickle.load(sys.stdin.buffer)
    pickle.dump(function(*arguments), answer)
"""


def launched(call: bytes) -> tuple[bytes, float]:
    """The answer to a function and its arguments, all pickled, and the seconds from the process's start to its end."""
    command = [sys.executable, "-c", _PROGRAM, *map(os.path.abspath, sys.path)]
    started = time.perf_counter()
    process = subprocess.run(command, input=call, capture_output=True, check=False)
    seconds = time.perf_counter() - started
    if process.returncode:
        last_words = "".join(process.stderr.decode(errors="replace").strip().splitlines()[-1:])
        raise ChildProcessError(last_words or f"exit code {process.returncode}")
    return process.stdout, seconds
