"""Writing a file so that it is either whole or untouched."""

import os
import secrets
import shutil
from collections.abc import Collection
from pathlib import Path

from ftb_opt.support.errors import InputError


def check_output(path: str | os.PathLike[str], suffixes: Collection[str]) -> str:
    """The path's suffix. Called before a long solve, so that its answer is not lost to a typing error."""
    target = Path(path)
    if target.suffix.lower() not in suffixes:
        raise InputError(f"{target}: the name must end in {' or '.join(suffixes)}")
    if os.path.isdir(target) or not os.path.isdir(target.parent) or not os.access(target.parent, os.W_OK):
        raise InputError(f"{target}: cannot be written; it must be a file in a folder that exists and is writable")
    return target.suffix.lower()


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be written: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
