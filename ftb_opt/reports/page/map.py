"""The map of a network, as the data and the frame that map.js fills."""

from typing import Any

import numpy as np

from ftb_opt.api.auditing import Audit
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.problem.instance import Instance
from ftb_opt.reports.marks import Answer, marks_of, unused_name
from ftb_opt.reports.page.markup import Markup, data, section, tag
from ftb_opt.reports.page.sections import shown_spots
from ftb_opt.support.arrays import Floats, Ints, join, mask_of, without
from ftb_opt.support.text import label_text

_MOST_LINKS, _MOST_UNUSED, _MOST_CHIPS, _MOST_BENDS = 20_000, 2000, 30, 30
_SIZE = 1000
_BUTTONS = {"mend": "Mend all", "in": "Zoom in", "out": "Zoom out"}


def map_section(posed: Posed, instance: Instance, answer: Answer, found: Audit) -> Markup | None:
    """The set on it is the one that was audited, so without a feasible one it is all that may be bought."""
    ground, whole = posed.ground, posed.whole
    if len(found.elements) > _MOST_LINKS:
        return None
    chosen = ground.positions(found.elements)
    plane = posed.words.map(instance, chosen)
    if plane is None or plane.sites or not len(plane.points):
        return None
    unused = plane.shortest(without(whole.elements, chosen), min(_MOST_UNUSED, 3 * len(plane.points)))
    links, number = join([chosen, unused]), np.full(whole.size, -1)
    number[chosen] = np.arange(len(chosen))
    lines = [np.vstack([line[: -1 : len(line) // _MOST_BENDS + 1], line[-1]]) for line in plane.lines(links)]
    extent = np.vstack([plane.points, *lines])
    corner, span = np.array([extent[:, 0].min(), extent[:, 1].max()]), np.ptp(extent, axis=0).max() or 1

    def drawn(points: Floats) -> Any:
        return ((points - corner) * [1, -1] * _SIZE / span).round(3).tolist()

    def shown(positions: Ints) -> list[int]:
        return number[positions][number[positions] >= 0].tolist()

    roles = np.where(mask_of(posed.installed, whole.size), "installed", np.where(number >= 0, "added", "unused"))
    sides, sources, demand = whole.job.components(), whole.job.source_nodes(), whole.job.node_demand()
    sets = [(f"group {label_text(name)}", whole.risks.lost[at]) for at, name in enumerate(posed.groups[:_MOST_CHIPS])]
    sets += [(f"scenario {label_text(each.scenario)}", each.lost) for each in whole.scenarios[:_MOST_CHIPS]]
    content = {
        "points": drawn(plane.points),
        "names": list(map(plane.name, range(len(plane.points)))),
        "placed": plane.placed.tolist(),
        "sides": (plane.pieces if sides is None else sides).tolist(),
        "sources": [] if sources is None else sources.tolist(),
        "demand": demand and [float(demand.value(units)) for units in demand.units.tolist()],
        "links": [
            {
                "ends": [plane.tails.item(at), plane.heads.item(at)],
                "line": drawn(line),
                "name": posed.words.element(ground[at]) + " (safe)" * whole.safe.item(at),
                "role": roles.item(at),
            }
            for at, line in zip(links.tolist(), lines, strict=True)
        ],
        "spots": [
            {"links": shown(ground.positions(spot.witness)), "nodes": plane.find(spot.failed_nodes).tolist()}
            for spot in shown_spots(found)
        ],
        "sets": [shown(lost) for _, lost in sets],
    }
    marks = marks_of(instance, answer)
    unused_count = whole.size - len(chosen)
    keys = [
        ("installed", "installed", len(posed.installed)),
        ("added", marks.added_name if len(marks.added) else "could be bought", len(chosen) - len(posed.installed)),
        ("unused", unused_name(len(unused), unused_count), len(unused)),
        ("failed", "failed", True),
        ("site cut", "cut off", True),
        ("site terminal", "terminal", sides is not None and sides.min() < 0),
        ("site source", "source", sources is not None),
        ("site unplaced", "no coordinates, so placed by its links", not plane.placed.all()),
    ]
    buttons = [tag("button", text, id=name) for name, text in _BUTTONS.items()]
    buttons += [tag("button", f"Fail {name}", data_set=at) for at, (name, _) in enumerate(sets)]
    legend = [tag("span", tag("i", class_=kind), text) for kind, text, is_there in keys if is_there]
    return section(
        "What if",
        tag("p", "Click a link or a site to fail it, and again to mend it. Drag to move the map."),
        tag("div", *buttons, class_="buttons"),
        _cut_note(len(sets), len(posed.groups) + len(whole.scenarios)),
        tag("p", id="effect", role="status"),
        tag("svg", id="map", aria_label="The network"),
        tag("div", *legend, class_="keys"),
        data("network", content),
    )


def _cut_note(shown: int, count: int) -> Markup | None:
    return tag("p", f"Of the {count:,} groups and scenarios, {shown} have a button.") if shown < count else None
