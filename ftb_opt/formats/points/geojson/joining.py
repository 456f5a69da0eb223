"""The nodes at which lines meet."""

from collections import Counter
from typing import Any

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.points.geojson.features import Feature, Point, as_name, property_names
from ftb_opt.formats.points.geojson.near_misses import near_misses
from ftb_opt.formats.points.geojson.systems import rounded, spot_of
from ftb_opt.formats.tables.roles.ends import end_pairs
from ftb_opt.support.text import counted


def end_names(lines: list[Feature]) -> list[str]:
    """The two properties that name the ends of lines, if there are any."""
    header = property_names(lines)

    def sample(column: int) -> list[str]:
        return [str(value) for line in lines[:1000] if (value := line.properties.get(header[column])) is not None]

    return [header[column] for column in next(iter(end_pairs(header, sample)), [])]


def join_lines(network: Network, lines: list[Feature], columns: list[str], metric: str) -> list[list[Any]]:
    """Add the nodes, and give the ends of each line. An end without a name is whichever node stands at its point."""
    stated = [[as_name(line.properties.get(name)) for name in columns] or [None, None] for line in lines]
    by_text: dict[str, Any] = {}  # One column may hold 3, and the other "3".
    stated = [[None if name is None else by_text.setdefault(str(name), name) for name in names] for names in stated]
    tips = [[rounded(line.start, metric), rounded(line.end, metric)] for line in lines]
    pairs = Counter(
        pair for names, points in zip(stated, tips, strict=True) for pair in zip(names, points, strict=True)
    )
    spots = {point: spot_of(point, metric) for _, point in pairs}
    node_at: dict[Point, Any] = {}
    for (name, point), _ in pairs.most_common():  # A line may be drawn against the order of its names.
        if name is not None:
            network.coordinates.setdefault(name, point)
            node_at.setdefault(spots[point], name)
    for name, point in pairs:
        if name is None and spots[point] not in node_at:
            node_at[spots[point]] = node = f"({point[0]:.15g}, {point[1]:.15g})"
            network.coordinates[node] = point
    ends = [
        [node_at[spots[point]] if name is None else name for name, point in zip(names, points, strict=True)]
        for names, points in zip(stated, tips, strict=True)
    ]
    network.nodes = {node: at for at, node in enumerate(dict.fromkeys(node for pair in ends for node in pair))}
    network.source.notes.append(f"lines are joined by {' and '.join(map(repr, columns)) or 'their shared end points'}")
    if not columns:
        if rings := [line.place for line, (u, v) in zip(lines, ends, strict=True) if u == v]:
            network.source.notes.append(
                f"nothing is joined by {counted(len(rings), 'line')} whose two ends are one place, such as {rings[0]}; "
                "split a ring at its sites"
            )
        _note_levels(network, lines, node_at, metric)
    if not columns and network.source.options.snap is None:
        _note_near_misses(network, lines, ends, metric)
    return ends


def _note_levels(network: Network, lines: list[Feature], node_at: dict[Point, Any], metric: str) -> None:
    heights: dict[Point, set[float]] = {}
    for line in lines:
        for point, height in line.heights:
            heights.setdefault(spot_of(point, metric), set()).add(height)
    if stacked := [node_at[spot] for spot, found in heights.items() if len(found) > 1 and spot in node_at]:
        network.source.notes.append(
            f"ends at different heights are one node at {counted(len(stacked), 'place')}, such as {stacked[0]}; "
            "properties such as from_node and to_node keep levels apart"
        )


def _note_near_misses(network: Network, lines: list[Feature], ends: list[list[Any]], metric: str) -> None:
    nodes = list(network.nodes)
    numbers = [[network.nodes[node] for node in pair] for pair in ends]
    found = near_misses(
        [network.coordinates[node] for node in nodes], [line.parts[0] for line in lines], numbers, metric
    )
    if len(found):
        network.source.notes.append(
            f"at {counted(len(found), 'place')}, such as {nodes[found[0]]}, a line ends on or very near another line, "
            "and is not joined to it; split the lines where they meet, or pass --snap with a distance"
        )
