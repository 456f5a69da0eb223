"""Cells that list several posts, such as saw;drill."""

import re
from collections import Counter

from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.words import DITTO_MARKS, ditto_error, listed_names
from ftb_opt.support.text import counted

_SURE = r"(?<!&amp);|[|\uff1b\uff5c]"  # Also at full width.
_PRINTED = r"\[(['\"].*)?\]"
# These also stand within names, as in "Nurse, senior". Under a plural header, the first few are sure.
_COMMAS = ("\n", ",", "\uff0c", "\u3001")
_DOUBTFUL = (*_COMMAS, "/", "+", "&", " and ")
_OUTSIDE_BRACKETS = r"(?![^()]*\))"


def _has_sure_lists(cells: list[str]) -> bool:
    return any(re.search(_SURE, cell) or re.fullmatch(_PRINTED, cell) for cell in cells)


def lists_posts(table: Table, column: int) -> bool:
    cells = table.sample(column)
    return _has_sure_lists(cells) or bool(_separators(table.header[column], cells))


def posts_by_row(table: Table, column: int, noun: str = "post") -> list[list[str]]:
    """The posts, or the shifts, that each row names. Only a table with lists can have a row with none."""
    cells = table.texts(column)
    distinct = list(dict.fromkeys(filter(None, cells)))
    separators = _separators(table.header[column], distinct)
    if not (separators or _has_sure_lists(distinct)):
        by_row = [[name] for name in table.names(column)]
    else:
        lists = {cell: _split(cell, separators) for cell in distinct}
        by_row = [lists.get(cell, []) for cell in cells]
        _check_lists(table, column, by_row, noun)
    if whole := next((post for posts in by_row for post in posts if not set(_COMMAS).isdisjoint(post)), None):
        table.source.notes.append(f"{whole!r} is taken as one {noun}; write ; between several")
    return by_row


def _check_lists(table: Table, column: int, by_row: list[list[str]], noun: str) -> None:
    for row, posts in enumerate(by_row):
        if marks := DITTO_MARKS.intersection(posts):
            raise ditto_error(table.place(row, column), min(marks))
    table.note_look_alike(dict.fromkeys(post for posts in by_row for post in posts))
    longest = max(range(len(by_row)), key=lambda row: len(by_row[row]))
    table.source.notes.append(
        f"a cell under {table.titles([column])} can list several {noun}s: {table.cells(column)[longest]!r} is "
        f"{counted(len(by_row[longest]), noun)}"
    )


def _split(cell: str, separators: list[str]) -> list[str]:
    pattern = "|".join([_SURE, *(re.escape(mark) + _OUTSIDE_BRACKETS for mark in separators)])
    return list(dict.fromkeys(listed_names(cell if re.fullmatch(_PRINTED, cell) else re.split(pattern, cell))))


def _separators(header: str, cells: list[str]) -> list[str]:
    """The doubtful ones that do separate here. A table that has sure ones needs more proof than its header."""
    is_plural = bool(re.search(r"(?i)[^su]s\)?\s*$", header)) and not _has_sure_lists(cells)
    used = [mark for mark in _DOUBTFUL if any(mark in cell for cell in cells)]
    found = [mark for mark in used if is_plural and mark in _COMMAS]
    for mark in [mark for mark in used if mark not in found]:
        texts = {part for cell in cells for part in _split(cell, found)}
        if _parts_recur(mark, texts, is_plural and not found):
            found.append(mark)
    return found


def _parts_recur(mark: str, texts: set[str], are_lists_expected: bool) -> bool:
    """Whether most parts stand in several texts, and some part first in one list and later in another.

    Where lists are expected, it is enough that a part also stands alone.
    """
    lists = [[part.strip() for part in text.split(mark)] for text in texts]
    counts = Counter(part for parts in lists for part in set(parts))
    firsts, later = {parts[0] for parts in lists if parts[1:]}, {part for parts in lists for part in parts[1:]}
    listed = firsts | later
    is_movable = bool(firsts & later or (are_lists_expected and listed & texts))
    return is_movable and 2 * sum(counts[part] > 1 for part in listed) > len(listed)
