"""HTML in which all text is escaped unless it was made here."""

import html
import json
from typing import Any, NamedTuple

from ftb_opt.support.text import printable

_EMPTY_TAGS = ("meta", "link", "input")


class Markup(str):
    """Text that is HTML already."""


class Section(NamedTuple):
    """A part of the page. The table of contents links to its `name`."""

    name: str
    title: str
    parts: list[Any]

    @property
    def markup(self) -> Markup:
        return tag("section", tag("h2", self.title), *self.parts, id=self.name)


def tag(kind: str, *children: Any, **attributes: Any) -> Markup:
    """What is None is left out. In an attribute's name, _ is a hyphen, or nothing at the end."""
    named = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
        for name, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{kind}{named}>" + f"{together(*children)}</{kind}>" * (kind not in _EMPTY_TAGS))


def together(*children: Any) -> Markup:
    given = (child for child in children if child is not None)
    return Markup("".join(each if isinstance(each, Markup) else html.escape(printable(str(each))) for each in given))


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def paragraph(*sentences: str) -> Markup | None:
    """Of those that are not empty. Each gets its capital and its full stop."""
    return tag("p", " ".join(map(sentence, filter(None, sentences)))) if any(sentences) else None


def data(name: str, value: Any) -> Markup:
    """JSON for the script. Without any <, no label can end the element."""
    text = json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
    return tag("script", Markup(text), type="application/json", id=name)
