"""EPANET's input files. Pipes, pumps and valves are links, and reservoirs and tanks are sources."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.options import UNUSED
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.numbers import coordinate, number
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.utilities.scale import could_be_degrees, is_about_one, stated_per_drawn
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.support.arrays import Floats
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, listing, quoted, some

_NODES = {"JUNCTIONS": "junction", "RESERVOIRS": "reservoir", "TANKS": "tank"}
_LINKS = {"PIPES": "pipe", "PUMPS": "pump", "VALVES": "valve"}
_READ = (*_NODES, *_LINKS, "DEMANDS", "STATUS", "COORDINATES", "VERTICES", "TAGS", "OPTIONS", "BACKDROP")
_NOT_READ = (
    "TITLE", "PATTERNS", "CURVES", "CONTROLS", "RULES", "ENERGY", "EMITTERS", "LEAKAGE", "QUALITY", "SOURCES",
    "REACTIONS", "MIXING", "TIMES", "REPORT", "LABELS", "ROUGHNESS", "END",
)  # fmt: skip
_LENGTH_UNITS = dict.fromkeys(("CFS", "GPM", "MGD", "IMGD", "AFD"), "ft")
_LENGTH_UNITS |= dict.fromkeys(("LPS", "LPM", "MLD", "CMS", "CMH", "CMD", "SI"), "m")
"""By the unit of flow."""
_MAP_UNITS = {"FEET": "ft", "METERS": "m"}
_WORD = re.compile(r'"([^"]*)"?|([^ \t]+)')


class _Entry(NamedTuple):
    place: str
    words: list[str]
    comment: str

    def word(self, at: int, what: str) -> str:
        if at >= len(self.words):
            raise InputError(f"{self.place}: {self.words[0]!r} lacks its {what}")
        return self.words[at]

    def number(self, at: int, what: str) -> Any:
        """EPANET reads a number only up to a comma, which is never what its writer meant."""
        if "," in (text := self.word(at, what)):
            raise InputError(f"{self.place}: the {what} {text!r} has a comma; write it with a decimal point")
        return number(text, f"{self.place}, {what}")

    def numbers(self, first: int, *names: str) -> dict[str, Any]:
        """Those that are there."""
        return {name: self.number(at, name) for at, name in enumerate(names, first) if at < len(self.words)}

    @property
    def point(self) -> tuple[float, float]:
        return coordinate(self.number(1, "x"), self.place), coordinate(self.number(2, "y"), self.place)


_Sections = dict[str, list[_Entry]]


def read(source: Source) -> Instance:
    sections, network = _sections(source), Network(source)
    flow = _flow_unit(sections)
    nodes, links = _nodes(sections), _links(sections)
    _add_demands(source, sections, nodes)
    _add_remarks(source, sections, nodes, links)
    for name, (entry, attributes) in nodes.items():
        network.add_node(name, entry.place, attributes)
    for entry in _about_known(source, sections["COORDINATES"], nodes, "coordinates"):
        network.coordinates[entry.words[0]] = entry.point
    for entry, attributes in links.values():
        network.add_link([entry.word(1, "first node"), entry.word(2, "second node")], attributes, entry.place)
    paths = _paths(source, sections, network, links)
    _describe(source, sections, nodes, links, flow)
    _settle_map(source, sections, paths, links, _LENGTH_UNITS[flow])
    instance = network.instance(list(links))
    if instance.weight_name == "length":  # A second pump is not free, so there is none.
        source.unpriced = {name for name, (_, attributes) in links.items() if attributes["type"] != "pipe"}
    return replace(
        instance,
        unit=_LENGTH_UNITS[flow] if instance.weight_name == "length" else "",
        paths={name: path for name, path in zip(links, paths, strict=True) if path is not None},
        crs=LONGITUDE_LATITUDE if source.metric == "great-circle" else None,
    )


def _sections(source: Source) -> _Sections:
    """A section may come twice, and in any order. EPANET knows each by its first letters, in either case."""
    sections: _Sections = {name: [] for name in (*_READ, *_NOT_READ)}
    current = None
    for line_number, line in enumerate(source.text.split("\n"), 1):
        data, _, comment = line.partition(";")
        if not (data := data.strip()):
            continue
        if heading := re.match(r"\[([A-Za-z_]+)\]?(\s|$)", data):
            title = heading[1].upper()
            name = next(
                (name for name in sections if name == title or (len(title) > 3 and name.startswith(title))), title
            )
            if name == "END":
                break
            current = sections.setdefault(name, [])
        elif current is not None:
            words = [quoted or plain for quoted, plain in _WORD.findall(data)] if '"' in data else _split(data)
            current.append(_Entry(f"line {line_number}", words, comment.strip()))
    if "CONDUITS" in sections:
        raise InputError("is a sewer model of SWMM, not a water network of EPANET")
    if not any(sections[name] for name in _NODES) or not any(sections[name] for name in _LINKS):
        raise InputError("is no EPANET network: it needs nodes under [JUNCTIONS], and links under [PIPES]")
    for name, entries in sections.items():
        if (
            entries
            and name not in (*_READ, *_NOT_READ)
            and (meant := get_close_matches(name, (*_NODES, *_LINKS, "DEMANDS"), 1, 0.8))
        ):
            raise InputError(f"{entries[0].place}: [{name}] is no section of EPANET; is it [{meant[0]}]?")
    within_limit(sum(len(sections[name]) for name in _NODES), "nodes")
    return sections


def _split(data: str) -> list[str]:
    return re.split(r"[ \t]+", data)


def _options(sections: _Sections, section: str, *keywords: str) -> list[_Entry]:
    return [
        entry for entry in sections[section] if [word.upper() for word in entry.words[: len(keywords)]] == [*keywords]
    ]


def _flow_unit(sections: _Sections) -> str:
    """The default is gallons a minute."""
    for entry in _options(sections, "OPTIONS", "UNITS")[-1:]:
        if (unit := entry.word(1, "unit of flow").upper()) not in _LENGTH_UNITS:
            raise InputError(f"{entry.place}: {entry.words[1]!r} is none of the units {', '.join(_LENGTH_UNITS)}")
        return unit
    return "GPM"


_Items = dict[str, tuple[_Entry, dict[str, Any]]]


def _items(sections: _Sections, kinds: dict[str, str], noun: str) -> Iterator[tuple[_Entry, dict[str, Any]]]:
    first: dict[str, _Entry] = {}
    for section, kind in kinds.items():
        for entry in sections[section]:
            if (other := first.setdefault(entry.words[0], entry)) is not entry:
                raise InputError(f"{entry.place}: {noun} {entry.words[0]!r} is defined twice, also on {other.place}")
            yield entry, {"type": kind, **({"comment": entry.comment} if entry.comment else {})}


def _nodes(sections: _Sections) -> _Items:
    nodes: _Items = {}
    for entry, attributes in _items(sections, _NODES, "node"):
        if attributes["type"] == "junction":
            attributes |= {"demand": 0} | entry.numbers(1, "elevation", "demand")
        else:
            attributes |= {"source": True} | entry.numbers(1, "elevation" if attributes["type"] == "tank" else "head")
        nodes[entry.words[0]] = entry, attributes
    return nodes


def _links(sections: _Sections) -> _Items:
    """A pump or a valve has no length."""
    links: _Items = {}
    for entry, attributes in _items(sections, _LINKS, "link"):
        attributes |= {"length": 0, "status": "open"}
        if attributes["type"] == "pipe":
            attributes |= {"length": entry.number(3, "length")} | entry.numbers(4, "diameter", "roughness")
            if attributes["length"] < 0:
                raise InputError(f"{entry.place}: the length {entry.words[3]} is negative")
            for word in map(str.lower, entry.words[6:8]):  # The minor loss before it may be left out.
                attributes["status"] = word if word in ("closed", "cv") else attributes["status"]
        elif attributes["type"] == "valve":
            attributes |= entry.numbers(3, "diameter") | {"valve": entry.word(4, "type").upper()}
        links[entry.words[0]] = entry, attributes
    return links


def _add_demands(source: Source, sections: _Sections, nodes: _Items) -> None:
    """A junction's entries under [DEMANDS] replace the one beside its elevation. They are added as they are written."""
    sums: dict[str, Decimal] = {}
    for entry in sections["DEMANDS"]:
        name = entry.words[0]
        if name not in nodes and name.upper() == "MULTIPLY":
            continue
        if name not in nodes:
            raise InputError(f"{entry.place}: there is a demand at {name!r}, which is not a node")
        if nodes[name][1]["type"] == "junction":
            sums[name] = sums.get(name, 0) + Decimal(str(float(entry.number(1, "demand"))))
    for name, total in sums.items():
        nodes[name][1]["demand"] = float(total)
    if inflows := [name for name, (_, attributes) in nodes.items() if attributes.get("demand", 0) < 0]:
        source.notes.append(
            f"water flows in at {counted(len(inflows), 'junction')} with a negative demand, which is taken as 0: "
            f"{quoted(inflows)}; --sources can name them with the other sources"
        )
        for name in inflows:
            nodes[name][1].update(inflow=-nodes[name][1]["demand"], demand=0)


def _add_remarks(source: Source, sections: _Sections, nodes: _Items, links: _Items) -> None:
    for entry in _about_known(source, sections["STATUS"], links, "a status"):
        if (status := entry.word(1, "status").lower()) in ("open", "closed"):
            links[entry.words[0]][1]["status"] = status
    for entry in sections["TAGS"]:
        items = {"NODE": nodes, "LINK": links}.get(entry.words[0].upper(), {})
        if len(entry.words) > 2 and entry.words[1] in items:
            items[entry.words[1]][1]["tag"] = " ".join(entry.words[2:])


def _about_known(source: Source, entries: list[_Entry], items: _Items, what: str) -> list[_Entry]:
    """Editors leave such entries behind when they delete a node or a link."""
    if stray := [entry for entry in entries if entry.words[0] not in items]:
        source.notes.append(
            f"left out: {counted(len(stray), 'line')} with {what} for what is not in the network, such as "
            f"{stray[0].words[0]!r} on {stray[0].place}"
        )
    return [entry for entry in entries if entry.words[0] in items]


def _paths(source: Source, sections: _Sections, network: Network, links: _Items) -> list[Floats | None]:
    bends: dict[str, list[tuple[float, float]]] = {}
    for entry in _about_known(source, sections["VERTICES"], links, "a vertex"):
        bends.setdefault(entry.words[0], []).append(entry.point)
    places = network.coordinates
    return [
        np.array([places[u], *bends.get(name, ()), places[v]]) if u in places and v in places else None
        for name, (u, v) in zip(links, network.links, strict=True)
    ]


def _describe(source: Source, sections: _Sections, nodes: _Items, links: _Items, flow: str) -> None:
    counts = Counter(attributes["type"] for items in (nodes, links) for _, attributes in items.values())
    joining, feeding = (
        [counted(counts[kind], kind) for kind in kinds if counts[kind]]
        for kinds in (_LINKS.values(), ("reservoir", "tank"))
    )
    source.notes.append(
        f"the links are {listing(joining)}, with lengths in {_LENGTH_UNITS[flow]}; "
        + (f"the sources are {listing(feeding)}" if feeding else "there is no reservoir or tank to be a source")
        + f"; a junction draws its base demands, in {'LPS' if flow == 'SI' else flow}, without patterns or multipliers"
    )
    if closed := [name for name, (_, attributes) in links.items() if attributes["status"] == "closed"]:
        source.notes.append(
            f"what is closed can be opened, and so counts: {quoted(closed)}; --forbid leaves a link out"
        )
    one_way = [
        name
        for name, (entry, own) in links.items()
        if own["type"] == "pump" or own.get("valve") in ("PRV", "PSV") or "CV" in map(str.upper, entry.words[6:8])
    ]
    if one_way:
        source.notes.append(f"links have no direction, not even the pumps and one-way valves {quoted(one_way)}")
    if unknown := [f"[{name}]" for name, entries in sections.items() if entries and name not in (*_READ, *_NOT_READ)]:
        source.notes.append(f"sections that EPANET does not have, and that are {UNUSED} {some(unknown)}")


def _settle_map(source: Source, sections: _Sections, paths: list[Floats | None], links: _Items, unit: str) -> None:
    """Few files say what their coordinates mean, but the lengths of the pipes show it."""
    stated = [entry.words[-1].upper() for entry in _options(sections, "BACKDROP", "UNITS")]
    lengths = [attributes["length"] for _, attributes in links.values()]
    drawn = [path for path in paths if path is not None]
    if not drawn:
        return
    if could_be_degrees(drawn) and not set(stated) & set(_MAP_UNITS):
        per_km = stated_per_drawn(paths, lengths, "great-circle")
        if "DEGREES" in stated or is_about_one(per_km and per_km * (0.3048 if unit == "ft" else 1) / 1000):
            source.metric = "great-circle"
            source.notes.append("the coordinates are taken as longitudes and latitudes")
            return
    source.metric, ratio = "euclidean", stated_per_drawn(paths, lengths, "euclidean")
    if is_about_one(ratio):
        source.map_unit = unit
    elif ratio and (source.options.new_links or source.options.metric):
        source.notes.append(
            f"the map is not in {unit}: one unit of its coordinates stands for about {float(f'{ratio:.3g}'):g} "
            f"{unit} of pipe, and what is measured on it is in those units"
        )
