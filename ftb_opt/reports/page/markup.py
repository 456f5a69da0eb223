"""HTML in which all text is escaped unless it was made here."""

import html
import json
from collections.abc import Iterable, Sequence
from typing import Any

from ftb_opt.support.text import printable

_EMPTY_TAGS = ("meta", "link")


class Markup(str):
    """Text that is HTML already."""


def tag(kind: str, *children: Any, **attributes: Any) -> Markup:
    """Children that are None are left out. In an attribute's name, _ is a hyphen, or nothing at the end."""
    named = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"' for name, value in attributes.items()
    )
    inner = "".join(
        child if isinstance(child, Markup) else html.escape(printable(str(child)))
        for child in children
        if child is not None
    )
    return Markup(f"<{kind}{named}>" + f"{inner}</{kind}>" * (kind not in _EMPTY_TAGS))


def section(title: str, *children: Any) -> Markup:
    return tag("section", tag("h2", title), *children)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], figures: Sequence[int] = ()) -> Markup:
    """The columns `figures` are set flush right."""

    def line(kind: str, cells: Sequence[Any]) -> Markup:
        return tag(
            "tr", *(tag(kind, cell, **{"class_": "figure"} if at in figures else {}) for at, cell in enumerate(cells))
        )

    body = tag("tbody", *(line("td", row) for row in rows))
    return tag("div", tag("table", tag("thead", line("th", header)), body), class_="scroll")


def data(name: str, value: Any) -> Markup:
    """JSON for the script. Without any <, no label can end the element."""
    text = json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
    return tag("script", Markup(text), type="application/json", id=name)
