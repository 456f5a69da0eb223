"""How many people each post needs, as a cell says or its name does, as in Lathe (3)."""

import re
from collections import Counter
from collections.abc import Sequence

from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.numbers import integer
from ftb_opt.support.text import some

_COUNTED = re.compile(
    r"(.+?)\s*[(\[]\s*(?:[x×]|needs? )?\s*([0-9]{1,3})\s*(?:[x×]|needed|required|people|staff)?\s*[)\]]"
    r"|(.+?)\s+[x×]\s?([0-9]{1,3})",
    re.IGNORECASE,
)


def without_zero_decimals(cell: str) -> str:
    """A program writes 2.0 for 2 in a column that has blanks or fractions. But 2.000 may be two thousand."""
    return re.sub(r"(?<=[0-9])[.,]00?$", "", cell)


def headcount_in(cell: str, place: str) -> int:
    return integer(without_zero_decimals(cell), place)


def counted_posts(table: Table, titles: Sequence[str], shift: str | None = None) -> tuple[list[str], dict[str, int]]:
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
        note_headcounts(table, "the posts' names", counted, shift)
    return [parts[title][0] for title in titles], dict(parts.values())


def note_headcounts(table: Table, origin: str, headcounts: dict[str, int], shift: str | None = None) -> None:
    subject = "headcounts" if shift is None else f"headcounts of the shift {shift!r}"
    table.source.notes.append(
        f"{subject}, from {origin}: {some([f'{post} {n}' for post, n in headcounts.items()], 12)}"
    )
