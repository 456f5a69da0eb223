"""TSPLIB files of type TSP, ATSP, CVRP and HCP."""

import functools
import itertools
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ftb_opt.formats.graphs.network import Network, graph_instance
from ftb_opt.formats.options import UNUSED
from ftb_opt.formats.points.geometry import all_pairs, distances, on_sphere
from ftb_opt.formats.points.point_sets import are_too_many, unlisted_instance
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.numbers import coordinate, integer, number
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.point_pairs import Metric
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import Array, Floats, Ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import some

_Lines = list[tuple[str, list[str]]]
_GEO_RADIUS = 6378.388
_KNOWN = (
    "NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "EDGE_DATA", "FIXED_EDGES",
)  # fmt: skip
_KEYWORD = re.compile(r"([A-Za-z_]{3,})\s*(?::\s*(.*))?")


def read(source: Source) -> Instance:
    fields, sections = _parse(source)
    if (kind := fields.get("TYPE", "TSP")) not in ("TSP", "ATSP", "CVRP", "HCP"):
        raise InputError(f"TYPE {kind} is not a network; only TSP, ATSP, CVRP and HCP are")
    if kind == "CVRP":
        source.notes.append(
            "the places of this routing problem are linked; its demands, depots and capacity are not used"
        )
    known = (*_KNOWN, *("DEMAND", "DEPOT", "CAPACITY") * (kind == "CVRP"))
    if others := [name for name in (*fields, *sections) if name not in known]:
        source.notes.append(f"keywords and sections that are {UNUSED} {some(others, 30)}")
    count = within_limit(integer(fields.get("DIMENSION", ""), "DIMENSION"), "nodes")
    instance = _network(source, count, kind, fields, sections)
    ends = [
        integer(word, place, 1, count)
        for place, words in sections.get("FIXED_EDGES", [])
        for word in words
        if word != "-1"
    ]
    if len(ends) % 2:
        raise InputError(f"the fixed edge at node {ends[-1]} has only one end")
    ground, fixed = instance.matroid.ground, list(zip(ends[0::2], ends[1::2], strict=True))
    return replace(instance, required=ground.labels(ground.positions(fixed, "the fixed edges")))


def _network(source: Source, count: int, kind: str, fields: dict[str, str], sections: dict[str, _Lines]) -> Instance:
    if fields.get("TYPE") == "HCP" or "EDGE_DATA" in sections:
        return _listed_edges(source, count, fields, sections)
    rule, points = fields.get("EDGE_WEIGHT_TYPE", ""), None
    if lines := sections.get("NODE_COORD") or sections.get("DISPLAY_DATA"):
        points = _points(lines, count, 3 if rule.endswith("3D") else 2)
    shown = [] if points is None else (points[:, ::-1] if rule == "GEO" else points[:, :2]).tolist()
    coordinates = {node: (x, y) for node, (x, y) in enumerate(shown, 1)}
    if rule != "EXPLICIT" and sections.get("EDGE_WEIGHT"):
        source.notes.append(f"the EDGE_WEIGHT_SECTION is not used, since the EDGE_WEIGHT_TYPE is {rule}")
    if rule == "EXPLICIT":
        matrix = _matrix(sections.get("EDGE_WEIGHT", []), count, fields.get("EDGE_WEIGHT_FORMAT", ""))
        if len(uneven := np.argwhere(matrix != matrix.T)) or kind == "ATSP":
            where = f", as its matrix differs at nodes {uneven[0][0] + 1} and {uneven[0][1] + 1}" if len(uneven) else ""
            return _arcs(source, matrix, f"the graph is directed{where}")
        lengths = matrix[all_pairs(count)]
    elif rule not in _RULES:
        raise InputError(f"EDGE_WEIGHT_TYPE {rule!r} is not one of EXPLICIT, {', '.join(_RULES)}")
    elif points is None:
        raise InputError("has no NODE_COORD_SECTION")
    elif are_too_many(count):
        return unlisted_instance(source, range(1, count + 1), _metric(rule, points), coordinates)
    else:
        lengths = _lengths(rule, points, *all_pairs(count))
    graph = GraphicMatroid._from_arrays(range(1, count + 1), *all_pairs(count))
    return graph_instance(source, graph, {"distance": lengths}, coordinates)


def _arcs(source: Source, matrix: Array, evidence: str) -> Instance:
    network = Network(source, len(matrix))
    network.accept_arcs(evidence)
    for u, v in itertools.permutations(range(len(matrix)), 2):
        network.add_link((u + 1, v + 1), {"distance": matrix[u, v]}, "")
    return network.instance()


def _parse(source: Source) -> tuple[dict[str, str], dict[str, _Lines]]:
    fields: dict[str, str] = {}
    sections: dict[str, _Lines] = {}
    current = None
    for line_number, words in source.lines():
        keyword = _KEYWORD.fullmatch(" ".join(words)) if words[0][0].isalpha() else None
        name = keyword[1].upper() if keyword else ""
        if name == "EOF":
            break
        if name.endswith("_SECTION") or name == "FIXED_EDGES":
            current = sections.setdefault(name.removesuffix("_SECTION"), [])
        elif keyword and keyword[2] is not None:
            fields[name], current = keyword[2].partition(" ")[0].upper(), None
        elif current is not None:
            current.append((f"line {line_number}", words))
        else:
            raise InputError(
                f"line {line_number}: expected 'KEYWORD : value' or a section, not {' '.join(words)[:40]!r}"
            )
    return fields, sections


def _listed_edges(source: Source, count: int, fields: dict[str, str], sections: dict[str, _Lines]) -> Instance:
    if fields.get("TYPE") != "HCP":
        raise InputError("an EDGE_DATA_SECTION is supported only in a file of TYPE HCP")
    network, lines = Network(source, count), sections.get("EDGE_DATA", [])
    if not lines or lines[-1][1][-1] != "-1":
        raise InputError("needs an EDGE_DATA_SECTION that ends with -1")
    # Line breaks mean nothing: a node's list ends at -1, and so does the list of edges.
    is_adjacency, links = fields.get("EDGE_DATA_FORMAT") == "ADJ_LIST", []
    tail = None
    for place, words in lines:
        for word in words:
            if word != "-1" and tail is None:
                tail = integer(word, place, 1, count)
            elif word != "-1":
                links.append((tail, integer(word, place, 1, count)))
                tail = tail if is_adjacency else None
            elif tail is not None and not is_adjacency:
                raise InputError(f"{place}: the edge at node {tail} has only one end")
            else:
                tail = None
        if not is_adjacency and "EDGE_DATA_FORMAT" not in fields and len(words) - words.count("-1") not in (0, 2):
            raise InputError(f"{place}: expected the two ends of an edge, or an EDGE_DATA_FORMAT that says otherwise")
    # A link may stand in the lists of both its ends.
    for link in {frozenset(link): link for link in links}.values() if is_adjacency else links:
        network.add_link(link, {}, "")
    return network.instance()


def _points(lines: _Lines, count: int, dimension: int) -> Floats:
    if len(lines) != count:
        raise InputError(f"DIMENSION is {count}, but {len(lines)} nodes have coordinates")
    points = np.full((count, dimension), np.nan)
    for place, (node, *values) in lines:
        if len(values) != dimension:
            raise InputError(f"{place}: expected a node and {dimension} coordinates")
        at = integer(node, place, 1, count) - 1
        if not np.isnan(points[at, 0]):
            raise InputError(f"{place}: node {node} is defined twice")
        points[at] = [coordinate(value, place) for value in values]
    return points


def _matrix(lines: _Lines, count: int, layout: str) -> Array:
    match = re.fullmatch(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", layout)
    if not match:
        raise InputError(f"unknown EDGE_WEIGHT_FORMAT {layout!r}")
    expected = count * count if not match[1] else count * (count + (1 if match[2] else -1)) // 2
    values = np.array([number(word, place) for place, words in lines for word in words], dtype=object)
    if len(values) != expected:
        raise InputError(f"a {layout} matrix of DIMENSION {count} has {expected} entries, but {len(values)} are listed")
    if not match[1]:
        return values.reshape(count, count)
    # One triangle read by columns is the other read by rows.
    skip = 0 if match[2] else 1
    by_rows_above = (match[1] == "UPPER") == (match[3] == "ROW")
    rows, columns = np.triu_indices(count, skip) if by_rows_above else np.tril_indices(count, -skip)
    matrix = np.zeros((count, count), dtype=object)
    matrix[rows, columns] = matrix[columns, rows] = values
    return matrix


def _lengths(rule: str, points: Floats, tails: Ints, heads: Ints) -> Ints:
    return _RULES[rule](points, tails, heads).astype(np.int64)


def _metric(rule: str, points: Floats) -> Metric:
    """Each of the `_RULES`, in the terms that bound it over a box."""
    lengths = functools.partial(_lengths, rule, points)
    if rule == "GEO":  # Its arc cosine loses half the digits of a short arc, and its sums those of a huge angle.
        error = 1e-3 + 1e-12 * np.abs(points).max()
        places = on_sphere(*_radians(points).T[::-1])
        return Metric(lengths, places, sphere=True, stretch=_GEO_RADIUS, error=error, rounding=1)
    if rule in ("CEIL_2D", "ATT"):
        return Metric(lengths, points, stretch=0.1**0.5 if rule == "ATT" else 1, rounding=1 - 1e-6)
    return Metric(lengths, points, {"EUC": 2, "MAN": 1, "MAX": np.inf}[rule[:3]], rounding=0.5)


def _radians(points: Floats) -> Floats:
    # The format's own constants, with degrees and minutes written DDD.MM: published optima depend on them.
    degrees = np.trunc(points)
    return 3.141592 * (degrees + 5 * (points - degrees) / 3) / 180


def _geographic(points: Floats, tails: Ints, heads: Ints) -> Floats:
    latitude, longitude = _radians(points).T
    along, across = np.cos(longitude[tails] - longitude[heads]), np.cos(latitude[tails] - latitude[heads])
    cosine = ((1 + along) * across - (1 - along) * np.cos(latitude[tails] + latitude[heads])) / 2
    return _GEO_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1


_RULES: dict[str, Callable[[Floats, Ints, Ints], Floats]] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda p, u, v: distances(p, u, v, "euclidean") + 0.5),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda p, u, v: np.abs(p[u] - p[v]).sum(axis=1) + 0.5),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda p, u, v: np.abs(p[u] - p[v]).max(axis=1) + 0.5),
    "CEIL_2D": lambda p, u, v: np.ceil(distances(p, u, v, "euclidean")),
    "ATT": lambda p, u, v: np.ceil(np.sqrt(((p[u] - p[v]) ** 2).sum(axis=1) / 10)),
    "GEO": _geographic,
}
"""Lengths before they are cut down to whole numbers."""
