"""Lists that are whole. The script lets the reader search them, and a screen shows only the start of a long one."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from ftb_opt.reports.page.markup import Markup, paragraph, tag, together

MOST_ITEMS = 100_000  # A browser takes minutes for more.
_MOST_UNFOLDED, _SHOWN_OF_FOLDED = 100, 25
_Item = TypeVar("_Item")


class Column(NamedTuple):
    """Its `kind` is a class of the style sheet: "figure" is set flush right, and "action" holds a button."""

    heading: str
    kind: str | None = None


RANKING, ACTION = Column("No.", "figure"), Column("Map", "action")


def table(
    title: str,
    columns: Sequence[Column],
    items: Sequence[_Item],
    cells: Callable[[_Item], Sequence[Any]],
    total: Sequence[Any] = (),
) -> Markup:
    """A row for each item. The `RANKING` column numbers them, and takes none of the `cells`."""
    is_ranked = columns[0] is RANKING

    def row(values: Sequence[Any], class_name: str | None = None) -> Markup:
        pairs = zip(columns, values, strict=True)
        return tag("tr", *(tag("td", value, class_=column.kind) for column, value in pairs), class_=class_name)

    rows = (
        row([*[f"{at + 1:,}"] * is_ranked, *cells(item)], _folding(at, len(items)))
        for at, item in enumerate(items[:MOST_ITEMS])
    )
    head = tag("tr", *(tag("th", column.heading, scope="col", class_=column.kind) for column in columns))
    foot = tag("tfoot", row([*[""] * is_ranked, *total])) if total else None
    return _listing(title, len(items), tag("table", tag("thead", head), tag("tbody", *rows, class_="items"), foot))


def names(title: str, items: Sequence[_Item], name: Callable[[_Item], str]) -> Markup | None:
    """They run on as text, so that a thousand fit on a few pages."""
    if not len(items):
        return None
    entries = (tag("li", name(item), class_=_folding(at, len(items))) for at, item in enumerate(items[:MOST_ITEMS]))
    return _listing(title, len(items), tag("ul", *(together(entry, " ") for entry in entries), class_="items names"))


def _folding(at: int, count: int) -> str | None:
    return "away" if count > _MOST_UNFOLDED and at >= _SHOWN_OF_FOLDED else None


def _listing(title: str, count: int, content: Markup) -> Markup:
    heading = tag("h3", title, " ", tag("span", f"({count:,})", class_="count"))
    cut = f"of the {count:,}, the first {MOST_ITEMS:,} are listed, since a browser cannot show more"
    return tag("div", heading, paragraph(cut * (count > MOST_ITEMS)), content, class_="listing", data_title=title)
