"""Node-link JSON, as networkx and D3 write it."""

from typing import Any

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.text.json_values import expect, label_from_json
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError


def from_document(source: Source, document: dict[str, Any]) -> Instance:
    keys = [key for key in ("edges", "links") if key in document]
    if len(keys) != 1 or "nodes" not in document:
        raise InputError('expected node-link JSON, with "nodes" and either "edges" or "links", or an ftb-opt instance')
    network = Network(source)
    if document.get("directed"):
        network.accept_arcs()
    for number, entry in enumerate(expect(document["nodes"], list, '"nodes"')):
        place = f"nodes[{number}]"
        node = label_from_json(expect(entry, dict, place).get("id", number), place)
        network.add_node(node, place, entry)
    link_keys = []
    for number, entry in enumerate(expect(document[keys[0]], list, f'"{keys[0]}"')):
        place = f"{keys[0]}[{number}]"
        attributes = dict(expect(entry, dict, place))
        if not {"source", "target"} <= set(attributes):
            raise InputError(f'{place} needs a "source" and a "target"')
        ends = [label_from_json(attributes.pop(end), place) for end in ("source", "target")]
        link_keys.append(label_from_json(attributes.pop("key", None), place))
        network.add_link(ends, attributes, place)
    if not (document.get("directed") or document.get("multigraph")):  # D3's files often list a link from both ends.
        network.take_as_listed()
    instance = network.instance(keys=link_keys)
    network.note_unused(instance)
    return instance
