"""Distance tables: a row and a column for each node, and the cost of a link in each cell."""

from ftb_opt.errors import InputError
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.network import Network
from ftb_opt.formats.tables.figures import looks_numeric
from ftb_opt.formats.tables.table import Table

_NO_LINK = ("", "-", "–", "—", "inf", "∞")


def node_columns(table: Table) -> list[int] | None:
    """The column of each row's node, if this is a distance table. Names may stand on top, at the side, or nowhere."""
    size, width, side = len(table.rows), len(table.header), table.cells(0)
    if size < 2 or width - size not in (0, 1) or table.spoken_for.keys() - {0} or table.end_pairs:
        return None
    if table.has_header and width > size and sorted(table.header[1:]) == sorted(side):
        return [table.header.index(name, 1) for name in side]
    columns = list(range(width - size, width))
    if size < 3 or (width > size and table.has_header and not all(map(str.isdigit, table.header[1:]))):
        return None
    cells = [[row[column] for column in columns] for _, row in table.rows]
    if not all(looks_numeric(cell) or cell.lower() in _NO_LINK for row in cells for cell in row):
        return None
    is_symmetric = all(
        cells[u][v] == cells[v][u] or not (cells[u][v] and cells[v][u]) for u in range(size) for v in range(u)
    )
    has_empty_diagonal = all(cells[at][at].strip("0.,").lower() in _NO_LINK for at in range(size))
    # Three rows of three numbers are as likely a list of links.
    fits = is_symmetric or has_empty_diagonal if size > 3 else is_symmetric and has_empty_diagonal
    return columns if fits and (width == size or table.is_distinct(0)) else None


def read(table: Table, columns: list[int]) -> Instance:
    """Either half of the table may be blank. A link is missing where both its cells are blank or 0."""
    source, network = table.source, Network(table.source)
    has_side = len(table.header) > len(columns)
    nodes = table.names(table.claim("nodes", [0])[0], distinct=True) if has_side else list(map(str, table.header))
    table.claim("distances", columns)
    for _, cells in table.rows:
        cells[has_side:] = ["" if cell.lower() in _NO_LINK else cell for cell in cells[has_side:]]
    costs = table.numbers(columns, blank=0)
    network.merges = bool(source.use("merge_arcs"))
    for row, node in enumerate(nodes):
        network.add_node(node, table.place(row, 0))
        for other in range(row):
            lower, upper, place = costs[other][row], costs[row][other], table.place(row, columns[other])
            if lower and upper and lower != upper and not network.merges:
                raise InputError(
                    f"{place}: {lower} differs from {upper} in the other direction; "
                    "--merge-arcs takes the larger as the cost of the link"
                )
            if lower or upper:
                network.add_link((nodes[other], node), {"distance": upper or lower}, place)
            if lower and upper and network.merges:
                network.add_link((node, nodes[other]), {"distance": lower}, place)
    if 2 * len(set(map(frozenset, network.links))) < len(nodes) * (len(nodes) - 1):
        source.notes.append("a blank or a 0 is taken as no link")
    return network.instance()
