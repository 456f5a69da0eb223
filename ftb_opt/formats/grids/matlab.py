"""MATLAB code as a list of statements. Nothing is run."""

import bisect
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ftb_opt.support.errors import InputError

# After a value, an apostrophe transposes it. Anywhere else it opens a string.
STRING = r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+\""""
_STRING_OR_COMMENT = re.compile(rf"({STRING})|(\.\.\.)[^\n]*|[%#][^\n]*")
_PUNCTUATION = re.compile(rf"{STRING}|\.\.\.\n|[=~<>!]=|[\[\](){{}}=;,\n]")
_IN_BRACKETS = re.compile(rf"{STRING}|[\[\](){{}}]")


class _Search:
    """For a pattern whose matches begin with one of a few `openings`. A table has none, and `str.find` passes over it
    a hundred times faster than the pattern would.
    """

    def __init__(self, pattern: re.Pattern[str], openings: Iterable[str], text: str) -> None:
        self._pattern, self._text = pattern, text
        self._starts: list[int] = []
        for opening in openings:
            at = -1
            while (at := text.find(opening, at + 1)) >= 0:
                self._starts.append(at)
        self._starts.sort()

    def first_from(self, at: int) -> re.Match[str] | None:
        for number in range(bisect.bisect_left(self._starts, at), len(self._starts)):
            if found := self._pattern.match(self._text, self._starts[number]):
                return found
        return None


class Statement(NamedTuple):
    """`target = value`, or else a `value` alone. The value starts on the `line`."""

    line: int
    target: str
    value: str


def statements(text: str) -> Iterator[Statement]:
    code = _without_comments(_without_block_comments(text)) + "\n"
    in_brackets = _Search(_IN_BRACKETS, "'\"[](){}", code)
    start = at = depth = 0
    line, target = 1, ""
    while found := in_brackets.first_from(at) if depth else _PUNCTUATION.search(code, at):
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


def _without_comments(text: str) -> str:
    search, kept, at = _Search(_STRING_OR_COMMENT, [*"'\"%#", "..."], text), [], 0
    while found := search.first_from(at):
        kept += [text[at : found.start()], found[1] or found[2] or ""]
        at = found.end()
    return "".join([*kept, text[at:]])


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
