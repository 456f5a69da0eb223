"""The data from which the script draws the map, and works out what a failure does. script/network.js reads it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.problem.words.maps import Map, Sites
from ftb_opt.reports.page.atlas import Atlas
from ftb_opt.reports.page.subject import Subject
from ftb_opt.reports.page.survey import Scale
from ftb_opt.support.arrays import Floats, mask_of
from ftb_opt.support.text import label_text

_SIZE = 10**6  # Points are whole numbers up to this. On a map of 100 km, that is a tenth of a metre.

_Record = dict[str, Any]


def map_data(subject: Subject, atlas: Atlas, plane: Map, scale: Scale | None) -> _Record:
    """The `plane` is that of the atlas, in its true proportions."""
    is_bent = (plane.turns[atlas.links] > 0) | np.isin(atlas.links, list(plane.paths))
    bent = dict(zip(np.flatnonzero(is_bent).tolist(), plane.lines(atlas.links[is_bent]), strict=True))
    extent = np.vstack([plane.points, *bent.values()])
    corner, span = np.array([extent[:, 0].min(), extent[:, 1].max()]), np.ptp(extent, axis=0).max() or 1

    def drawn(points: Floats) -> Any:
        return np.rint((points - corner) * [1, -1] / span * _SIZE).astype(np.int64).tolist()

    things = {
        "sites": _sites(subject, plane),
        "links": _lines(plane, plane.sites) if plane.sites else _links(subject, atlas),
        "units": _units(subject, atlas, plane.sites) if plane.sites else [],
    }
    for site, point in zip(things["sites"], drawn(plane.points), strict=True):
        site["point"] = point
    for link, at in zip(things["links"], atlas.links.tolist(), strict=True):
        link["ends"] = [plane.tails.item(at), plane.heads.item(at)]
    for number, line in bent.items():
        things["links"][number]["line"] = drawn(line)
    for spot in _single_failures(subject, plane):
        for kind, numbers in atlas.of_spot(spot).items():
            for number in numbers:
                things[kind][number]["isWeak"] = True
    spots = subject.weak_spots if subject.is_infeasible else ()
    return {
        **{kind: [_without_defaults(each) for each in records] for kind, records in things.items()},
        "grid": _grid(subject, atlas, plane.sites) if plane.sites else None,
        "scale": scale and {"length": scale.length * float(span) / _SIZE, "unit": scale.unit},
        "isStreetMap": bool(subject.posed.ground.remarks),
        "hasShortfall": bool(subject.found and subject.found.shortfall),
        "failedAtFirst": atlas.of_spot(spots[0]) if spots else {},
    }


def _without_defaults(record: _Record) -> _Record:
    return {name: value for name, value in record.items() if value is not None and value is not False}


def _spots(subject: Subject) -> Iterator[WeakSpot]:
    yield from subject.unprotected
    yield from subject.weak_spots


def _single_failures(subject: Subject, plane: Map) -> Iterator[WeakSpot]:
    """Those of one link, site, unit or line."""
    outages = set(plane.sites.outages if plane.sites else ())
    for spot in _spots(subject):
        if (spot.size == 1 and spot.scenario is None and not spot.failed_groups) or spot.scenario in outages:
            yield spot


def _sites(subject: Subject, plane: Map) -> list[_Record]:
    """Sites of one `side` must stay connected to each other, and those of side -1 need not be served."""
    job, count, targets = subject.posed.whole.job, len(plane.points), subject.instance.targets
    sides, sources, own_ks = job.components(), job.source_nodes(), job.own_ks()
    if plane.sites:
        sides = np.where(mask_of(plane.find(targets), count), 0, -1) if targets else np.zeros(count, dtype=np.int64)
    sides = plane.pieces if sides is None else sides
    is_source = np.zeros(count, dtype=bool) if sources is None else mask_of(sources, count)
    demand, has_terminals = subject.instance.demand or {}, bool(sides.min() < 0)
    return [
        {
            "name": plane.name(at),
            "side": sides.item(at),
            "isSource": is_source.item(at),
            "isTerminal": has_terminals and sides.item(at) >= 0 and not is_source.item(at),
            "isUnplaced": bool(plane.placed.any()) and not plane.placed.item(at),
            "demand": float(demand[node]) if node in demand else None,
            "k": own_ks.get(at),
        }
        for at, node in enumerate(plane.nodes)
    ]


def _links(subject: Subject, atlas: Atlas) -> list[_Record]:
    """A `caption` is written along its link."""
    posed, words, chosen = subject.posed, subject.words, subject.chosen
    is_installed, records = mask_of(posed.installed, posed.whole.size), list[_Record]()
    for at, label in zip(chosen.tolist(), posed.ground.labels(chosen), strict=True):
        records.append(
            {
                "name": words.element(label) + " (never fails)" * posed.whole.safe.item(at),
                "caption": words.remark(label) or (None if isinstance(label, tuple) else label_text(label)),
                "role": "installed" if is_installed[at] else "added",
            }
        )
    return records + [{"role": "unused"} for _ in range(len(atlas.links) - len(chosen))]


def _lines(plane: Map, sites: Sites) -> list[_Record]:
    ends = zip(plane.tails.tolist(), plane.heads.tolist(), strict=True)
    names = sites.link_names or [f"{plane.name(tail)}-{plane.name(head)}" for tail, head in ends]
    return [{"name": name, "role": "installed"} for name in names]


def _units(subject: Subject, atlas: Atlas, sites: Sites) -> list[_Record]:
    """A unit without `lines` measures all that are at its site."""
    is_installed = mask_of(subject.posed.installed, subject.posed.whole.size)
    return [
        {
            "name": subject.name(at),
            "site": sites.nodes.item(at),
            "lines": sites.uses[at].tolist() if sites.uses else None,
            "role": "installed" if is_installed[at] else "added",
        }
        for at in atlas.units.tolist()
    ]


def _grid(subject: Subject, atlas: Atlas, sites: Sites) -> _Record:
    """The script cannot solve the equations of zero injection. It is told what the audit has settled."""
    found = subject.found
    if not (sites.infers and found):
        return {"infers": False}
    is_sure = found.k is not None and not (found.best_effort or found.shortfall)
    # One more failure is survived too, unless it is among the spots.
    has_next = found.upper_bound is not None and found.is_complete and not (found.limit or subject.posed.groups)
    numbers = {name: at for at, node in enumerate(atlas.plane.nodes) for name in (label_text(node), node)}
    return {
        "infers": True,
        "survivesUnits": (found.k or 0) + has_next if is_sure else -1,
        "survivesLine": is_sure and bool(sites.outages),
        "safeUnits": atlas.of_elements(subject.posed.whole.safe.nonzero()[0])["units"],
        "spots": [
            atlas.of_spot(spot) | {"lost": [numbers[bus] for bus in spot.lost if bus in numbers], "count": spot.extent}
            for spot in _spots(subject)
        ],
    }
