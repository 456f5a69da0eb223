"""The weak spots of an audit as a table."""

from collections.abc import Sequence
from typing import Any

from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.formats.text.words import plain_name
from ftb_opt.problem.element_tables import Table, beside
from ftb_opt.problem.instance import Instance, own_columns_of
from ftb_opt.problem.words.accounts import MOST_LOST
from ftb_opt.structures import presenter_of
from ftb_opt.support.text import label_text, some


def spot_table(spots: Sequence[WeakSpot], unprotected: Sequence[WeakSpot] | None, instance: Instance | None) -> Table:
    """Only best effort has spots that are `unprotected`. A spot of one element also has that element's own columns."""
    listed = [*spots, *(unprotected or ())]
    name = presenter_of(instance.matroid).element if instance else label_text
    table: Table = {
        "size": [spot.size for spot in listed],
        "elements": ["; ".join(map(name, spot.witness)) for spot in listed],
        "extent": [spot.extent for spot in listed],
    }
    if any(spot.demand is not None for spot in listed):
        table["demand"] = [spot.demand for spot in listed]
    table |= {"lost": list(map(_lost, listed)), "description": [spot.description for spot in listed]}
    if unprotected is not None:
        table["can_be_protected"] = [True] * len(spots) + [False] * len(unprotected)
    return table | (beside(table, _own_cells(listed, instance), plain_name) if instance else {})


def _lost(spot: WeakSpot) -> str:
    count = max(spot.extent, MOST_LOST) if len(spot.lost) == MOST_LOST else len(spot.lost)
    return some(list(map(label_text, spot.lost)), MOST_LOST, "; ", count)


def _own_cells(spots: list[WeakSpot], instance: Instance) -> Table:
    ground = instance.matroid.ground
    alone = {at: spot.witness[0] for at, spot in enumerate(spots) if len(spot.witness) == 1}
    positions = ground.positions_in_order(alone.values(), "the audit")
    own: dict[Any, Any] = own_columns_of(instance).at(ground, positions) if alone else {}
    by_spot = {name: dict(zip(alone, cells, strict=True)) for name, cells in own.items()}
    return {name: list(map(cells.get, range(len(spots)))) for name, cells in by_spot.items()}
