"""The batch log: a CSV file with one line for each finished run."""

import csv
import io
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from ftb_opt.formats.atomic import check_output, write_atomically
from ftb_opt.formats.labels import from_spreadsheet
from ftb_opt.formats.writing import csv_text
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import printable

VERSION = 1
COLUMNS = (
    "file", "k", "method", "status", "cost", "lower_bound", "limit", "seconds", "oracle_calls", "cuts", "nodes",
    "kernel_size", "message", "elements", "witness", "fingerprint", "version",
)  # fmt: skip

Record: TypeAlias = dict[str, str]
_HEADER = csv_text([COLUMNS]).encode()


def identity(file: str, k: Any, method: str) -> tuple[str, str, str]:
    """What a log has at most one row for."""
    return os.path.normpath(printable(file)), str(k), method


def _records(data: bytes, path: Path) -> list[Record]:
    csv.field_size_limit(max(csv.field_size_limit(), len(data)))  # A row lists all of its set's elements.
    try:
        header, *lines = list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))) or [list(COLUMNS)]
    except (UnicodeDecodeError, csv.Error):
        header, lines = [], []
    if tuple(header) != COLUMNS:
        raise InputError(f"{path}: exists and is not a batch log; choose another name")
    for number, cells in enumerate(lines, 2):
        if cells and (len(cells) != len(COLUMNS) or cells[-1] != str(VERSION)):
            raise InputError(
                f"{path}: line {number} is not a row of log version {VERSION}; mend or remove it, or upgrade ftb_opt"
            )
    return [dict(zip(COLUMNS, map(from_spreadsheet, cells), strict=True)) for cells in lines if cells]


class Log:
    """Rows by identity. A row that a rerun replaces moves to NAME.superseded.csv, so nothing is lost or doubled."""

    def __init__(self, path: Path) -> None:
        self.path = path
        data = path.read_bytes() if path.exists() else b""
        whole = data[: data.rfind(b"\n") + 1]
        if data.endswith(f",{VERSION}".encode()) and b"sha256:" in data[-30:]:
            whole = data + b"\n"
        # Otherwise a last line without its end was cut short by a kill, and its run is done again.
        records = _records(whole if whole or _HEADER.startswith(data) else data, path)
        self.records = {identity(row["file"], row["k"], row["method"]): row for row in records}
        if whole != data or not data:
            write_atomically(path, whole or _HEADER)

    def add(self, row: Mapping[str, Any]) -> None:
        line = csv_text([[{**row, "version": VERSION}.get(name) for name in COLUMNS]]).encode()
        key = identity(row["file"], row["k"], row["method"])
        old = self.records.pop(key, None)
        (self.records[key],) = _records(_HEADER + line, self.path)
        if old is None:
            _append(self.path, line)
        else:
            _append(self.path.with_suffix(".superseded.csv"), csv_text([old.values()]).encode())
            write_atomically(self.path, _HEADER + csv_text(row.values() for row in self.records.values()).encode())


def _append(path: Path, line: bytes) -> None:
    with open(path, "ab") as file:
        file.write(line if file.tell() else _HEADER + line)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def open_log(path: str) -> Iterator[Log]:
    """Open the log for one batch alone: two at once would run and write the same rows."""
    check_output(path, [".csv"])
    target = Path(path)
    lock_path = target.with_name(f".{target.name}.lock")
    with open(lock_path, "wb") as lock:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{path}: another batch is writing to it") from None
        try:
            yield Log(target)
        finally:
            if sys.platform != "win32":
                lock_path.unlink(missing_ok=True)
