"""The workers of a table, who may each have several rows, and the instance that they make with their posts."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ftb_opt.formats.stating.assemble import assemble
from ftb_opt.formats.tables.own_columns import own_block
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.shared import (
    WORKER_NAMES,
    Labels,
    claim_attributes,
    claim_labels,
    claim_names,
    question_columns,
)
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.words import makes_devices
from ftb_opt.matroids.rota import Rota, ShiftTeam
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError

Offer = tuple[int, Any]
"""A row, and a post that its worker can fill."""


class Workers(NamedTuple):
    """The `labels` and the `attributes` are by row."""

    table: Table
    labels: Labels
    attributes: dict[str, Sequence[Any]]

    @classmethod
    def in_one_row(cls, table: Table) -> "Workers":
        return cls(table, claim_labels(table, headers.WORKERS, "worker"), claim_attributes(table, "staff"))

    @classmethod
    def in_several_rows(cls, table: Table, column: int) -> "Workers":
        workers = table.names(column)
        labels = Labels(workers, claim_names(table, workers, headers.WORKERS), were_numbered=False)
        return cls(table, labels, claim_attributes(table, "staff", _about_posts(table, workers)))

    def instance(self, offers: Iterable[Offer], headcounts: dict[Any, int], has_shifts: bool) -> Instance:
        table, workers = self.table, self.labels.labels
        held: dict[Any, list[Any]] = {worker: [] for worker in workers}
        for row, post in offers:
            held[workers[row]].append(post)
        team = ShiftTeam(held, headcounts) if has_shifts else TransversalMatroid(held, headcounts=headcounts)
        own, attributes = own_block(table), self.attributes
        if len(held) < len(workers):
            own = own.merged(lambda: _rows_of_each(workers), len(held))
            attributes = {
                name: list(one_each(table, enumerate(workers), name, values).values())
                for name, values in attributes.items()
            }
        team.ground.attributes = attributes
        self.labels.attach(table, team.ground)
        matroid = Rota(team) if isinstance(team, ShiftTeam) and table.source.options.all_shifts else team
        return assemble(table.source, matroid, own=own)


def worker_column(table: Table, is_post: Callable[[int], bool] = lambda column: False) -> list[int]:
    """An id goes before a name that two workers share. A title such as Nurse may also be that of a post."""
    worded = table.free(lambda header: headers.is_about(header, headers.WORKERS))
    ids = [column for column in worded if headers.is_id(table.header[column], headers.WORKERS)]
    worded = [column for column in worded if not is_post(column)]
    whole = table.called((*WORKER_NAMES, "element"))
    if whole and ids and len(set(table.cells(ids[0]))) > len(set(table.cells(whole[0]))):
        whole = []
    return (table.named_by("worker") or whole or ids or worded or table.named_by("label") or table.called(["name"]))[:1]


def _rows_of_each(workers: Sequence[Any]) -> list[list[int]]:
    rows: dict[Any, list[int]] = {}
    for row, worker in enumerate(workers):
        rows.setdefault(worker, []).append(row)
    return list(rows.values())


def _about_posts(table: Table, workers: list[str]) -> list[int]:
    """The columns that would state something of a worker elsewhere, but here do so of the post or of the pair.

    What the others state in one of a worker's rows is filled into the blank ones.
    """
    found = []
    for column, role in question_columns(table, "staff").items():
        cells = table.cells(column)
        own = {worker: cell for worker, cell in zip(workers, cells, strict=True) if cell}
        differs = any(
            cell != own.get(worker, "") and (cell or role == "forbidden")
            for worker, cell in zip(workers, cells, strict=True)
        )
        is_headcount = role == "required" and table.is_numeric(column)
        is_one_each = role == "devices" and not makes_devices(list(own.values()))
        if is_headcount or is_one_each or (differs and role not in ("installed", "required")):
            found.append(column)
        else:
            for worker, (_, row) in zip(workers, table.rows, strict=True):
                row[column] = row[column] or own.get(worker, "")
    return found


def one_each(table: Table, keys: Iterable[tuple[int, Any]], name: str, values: Sequence[Any]) -> dict[Any, Any]:
    """The value of each key, which must be the same in all its rows."""
    first_row: dict[Any, int] = {}
    for row, key in keys:
        if values[row] != values[first := first_row.setdefault(key, row)]:
            raise InputError(
                f"line {table.rows[row][0]}: {key!r} has {name} {values[row]!r} here, "
                f"but {values[first]!r} on line {table.rows[first][0]}"
            )
    return {key: values[row] for key, row in first_row.items()}
