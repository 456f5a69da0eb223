"""Where a certificate goes, and in which form its name asks for it."""

import gzip
import os
import shutil
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

from ftb_opt.formats.stored.atomic import replacing
from ftb_opt.support.errors import InputError

_COMPRESSION = 4  # The highest level takes several times as long, and saves a few per cent.


def store_certificate(path: str | os.PathLike[str], first_line: dict[str, Any], steps: IO[bytes]) -> None:
    from ftb_opt.proof.steps import json_line
    from ftb_opt.proof.vipr import write_vipr

    is_packed = form_of(path).lower().endswith(".gz")
    with replacing(path) as file:
        # Without a name or a time in it, the same proof gives the same bytes.
        packing: Any = gzip.GzipFile("", "wb", _COMPRESSION, file, 0) if is_packed else nullcontext(file)
        with packing as output:
            if is_vipr(path):
                write_vipr(first_line, steps, output)
            else:
                output.write(json_line(first_line))
                shutil.copyfileobj(steps, output)


def form_of(path: str | os.PathLike[str]) -> str:
    """The suffix, and with .gz also the one before."""
    target = Path(path)
    return "".join(target.suffixes[-2 if target.suffix.lower() == ".gz" else -1 :])


def is_vipr(path: str | os.PathLike[str]) -> bool:
    return form_of(path).lower().removesuffix(".gz") == ".vipr"


def one_of_many(path: str | os.PathLike[str], label: str) -> Path:
    """plan.proof.gz becomes plan-LABEL.proof.gz. A folder, or a name without a suffix, gets LABEL.proof in it."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"expected the path of a certificate or of a folder, not {path!r}")
    target = Path(path)
    if os.path.isdir(target) or not target.suffix or os.fspath(path).endswith(("/", os.sep)):
        try:
            target.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{target}: cannot be made a folder for certificates: {error.strerror}") from None
        return target / f"{label}.proof"
    suffix = form_of(target)
    return target.with_name(f"{target.name.removesuffix(suffix)}-{label}{suffix}")
