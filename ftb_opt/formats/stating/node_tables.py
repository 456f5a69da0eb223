"""--nodes: a table of the nodes beside a file of links, in a file of its own or on a second sheet."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ftb_opt.formats.options import ROLES_NOTE, WORKBOOKS, Options
from ftb_opt.formats.stating.names import name_nodes
from ftb_opt.formats.tables import table_in
from ftb_opt.formats.tables.kinds.sites import Places, Sites
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.devices import base_of
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.unlisted import Unlisted
from ftb_opt.problem.columns import Columns
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.support.arrays import as_ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, quoted

_Reader = Callable[[Source], Instance]
_TABLES = ("csv", "parquet", *WORKBOOKS)


def with_node_table(source: Source, reader: _Reader, format: str, format_of: Callable[[Source], str]) -> _Reader:
    """A reader that also takes the table of nodes, if there is one."""
    if not (listing := _listing(source, format)):
        return reader
    with listing.reading():
        if (own_format := format_of(listing)) not in _TABLES:
            raise InputError("is no table, and --nodes takes one with a row for each node")
        if own_format in WORKBOOKS and listing.options.sheet is None:
            listing.options = replace(listing.options, sheet=_sheet_of_nodes(listing))
        _share_options(source, format, listing, table_in(listing, own_format))
        sites = Sites(table_in(listing, own_format), may_all_be_new=bool(source.options.new_links))

    def places_of(graph: GraphicMatroid) -> Places:
        with listing.reading():
            sites.match(graph)
        return sites.places

    source.places_of = places_of

    def read(source: Source) -> Instance:
        instance = reader(source)
        graph = base_of(instance.matroid)
        if isinstance(graph, Unlisted):
            raise graph.refusal("--nodes")
        if not isinstance(graph, GraphicMatroid):
            raise InputError("--nodes applies only to a network")
        with listing.reading():
            sites.match(graph)
            fields = sites.fields()
            sites.table.describe()
        for note in listing.notes:
            is_roles = note.startswith(ROLES_NOTE[0])
            source.notes.append(note.replace(ROLES_NOTE[0], ROLES_NOTE[2], 1) if is_roles else f"the nodes: {note}")
        _add_nodes(source, graph, sites)
        fields = {
            name: _overriding(source, name, getattr(instance, name), value, sites) for name, value in fields.items()
        }
        return replace(_placed(source, instance, graph, sites), node_columns=_columns(instance, graph, sites), **fields)

    return read


def _listing(source: Source, format: str) -> Source | None:
    """The input that has the nodes. In a workbook, that also settles which sheet has the links."""
    given, options = source.use("nodes"), Options(decimal=source.options.decimal)
    is_file = given in source.attachments or (given is not None and os.path.exists(given))
    is_same_file = (
        is_file and given not in source.attachments and os.path.realpath(given) == os.path.realpath(source.path)
    )
    if format not in WORKBOOKS or (is_file and not is_same_file):
        return source.attached(given, options)
    from ftb_opt.formats.tables.cells.workbooks import all_sheets

    filled = [name for name, rows in all_sheets(source).items() if rows]
    if given is None and len(filled) < 2:
        return None
    of_links = [source.options.sheet] if source.options.sheet else [n for n in filled if _lists_links(source, n)]
    others = [name for name in filled if name not in of_links]
    if given is None or is_same_file:
        of_nodes = [name for name in others if _lists_nodes(source, name)]
    else:
        if given not in filled:
            raise InputError(f"--nodes {given} is neither a file nor one of the sheets {quoted(filled, 30)}")
        of_nodes = [given]
        of_links = of_links if source.options.sheet or len(filled) > 2 else [name for name in filled if name != given]
    if len(of_links) != 1 or len(of_nodes) != 1:
        if given is None:
            return None
        raise InputError(
            f"has the sheets {quoted(filled, 30)}; name that of the links with --sheet, and the other with --nodes"
        )
    source.options = replace(source.options, sheet=of_links[0])
    note = f"the sheet {of_links[0]!r} is taken as the links, and {of_nodes[0]!r} as the nodes"
    left_out = [name for name in filled if name not in (*of_links, *of_nodes)]
    source.notes.append(note + f"; not used: {quoted(left_out)}" * bool(left_out))
    listing = replace(source.anew(replace(options, sheet=of_nodes[0])), sheets=source.sheets)
    return replace(listing, path=type(source.path)(f"sheet {of_nodes[0]!r}"))


def _sheet_of_nodes(workbook: Source) -> str:
    from ftb_opt.formats.tables.cells.workbooks import all_sheets

    names = list(all_sheets(workbook))
    filled = [name for name, rows in all_sheets(workbook).items() if rows] or names[:1]
    fitting = [name for name in filled if not _lists_links(workbook, name) and _lists_nodes(workbook, name)]
    if len(found := filled if len(filled) == 1 else fitting) != 1:
        raise InputError(f"has the sheets {quoted(names, 30)}, and none is plainly the one of the nodes")
    return found[0]


def _sheet(source: Source, name: str) -> Table | None:
    try:
        return table_in(replace(source.anew(Options(sheet=name)), sheets=source.sheets), "xlsx")
    except InputError:
        return None


def _lists_links(source: Source, name: str) -> bool:
    if not (table := _sheet(source, name)):
        return False
    stated = source.options.ends
    return all(table.position(end) is not None for end in stated) if stated else bool(table.end_pairs)


def _lists_nodes(source: Source, name: str) -> bool:
    table = _sheet(source, name)
    about_nodes = [name, *(table.header if table else ())]
    has_places = any(headers.axis_of(each) for each in about_nodes)
    return bool(table) and (has_places or any(headers.is_about(each, headers.NODES) for each in about_nodes))


def _share_options(source: Source, format: str, listing: Source, table: Table) -> None:
    """The options that name columns of the nodes go to their table, as does a --label that the links lack."""
    options = source.options

    def is_there(name: Any) -> bool:
        return not str(name).isdigit() and table.position(name) is not None

    def is_among_links(name: Any) -> bool:
        links = replace(source.anew(options), sheets=source.sheets)
        return format in _TABLES and table_in(links, format).position(name) is not None

    ignored = [name for name in options.ignore or () if is_there(name)]
    listing.options = replace(listing.options, demand=options.demand, coordinates=options.coordinates, ignore=ignored)
    source.options = replace(options, demand=None, coordinates=None)
    if options.label is not None and is_there(options.label) and not is_among_links(options.label):
        listing.options, source.options = (
            replace(listing.options, label=options.label),
            replace(source.options, label=None),
        )
        source.used.add("label")
    source.used |= {"demand", "coordinates"}
    source.ignored_elsewhere = ignored


def _add_nodes(source: Source, graph: GraphicMatroid, sites: Sites) -> None:
    known, listed = set(graph.nodes), set(sites.nodes)
    if unlisted := [node for node in graph.nodes if node not in listed]:
        source.notes.append(f"the table of nodes has no row for {counted(len(unlisted), 'node')}: {quoted(unlisted)}")
    if lone := [node for node in sites.nodes if node not in known]:
        source.notes.append(f"no link of the file ends at {counted(len(lone), 'node')} of the table: {quoted(lone)}")
        graph.nodes = (*graph.nodes, *lone)
        within_limit(len(graph.nodes), "nodes")
    name_nodes(source, graph, {**graph.node_names, **sites.names})


def _overriding(source: Source, name: str, own: Any, stated: Any, sites: Sites) -> Any:
    """What the file states stays for the nodes without a row, and for a number that is left blank."""
    if not own:
        return stated
    source.notes.append(f"for its rows, the table of nodes goes before the file's {name.replace('_', ' ')}")
    if isinstance(own, Mapping):
        return {**own, **(stated or {})}
    listed = set(sites.nodes)
    return (*(node for node in own if node not in listed), *(stated or ())) or (() if name == "safe_nodes" else None)


def _placed(source: Source, instance: Instance, graph: GraphicMatroid, sites: Sites) -> Instance:
    """The table's coordinates go before the file's. Two systems cannot be mixed."""
    if not (places := sites.places):
        return instance
    own, is_on_globe = instance.coordinates, sites.metric == "great-circle"
    was_on_globe = instance.crs == LONGITUDE_LATITUDE or source.metric == "great-circle"
    if own and (source.metric or instance.crs) and is_on_globe != was_on_globe:
        raise InputError(
            "the table of nodes has other coordinates than this file; --ignore the table's, or convert them"
        )
    if moved := [node for node, place in places.items() if own.get(node, place) != place]:
        source.notes.append(f"the table of nodes moves {counted(len(moved), 'node')}, such as {moved[0]!r}")
    source.metric = source.metric or sites.metric
    return replace(instance, coordinates={**own, **places})


def _columns(instance: Instance, graph: GraphicMatroid, sites: Sites) -> Columns:
    nodes, old = Ground(graph.nodes), instance.node_columns
    row_of = {node: row for row, node in enumerate(sites.nodes)}
    earlier = [block.take(old.positions(nodes, as_ints(range(len(nodes))))) for block in old.blocks]
    return Columns(nodes, (*earlier, sites.block.take(as_ints([row_of.get(node, len(row_of)) for node in nodes]))))
