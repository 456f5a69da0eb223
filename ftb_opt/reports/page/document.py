"""The one file that holds a page, its style and its script."""

import base64
import hashlib
import re
from collections.abc import Sequence
from importlib import resources

from ftb_opt.reports.page.markup import Markup, Section, tag

_STYLES = ("theme.css", "page.css", "map.css", "print.css")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)
_WITHOUT_SCRIPT = ".items>tr.away{display:table-row}.items>li.away{display:inline}.action,.needs-script{display:none}"


def document(name: str, top: Markup, sections: Sequence[Section]) -> str:
    """The policy lets the browser load nothing, and run only our own script."""
    script = _joined_modules("main.js", set())
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = [
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href="data:,"),
        tag("title", f"{name}: fault tolerance".removeprefix(": ")),
        tag("style", Markup("".join(_source("style", file) for file in _STYLES))),
        tag("noscript", tag("style", Markup(_WITHOUT_SCRIPT))),
    ]
    contents = tag("nav", *(tag("a", each.title, href=f"#{each.name}") for each in sections), aria_label="Contents")
    main = tag("main", tag("h1", name or "Fault tolerance"), top, contents, *(each.markup for each in sections))
    body = tag("body", main, tag("script", Markup(script), type="module"))
    return f"<!doctype html>\n{tag('html', tag('head', *head), body, lang='en')}\n"


def _source(folder: str, file: str) -> str:
    return resources.files(__package__).joinpath(folder).joinpath(file).read_text("utf-8")


def _joined_modules(file: str, joined: set[str]) -> str:
    """A page cannot import from itself, so each module follows those that it imports, and all share one scope."""
    if file in joined:
        return ""
    joined.add(file)
    text = _source("script", file)
    imported = "".join(_joined_modules(other, joined) for other in _IMPORT.findall(text))
    return imported + re.sub(r"^export ", "", _IMPORT.sub("", text), flags=re.MULTILINE)
