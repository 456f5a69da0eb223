"""Two columns whose cells look like the ends of links, whatever their headers say."""

import itertools
import re

from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.table import Table

_MOST_COLUMNS, _SAMPLE_ROWS, _TELLING_ROWS = 30, 5000, 8


def unnamed_ends(table: Table, coordinates: list[int], label: int | None) -> list[int] | None:
    """The likeliest pair, in a table that would otherwise be taken as vectors with these `coordinates`."""
    is_one_series = all(is_in_a_series(table, at) for at in coordinates[:_MOST_COLUMNS])
    columns = [at for at in table.free()[:_MOST_COLUMNS] if _could_hold_nodes(table, at, is_one_series)]
    cells = {at: [row[at] for _, row in table.rows[:_SAMPLE_ROWS]] for at in columns}
    shares = {
        (first, second): _share_of_nodes(cells[first], cells[second], len(coordinates) > 3 and first in coordinates)
        for first, second in itertools.combinations(columns, 2)
    }
    values = {at: set(cells[at]) for at in columns}
    ranked = sorted(filter(shares.__getitem__, shares), key=shares.__getitem__, reverse=True)
    best = next((pair for pair in ranked if not _could_be_chance(table, pair, values)), None)
    if best and shares[best] >= 0.5:
        return list(best)
    # Vectors of length 1 ask nothing but k + 1 rows, so there any two columns of names are the likelier reading.
    names = [at for at in columns if at not in coordinates and not headers.ends_in(table.header[at], headers.REMARKS)]
    others = [at for at in names if at != label]
    if len(coordinates) == 1 and len(names) > 1 and not table.called(["id"]):
        return list(best) if best else (others if len(others) > 1 else names)[:2]
    return None


def _could_hold_nodes(table: Table, column: int, is_one_series: bool) -> bool:
    header = table.header[column]
    if not all(table.cells(column)) or table.is_marks(column):
        return False
    if not table.is_numeric(column):
        return True
    is_a_letter = len(header.rstrip("0123456789")) == 1 and not (header in "ij" and "k" not in table.header)
    is_a_coordinate = is_a_letter or is_one_series or bool(headers.axis_of(header))
    is_an_amount = headers.is_cost(header) or headers.is_length(header)
    numbers_rows = set(headers.words(header)) <= headers.IDS | headers.NAMES
    return table.is_whole(column) and not (is_a_coordinate or is_an_amount or numbers_rows)


def _could_be_chance(table: Table, pair: tuple[int, int], values: dict[int, set[str]]) -> bool:
    """Whether two columns of numbers, under headers that say nothing of nodes, could share them as coordinates do."""
    if not all(map(table.is_numeric, pair)):
        return False
    if any(headers.NODES.intersection(headers.words(table.header[at])) for at in pair):
        return False
    texts = values[pair[0]] | values[pair[1]]
    numbers = [float(text) for text in texts if re.fullmatch(r"[0-9]+(\.0)?", text)] or [0]
    are_scattered = 2 * len(texts) <= max(numbers) - min(numbers) and len(table.rows) < 2 * len(texts)
    has_a_third = any(at not in pair and 4 * len(texts & others) >= 3 * len(others) for at, others in values.items())
    are_few_vectors = len(table.rows) < _TELLING_ROWS and bool(table.called(["id"]) or "0" in texts)
    return are_scattered or has_a_third or are_few_vectors


def is_in_a_series(table: Table, column: int) -> bool:
    """Whether its header is one such as d2, beside a d1."""
    stem = table.header[column].rstrip("0123456789")
    numbered = (name for name in table.header if name != stem and name.rstrip("0123456789") == stem)
    return table.header[column] != stem and len(list(itertools.islice(numbered, 2))) == 2


def _share_of_nodes(tails: list[str], heads: list[str], is_strict: bool) -> float:
    """How much of one column's names the other has too; 0 if many rows would be loops, or repeat a link.

    Among many coordinates, some overlap by chance, as months do with days. It `is_strict` there, and asks that of both.
    """
    first, second, links = set(tails), set(heads), list(zip(tails, heads, strict=True))
    loops = sum(tail == head for tail, head in links)
    if len(first | second) < 3 or 20 * loops > len(links) or 2 * len(set(links)) < len(links):
        return 0
    return len(first & second) / (max if is_strict else min)(len(first), len(second))
