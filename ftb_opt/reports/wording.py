"""Instances, results and failures in words."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ftb_opt.formats.labels import element_text, node_text
from ftb_opt.formats.options import ROLES_NOTE
from ftb_opt.matroids import GraphicMatroid, LinearMatroid, Matroid, TransversalMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result, Status
from ftb_opt.support.arrays import without
from ftb_opt.support.text import counted, figure, printable, some

_MOST_LABELS = 12
_LIMITS = {
    "time": "the time limit hit",
    "gap": "the gap that was asked for is reached",
    "interrupt": "interrupted",
    "precision": "floating point cannot tell the cheapest sets apart; --method fpt is exact",
}


def _noun(matroid: Matroid) -> str:
    nouns = {GraphicMatroid: "link", LinearMatroid: "vector", TransversalMatroid: "worker"}
    return nouns.get(type(matroid), "element")


def _labels(matroid: Matroid, labels: Sequence[Any], separator: str = ", ") -> str:
    return some([element_text(matroid, label) for label in labels], _MOST_LABELS, separator)


def describe_instance(instance: Instance, failures: dict[str, Any]) -> str:
    matroid = instance.matroid
    size = counted(len(matroid), _noun(matroid))
    if isinstance(matroid, GraphicMatroid):
        kind = f"graph, {counted(len(matroid.nodes), 'node')}, {size}"
    elif isinstance(matroid, LinearMatroid):
        entries = f"over GF({matroid.field})" if matroid.field else "floats" if matroid.is_approximate else "exact"
        kind = f"linear ({entries}), {size} of length {matroid.vectors.shape[1]}"
    elif isinstance(matroid, TransversalMatroid):
        kind = f"transversal, {size}, {counted(len(matroid.posts), 'post')}"
        heads = sum(matroid.headcounts.values())
        kind += f" for {heads:,} people" * (heads != len(matroid.posts))
    else:
        kind = f"{type(matroid).__name__.removesuffix('Matroid').lower()}, {size}"
    parts = [
        kind,
        f"rank {matroid.rank()}",
        "unweighted" if instance.weights is None else f"weight {instance.weight_name!r}",
    ]
    parts += [f"{len(matroid.ground.positions(failures['safe']))} safe"] * bool(failures["safe"])
    parts += [counted(len(failures["scenarios"]), "scenario")] * bool(failures["scenarios"])
    roles = [note for note in instance.notes if note.startswith(ROLES_NOTE)]
    return "\n".join(map(printable, [f"{instance.name}: {', '.join(parts)}", *roles]))


def describe_failure(matroid: Matroid, elements: Sequence[Any], witness: Sequence[Any], scenario: Any) -> str:
    """What the loss of `witness` does to the set `elements`."""
    left = without(matroid.ground.positions(elements), matroid.ground.positions(witness))
    cause = (
        f"losing {_noun(matroid)}{'s' * (len(witness) > 1)} {_labels(matroid, witness)}"
        if witness
        else "with nothing lost, the set"
    )
    cause += "" if scenario is None else printable(f" (scenario {scenario!r})")
    if not isinstance(matroid, GraphicMatroid):
        return f"{cause} leaves rank {matroid.rank_at(left)} of {matroid.rank()}"
    # In each component of the graph, the largest piece that is left counts as the network.
    before, after = matroid.roots_at(np.arange(len(matroid))), matroid.roots_at(left)
    standing = np.bincount(after)[after] * len(after) - after
    best = np.zeros(len(after), dtype=np.int64)
    np.maximum.at(best, before, standing)
    cut_off = [node_text(matroid, matroid.nodes[node]) for node in np.flatnonzero(standing < best[before]).tolist()]
    return f"{cause} cuts off {counted(len(cut_off), 'node')}: {some(cut_off, _MOST_LABELS)}"


def describe_result(matroid: Matroid, result: Result) -> str:
    lines = []
    if result.status is Status.INFEASIBLE:
        failure = describe_failure(matroid, matroid.ground, result.witness or (), result.scenario)
        lines.append(f"infeasible at k = {result.k}: {failure}")
        lines.append("--best-effort finds the cheapest set that is as robust as it can be")
    elif result.cost is None:
        lines.append(f"unknown at k = {result.k}: no set was found yet")
    else:
        size = counted(len(result.elements), _noun(matroid))
        lines.append(f"{result.status} at k = {result.k}: cost {figure(result.cost)}, {size}")
    if result.limit:
        gap = "" if result.gap is None else f", gap {result.gap:.3%}"
        lines.append(f"not proven ({_LIMITS[result.limit]}): lower bound {figure(result.lower_bound)}{gap}")
    if result.elements:
        lines.append(
            f"chosen: {_labels(matroid, result.elements)}"
            + " (--json or -o gives all)" * (len(result.elements) > _MOST_LABELS)
        )
    if result.unprotected:
        lines.append(
            "cannot be protected: "
            + some([_labels(matroid, spot, " + ") for spot in result.unprotected], _MOST_LABELS, "; ")
        )
    if result.condition is not None:
        lines.append(f"condition number after the worst failure: {result.condition:.3g}")
    stats = result.stats
    method = result.method + (f" on {result.backend}" if result.backend else "")
    work = [
        f"{stats.seconds:.2f} s",
        counted(stats.cuts, "cut"),
        counted(stats.nodes, "node"),
        counted(stats.oracle_calls, "oracle call"),
    ]
    work += [f"{stats.kernel} kernel of {stats.kernel_size}"] * bool(stats.kernel)
    return "\n".join(
        [*lines, f"method: {method}" + f" ({result.reason})" * bool(result.reason), f"work: {', '.join(work)}"]
    )
