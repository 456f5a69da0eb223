"""The `ftb-opt` command."""

import contextlib
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from functools import partial

from ftb_opt.cli.arguments import build_parser
from ftb_opt.cli.console import Exit, complain, listening
from ftb_opt.cli.flags import with_buses_attached
from ftb_opt.support.errors import InputError, ModelWarning, SolverError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and give its exit code. No failure ends in a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with _warnings_as_lines(), _termination_as_interrupt():
            arguments = sys.argv[1:] if arguments is None else arguments
            options, unknown = build_parser(*arguments[:1]).parse_known_args(with_buses_attached(arguments))
            if unknown:
                options.parser.error(f"unrecognized arguments: {' '.join(unknown)}")
            with listening(partial(complain, "log")) if options.verbose else contextlib.nullcontext():
                code = options.run(options)
            sys.stdout.flush()
            return int(code)
    except InputError as error:
        complain("error", str(error))
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        complain("stopped", "interrupted before there was an answer")
        return Exit.STOPPED
    except BrokenPipeError:  # The reader has all it wants. Keep Python from flushing into the pipe at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + 13
    except MemoryError:
        complain("error", "out of memory")
    except (SolverError, OSError) as error:
        complain("error", str(error))
    except Exception as error:
        if os.environ.get("FTB_OPT_TRACEBACK"):
            raise
        complain("internal error", f"{type(error).__name__}: {error} (FTB_OPT_TRACEBACK=1 shows where)")
    return Exit.FAILED


@contextlib.contextmanager
def _warnings_as_lines() -> Iterator[None]:
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            complain("warning", str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", ModelWarning)
        warnings.showwarning = show
        yield


@contextlib.contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
