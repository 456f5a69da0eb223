"""An audit as a table, a workbook or a map."""

import os
from typing import Any

from ftb_opt.api.auditing import Audit
from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.formats.stored.atomic import write_atomically
from ftb_opt.formats.stored.result_geojson import network_geojson
from ftb_opt.formats.stored.result_tables import ends_and_weights, plain_cell, with_own_columns
from ftb_opt.formats.stored.result_workbook import workbook
from ftb_opt.formats.text.source import naming
from ftb_opt.formats.writing import check_result_output, table_csv
from ftb_opt.problem.element_tables import Table
from ftb_opt.problem.instance import Instance, listed_around, weights_of
from ftb_opt.structures import presenter_of
from ftb_opt.support.errors import InputError
from ftb_opt.support.frames import by_column
from ftb_opt.support.text import exact_label_text

SUFFIXES = (".csv", ".xlsx", ".geojson")
VERSION = 1


def write_audit(found: Audit, path: str | os.PathLike[str], instance: Any) -> None:
    """Write an audit, atomically: its weak spots as .csv, its links and nodes as .geojson, or both as .xlsx.

    Each element has the worst of the weak spots that take it, and its own columns from the `instance`.
    """
    if not isinstance(found, Audit):
        raise InputError(f"expected an Audit, not {type(found).__name__}")
    listed = listed_around(instance, found.elements)
    suffix = check_result_output(path, listed, SUFFIXES)
    if suffix == ".csv":
        data = table_csv(found._table(listed)).encode()
    elif suffix == ".xlsx":
        spots = {str(name): list(map(plain_cell, cells)) for name, cells in found._table(listed).items()}
        about = _summary(found) | {"format": "ftb-opt/audit-workbook", "version": VERSION}
        margins = {"Margins": by_column([margin.record for margin in found.margins])} if found.margins else {}
        with naming(path):
            data = workbook({"Weak spots": spots, "Elements": _elements(found, listed), **margins}, about)
    else:
        worst = _worst(found, "failed_nodes")
        nodes = _weakness([worst.get(node) for node in presenter_of(listed.matroid).nodes]) if worst else {}
        about = {"format": "ftb-opt/audit-geojson", "version": VERSION, "summary": _summary(found)}
        data = network_geojson(listed, found.elements, _elements(found, listed), nodes, about)
    write_atomically(path, data)


def _summary(found: Audit) -> dict[str, Any]:
    summary = {
        "finding": f"the set {found.headline}",
        "note": "; ".join(found._caveats) or None,
        "k": found.k,
        "upper_bound": found.upper_bound,
        "elements": len(found.elements),
        "weak_spots": len(found.weak_spots),
        "unprotected": len(found.unprotected) if found.best_effort else None,
    }
    return {name: value for name, value in summary.items() if value is not None}


def _worst(found: Audit, field: str) -> dict[Any, WeakSpot]:
    """For each element or node, the smallest and worst spot. An element's own goes before one that a node causes."""

    def order(spot: WeakSpot) -> tuple[Any, ...]:
        return spot.size, bool(spot.failed_nodes), -(spot.demand or 0), -spot.extent

    spots = sorted([*found.weak_spots, *found.unprotected], key=order, reverse=True)
    return {label: spot for spot in spots for label in getattr(spot, field)}


def _weakness(spots: list[WeakSpot | None]) -> Table:
    table: Table = {"weak": [spot is not None for spot in spots]}
    for name, field in (("failure_size", "size"), ("extent", "extent"), ("demand_lost", "demand")):
        table[name] = [plain_cell(getattr(spot, field, None)) for spot in spots]
    return table | {"failure": [spot and spot.description for spot in spots]}


def _elements(found: Audit, instance: Instance) -> Table:
    labels, worst = list(found.elements), _worst(found, "witness")
    weights = None if instance.weights is None else weights_of(instance)
    ours: Table = {"element": list(map(exact_label_text, labels)), **ends_and_weights(instance, labels, weights)}
    return with_own_columns(ours | _weakness(list(map(worst.get, labels))), instance, labels)
