"""The batch log: a CSV file with one line for each finished run."""

import csv
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from ftb_opt.formats.stating.labels import from_spreadsheet
from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.formats.writing import csv_text
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import spelt_out

VERSION = 2
_OF_EVERY_VERSION = (
    "file", "k", "method", "status", "cost", "lower_bound", "limit", "seconds", "oracle_calls", "cuts", "nodes",
    "kernel_size", "message", "elements", "witness",
)  # fmt: skip
_SINCE_VERSION_2 = ("seed", "proved_by", "search", "shortfall", "cpu_seconds", "size", "rank", "ftb_opt_version")
COLUMNS = (*_OF_EVERY_VERSION, *_SINCE_VERSION_2, "fingerprint", "version")
_VERSION_OF_HEADER = {(*_OF_EVERY_VERSION, "fingerprint", "version"): 1, COLUMNS: VERSION}

Record: TypeAlias = dict[str, str]
_HEADER = csv_text([COLUMNS]).encode()
_WHOLE_ROW_END = re.compile(rb"sha256:\w{16},\d\Z")


def _identity(row: Mapping[str, Any]) -> tuple[str, str, str, str]:
    """What a log has at most one row for. A row of version 1 states no seed, and stands in the default's place."""
    return os.path.normpath(spelt_out(row["file"])), str(row["k"]), row["method"], str(row["seed"] or 0)


def _records(data: bytes, path: Path) -> list[Record]:
    """The rows of a log of any version, with today's columns. Those that it did not have are empty."""
    csv.field_size_limit(max(csv.field_size_limit(), len(data)))  # A row lists all of its set's elements.
    try:
        header, *lines = list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))) or [list(COLUMNS)]
    except (UnicodeDecodeError, csv.Error):
        header, lines = [], []
    if not (version := _VERSION_OF_HEADER.get(tuple(header))):
        raise InputError(f"{path}: exists and is not a batch log; choose another name")
    records = []
    for number, cells in enumerate(lines, 2):
        if not cells:
            continue
        if len(cells) != len(header) or cells[-1] != str(version):
            raise InputError(
                f"{path}: line {number} is not a row of log version {version}; mend or remove it, or upgrade ftb_opt"
            )
        stated = dict(zip(header, map(from_spreadsheet, cells), strict=True)) | {"version": str(VERSION)}
        records.append({name: stated.get(name, "") for name in COLUMNS})
    return records


class Log:
    """Rows by identity. A row that a rerun replaces moves to NAME.superseded.csv, so nothing is lost or doubled."""

    def __init__(self, path: Path) -> None:
        self.path = path
        data = path.read_bytes() if path.exists() else b""
        whole = data[: data.rfind(b"\n") + 1]
        if _WHOLE_ROW_END.search(data[-30:]):
            whole = data + b"\n"
        # Otherwise a last line without its end was cut short by a kill, and its run is done again.
        records = _records(whole if whole or _HEADER.startswith(data) else data, path)
        self.records = {_identity(row): row for row in records}
        if whole != data or not data:
            write_atomically(path, whole or _HEADER)

    def find(self, asked: Mapping[str, Any]) -> Record | None:
        """The row of this very run. Its fingerprint covers the seed, also where the row does not state one."""
        for seed in (asked["seed"], None):
            row = self.records.get(_identity({**asked, "seed": seed}))
            if row and row["fingerprint"] == asked["fingerprint"]:
                return row
        return None

    def add(self, row: Mapping[str, Any]) -> None:
        line = csv_text([[{**row, "version": VERSION}.get(name) for name in COLUMNS]]).encode()
        key = _identity(row)
        old = self.records.pop(key, None)
        (self.records[key],) = _records(_HEADER + line, self.path)
        if old is None:
            _append(self.path, line)
        else:
            _append(self.path.with_suffix(".superseded.csv"), csv_text([old.values()]).encode())
            _rewrite(self.path, self.records.values())


def _rewrite(path: Path, records: Iterable[Record]) -> None:
    write_atomically(path, _HEADER + csv_text(row.values() for row in records).encode())


def _append(path: Path, line: bytes) -> None:
    """A file of an earlier version is brought up to date first."""
    with open(path, "ab+") as file:
        file.seek(0)
        is_current = file.read(len(_HEADER)) == _HEADER
    if not is_current:
        _rewrite(path, _records(path.read_bytes(), path))
    with open(path, "ab") as file:
        file.write(line)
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
