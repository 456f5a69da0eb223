"""--snap: ends that nearly meet become one node, and an end beside a line splits that line."""

from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.points.geojson.features import Link, Path
from ftb_opt.formats.points.geojson.near_misses import Drawing
from ftb_opt.formats.points.geometry import distances, path_length
from ftb_opt.formats.stating.assemble import as_number
from ftb_opt.formats.stating.near_pairs import pairs_within
from ftb_opt.formats.tables.roles.headers import is_cost, is_length
from ftb_opt.formats.text.units import distance_in
from ftb_opt.formats.text.words import named, plain_name
from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.support.arrays import Floats, Ints, as_ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import amount, counted, label_text, some


class _Cut(NamedTuple):
    step: int
    share: float
    node: Any


def snapped(network: Network, links: list[Link], metric: str, crs: str | None) -> list[Link]:
    source = network.source
    reach, unit = distance_in(source.use("snap"), "--snap", metric, crs)
    flag, drawing = f"--snap {amount(reach)} ({unit})", Drawing([link.line.parts[0] for link in links], metric)
    if reach >= drawing.typical_length > 0:
        raise InputError(
            f"{flag} would shrink most lines to a point, as a typical one is {amount(drawing.typical_length)} long; "
            "pass less, or name the unit, as in 0.5m"
        )
    nodes = list(network.nodes)
    places = np.array([network.coordinates[node] for node in nodes])
    ends = as_ints(np.array([[network.nodes[node] for node in link.ends] for link in links]))
    kept = _kept_nodes(network, places, ends, reach, metric)
    cuts = _cuts(drawing, links, places, kept, ends, reach, nodes)
    notes = _merge_nodes(network, places, kept, metric) + _notes_on_lines(links, nodes, ends, kept, cuts)
    source.notes += [f"{flag} {note}" for note in notes or ["found nothing to join"]]
    links = [
        link._replace(ends=[nodes[at] for at in pair]) for link, pair in zip(links, kept[ends].tolist(), strict=True)
    ]
    pieces = [piece for at, link in enumerate(links) for piece in _pieces(network, link, cuts.get(at, []), metric)]
    reached = {node for piece in pieces for node in piece.ends}
    if astray := [node for node in network.nodes if node not in reached]:
        source.notes.append(f"no line ends at {counted(len(astray), 'point')}, such as {astray[0]!r}")
    repeated = [label for label, count in Counter(piece.label for piece in pieces).items() if count > 1]
    if repeated and repeated[0] is not None:
        raise InputError(f"--snap would call a piece of a line {repeated[0]!r}, which is the name of another line")
    return pieces


def _notes_on_lines(
    links: list[Link], nodes: list[Any], ends: Ints, kept: Ints, cuts: dict[int, list[_Cut]]
) -> list[str]:
    notes, number = [], {node: at for at, node in enumerate(nodes)}
    if shrunk := np.flatnonzero((kept[ends[:, 0]] == kept[ends[:, 1]]) & (ends[:, 0] != ends[:, 1])).tolist():
        names = [_name(links[at]) for at in shrunk]
        notes.append(f"joined the two ends of {counted(len(shrunk), 'line')} to each other: {some(names)}")
    if cuts:
        splits = [f"{_name(links[at])} at {label_text(cut.node)}" for at, own in cuts.items() for cut in own]
        notes.append(f"split {counted(len(cuts), 'line')} at {counted(len(splits), 'place')}: {some(splits)}")
    neighbours = set(map(frozenset, kept[ends].tolist()))
    numbered = [(at, number[cut.node]) for at, own in cuts.items() for cut in own]
    if loops := [
        nodes[node]
        for at, node in numbered
        if any(frozenset((node, end)) in neighbours for end in kept[ends[at]].tolist())
    ]:
        notes.append(
            f"closed a short loop at {counted(len(loops), 'place')}, where a line ends beside one that it already "
            f"meets; check that it is no dead end: {some(list(map(label_text, loops)))}"
        )
    if in_parts := sum(len(link.line.parts) > 1 for link in links):
        notes.append(f"splits no line whose parts form no one path, of which there are {in_parts:,}")
    return notes


def _name(link: Link) -> str:
    return link.line.place if link.label is None else label_text(link.label)


def _kept_nodes(network: Network, places: Floats, ends: Ints, reach: float, metric: str) -> Ints:
    """For each node, the one that stands for all that are joined: one that a point describes, or with most lines."""
    count = len(places)
    tails, heads = pairs_within(places, metric, reach)
    roots = grow_forest(np.arange(count), tails, heads, count)[1]
    is_described = np.array([node in network.node_records for node in network.nodes])
    order = np.lexsort((-np.bincount(ends.ravel(), minlength=count), ~is_described))
    clusters, first = np.unique(roots[order], return_index=True)
    return order[first][clusters.searchsorted(roots)]


def _merge_nodes(network: Network, places: Floats, kept: Ints, metric: str) -> list[str]:
    nodes, gone = list(network.nodes), np.flatnonzero(kept != np.arange(len(kept)))
    if not len(gone):
        return []
    moves = distances(places, gone, kept[gone], metric)
    gone = gone[np.argsort(-moves, kind="stable")].tolist()
    network.merge_nodes({nodes[at]: nodes[kept[at]] for at in gone})
    joins = [f"{label_text(nodes[at])} to {label_text(nodes[kept[at]])}" for at in gone]
    return [
        f"joined {counted(len(gone), 'end')} to another, the farthest by {amount(float(moves.max()))}: {some(joins)}"
    ]


def _cuts(
    drawing: Drawing, links: list[Link], places: Floats, kept: Ints, ends: Ints, reach: float, nodes: list[Any]
) -> dict[int, list[_Cut]]:
    """For each line that is split, where: once for each node, at the nearest point, in the order of the line."""
    found = drawing.contacts(places, kept, kept[ends], reach)
    nearest_last = np.argsort(-found.distances, kind="stable")
    by_line: dict[int, dict[int, _Cut]] = {}
    for place, line, step, share, _ in zip(*(values[nearest_last].tolist() for values in found), strict=True):
        if len(links[line].line.parts) == 1:
            by_line.setdefault(line, {})[kept[place]] = _Cut(step, share, nodes[kept[place]])
    return {line: sorted(cuts.values(), key=lambda cut: cut[:2]) for line, cuts in sorted(by_line.items())}


def _pieces(network: Network, link: Link, cuts: list[_Cut], metric: str) -> list[Link]:
    """Each has its share of the line's cost and length, and its label with /1, /2 and so on."""
    if not cuts:
        return [link]
    line, path = link.line, link.line.parts[0]
    stops = [_Cut(0, 0.0, link.ends[0]), *cuts, _Cut(len(path) - 2, 1.0, link.ends[1])]
    courses = [_course(path, start, stop) for start, stop in pairwise(stops)]
    lengths = [path_length(np.array(course), metric) for course in courses]
    asked = named(line.properties, [plain_name(network.source.options.weight or "")])
    amounts = {name: as_number(value) for name, value in line.properties.items() if _is_amount(name) or name in asked}
    pieces = []
    for number, ((start, stop), course, length) in enumerate(zip(pairwise(stops), courses, lengths, strict=True), 1):
        share = length / sum(lengths) if sum(lengths) else 1 / len(lengths)
        shared = {name: value * share for name, value in amounts.items() if type(value) in (int, float)}
        piece = line._replace(parts=[course], properties=line.properties | shared)
        pieces.append(Link(piece, [start.node, stop.node], None if link.label is None else f"{link.label}/{number}"))
    return pieces


def _is_amount(name: str) -> bool:
    return is_cost(name) or is_length(name)


def _course(path: Path, start: _Cut, stop: _Cut) -> Path:
    def point(cut: _Cut) -> tuple[float, float]:
        (x, y), (next_x, next_y) = path[cut.step], path[cut.step + 1]
        return (next_x, next_y) if cut.share == 1 else (x + cut.share * (next_x - x), y + cut.share * (next_y - y))

    between = [each for each in path[start.step + 1 : stop.step + 1] if each not in (point(start), point(stop))]
    return [point(start), *between, point(stop)]
