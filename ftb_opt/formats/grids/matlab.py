"""MATLAB code as a list of statements. Nothing is run."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ftb_opt.support.errors import InputError

# After a value, an apostrophe transposes it. Anywhere else it opens a string.
# Each alternative starts with a plain character, which lets a search pass over the tables several times faster.
STRING = r"""'(?<![\w)\]}.']')(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+\""""
_STRING_OR_COMMENT = re.compile(rf"{STRING}|%[^\n]*|#[^\n]*")
_WITH_CONTINUATIONS = re.compile(rf"{_STRING_OR_COMMENT.pattern}|\.\.\.[^\n]*")
_PUNCTUATION = re.compile(rf"{STRING}|\.\.\.\n|[=~<>!]=|[\[\](){{}}=;,\n]")
_IN_BRACKETS = re.compile(rf"{STRING}|\[|\]|\(|\)|\{{|\}}")


class Statement(NamedTuple):
    """`target = value`, or else a `value` alone. The value starts on the `line`."""

    line: int
    target: str
    value: str


def statements(text: str) -> Iterator[Statement]:
    comments = _WITH_CONTINUATIONS if "..." in text else _STRING_OR_COMMENT
    code = comments.sub(_uncommented, _without_block_comments(text)) + "\n"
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


def _uncommented(found: re.Match[str]) -> str:
    return {"%": "", "#": "", ".": "..."}.get(found[0][0], found[0])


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
