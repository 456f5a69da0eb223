"""Point lists: any two points may be linked, at the cost of their distance."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ftb_opt.formats.points.point_sets import are_too_many, linked_points
from ftb_opt.formats.stating.node_roles import stated_role
from ftb_opt.formats.tables.own_columns import own_block
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.shared import claim_labels
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.numbers import coordinate
from ftb_opt.formats.text.words import NODE_ROLE_NAMES, mostly_marks
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.columns import Columns
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError


def axis_columns(table: Table, *axes: str) -> list[int]:
    """A column for each axis, or none if the first two are not there once each."""
    columns = table.named_by("coordinates") or table.free()
    found = [[column for column in columns if headers.axis_of(table.header[column]) == axis] for axis in axes]
    return [each[0] for each in found if each and table.sample(each[0])] if len(found[0]) == len(found[1]) == 1 else []


def read(table: Table) -> Instance:
    source, globe = table.source, axis_columns(table, "lon", "lat")
    metric = source.use("metric") or ("great-circle" if globe else "euclidean")
    stated = table.stated("coordinates")
    columns = table.claim("coordinates", globe or stated or axis_columns(table, "x", "y", "z"))
    if not columns and metric == "great-circle":
        raise InputError(
            "great-circle distances need a longitude and a latitude; name them, in that order, with --coordinates"
        )
    roles = claim_roles(table)
    named = claim_labels(table, headers.NODES)
    columns = columns or table.claim(
        "coordinates",
        table.free(lambda header: not headers.has_role(header) and not headers.ends_in(header, headers.REMARKS)),
    )
    if len(columns) not in (2, 3):
        raise InputError(
            "a point list needs columns x and y (and perhaps z), or latitude and longitude; --coordinates names others"
        )
    axes = zip(columns, table.numbers(columns), strict=True)
    points = np.array(
        [[coordinate(value, table.place(row, at)) for row, value in enumerate(axis)] for at, axis in axes]
    ).T
    source.options, source.metric = replace(source.options, metric=None), metric
    instance = linked_points(source, nodes := named.labels, points, metric, named.names)
    if named.were_numbered and not are_too_many(len(nodes)):
        graph = cast(GraphicMatroid, instance.matroid)
        graph.ground.former = GraphicMatroid._from_arrays(range(len(nodes)), graph.tails, graph.heads).ground
    fields = {field: stated_in_column(table, field, column, nodes) for field, column in roles.items()}
    return replace(instance, node_columns=Columns(Ground(nodes), (own_block(table),)), **fields)


def has_only_places_and_roles(table: Table, columns: list[int]) -> bool:
    """Whether these columns are x and y, and some that only nodes have."""
    roles = table.called([name for names in NODE_ROLE_NAMES.values() for name in names])
    axes = axis_columns(table, "x", "y", "z")
    return bool(roles and axes) and set(columns) <= {*roles, *axes}


def claim_roles(table: Table) -> dict[str, int]:
    """The columns that state a part of the question, by the field of an instance that they fill."""
    table.source.use("demand")
    columns = {"demand": table.stated("demand")}
    for field, names in NODE_ROLE_NAMES.items():
        is_marked = field in ("terminals", "sources")
        fitting = [
            at for at in table.called(names) if (mostly_marks(table.cells(at)) if is_marked else table.is_numeric(at))
        ]
        columns[field] = columns.get(field) or fitting
    return {field: table.claim(field, found[:1])[0] for field, found in columns.items() if found}


def stated_in_column(table: Table, field: str, column: int, nodes: Sequence[Any]) -> Any:
    if field in ("terminals", "sources"):
        return tuple(node for node, (mark,) in zip(nodes, table.marks([column]), strict=True) if mark) or None
    row_of = {node: row for row, node in enumerate(nodes)}
    (numbers,) = table.numbers([column], blank=0)
    values = {node: number for node, number, cell in zip(nodes, numbers, table.cells(column), strict=True) if cell}
    return stated_role(
        table.source, field, table.titles([column]), values, lambda node: table.place(row_of[node], column)
    )
