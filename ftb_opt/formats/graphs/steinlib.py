"""SteinLib graphs (.stp)."""

from dataclasses import replace

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.options import TERMINALS_NOTE
from ftb_opt.formats.text.numbers import coordinate, integer, number
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import listing

_Lines = list[tuple[str, str, list[str]]]
"""The place, the keyword in lower case and the values of each line."""

_NO_PART_OF_THE_QUESTION = ("comment", "comments", "coordinates", "drawing", "solution", "tree decomposition")
_BESIDE_THE_GRAPH = {"hoplimit": "the HopLimit", "obstacles": "the Obstacles"}
_BESIDE_TERMINALS = {"tp": "the prizes of terminals (TP)", "tg": "the groups of terminals (TG)"}


def read(source: Source) -> Instance:
    sections, unused = _sections(source)
    network = _graph(source, sections.get("graph", []), unused)
    for place, keyword, values in sections.get("coordinates", []):
        if keyword == "dd" and len(values) == 3:
            point = coordinate(values[1], place), coordinate(values[2], place)
            network.coordinates[integer(values[0], place)] = point
    terminals = _terminals(network, sections.get("terminals", []), unused)
    if unused:
        source.notes.append(f"the answer is to another question than the file's, without {listing(list(unused))}")
    return replace(network.instance(), marked_terminals=terminals or None)


def _sections(source: Source) -> tuple[dict[str, _Lines], dict[str, None]]:
    """The lines of each section, and the sections that would change the question."""
    sections: dict[str, _Lines] = {}
    unused: dict[str, None] = {}
    name = title = ""
    for line_number, words in source.lines(comment="#"):
        place, keyword = f"line {line_number}", words[0].lower()
        if keyword in ("section", "end", "eof"):
            title = " ".join(words[1:]) if keyword == "section" else ""
            name = title.lower().partition(" from ")[0]
        elif name:
            sections.setdefault(name, []).append((place, keyword, words[1:]))
            if name not in ("graph", "terminals", *_NO_PART_OF_THE_QUESTION):
                unused[f"the section {title}"] = None
        elif keyword in ("e", "a", "t", "tp"):
            raise InputError(f"{place}: {' '.join(words)[:40]!r} stands in no section")
    return sections, unused


def _graph(source: Source, lines: _Lines, unused: dict[str, None]) -> Network:
    network, declared, listed, directed = None, 0, 0, False
    for place, keyword, values in lines:
        if keyword == "nodes" and len(values) == 1 and not network:
            network = Network(source, integer(values[0], place))
        elif keyword in ("edges", "arcs") and len(values) == 1:
            declared += integer(values[0], place)
        elif keyword in ("e", "a") and len(values) in (3, 4) and values[2] == values[-1] and network:
            # A fourth value is the cost of the opposite arc, which the count of edges includes.
            directed |= keyword == "a" and len(values) == 3
            listed += len(values) - 2
            network.add_link([integer(end, place) for end in values[:2]], {"weight": number(values[2], place)}, place)
        elif keyword in _BESIDE_THE_GRAPH:
            unused[_BESIDE_THE_GRAPH[keyword]] = None
        else:
            raise InputError(f"{place}: expected 'Nodes n', 'Edges m' and then 'E u v weight' in the Graph section")
    if network is None:
        raise InputError("has no Graph section with a Nodes line")
    if declared not in (listed, len(network.links)):
        raise InputError(f"declares {declared} edges but lists {listed}")
    if directed:
        network.accept_arcs()
    return network


def _terminals(network: Network, lines: _Lines, unused: dict[str, None]) -> tuple[int, ...]:
    terminals: dict[int, None] = {}
    declared, notes = 0, network.source.notes
    for place, keyword, values in lines:
        if keyword in ("t", "tp", "root", "rootp"):
            if not 1 <= (node := integer("".join(values[:1]), place)) <= (network.numbered or 0):
                raise InputError(f"{place}: the terminal {node} is not a node")
            terminals[node] = None
        elif keyword == "terminals":
            declared = integer("".join(values[:1]), place)
        if keyword not in ("t", "root", "rootp", "terminals"):
            unused[_BESIDE_TERMINALS.get(keyword, f"the lines {keyword.upper()} among the terminals")] = None
    if len(terminals) < declared:
        notes.append(f"the file declares {declared} terminals, but lists only {len(terminals)}")
    if terminals:
        notes.append(f"{TERMINALS_NOTE}{len(terminals)} terminals, but all nodes are connected without --terminals")
    return tuple(terminals)
