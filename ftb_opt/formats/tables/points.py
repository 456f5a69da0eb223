"""Point lists: any two points may be linked, at the cost of their distance."""

from dataclasses import replace

import numpy as np

from ftb_opt.errors import InputError
from ftb_opt.formats.geometry import all_pairs, distances
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.network import graph_instance
from ftb_opt.formats.numbers import coordinate
from ftb_opt.formats.tables.table import Table


def globe_columns(table: Table) -> list[int]:
    longitude, latitude = table.find(("longitude", "lon", "lng", "long")), table.find(("latitude", "lat"))
    return longitude + latitude if len(longitude) == len(latitude) == 1 else []


def plane_columns(table: Table) -> list[int] | None:
    return table.find(("x", "y", "z")) if table.find(("x",)) and table.find(("y",)) else None


def read(table: Table) -> Instance:
    source = table.source
    metric = source.options.metric or ("great-circle" if globe_columns(table) else "euclidean")
    columns = globe_columns(table) or plane_columns(table)
    if not columns and metric == "great-circle":
        raise InputError("great-circle distances need columns called latitude and longitude")
    if len(columns := columns or table.data_columns()) not in (2, 3):
        raise InputError("a point list needs columns x and y (and perhaps z), or latitude and longitude")
    rows = table.numbers(columns)
    points = np.array(
        [[coordinate(value, table.place(row, columns[0])) for value in values] for row, values in enumerate(rows)]
    )
    nodes, (tails, heads) = table.labels(), all_pairs(len(points))
    source.notes.append(
        f"any two points may be linked, at their {metric} distance" + " in km" * (metric != "euclidean")
    )
    source.options = replace(source.options, metric=None)
    coordinates = {node: (x, y) for node, (x, y) in zip(nodes, points[:, :2].tolist(), strict=True)}
    return graph_instance(
        source, nodes, tails, heads, {"distance": distances(points, tails, heads, metric)}, coordinates
    )
