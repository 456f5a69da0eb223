"""The tables in a JSON file of pandapower, as it has written them since version 2."""

from typing import Any

from ftb_opt.formats.text.json_values import expect, parse_json
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.support.errors import InputError

Rows = dict[Any, dict[str, Any]]
"""By index."""


def unwrapped(value: Any, place: str) -> Any:
    """An object is stored under "_object", often as JSON text. The class beside it is never loaded."""
    if isinstance(value, dict) and "_object" in value:
        value = value["_object"]
        try:
            return parse_json(value) if isinstance(value, str) and value.lstrip()[:1] in "{[" else value
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return value


def rows_of(net: dict[str, Any], name: str) -> Rows:
    place = f"the table {name!r}"
    table = expect(unwrapped(net.get(name) or {}, place), dict, place)
    if "features" in table:  # A table of geopandas.
        features = [expect(each, dict, f"a row of {place}") for each in expect(table["features"], list, place)]
        return {
            _index(each.get("id"), place): expect(each.get("properties") or {}, dict, place)
            | {"geo": each.get("geometry")}
            for each in features
        }
    if {"columns", "index", "data"} <= set(table):
        columns, indices, data = (
            expect(table[key], list, f"{key!r} of {place}") for key in ("columns", "index", "data")
        )
        return _split_rows(columns, indices, data, place)
    rows: Rows = {}
    for column, cells in table.items():
        for index, value in expect(cells, dict, f"the column {column!r} of {place}").items():
            rows.setdefault(_index(index, place), {})[column] = value
    return rows


def _split_rows(columns: list[Any], indices: list[Any], data: list[Any], place: str) -> Rows:
    within_limit(len(columns) * len(data), "entries")
    if len(indices) != len(data):
        raise InputError(f"{place} has {len(data):,} rows, but its index has {len(indices):,}")
    names, rows = list(map(str, columns)), Rows()
    for index, cells in zip(indices, data, strict=True):
        if not isinstance(cells, list) or len(cells) != len(columns):
            raise InputError(f"row {index!r} of {place} must be a list of {len(columns)} values")
        if (index := _index(index, place)) in rows:
            raise InputError(f"{place} has the index {index!r} twice")
        rows[index] = dict(zip(names, cells, strict=True))
    return rows


def _index(value: Any, place: str) -> Any:
    if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 19:
        return int(value)
    if isinstance(value, list | dict | None):
        raise InputError(f"{place} has the index {value!r}, which is no number")
    return value
