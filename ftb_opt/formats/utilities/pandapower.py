"""The JSON files of pandapower. Lines and transformers in service are links, and external grids are sources."""

import itertools
import math
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.formats.graphs.network import GROUP_OF_PARTS, Network
from ftb_opt.formats.options import UNUSED
from ftb_opt.formats.text.json_values import expect, parse_json
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.numbers import coordinate
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.utilities.scale import could_be_degrees, is_about_one, stated_per_drawn
from ftb_opt.formats.utilities.stored_tables import Rows, rows_of, unwrapped
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.support.arrays import Floats
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, listing, quoted


class _Kind(NamedTuple):
    noun: str
    buses: tuple[str, ...]


_BRANCHES = {
    "line": _Kind("line", ("from_bus", "to_bus")),
    "trafo": _Kind("transformer", ("hv_bus", "lv_bus")),
    "trafo3w": _Kind("three-winding transformer", ("hv_bus", "mv_bus", "lv_bus")),
    "switch": _Kind("bus coupler", ("bus", "element")),
    "impedance": _Kind("impedance", ("from_bus", "to_bus")),
    "tcsc": _Kind("series capacitor", ("from_bus", "to_bus")),
    "dcline": _Kind("DC line", ("from_bus", "to_bus")),
}
_OTHERS = ("gen", "sgen", "storage", "motor", "asymmetric_load", "asymmetric_sgen", "ward", "xward", "line_dc", "vsc")
"""Tables that could feed, draw or join, and are not used."""


class _Link(NamedTuple):
    """One of a three-winding transformer has a `side`, such as hv-mv."""

    table: str
    row_index: Any
    row: dict[str, Any]
    buses: tuple[Any, ...]
    side: str = ""


def read(source: Source) -> Instance:
    return from_document(source, expect(parse_json(source.text), dict, "the top level"))


def from_document(source: Source, document: dict[str, Any]) -> Instance:
    net = expect(unwrapped(document, "the network"), dict, "the network")
    if not (buses := rows_of(net, "bus")):
        raise InputError("is no network of pandapower, or one without buses")
    within_limit(len(buses), "nodes")
    grid, network = _Grid(net, buses), Network(source)
    labels = dict(zip(grid.buses, _names(list(grid.buses.values())) or grid.buses, strict=True))
    fed, loads = grid.fed_buses(source), grid.loads(source)
    places = _places(net, grid.buses, "bus")
    for index, row in grid.buses.items():
        stated = {"source": index in fed, "demand": loads.get(index, 0)}
        network.add_node(labels[index], f"bus {index}", {"index": index, **_own(row, stated), **stated})
        network.coordinates.pop(labels[index], None)
        if index in places:
            network.coordinates[labels[index]] = places[index][0]
    if not (links := grid.links()):
        raise InputError("has no line or transformer in service")
    names, lengths = _link_labels(links), list(map(_length, links))
    for link, name, length in zip(links, names, lengths, strict=True):
        ours = {"table": link.table, "index": link.row_index, "length (km)": length}
        ours |= {GROUP_OF_PARTS: [name.removesuffix(f" {link.side}")]} if link.side else {}
        network.add_link([labels[bus] for bus in link.buses], ours | _own(link.row, ("length_km", *ours)), "")
    paths = _paths(net, links, places)
    grid.describe(source, links)
    _settle_map(source, paths, lengths)
    if not (source.options.unweighted or source.options.metric):
        source.options = replace(source.options, weight=source.options.weight or "length (km)")
    instance = network.instance(names, names=[_text(link.row.get("name")) for link in links])
    if instance.weight_name == "length (km)":  # A second transformer is not free, so there is none.
        source.unpriced = {name for name, link in zip(names, links, strict=True) if link.table != "line"}
    return replace(
        instance,
        paths={name: path for name, path in zip(names, paths, strict=True) if path is not None},
        crs=LONGITUDE_LATITUDE if source.metric == "great-circle" else None,
    )


class _Grid:
    """What is in service. Whatever stands at a bus that is not in service is out of service too."""

    def __init__(self, net: dict[str, Any], buses: Rows) -> None:
        self.net, self._all_buses, self.left_out = net, buses, Counter[str]()
        self.buses: Rows = self.in_service("bus", "bus", ())

    def in_service(self, table: str, noun: str, columns: tuple[str, ...]) -> Rows:
        rows = self._all_buses if table == "bus" else rows_of(self.net, table)
        if table == "switch":  # The others only open or close a line or a transformer.
            rows = {index: row for index, row in rows.items() if row.get("et") == "b"}
        kept = {}
        for index, row in rows.items():
            for column in columns:
                if isinstance(bus := row.get(column), list | dict) or bus not in self._all_buses:
                    raise InputError(f"{table} {index}: its {column} is {bus!r}, which is not a bus")
            if (state := row.get("in_service", True)) not in (True, False):
                raise InputError(f"{table} {index}: in_service must be true or false, not {state!r}")
            if state and all(row[column] in self.buses for column in columns):
                kept[index] = row
            else:
                self.left_out[noun] += 1
        return kept

    def links(self) -> list[_Link]:
        """A three-winding transformer is a link between each two of its buses."""
        links = []
        for table, kind in _BRANCHES.items():
            for index, row in self.in_service(table, *kind).items():
                for pair in itertools.combinations(kind.buses, 2):
                    side = "-".join(column[:2] for column in pair) if len(kind.buses) > 2 else ""
                    links.append(_Link(table, index, row, tuple(row[column] for column in pair), side))
        return links

    def fed_buses(self, source: Source) -> set[Any]:
        if fed := {row["bus"] for row in self.in_service("ext_grid", "external grid", ("bus",)).values()}:
            return fed
        fed = {row["bus"] for row in self.in_service("gen", "generator", ("bus",)).values() if row.get("slack")}
        source.notes.append(
            "no external grid is in service, so "
            + ("the slack generators are the sources" if fed else "no bus is a source")
        )
        return fed

    def loads(self, source: Source) -> dict[Any, float]:
        """In MW, by bus. They are added as they are written."""
        sums: dict[Any, Decimal] = {}
        for index, row in self.in_service("load", "load", ("bus",)).items():
            column = "p_kw" if "p_kw" in row and "p_mw" not in row else "p_mw"
            drawn = Decimal(str(_number(row, column, f"load {index}"))) / (1000 if column == "p_kw" else 1)
            sums[row["bus"]] = sums.get(row["bus"], 0) + drawn
        if feeding := [bus for bus, total in sums.items() if total < 0]:
            source.notes.append(
                f"the loads of {counted(len(feeding), 'bus')} add up to less than 0, which is taken as 0: "
                f"those with the index {quoted(feeding)}"
            )
        return {bus: max(float(total), 0) for bus, total in sums.items()}

    def describe(self, source: Source, links: list[_Link]) -> None:
        counts = Counter(_BRANCHES[table].noun for table, _ in dict.fromkeys(link[:2] for link in links))
        source.notes.append(
            f"the links are {listing([counted(count, noun) for noun, count in counts.items()])}, whatever the "
            "switches say; external grids are the sources; a bus draws the p_mw of its loads, without their scaling"
        )
        if any(link.side for link in links):
            source.notes.append("a three-winding transformer is three links, which fail together as a group")
        if bundled := sum(link.row.get("parallel") not in (None, 0, 1) for link in links):
            source.notes.append(f"the parallel systems of {counted(bundled, 'link')} are taken to fail together")
        if self.left_out:
            parts = [counted(count, noun) for noun, count in self.left_out.items()]
            source.notes.append(f"left out, as out of service or at a bus that is: {listing(parts)}")
        if others := [name for name in _OTHERS if rows_of(self.net, name)]:
            source.notes.append(f"tables that are {UNUSED} {quoted(others, len(_OTHERS))}")


def _number(row: dict[str, Any], column: str, place: str) -> float:
    value = row.get(column)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"{place}: its {column} must be a finite number, not {value!r}")
    return value


def _length(link: _Link) -> float:
    """Only a line has one."""
    if link.table != "line":
        return 0
    if (length := _number(link.row, "length_km", f"line {link.row_index}")) < 0:
        raise InputError(f"line {link.row_index}: its length_km, {length}, is negative")
    return length


def _text(name: Any) -> str | None:
    if isinstance(name, float):
        name = None if not math.isfinite(name) else int(name) if name.is_integer() else name
    return None if name is None or isinstance(name, list | dict) else str(name).strip() or None


def _names(rows: list[dict[str, Any]]) -> list[str] | None:
    """The rows' own, if each has one that no other has."""
    names = [name for row in rows if (name := _text(row.get("name")))]
    return names if len(set(names)) == len(rows) else None


def _link_labels(links: list[_Link]) -> list[str]:
    """A link has its name, unless it has none or shares it. It then goes by its table and index, such as "line 7"."""
    branches = {link[:2]: _text(link.row.get("name")) for link in links}
    by_index = {branch: f"{branch[0]} {branch[1]}" for branch in branches}
    counts, owner = Counter(branches.values()), {text: branch for branch, text in by_index.items()}
    labels = {
        branch: name if name and counts[name] == 1 and owner.get(name, branch) == branch else by_index[branch]
        for branch, name in branches.items()
    }
    return [f"{labels[link[:2]]} {link.side}".rstrip() for link in links]


def _own(row: dict[str, Any], taken: Any) -> dict[str, Any]:
    return {name: value for name, value in row.items() if name not in ("geo", *taken)}


def _places(net: dict[str, Any], rows: Rows, table: str) -> dict[Any, list[tuple[float, float]]]:
    """A bus's point or a line's course: from its column `geo`, or before version 3 from a table of its own."""
    geodata, places = rows_of(net, f"{table}_geodata"), {}
    for index, row in rows.items():
        own, place = geodata.get(index, {}), f"the geodata of {table} {index}"
        shape = unwrapped({"_object": row.get("geo") or own.get("geo")}, place)
        if isinstance(shape, dict) and shape.get("type") in ("Point", "LineString"):
            points = [shape.get("coordinates")] if shape["type"] == "Point" else shape.get("coordinates")
        else:
            points = own.get("coords") if table == "line" else [[own.get("x"), own.get("y")]]
        pairs = [expect(point, list, place)[:2] for point in expect(points or [], list, place)]
        if pairs and all(
            len(pair) == 2 and all(value is not None and value == value for value in pair) for pair in pairs
        ):
            places[index] = [(coordinate(x, place), coordinate(y, place)) for x, y in pairs]
    return places


def _paths(
    net: dict[str, Any], links: list[_Link], places: dict[Any, list[tuple[float, float]]]
) -> list[Floats | None]:
    """A course may hold only a line's bends, or run against it, so its buses are put at the ends that are nearer."""
    courses = _places(net, {link.row_index: link.row for link in links if link.table == "line"}, "line")
    paths: list[Floats | None] = []
    for link in links:
        course = courses.get(link.row_index, []) if link.table == "line" else []
        if all(bus in places for bus in link.buses):
            start, end = (places[bus][0] for bus in link.buses)
            if course and math.dist(start, course[0]) + math.dist(end, course[-1]) > math.dist(
                start, course[-1]
            ) + math.dist(end, course[0]):
                course = course[::-1]
            course = [start, *(point for point in course if point not in (start, end)), end]
        paths.append(np.array(course) if len(course) > 1 else None)
    return paths


def _settle_map(source: Source, paths: list[Floats | None], lengths: list[float]) -> None:
    """The file does not say what its coordinates mean, but the lengths of the lines show it."""
    if not (drawn := [path for path in paths if path is not None]):
        return
    if could_be_degrees(drawn) and is_about_one(stated_per_drawn(paths, lengths, "great-circle"), 2):
        source.metric = "great-circle"
        source.notes.append("the coordinates are taken as longitudes and latitudes")
        return
    source.metric, ratio = "euclidean", stated_per_drawn(paths, lengths, "euclidean")
    source.map_unit = "km" if is_about_one(ratio) else "m" if is_about_one(ratio and 1000 * ratio) else None
    if ratio and not source.map_unit and (source.options.new_links or source.options.metric):
        source.notes.append(
            f"the coordinates are no map: one unit of them stands for about {float(f'{ratio:.3g}'):g} km of line, "
            "and what is measured on them is in those units"
        )
