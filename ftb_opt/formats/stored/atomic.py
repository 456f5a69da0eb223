"""Writing a file so that it is either whole or untouched."""

import os
import secrets
import shutil
import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ftb_opt.support.errors import InputError

_ANYONE_WRITES = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH  # To root, every file is writable.


def check_output(path: str | os.PathLike[str], suffixes: Collection[str] | None = None) -> str:
    """The path's suffix. Called before a long solve, so that its answer is not lost to a typing error."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not {type(path).__name__}")
    target = Path(path)
    if suffixes is not None and target.suffix.lower() not in suffixes:
        raise InputError(f"{target}: the name must end in {' or '.join(suffixes)}")
    if os.path.isdir(target) or not os.path.isdir(target.parent) or not os.access(target.parent, os.W_OK):
        raise InputError(f"{target}: cannot be written; it must be a file in a folder that exists and is writable")
    _check_replaceable(path)
    return target.suffix.lower()


def _check_replaceable(path: str | os.PathLike[str]) -> None:
    """A rename asks only the folder for leave, and would replace a protected file or a device all the same."""
    if not os.path.exists(path):
        return
    if not os.path.isfile(path):
        raise InputError(f"{os.fspath(path)}: cannot be written; it is no ordinary file")
    if not (os.access(path, os.W_OK) and os.stat(path).st_mode & _ANYONE_WRITES):
        raise InputError(f"{os.fspath(path)}: is read-only, so it is not replaced")


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A draft, which takes the path's place if the block ends well."""
    _check_replaceable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be written: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
