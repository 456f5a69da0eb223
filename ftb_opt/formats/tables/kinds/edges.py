"""Edge lists: a row for each link."""

from typing import Any

from ftb_opt.formats.graphs.links import Links
from ftb_opt.formats.graphs.network import listed_instance
from ftb_opt.formats.tables.own_columns import own_block
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.ends import names_nodes, whole_name_ends
from ftb_opt.formats.tables.roles.shared import claim_attributes
from ftb_opt.formats.tables.table import Table
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError

_LINK_NAMES = ("id", "link", "edge", "name", "label")
_MAY_REPEAT = ("name", "label")


def read(table: Table) -> Instance:
    source = table.source
    could_name = table.called(_LINK_NAMES)[:1]
    by_whole_names = (
        whole_name_ends(table.header) or [at for at in range(len(table.header)) if at not in could_name][:2]
    )
    ends = _end_columns(table)
    # Where whole names or places find the ends too, release 0.1 read the file, and its labels stay.
    keeps_labels = set(ends) == set(by_whole_names) and not source.options.ends
    ends = table.claim("ends", by_whole_names if keeps_labels else ends)
    nodes, numbers = table.numbered(ends)
    node_names = _node_names(table, ends)
    labels, names = _link_labels(table, keeps_labels)
    attributes = claim_attributes(table, "graph")
    numeric = [at for at in table.free(lambda header: not headers.is_id(header)) if table.is_numeric(at)]
    needs_weight = not (source.options.unweighted or source.options.metric or source.options.price_per_link is not None)
    if numeric and needs_weight and "weight" not in table.roles.values():
        raise InputError(
            f"columns {table.titles(ends)} are taken as the ends, and no column is plainly a link's whole cost; pass "
            f"--unweighted, or --weight with one of {table.titles(numeric)}; --ends names other ends"
        )
    for column in table.free():  # Programs may name any column as the weights of a solve.
        attributes.setdefault(str(table.header[column]), table.texts(column))
    links = Links(tuple(nodes), numbers[0::2].copy(), numbers[1::2].copy())
    return listed_instance(source, links, attributes, node_names, labels, names, own_block(table))


def free_end_pairs(table: Table) -> list[list[int]]:
    return [pair for pair in table.end_pairs if set(pair) <= set(table.free())] if table.has_header else []


def _end_columns(table: Table) -> list[int]:
    if stated := table.stated("ends"):
        if len(stated) != 2:
            raise InputError("--ends takes two different columns")
        return stated
    if pairs := free_end_pairs(table):
        best, *others = pairs
        for other in others if best != whole_name_ends(table.header) else ():
            is_outranked = names_nodes(table.header, best) > names_nodes(table.header, other)
            is_same = _renaming(table, best, other) and _renaming(table, other, best)
            if not (is_outranked or is_same or headers.is_name(table.header[other[0]])):
                raise InputError(
                    "the ends could be either of two pairs of columns; "
                    f"pass {table.flag('ends', best)} or {table.flag('ends', other)}"
                )
        return best
    return _first_two(table)


def _first_two(table: Table) -> list[int]:
    """Where no header says which columns are the ends, unless something speaks against these."""
    could_name = table.called(_LINK_NAMES)[:1] + table.free(
        lambda header: headers.is_id(header) and _names_link(header)
    )
    free = [column for column in table.free() if column not in could_name]
    if len(free) < 2:
        raise InputError("an edge list needs two columns for the ends of each link; --ends names them")
    is_priced = any(headers.is_cost(table.header[at]) or headers.is_length(table.header[at]) for at in free[:2])
    is_after_ids = len(free) > 2 and share_cells(table, *free[1:3]) and not share_cells(table, *free[:2])
    holds_amounts = any(map(table.holds_amounts, free[:2])) and len(free) > 3
    if is_priced or holds_amounts or (is_after_ids and table.is_distinct(free[0])):
        raise InputError(
            f"no header says where links end, and the first columns, {table.titles(free[:2])}, do not look like "
            "ends; name the two with --ends"
        )
    return free[:2]


def share_cells(table: Table, first: int, second: int) -> bool:
    return not set(table.cells(first)).isdisjoint(table.cells(second))


def _renaming(table: Table, ends: list[int], other: list[int]) -> dict[str, str] | None:
    """What the other pair of columns calls each node, if it has one name for each."""
    pairs = {(str(cells[own]), str(cells[at])) for _, cells in table.rows for own, at in zip(ends, other, strict=True)}
    return dict(pairs) if len(pairs) == len(dict(pairs)) else None


def _node_names(table: Table, ends: list[int]) -> dict[Any, Any]:
    for other in free_end_pairs(table):
        if headers.is_name(table.header[other[0]]) and (names := _renaming(table, ends, other)):
            table.claim("names of the ends", other)
            return names
    return {}


def _names_link(header: str) -> bool:
    rest = set(headers.words(header)) - headers.LINKS - {"object"}
    return bool(header) and rest <= headers.IDS | headers.NAMES


def _link_labels(table: Table, keeps_labels: bool) -> tuple[list[str] | None, list[str]]:
    """The labels, unless links go by their ends, and a name for each link, if there is one."""
    whole = table.called(_LINK_NAMES)
    required = table.stated("label") or [at for at in whole[:1] if at not in table.called(_MAY_REPEAT)]
    worded = sorted(table.free(_names_link), key=lambda at: not headers.is_id(table.header[at], headers.LINKS))
    usable = [at for at in dict.fromkeys((*whole, *worded)) if table.is_distinct(at) and at not in required]
    label = required or [at for at in usable if at in whole or not keeps_labels][:1]
    name = [at for at in usable if at not in label][:1]
    labels = table.names(label[0], distinct=True) if table.claim("label", label) else None
    return labels, table.names(name[0], distinct=True) if table.claim("name", name) else []
