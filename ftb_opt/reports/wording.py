"""Instances, results and failures in words."""

from collections.abc import Sequence
from typing import Any

from ftb_opt.api.sweeping import Sweep
from ftb_opt.formats.options import ROLES_NOTE
from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result, Status
from ftb_opt.structures import presenter_of
from ftb_opt.support.text import MOST_LABELS, counted, figure, printable, some

_LIMITS = {
    "time": "the time limit hit",
    "gap": "the gap that was asked for is reached",
    "interrupt": "interrupted",
    "precision": "floating point cannot tell the cheapest sets apart; --method fpt is exact",
}


def _labels(matroid: Matroid, labels: Sequence[Any], separator: str = ", ") -> str:
    return some(list(map(presenter_of(matroid).element, labels)), MOST_LABELS, separator)


def describe_instance(instance: Instance) -> str:
    matroid = instance.matroid
    parts = [
        presenter_of(matroid).summary(),
        f"rank {matroid.rank()}",
        "unweighted" if instance.weights is None else f"weight {instance.weight_name!r}",
    ]
    for name in ("installed", "required", "forbidden", "safe"):
        parts += [f"{len(matroid.ground.positions(labels)):,} {name}" for labels in [getattr(instance, name)] if labels]
    for noun in ("scenario", "group", "terminal", "target"):
        parts += [counted(len(stated), noun) for stated in [getattr(instance, f"{noun}s")] if stated]
    if nodes := instance.node_failures:
        parts.append(f"{'any node' if nodes is True else counted(len(nodes), 'node')} can fail")
    roles = [note for note in instance.notes if note.startswith(ROLES_NOTE)]
    return "\n".join(map(printable, [f"{instance.name}: {', '.join(parts)}", *roles]))


def _purchase(matroid: Matroid, result: Result) -> list[str]:
    if not (added := result.added):
        return []
    hint = " (--json or -o gives all)" * (len(added) > MOST_LABELS)
    return [f"{'add' if result.installed else 'chosen'}: {_labels(matroid, added)}{hint}"]


def _unprotected(matroid: Matroid, result: Result) -> list[str]:
    if not result.unprotected:
        return []
    spots = result.description or some(
        [_labels(matroid, spot, " + ") for spot in result.unprotected], MOST_LABELS, "; "
    )
    return [f"cannot be protected: {spots}"]


def describe_budget(matroid: Matroid, sweep: Sweep, budget: Any) -> str:
    """What it buys, and whether more is ruled out."""
    best, last, subject = sweep.affordable, sweep.beyond, f"a budget of {figure(budget)}"
    if best:
        reach = "any number of failures" if sweep.is_final else counted(best.k, "failure")
        lines = [
            f"{subject} buys protection against {reach}, at a cost of {figure(best.cost)}",
            *_purchase(matroid, best),
        ]
        if best.unprotected:
            lines[0] += ", but only at best effort"
            lines += _unprotected(matroid, best)
    else:
        lines = [f"{subject} buys no set{'' if last and not last.limit else ' that was found'}, even for k = 0"]
    if last and last.cost is not None:
        bound = f", and may be as low as {figure(last.lower_bound)}" * bool(last.limit)
        lines.append(f"k = {last.k} costs {figure(last.cost)}{bound}")
    return "\n".join(lines)


def describe_result(matroid: Matroid, result: Result) -> str:
    lines = []
    if result.status is Status.INFEASIBLE:
        lines.append(f"infeasible at k = {result.k}: {result.description}")
        lines.append("--best-effort finds the cheapest set that is as robust as it can be")
    elif result.cost is None:
        lines.append(f"unknown at k = {result.k}: no set was found yet")
    else:
        size, kept = counted(len(result.added), presenter_of(matroid).noun), len(result.installed)
        size += f" added to the {kept:,} installed" * bool(kept)
        lines.append(f"{result.status} at k = {result.k}: cost {figure(result.cost)}, {size}")
    if result.limit:
        gap = "" if result.gap is None else f", gap {result.gap:.3%}"
        lines.append(f"not proven ({_LIMITS[result.limit]}): lower bound {figure(result.lower_bound)}{gap}")
    lines += _purchase(matroid, result)
    lines += _unprotected(matroid, result)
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
