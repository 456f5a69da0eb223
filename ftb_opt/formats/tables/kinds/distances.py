"""Distance tables: a row and a column for each node, and the cost of a link in each cell."""

import itertools
from typing import NamedTuple

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.tables.cells.figures import looks_numeric
from ftb_opt.formats.tables.roles.headers import axis_of, has_role
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError

_NO_LINK = ("", "-", "–", "—", "inf", "∞", "-1", "-1.0")


class Square(NamedTuple):
    """The column of names, if there is one, and the column of each row's node. `is_sure` stops other guesses."""

    side: int | None
    columns: list[int]
    is_sure: bool


def find_square(table: Table) -> Square | None:
    """None unless this can be a distance table. Names may stand on top, at the side, or nowhere."""
    free, size = table.free(), len(table.rows)
    if size < 2 or len(free) < size or set(table.spoken_for.values()) - {"ignore"}:
        return None
    sides, columns = free[:-size], free[-size:]
    side, on_top = sides[0] if sides else None, [table.header[column] for column in columns]
    if table.has_header and len(sides) == 1 and sorted(on_top) == sorted(names := table.cells(sides[0])):
        return Square(side, [columns[on_top.index(name)] for name in names], True)
    if size < 3 or table.end_pairs or any(map(table.is_numeric, sides[1:])) or not all(map(table.is_distinct, sides)):
        return None
    if not all(looks_numeric(row[at]) or row[at].lower() in _NO_LINK for _, row in table.rows for at in columns):
        return None
    cells = [[_value(row[column]) for column in columns] for _, row in table.rows]
    pairs = ((cells[u][v], cells[v][u]) for u in range(size) for v in range(u))
    is_symmetric, diagonal = all(a == b or not (a and b) for a, b in pairs), {cells[at][at] for at in range(size)}
    is_sure = is_symmetric and diagonal == {0}
    # Three rows of three numbers are as likely a list of links. Some tables have one huge number on the diagonal.
    fits = is_sure or (size > 3 and (diagonal == {0} or (is_symmetric and len(diagonal) == 1)))
    could_be_other = any(has_role(name) and not axis_of(name) for name in table.header) or all(
        map(table.is_marks, columns)
    )
    return Square(side, columns, is_sure and not could_be_other) if fits else None


def _value(cell: str) -> object:
    number = 0 if cell.lower() in _NO_LINK else to_number(cell.replace(",", "."))
    return cell if number is None else number


def _check_names(table: Table, side: int) -> None:
    """The first row and column of a bare, symmetric table with a blank corner look just like names."""
    numbers = [to_number(cell) for cell in table.cells(side)]
    is_rising = numbers == sorted(number for number in numbers if isinstance(number, int))
    if table.has_header and table.source.options.header is None and None not in numbers and not is_rising:
        raise InputError("the first row could be distances or the names of the nodes; pass --no-header or --header")


def read(table: Table, square: Square) -> Instance:
    """Either half of the table may be blank. A link is missing where both its cells are blank, 0 or -1."""
    source, network, columns = table.source, Network(table.source), square.columns
    nodes = [str(table.header[column]) for column in columns]
    if square.side is not None:
        _check_names(table, square.side)
        nodes = table.names(table.claim("nodes", [square.side])[0], distinct=True)
    table.claim("distances", columns)
    table.unpack()
    for (_, cells), column in itertools.product(table.rows, columns):
        if cells[column].lower() in _NO_LINK:
            cells[column] = ""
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
        source.notes.append("a blank, a 0 or a -1 is taken as no link")
    return network.instance()
