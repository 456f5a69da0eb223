"""Edge lists: a row for each link."""

from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import SAFE_NAMES, SCENARIO_NAMES, weight_name
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.network import Network
from ftb_opt.formats.tables.table import Table

_LINK_NAMES = ("id", "link", "edge", "name", "label")


def read(table: Table) -> Instance:
    source = table.source
    label = table.find(_LINK_NAMES)[:1]
    ends = table.end_columns() or [column for column in range(len(table.header)) if column not in label][:2]
    if len(ends) < 2:
        raise InputError("an edge list needs two columns for the ends of each link")
    others = [column for column in range(len(table.header)) if column not in label + ends]
    if weight_name(source, [table.header[column] for column in others]) is None and not source.options.unweighted:
        flags = table.find(SAFE_NAMES + SCENARIO_NAMES)
        if numeric := [table.header[c] for c in others if c not in flags and table.is_numeric(c, mostly=True)]:
            raise InputError(
                f"no column is called weight or cost; pass --unweighted, "
                f"or --weight with one of {', '.join(map(repr, numeric))}"
            )
    attributes, network = table.attributes(others), Network(source)
    for row, pair in enumerate(zip(table.names(ends[0]), table.names(ends[1]), strict=True)):
        for node in pair:
            network.nodes.setdefault(node, len(network.nodes))
        network.add_link(pair, {name: values[row] for name, values in attributes.items()}, table.place(row, ends[0]))
    if not label and {(v, u) for u, v in network.links if u != v} == set(network.links):
        source.notes.append("every link is listed in both directions, and is taken as two links that fail apart")
    return network.instance(table.names(label[0], distinct=True) if label else None)
