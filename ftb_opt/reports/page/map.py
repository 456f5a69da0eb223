"""The frame of the map: its words, its controls and its key. The script draws into it."""

from typing import Any

from ftb_opt.api.auditing import Audit
from ftb_opt.reports.marks import unused_name
from ftb_opt.reports.page.atlas import MOST_DRAWN, Atlas
from ftb_opt.reports.page.map_data import map_data
from ftb_opt.reports.page.markup import Markup, Section, data, paragraph, tag
from ftb_opt.reports.page.subject import Subject
from ftb_opt.reports.page.survey import surveyed
from ftb_opt.support.text import counted, plural

_BUTTONS = {"zoom-in": "Zoom in", "zoom-out": "Zoom out", "reset": "Whole map", "mend": "Mend all"}
_KEYS = (
    "With a keyboard, the arrow keys move the map, + and - zoom, and 0 shows all of it. N and P go to the next and the "
    "previous thing on it, and Space fails or mends that. In a list, the arrow keys go from one Show button to another."
)


def map_section(subject: Subject, atlas: Atlas | None) -> Section | None:
    if not atlas:
        if not (subject.found and subject.words.has_routes and len(subject.found.elements) > MOST_DRAWN):
            return None
        count = counted(len(subject.found.elements), subject.words.noun)
        return Section("what-if", "The map", [paragraph(f"there is none, since {count} are over {MOST_DRAWN:,}")])
    plane, scale = surveyed(subject, atlas.plane)
    content = map_data(subject, atlas, plane, scale)
    site, things = ("bus", "a unit or a line") if plane.sites else ("site", "a link or a site")
    remarks = paragraph(
        f"there is no plan, so the map has all {plural(subject.words.noun)} that may be bought" * subject.is_infeasible,
        f"the input has no coordinates, so each {site} is placed by its neighbours" * (not plane.placed.any()),
        f"{plural(site)} that share a place are drawn in a ring around it" * plane.is_spread,
        "the scale holds from north to south, and from east to west in the middle" * bool(scale and scale.is_on_globe),
    )
    search = tag(
        "form",
        tag("input", type="search", aria_label="A name to find on the map", placeholder="Name"),
        tag("button", "Find"),
        id="find",
    )
    frame = {"id": "map", "tabindex": 0, "role": "application", "aria_label": "Map", "aria_describedby": "keys"}
    parts = [
        tag("noscript", paragraph("the map needs scripts, which are off here; the lists below are whole without it")),
        tag(
            "div",
            tag(
                "p", f"Click or tap {things} to fail it, and again to mend it. Drag, pinch or scroll to move and zoom."
            ),
            tag("div", *(tag("button", text, id=name) for name, text in _BUTTONS.items()), search, class_="controls"),
            class_="needs-script on-screen",
        ),
        tag(
            "figure",
            tag("div", tag("div", id="sheet", aria_hidden="true"), tag("p", id="pointed", role="status"), **frame),
            tag("svg", id="paper", role="img", aria_label="The whole map"),
            tag("div", id="effect", role="status"),
            tag("button", "Back to the list", id="back", hidden=""),
            tag("figcaption", _key(subject, atlas, content), remarks),
            class_="needs-script",
        ),
        tag("p", _KEYS, id="keys", class_="needs-script on-screen"),
        data("network", content),
    ]
    return Section("what-if", "The grid" if plane.sites else "The map", parts)


def _key(subject: Subject, atlas: Atlas, content: dict[str, Any]) -> Markup:
    """An entry for each mark that this map can have. The script draws their samples."""

    def has(kind: str, field: str, value: Any = True) -> bool:
        return any(each.get(field) == value for each in content[kind])

    has_installed = bool(len(subject.posed.installed))
    if subject.is_infeasible:
        added = "could be bought"
    elif isinstance(subject.answer, Audit):
        added = "not installed" if has_installed else "in the set"
    else:
        added = "to add" if has_installed else "chosen"
    if atlas.plane.sites:
        entries = [
            ("bus", "bus", True),
            ("link installed", "line", True),
            ("link added", "line that a unit measures", bool(atlas.plane.sites.uses)),
            ("unit installed", "unit, installed", has("units", "role", "installed")),
            ("unit added", f"unit, {added}", has("units", "role", "added")),
            ("terminal", "target", has("sites", "isTerminal")),
            ("cut", "unobserved", True),
        ]
    else:
        unused, count = len(atlas.links) - len(subject.chosen), subject.posed.whole.size - len(subject.chosen)
        entries = [
            ("link installed", "installed", has("links", "role", "installed")),
            ("link added", added, has("links", "role", "added")),
            ("link unused", unused_name(unused, count), unused > 0),
            ("source", "source", has("sites", "isSource")),
            ("terminal", "terminal", has("sites", "isTerminal")),
            ("unplaced", "no coordinates, so placed by its links", has("sites", "isUnplaced")),
            ("cut", "cut off", True),
        ]
    weak_place = "unit" if atlas.plane.sites else "site"
    entries += [
        ("failed", "failed", True),
        ("weak", f"{'line' if atlas.plane.sites else 'link'} whose loss alone does harm", has("links", "isWeak")),
        ("halo weak", f"{weak_place} whose loss alone does harm", has(f"{weak_place}s", "isWeak")),
    ]
    samples = (
        tag("li", tag("svg", data_mark=mark, aria_hidden="true"), text) for mark, text, there in entries if there
    )
    return tag("ul", *samples, class_="key")
