"""A table of numbers in MATLAB code, which is read a column at a time."""

import re
from fractions import Fraction

import numpy as np

from ftb_opt.formats.grids.matlab import Statement
from ftb_opt.formats.grids.table_cells import CONTINUED, cell_at, scanned
from ftb_opt.formats.text.numbers import number
from ftb_opt.support.arrays import Floats, Ints, lengths
from ftb_opt.support.errors import InputError


class NumericTable:
    """Rows count from 0, and columns from 1 as in MATLAB. A cell must be a number only if it is asked for."""

    def __init__(self, statement: Statement) -> None:
        before, _, rest = statement.value.partition("[")
        body, _, after = rest.partition("]")
        if after.strip():
            raise InputError(f"line {statement.line}: the table {statement.target} must end with ]; and nothing else")
        if not body.isascii():
            body = re.sub(r"[^\S\n]", " ", body)
        if "..." in body:
            body = re.sub(r"\.\.\.[^\n]*\n?", CONTINUED, body)
        self._body = f"{body}\n".encode(errors="replace")
        self._starts, self._values, row_starts, lines = scanned(self._body)
        self._lines = lines + statement.line + before.count("\n")
        widths = lengths(row_starts)
        self.width = int(widths[0]) if len(widths) else 0
        self.rows = np.arange(len(widths))
        if (widths != self.width).any():
            row = int(np.argmax(widths != self.width))
            raise InputError(f"{self.place(row)}: has {widths[row]} columns, but {self.place(0)} has {self.width}")

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, row: int) -> str:
        return f"line {self._lines[row]}"

    def text(self, row: int, column: int) -> str:
        return cell_at(self._body, self._starts[row * self.width + column - 1])

    def rough(self, column: int, rows: Ints | None = None) -> list[float | Fraction]:
        """Numbers that compare with each other and with whole numbers as the exact ones do."""
        rows = self.rows if rows is None else rows
        values = self._plain(column, rows)
        numbers = values.tolist()
        for at in np.flatnonzero(np.isnan(values)).tolist():
            numbers[at] = self._exact(rows[at], column)
        return numbers

    def exact(self, column: int, rows: Ints) -> list[Fraction]:
        known: dict[float | Fraction, Fraction] = {}
        numbers = self.rough(column, rows)
        for row, value in zip(rows.tolist(), numbers, strict=True):
            if isinstance(value, float) and value not in known:
                known[value] = self._exact(row, column)
        return [known[value] if isinstance(value, float) else value for value in numbers]

    def nonzero(self, column: int, rows: Ints | None = None) -> Ints:
        """Those of the rows whose cell is not 0."""
        rows = self.rows if rows is None else rows
        return rows[np.array(self.rough(column, rows), dtype=bool)]

    def check(self, columns: tuple[int, ...], rows: Ints) -> None:
        """Raise now what reading these cells would raise later."""
        for column in columns:
            for row in rows[np.isnan(self._plain(column, rows))].tolist():
                self._exact(row, column)

    def _plain(self, column: int, rows: Ints) -> Floats:
        if len(rows) and column > self.width:
            raise InputError(f"{self.place(rows[0])}: has {self.width} columns, but column {column} is needed")
        return self._values[rows * self.width + column - 1]

    def _exact(self, row: int, column: int) -> Fraction:
        return Fraction(number(self.text(row, column), f"{self.place(row)}, column {column}", exact=True))
