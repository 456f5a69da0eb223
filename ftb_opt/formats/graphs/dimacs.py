"""DIMACS graphs: 'p edge' with 'e u v' lines, and 'p sp' with 'a u v weight' lines."""

from typing import Any

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.text.numbers import integer, number
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError


def read(source: Source) -> Instance:
    network, declared, listed = None, 0, 0
    places: dict[tuple[Any, ...], str] = {}  # By ends and weight.
    arcs, describes_nodes = set(), False
    for line_number, (keyword, *values) in source.lines():
        place, keyword = f"line {line_number}", keyword.lower()
        if keyword == "p" and len(values) == 3 and values[0].lower() in ("edge", "edges", "col", "sp") and not network:
            network, declared = Network(source, integer(values[1], place)), integer(values[2], place)
        elif keyword in ("e", "a") and len(values) in (2, 3) and network:
            listed += 1
            line = (*(integer(end, place) for end in values[:2]), *(number(text, place) for text in values[2:]))
            places.setdefault(line, place)
            arcs.update([line] * (keyword == "a"))
        elif keyword == "n":
            describes_nodes = True
        elif not keyword.startswith("c"):
            raise InputError(f"{place}: expected one 'p edge NODES EDGES' line, and then lines 'e u v [weight]'")
    if network is None:
        raise InputError("has no 'p edge NODES EDGES' line")
    links: dict[tuple[Any, ...], str] = {}
    for line, place in places.items():  # These files often list each link from both of its ends.
        if _reverse(line) not in links:
            links[line] = place
    if declared not in (listed, len(links), 2 * len(links)):
        raise InputError(f"declares {declared} edges but lists {listed}")
    one_way = next((line for line in places if line in arcs and _reverse(line) not in places), None)
    if one_way or source.options.merge_arcs:
        network.accept_arcs(f"{places[one_way]}: the graph is directed, as no equal arc leads back" if one_way else "")
    lines = places if network.merges else links
    for (u, v, *weight), place in lines.items():
        network.add_link((u, v), {"weight": weight[0]} if weight else {}, place)
    if listed > len(lines):
        source.notes.append(f"{listed - len(lines)} lines repeat a link, which counts once")
    if describes_nodes:
        source.notes.append("the values of nodes, on the lines 'n node value', are not used")
    return network.instance()


def _reverse(line: tuple[Any, ...]) -> tuple[Any, ...]:
    return line[1], line[0], *line[2:]
