"""DIMACS graphs: 'p edge' with 'e u v' lines, and 'p sp' with 'a u v weight' lines."""

from ftb_opt.errors import InputError
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.network import Network
from ftb_opt.formats.numbers import integer, number
from ftb_opt.formats.source import Source


def read(source: Source) -> Instance:
    network, declared, listed, seen = None, 0, 0, set()
    for line_number, (keyword, *values) in source.lines():
        place, keyword = f"line {line_number}", keyword.lower()
        if keyword == "p" and len(values) == 3 and values[0].lower() in ("edge", "edges", "col", "sp") and not network:
            network, declared = Network(source, integer(values[1], place)), integer(values[2], place)
        elif keyword in ("e", "a") and len(values) in (2, 3) and network:
            listed += 1
            ends = [integer(end, place) for end in values[:2]]
            weight = {"weight": number(values[2], place)} if len(values) == 3 else {}
            # These files often list each link from both of its ends.
            if (link := (min(ends), max(ends), *weight.values())) not in seen:
                seen.add(link)
                network.add_link(ends, weight, place)
        elif keyword != "n" and not keyword.startswith("c"):
            raise InputError(f"{place}: expected one 'p edge NODES EDGES' line, and then lines 'e u v [weight]'")
    if network is None:
        raise InputError("has no 'p edge NODES EDGES' line")
    if declared not in (listed, len(seen), 2 * len(seen)):
        raise InputError(f"declares {declared} edges but lists {listed}")
    if listed > len(seen):
        source.notes.append(f"{listed - len(seen)} lines repeat a link, which counts once")
    return network.instance()
