"""Tables of vectors, one to a row or one to a column."""

from ftb_opt.formats.stating.assemble import assemble, vectors_matroid
from ftb_opt.formats.tables.cells.figures import MISSING, looks_hexadecimal, looks_numeric
from ftb_opt.formats.tables.own_columns import own_block
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.shared import claim_attributes, claim_labels, priced_columns
from ftb_opt.formats.tables.roles.unnamed_ends import is_in_a_series
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.words import COST_NAMES
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.weights import Number
from ftb_opt.support.errors import InputError

_NOUNS = headers.ITEMS | headers.WORKERS


def read_rows(table: Table) -> Instance:
    source = table.source
    if table.total and not (source.options.weight or table.called(COST_NAMES) or priced_columns(table, "vectors")):
        # A parity block or a main meter is the sum of the others too. Only a cost that adds up shows a total.
        table.rows = [*table.rows, table.total]
        table.total = None
    named = claim_labels(table, _NOUNS)
    attributes = claim_attributes(table, "vectors")
    columns = table.claim("coordinates", table.stated("coordinates") or _coordinates(table))
    if not columns:
        raise InputError("has no columns of coordinates; --coordinates names them")
    vectors = list(zip(*_entries(table, columns), strict=True))
    matroid = vectors_matroid(source, vectors, named.labels, [table.header[at] for at in columns], not table.turned)
    matroid.ground.attributes = attributes
    named.attach(table, matroid.ground)
    return assemble(source, matroid, own=own_block(table))


def is_text(table: Table, column: int) -> bool:
    """Whether it has words, and no number. A column of both is one of numbers with mistakes in it."""
    cells = table.sample(column)
    return (
        not table.is_numeric(column)
        and not any(map(looks_numeric, cells))
        and any(c.lower() not in MISSING for c in cells)
    )


def is_descriptive(table: Table, column: int) -> bool:
    """Whether its header and its cells agree that it only says something about the row."""
    header, frame = table.header[column], table.source.frame
    if frame and column < frame.index_width and not table.turned:
        return True
    if headers.is_id(header, _NOUNS) and not table.is_marks(column):
        return table.is_whole(column) or not table.is_numeric(column)
    about = headers.PLACES | headers.REMARKS | headers.PERSONAL | _NOUNS
    is_worded = headers.is_name(header) or headers.ends_in(header, about)
    return is_worded and not table.is_numeric(column) and not (table.is_marks(column) and table.sample(column))


def _coordinates(table: Table) -> list[int]:
    table.check_values(table.free())
    priced = table.called(COST_NAMES) + priced_columns(table, "vectors")
    # The one price of a table that is read without weights is no coordinate. Any further price could be.
    passed = table.called(COST_NAMES) or priced[:1] * (table.source.options.unweighted and len(priced) == 1)
    columns = [
        at for at in table.free() if at not in passed and not is_descriptive(table, at) and not is_text(table, at)
    ]
    if doubtful := [at for at in columns if at in priced or _locates(table, at)]:
        others = [at for at in columns if at not in doubtful]
        raise InputError(
            f"the table is taken as vectors, but {table.titles(doubtful)} may be no coordinate; "
            f"pass {table.flag('ignore', doubtful)} to use only {table.titles(others) or 'the others'}, "
            "or name all coordinates with --coordinates"
        )
    for at in columns if table.has_header else ():
        if (
            len(cells := table.cells(at)) > 3
            and not is_in_a_series(table, at)
            and cells[0] in ("0", "1")
            and cells == [str(row + int(cells[0])) for row in range(len(cells))]
        ):
            table.source.notes.append(
                f"{table.titles([at])} counts the rows, but is taken as a coordinate; "
                f"{table.flag('ignore', [at])} leaves it out"
            )
    return columns


def _locates(table: Table, column: int) -> bool:
    """Whether it seems to say where an element is, or which: whole numbers under bus or rack, or a latitude."""
    header, words = table.header[column], headers.words(table.header[column])
    if {"latitude", "longitude", "lat", "lon"} & set(words):
        return True
    is_place = headers.ends_in(header, headers.PLACES) and not header.lower().endswith(f"{words[-1]}s")  # Or a count.
    is_end = any(column in pair for pair in table.end_pairs) and len(words[0]) > 1 and header[-1].isalpha()
    is_worded = is_place or is_end or bool(headers.IDS & set(words[-1:]))
    return is_worded and table.is_whole(column) and not table.is_marks(column)


def _entries(table: Table, columns: list[int]) -> list[list[Number]]:
    cells = [cell for column in columns for cell in table.cells(column)] if table.source.options.field else []
    if any(map(table.is_hexadecimal, columns)) and looks_hexadecimal(cells) and not all(map(str.isdigit, cells)):
        table.source.notes.append("the entries are taken as hexadecimal")
        return [[int(cell, 16) for cell in table.cells(column)] for column in columns]
    return table.numbers(columns)
