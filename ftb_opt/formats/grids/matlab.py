"""MATLAB code as a list of statements, and the tables of numbers in them. Nothing is run."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ftb_opt.formats.text.numbers import number
from ftb_opt.support.errors import InputError

# After a value, an apostrophe transposes it. Anywhere else it opens a string.
STRING = r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+\""""
_STRING_OR_COMMENT = re.compile(rf"({STRING})|(\.\.\.)[^\n]*|[%#][^\n]*")
_PUNCTUATION = re.compile(rf"{STRING}|\.\.\.\n|[=~<>!]=|[\[\](){{}}=;,\n]")
_IN_BRACKETS = re.compile(rf"{STRING}|[\[\](){{}}]")


class Statement(NamedTuple):
    """`target = value`, or else a `value` alone. The value starts on the `line`."""

    line: int
    target: str
    value: str


class Row(NamedTuple):
    place: str
    cells: list[str]

    def __call__(self, column: int) -> Fraction:
        """Columns count from 1, as in MATLAB."""
        if column > len(self.cells):
            raise InputError(f"{self.place}: has {len(self.cells)} columns, but column {column} is needed")
        cell = self.cells[column - 1]
        return Fraction(int(cell) if cell == "0" else number(cell, f"{self.place}, column {column}", exact=True))


def statements(text: str) -> Iterator[Statement]:
    code = _STRING_OR_COMMENT.sub(lambda found: found[1] or found[2] or "", _without_block_comments(text)) + "\n"
    start = at = depth = 0
    line, target = 1, ""
    while found := (_IN_BRACKETS if depth else _PUNCTUATION).search(code, at):
        mark, at = found[0], found.end()
        if mark in ("[", "(", "{", "]", ")", "}"):
            depth += 1 if mark in "[({" else -1
            if depth < 0:
                line += code.count("\n", start, at)
                raise InputError(f"line {line}: {mark} closes no bracket; does a table end too early?")
        elif mark == "=":
            target += code[start : found.start()].replace("...\n", " ")
            line, start = line + code.count("\n", start, at), at
        elif mark in (";", ",", "\n"):
            if (value := code[start : found.start()].strip(" \t")) or target:
                yield Statement(line, target.strip(), value)
            line, start, target = line + code.count("\n", start, at), at, ""
    if depth:
        raise InputError(f"line {line}: a bracket is left open; a table must end with ];")


def _without_block_comments(text: str) -> str:
    """They open and close on lines of their own, and can be nested."""
    if "%{" not in text:
        return text
    lines, depth = [], 0
    for line in text.split("\n"):
        depth += line.strip() == "%{"
        lines.append("" if depth else line)
        depth -= depth > 0 and line.strip() == "%}"
    return "\n".join(lines)


def is_table(statement: Statement) -> bool:
    return statement.value.removeprefix("...").lstrip().startswith("[")


def table_rows(statement: Statement) -> list[Row]:
    before, _, rest = statement.value.partition("[")
    body, _, after = rest.partition("]")
    if after.strip():
        raise InputError(f"line {statement.line}: the table {statement.target} must end with ]; and nothing else")
    rows, carried = [], ""
    for at, text in enumerate(body.split("\n"), statement.line + before.count("\n")):
        text, goes_on, _ = (carried + text).partition("...")
        carried = text + " " if goes_on else ""
        for cells in [] if goes_on else [part.replace(",", " ").split() for part in text.split(";")]:
            rows += [Row(f"line {at}", cells)] * bool(cells)
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise InputError(f"{row.place}: has {len(row.cells)} columns, but {rows[0].place} has {len(rows[0].cells)}")
    return rows
