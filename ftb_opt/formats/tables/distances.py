"""Distance tables: the same names along the top and down the side, and the cost of a link in each cell."""

from ftb_opt.errors import InputError
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.network import Network
from ftb_opt.formats.tables.table import Table


def is_square(table: Table) -> bool:
    return table.has_header and len(table.rows) > 1 and table.header[1:] == table.cells(0)


def read(table: Table) -> Instance:
    """Either half of the table may be blank. A link is missing where both its cells are blank or 0."""
    nodes, network = table.names(0, distinct=True), Network(table.source)
    costs = table.numbers(range(1, len(table.header)), table.source.options.exact, blank=0)
    for row, node in enumerate(nodes):
        network.add_node(node, table.place(row, 0))
        for column in range(row):
            lower, upper, place = costs[row][column], costs[column][row], table.place(row, column + 1)
            if lower and upper and lower != upper:
                raise InputError(f"{place}: {lower} differs from {upper} in the other direction")
            if lower or upper:
                network.add_link((nodes[column], node), {"distance": lower or upper}, place)
    if 2 * len(network.links) < len(nodes) * (len(nodes) - 1):
        table.source.notes.append("a blank or a 0 is taken as no link")
    return network.instance()
