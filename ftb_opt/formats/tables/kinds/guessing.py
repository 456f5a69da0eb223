"""What a table holds, where its header or the options make that plain."""

import itertools

from ftb_opt.formats.options import TABLE_KINDS
from ftb_opt.formats.tables.kinds import distances, edges, pairs, points, vectors
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.rule_rows import has_rule_row
from ftb_opt.formats.tables.roles.shared import label_column, priced_columns, question_columns
from ftb_opt.formats.tables.roles.unnamed_ends import unnamed_ends
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.words import COST_NAMES
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import some

_ANY_KIND = f"--kind with one of {', '.join(TABLE_KINDS)}"


def guess_kind(table: Table) -> str:
    options = table.source.options
    square = distances.find_square(table)
    if square and square.is_sure and options.field is None and not options.metric:
        raise InputError(
            "looks like a table of distances; pass --kind graph if it is, or --kind vectors if its rows are vectors"
        )
    if (
        options.ends
        or table.source.places_of
        or (edges.free_end_pairs(table) and not (options.coordinates or options.post or options.worker))
    ):
        return "graph"
    if not options.coordinates and pairs.is_list(table):
        return "pairs"
    if options.post or options.worker or options.all_shifts or options.level is not None:
        return "transversal"
    if options.field is not None:
        return "vectors"
    if options.metric or options.demand or points.axis_columns(table, "lon", "lat"):
        return "points"
    if not table.has_header and not options.coordinates:
        raise InputError(f"has no header to say what it holds; pass {_ANY_KIND}")
    return _by_data(table)


def _by_data(table: Table) -> str:
    options, label = table.source.options, label_column(table, headers.ITEMS | headers.WORKERS)
    priced = table.called(COST_NAMES) + priced_columns(table, "staff")
    described = table.free(lambda header: headers.is_safe(header) or headers.is_scenario(header))
    described += question_columns(table, "staff")
    columns = table.named_by("coordinates") or [
        at for at in table.free() if at not in (label, *priced, *described) and not vectors.is_descriptive(table, at)
    ]
    if not priced and options.weight is None and points.has_only_places_and_roles(table, columns):
        return "points"
    are_axes = sorted(points.axis_columns(table, "x", "y", "z")) == sorted(columns) != []
    if are_axes and not priced and options.weight is None:
        raise InputError("x and y could be places to link or vectors to span; pass --kind points or --kind vectors")
    if options.coordinates:
        return "vectors"
    marked = [at for at in columns if table.is_marks(at)]
    has_ticks = any(not table.is_numeric(at) and table.sample(at) for at in marked)
    personal = table.free(
        lambda header: headers.ends_in(header, headers.PERSONAL | headers.POSTS) or headers.is_headcount(header)
    )
    personal += table.free(headers.is_shift)
    has_workers = bool(table.free(lambda header: headers.is_about(header, headers.WORKERS)))
    if has_rule_row(table) or (has_workers and marked) or (has_ticks and set(columns) <= {*marked, *personal}):
        return "transversal"
    if columns and marked == columns:
        if not table.called(["id"]):
            raise InputError(
                "zeros and ones could be vectors or who can hold which post; pass --kind vectors or --kind transversal"
            )
        table.source.notes.append(
            "the zeros and ones are taken as vectors; --kind transversal takes them as posts held"
        )
        return "vectors"
    _refuse_other_tables(table, columns, label, has_workers)
    if not table.called(["id"]):
        names = some([table.header[column] for column in columns])
        table.source.notes.append(f"each row is taken as a vector ({names}); --kind says what else a table holds")
    return "vectors"


def _refuse_other_tables(table: Table, columns: list[int], label: int | None, has_workers: bool) -> None:
    """Nearly any table has numbers in it, so it is taken as vectors only if nothing speaks against that."""
    texts = [at for at in columns if vectors.is_text(table, at)]
    wholes = [at for at in columns if at not in texts and table.is_whole(at)]
    lengths = [at for at in columns if headers.is_length(table.header[at])]
    could_be_ends = sorted([*texts, *(at for at in [label] if at is not None and not table.is_numeric(at))])
    if lengths and len(columns) == 3:
        could_be_ends += [at for at in wholes if at not in lengths]
    sharing = (pair for pair in itertools.combinations(could_be_ends[:6], 2) if edges.share_cells(table, *pair))
    if pair := next(sharing, None) or unnamed_ends(table, columns, label):
        raise InputError(
            f"the header does not say what the table holds; if {table.titles(pair)} are the ends of links, "
            f"pass {table.flag('ends', pair)}, and otherwise {_ANY_KIND}"
        )
    if texts or not columns or (has_workers and wholes == columns):
        raise InputError(
            f"the header ({some(table.header)}) does not say what the table holds; pass --ends with the two "
            f"ends of links, --worker and --post with the columns of a list of pairs, or {_ANY_KIND}"
        )
