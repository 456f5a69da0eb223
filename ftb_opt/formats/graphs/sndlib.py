"""SNDlib networks, in the native text format and in XML."""

import re
from typing import Any

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.text.numbers import coordinate, number
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.xml import parse_xml
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError

_NODE = re.compile(r"([^\s()]+)(?: \( (\S+) (\S+) \))?")
_LINK = re.compile(r"([^\s()]+) \( (\S+) (\S+) \) \S+ (\S+) (\S+) (\S+) \(((?: [^\s()]+ [^\s()]+)*) \)")
_DEMANDS_NOTE = "the nodes are only kept connected; the demands and capacities are not used"
_XML_COSTS = {"capacity_cost": "preInstalledModule/cost", "routing_cost": "routingCost", "setup_cost": "setupCost"}


def read_native(source: Source) -> Instance:
    network, labels, section, ended = Network(source), [], "", set()
    has_demands = False
    for line_number, words in source.lines(comment="#"):
        place = f"line {line_number}"
        line = " ".join(re.findall(r"[()]|[^\s()]+", " ".join(words)))
        if line == ")":
            ended.add(section)
            section = ""
        elif not section and line.endswith(" ("):
            section = line[:-2].upper()
        elif line and section in ("NODES", "LINKS"):
            match = (_NODE if section == "NODES" else _LINK).fullmatch(line)
            if not match:
                raise InputError(f"{place}: {line[:60]!r} is not an entry of the {section} section")
            if section == "NODES":
                _add_node(network, match[1], match[2], match[3], place)
            else:
                labels.append(match[1])
                costs = dict(zip(_XML_COSTS, match.group(4, 5, 6), strict=True))
                network.add_link(match.group(2, 3), _costs(costs, match[7].split()[1::2], place), place)
        elif section == "DEMANDS":
            has_demands = True
    if not {"NODES", "LINKS"} <= ended:
        raise InputError("needs a complete NODES section and a complete LINKS section")
    source.notes += [_DEMANDS_NOTE] * has_demands
    return network.instance(labels)


def read_xml(source: Source) -> Instance:
    root, network, labels = parse_xml(source), Network(source), []
    if root.find("networkStructure/links") is None:
        raise InputError("is not an SNDlib network: it has no <networkStructure> with <links>")
    for node in root.iterfind("networkStructure/nodes/node"):
        name = node.get("id", "")
        _add_node(network, name, node.findtext("coordinates/x"), node.findtext("coordinates/y"), f"node {name!r}")
    for link in root.iterfind("networkStructure/links/link"):
        labels.append(link.get("id", ""))
        place = f"link {labels[-1]!r}"
        costs = {name: link.findtext(path, "0") for name, path in _XML_COSTS.items()}
        modules = [cost.text or "" for cost in link.iterfind("additionalModules/addModule/cost")]
        ends = [link.findtext(end, "").strip() for end in ("source", "target")]
        network.add_link(ends, _costs(costs, modules, place), place)
    source.notes += [_DEMANDS_NOTE] * (root.find("demands/demand") is not None)
    return network.instance(labels)


def _add_node(network: Network, name: str, x: str | None, y: str | None, place: str) -> None:
    network.add_node(name, place)
    if x is not None and y is not None:
        network.coordinates[name] = coordinate(x, place), coordinate(y, place)


def _costs(stated: dict[str, str], modules: list[str], place: str) -> dict[str, Any]:
    costs = {name: number(text.strip(), place) for name, text in stated.items()}
    if modules:
        costs["module_cost"] = min(number(text.strip(), place) for text in modules)
    return costs
