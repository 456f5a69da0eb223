"""The CSV file with every run of a benchmark. Each is written as it ends, so that a long benchmark can resume."""

import csv
import io
import threading
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.outcome import Outcome
from ftb_opt.formats.stored.atomic import write_atomically

_FIGURES = ("cost", "bound", "seconds", "megabytes", "process_seconds", "nodes")
_COLUMNS = ["instance", "k", "contestant", "proven", *_FIGURES, "limit", "suite", "profile", "error"]


class Cell(NamedTuple):
    """One run to make."""

    source: str
    k: int
    contestant: str
    limit: float


class RunLog:
    def __init__(self, path: Path, resume: bool = False) -> None:
        """Without `resume` the file starts empty. With it, only the runs that failed or were cut short are dropped."""
        self._path, self._lock = path, threading.Lock()
        rows = _whole_rows(path) if resume and path.exists() else []
        self._outcomes = {_key(row): _outcome(row) for row in rows}
        write_atomically(path, "".join(map(_line, [_COLUMNS, *(row.values() for row in rows)])).encode())

    def find(self, cell: Cell) -> Outcome | None:
        return self._outcomes.get(cell._replace(source=Path(cell.source).name))

    def add(self, suite: str, cell: Cell, run: Outcome) -> Outcome:
        """The outcome as the file has it, so that a page is the same whether or not its benchmark was resumed."""
        bound = None if run.bound is None else round(run.bound, 2)
        figures = run.cost, bound, f"{run.seconds:.4g}", round(run.megabytes), f"{run.process_seconds:.4g}", run.nodes
        values = [Path(cell.source).name, cell.k, cell.contestant, run.proven, *figures, cell.limit, suite]
        texts = ["" if value is None else " ".join(str(value).split()) for value in (*values, run.profile, run.error)]
        row = dict(zip(_COLUMNS, texts, strict=True))
        with self._lock, self._path.open("a", newline="", encoding="utf-8") as file:
            file.write(_line(texts))
            self._outcomes[_key(row)] = _outcome(row)
        return _outcome(row)


def _line(cells: Any) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerow(cells)
    return stream.getvalue()


def _whole_rows(path: Path) -> list[dict[str, str]]:
    reader = csv.DictReader(path.read_text(encoding="utf-8").split("\n")[:-1])
    if reader.fieldnames != _COLUMNS:
        raise ValueError(f"{path} cannot be resumed: its columns are not {', '.join(_COLUMNS)}")
    return [row for row in reader if row["error"] == ""]


def _key(row: dict[str, str]) -> Cell:
    return Cell(row["instance"], int(row["k"]), row["contestant"], float(row["limit"]))


def _outcome(row: dict[str, str]) -> Outcome:
    figures: dict[str, Any] = {
        name: (int if row[name].isdigit() else float)(row[name]) for name in _FIGURES if row[name]
    }
    return Outcome(row["proven"] == "True", profile=row["profile"], error=row["error"], **figures)
