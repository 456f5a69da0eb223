"""Constraints that differ only in their terminals and their k, as one in which each node has a k of its own."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ftb_opt.api.own_models.placed import Placed
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.problem.outages import GROUP, NODE
from ftb_opt.support.arrays import Mask


def as_one_where_nested(placed: Sequence[Placed], keys: Sequence[Any]) -> list[Placed]:
    """Each node's k is then the highest of any constraint that keeps it, and one search serves them all.

    That asks for the same if the terminals of each higher k are among those of each lower one. `keys` tell the
    variables apart.
    """
    alike: dict[Any, list[Placed]] = {}
    for each in placed:
        could_join = _kept(each.posed) is not None
        alike.setdefault(_all_else(each, keys) if could_join else each, []).append(each)
    return [each for group in alike.values() for each in (_as_one(group) if len(group) > 1 else group)]


def _kept(posed: Posed) -> Mask | None:
    """The nodes that must all stay connected, if that is the job."""
    job, words = posed.whole.job, posed.words
    if not (words.has_routes and posed.whole.keeps_full_rank) or job.source_nodes() is not None or job.own_ks():
        return None
    if (components := job.components()) is not None:
        return components == 0 if components.max() == 0 else None
    is_connected = job.needs_basis and posed.whole.rank == len(words.nodes) - 1
    return np.ones(len(words.nodes), dtype=bool) if is_connected else None


def _all_else(constraint: Placed, keys: Sequence[Any]) -> Any:
    posed = constraint.posed
    arrays = constraint.elements, posed.whole.safe, posed.installed, posed.required, posed.forbidden
    sets = *map(tuple, posed.whole.risks.lost.lists()), *(outage.lost.tobytes() for outage in posed.whole.scenarios)
    variables = tuple(keys[at] for at in constraint.span.tolist())
    return (
        id(posed.matroid),
        variables,
        len(posed.groups),
        tuple(posed.nodes),
        posed.whole.risks.most,
        sets,
        *(each.tobytes() for each in arrays),
    )


def _as_one(group: list[Placed]) -> list[Placed]:
    kept = {each: np.asarray(_kept(each.posed)) for each in group}
    lowest, *higher = order = sorted(group, key=lambda each: (each.posed.k, -kept[each].sum()))
    if any((kept[inner] & ~kept[outer]).any() for outer, inner in zip(order, higher, strict=False)):
        return group
    posed, labels = lowest.posed, lowest.posed.ground.labels
    ks = {posed.words.nodes[node]: each.posed.k for each in order for node in np.flatnonzero(kept[each]).tolist()}
    graded = pose(
        posed.matroid,
        0,
        {
            "terminals": list(ks),
            "survive": ks,
            "safe": labels(np.flatnonzero(posed.whole.safe)),
            "installed": labels(posed.installed),
            "required": labels(posed.required),
            "forbidden": labels(posed.forbidden),
            "groups": [labels(posed.whole.risks.lost[at]) for at in range(len(posed.groups))],
            "scenarios": [labels(outage.lost) for outage in posed.whole.scenarios],
            "node_failures": [label for label, _ in posed.nodes],
            "max_failed_groups": posed.whole.risks.most[GROUP] if posed.groups else None,
            "max_failed_nodes": posed.whole.risks.most[NODE] if posed.nodes else None,
        },
    )
    return [Placed(graded, lowest.elements, None, lowest.span)]
