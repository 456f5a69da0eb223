"""Run the command in the arguments, and kill it with all that it started once it ends or our stdin stirs or closes.

A thread of the command itself could not keep this watch: a solver holds the GIL, and on Windows a read of piped stdin
blocks the loading of scipy (numpy#24290). This file runs as a script, and imports nothing from the package.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading


def _kill_tree(leader: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True, check=False)
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


def _supervise(command: list[str]) -> int:
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True)

    def follow_parent() -> None:
        os.read(0, 1)
        _kill_tree(child.pid)

    signal.signal(signal.SIGTERM, lambda *_: _kill_tree(child.pid))
    threading.Thread(target=follow_parent, daemon=True).start()
    code = child.wait()
    if sys.platform != "win32":  # A command that crashed may leave a solver running.
        _kill_tree(child.pid)
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    os._exit(_supervise(sys.argv[1:]))
