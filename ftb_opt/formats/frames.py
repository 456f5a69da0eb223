"""DataFrames and Parquet files, each read as its CSV would be."""

import io
import re
from functools import cached_property
from typing import Any

import numpy as np

from ftb_opt.formats.text.binary import refuse_binary
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.problem.columns import Block, LazyCells
from ftb_opt.support.arrays import Ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.frames import optional

_ROWS_AT_ONCE = 1024


def is_frame(given: object) -> bool:
    """One of pandas, or of a library such as Polars or Arrow that can make one."""
    return hasattr(given, "iloc") or hasattr(given, "to_pandas")


class Frame:
    """A copy of a DataFrame, and its `text`. An index that says more than the order of the rows is a column there."""

    def __init__(self, given: Any) -> None:
        frame = given if hasattr(given, "iloc") else given.to_pandas()
        if frame.ndim != 2:
            raise InputError(f"expected a DataFrame, not a {type(given).__name__}")
        within_limit(frame.size, "entries")
        if not len(frame):
            raise InputError("has no rows")
        self.frame = frame = frame.copy()
        if frame.columns.nlevels > 1:
            frame.columns = [" ".join(filter(None, map(str, names))) for names in frame.columns]
        if not frame.columns.is_unique:
            raise InputError(f"two columns are called {frame.columns[frame.columns.duplicated()][0]!r}")
        index, names = frame.index, [name for name in frame.index.names if name is not None]
        is_whole = all(index.get_level_values(level).dtype.kind in "iu" for level in range(index.nlevels))
        is_a_column = bool(names or not is_whole) and not (names and set(names) <= set(frame.columns))
        self.table = frame.reset_index(allow_duplicates=True) if is_a_column else frame
        self.index_width = index.nlevels if is_a_column else 0
        self.hides_its_index = not (is_a_column or names) and index.tolist() != list(range(len(index)))
        shown = self.table.set_axis(range(self.table.shape[1]), axis=1)
        for at in shown:
            shown[at] = _with_whole_numbers(shown[at])
        header = ["" if at < self.index_width and not names else str(name) for at, name in enumerate(self.table)]
        text = shown.to_csv(index=False, header=header, lineterminator="\r\n")  # A cell with either is then quoted.
        self.text: str = text.replace("\r\n", "\n").replace("\r", "\n")
        within_limit(len(self.text), "bytes")

    @cached_property
    def _last_lines(self) -> Ints:
        """The line of the text on which each row ends."""
        text = self.text
        if text.count("\n") == len(self.frame) + 1:
            return np.arange(len(self.frame)) + 2
        quotes = np.cumsum([line.count('"') for line in text.split("\n")[:-1]])
        return np.flatnonzero(quotes % 2 == 0)[1:] + 1

    def block(self, lines: Ints) -> Block:
        """The columns of the rows that end on these lines."""

        def values(name: Any) -> list[Any]:
            column = self.table[name]
            return [None if is_blank else value for value, is_blank in zip(column.tolist(), column.isna(), strict=True)]

        names = self.table.columns if self.table.columns.is_unique else self.frame.columns
        return Block(LazyCells(names, values), self._last_lines.searchsorted(lines), self.frame)

    def in_rows(self, message: str) -> str:
        """With the index of a row in place of the line of a text that the user has never seen."""

        def row(found: re.Match[str]) -> str:
            line = int(found[1])
            if line == 1:
                return "the header"
            at = min(int(self._last_lines.searchsorted(line)), len(self.frame) - 1)
            return f"row {self.frame.index[[at]].tolist()[0]!r}"

        return re.sub(r"(?<!['\w])line ([0-9]+)\b(?!')", row, message)


def _with_whole_numbers(column: Any) -> Any:
    """One blank turns a column of ids into floats, and node 1.0 would then not be the node 1 of another column."""
    if column.dtype.kind == "f":
        is_whole = ((column % 1 == 0) & (column.abs() < 2**53)).fillna(False)
        if (is_whole | column.isna()).all():
            return column.astype("Int64")
        return column.astype(str).where(column.notna(), "").str.removesuffix(".0") if is_whole.any() else column
    if column.dtype == object or column.dtype == "category":
        cells = [int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in column.tolist()]
        return type(column)(cells, column.index, dtype=object)
    return column


def parquet_frame(data: bytes) -> Frame:
    if not data.startswith(b"PAR1"):
        refuse_binary(data)
    try:
        parquet, arrow = (optional(name, "a Parquet file") for name in ("pyarrow.parquet", "pyarrow"))
        optional("pandas", "a Parquet file")
    except ImportError as error:
        raise InputError(str(error)) from None
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        within_limit(about.num_rows * about.num_columns, "entries")
        within_limit(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)), "bytes")
        batches, size = [], 0
        for batch in file.iter_batches(_ROWS_AT_ONCE):  # A value that repeats is stored once, and may be long.
            size = within_limit(size + batch.nbytes, "bytes")
            batches.append(batch)
        frame = arrow.Table.from_batches(batches, file.schema_arrow).to_pandas()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged file can fail anywhere.
        raise InputError(f"is not a valid Parquet file: {str(error)[:200]}") from None
    return Frame(frame)
