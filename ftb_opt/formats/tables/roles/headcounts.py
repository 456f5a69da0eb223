"""How many people each post needs: from a row such as Required, or from its name, as in Lathe (3)."""

import re
from collections import Counter
from collections.abc import Sequence

from ftb_opt.formats.tables.layout import title_of
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.table import Table
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import some

_COUNTED = re.compile(
    r"(.+?)\s*[(\[]\s*(?:[x×]|needs? )?\s*([0-9]{1,3})\s*(?:[x×]|needed|required|people|staff)?\s*[)\]]"
    r"|(.+?)\s+[x×]\s?([0-9]{1,3})",
    re.IGNORECASE,
)


def take_headcount_row(table: Table) -> tuple[int, list[str]] | None:
    """Remove and give the row that is called Required or the like. A total may stand just above it."""
    found = [row for row in table.rows if _is_headcount_row(row[1])]
    if len(found) > 1:
        raise InputError(f"lines {found[0][0]} and {found[1][0]} could each give the headcounts; keep one")
    if found and len(table.rows) > 1:
        table.rows = [row for row in table.rows if row is not found[0]]
        table.take_total()
    return found[0] if found else None


def has_headcount_row(table: Table) -> bool:
    return any(_is_headcount_row(cells) for _, cells in (*table.rows[:2], *table.rows[-2:]))


def _is_headcount_row(cells: list[str]) -> bool:
    title, counts = title_of(cells), [cell for cell in cells if cell.isdigit()]
    is_a_name = title.lower() in ("min", "head") and set(counts) <= {"0", "1"}
    return headers.is_headcount(title) and bool(counts) and not is_a_name


def counted_posts(table: Table, titles: Sequence[str]) -> tuple[list[str], dict[str, int]]:
    """The post of each title, and the headcounts: Lathe (3) is three people, unless there is a Lathe (2) as well."""
    matches = {title: _COUNTED.fullmatch(title) for title in titles}
    parts = {
        title: (match[1] or match[3], int(match[2] or match[4])) if match else (title, 1)
        for title, match in matches.items()
    }
    uses = Counter(post for post, _ in parts.values())
    if numbered := [title for title, (post, _) in parts.items() if uses[post] > 1 and matches[title]]:
        table.source.notes.append(f"{numbered[0]!r} is taken as one of several numbered posts, each for one person")
        parts |= {title: (title, 1) for title in numbered}
    if counted := {post: count for title, (post, count) in parts.items() if post != title}:
        note_headcounts(table, "the posts' names", counted)
    return [parts[title][0] for title in titles], dict(parts.values())


def note_headcounts(table: Table, origin: str, headcounts: dict[str, int]) -> None:
    table.source.notes.append(
        f"headcounts, from {origin}: {some([f'{post} {n}' for post, n in headcounts.items()], 12)}"
    )
