"""SteinLib graphs (.stp)."""

from dataclasses import replace

from ftb_opt.formats.network import Network
from ftb_opt.formats.numbers import coordinate, integer, number
from ftb_opt.formats.options import TERMINALS_NOTE
from ftb_opt.formats.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError


def read(source: Source) -> Instance:
    network, section, declared, listed, directed = None, "", 0, 0, False
    terminals: dict[int, str] = {}
    terminal_count = None
    for line_number, (keyword, *values) in source.lines():
        place, keyword = f"line {line_number}", keyword.lower()
        if keyword in ("section", "end"):
            section = values[0].lower() if values else ""
        elif section == "terminals":
            if keyword in ("t", "tp", "root", "rootp"):
                terminals[integer("".join(values[:1]), place)] = place
            elif keyword == "terminals":
                terminal_count = integer("".join(values[:1]), place)
        elif section == "coordinates" and network and keyword == "dd" and len(values) == 3:
            network.coordinates[integer(values[0], place)] = (
                coordinate(values[1], place),
                coordinate(values[2], place),
            )
        elif section != "graph" or keyword.startswith("#"):
            continue
        elif keyword == "nodes" and len(values) == 1 and not network:
            network = Network(source, integer(values[0], place))
        elif keyword in ("edges", "arcs") and len(values) == 1:
            declared += integer(values[0], place)
        elif keyword in ("e", "a") and len(values) in (3, 4) and values[2] == values[-1] and network:
            # A fourth value is the cost of the opposite arc, which the count of edges includes.
            directed |= keyword == "a" and len(values) == 3
            listed += len(values) - 2
            network.add_link([integer(end, place) for end in values[:2]], {"weight": number(values[2], place)}, place)
        else:
            raise InputError(f"{place}: expected 'Nodes n', 'Edges m' and then 'E u v weight' in the Graph section")
    if network is None:
        raise InputError("has no Graph section with a Nodes line")
    if declared not in (listed, len(network.links)):
        raise InputError(f"declares {declared} edges but lists {listed}")
    if directed:
        network.accept_arcs()
    for node, place in terminals.items():
        if not 1 <= node <= (network.numbered or 0):
            raise InputError(f"{place}: the terminal {node} is not a node")
    if len(terminals) < (terminal_count or 0):
        source.notes.append(f"the file declares {terminal_count} terminals, but lists only {len(terminals)}")
    if terminals:
        source.notes.append(
            f"{TERMINALS_NOTE}{len(terminals)} terminals, but all nodes are connected without --terminals"
        )
    return replace(network.instance(), marked_terminals=tuple(terminals) or None)
