"""Instances, results and failures in words."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ftb_opt.formats.options import ROLES_NOTE
from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.question import OPTIONS, Shape, Topic, limit_words
from ftb_opt.problem.result import Result, Status, headline
from ftb_opt.problem.words.accounts import Roster, with_shortfall
from ftb_opt.structures import presenter_of
from ftb_opt.support.text import MOST_LABELS, amount, counted, printable, quoted, some, table

if TYPE_CHECKING:
    from ftb_opt.api.auditing import Audit
    from ftb_opt.api.hardening.answers import HardeningCurve
    from ftb_opt.api.pipeline.auditor import WeakSpot
    from ftb_opt.api.sweeping import Sweep

_LIMITS = {
    "time": "the time limit hit",
    "gap": "the gap that was asked for is reached",
    "interrupt": "interrupted",
    "precision": "floating point cannot tell the cheapest sets apart; --method fpt is exact",
    "size": "the search has stalled, and a proof would need more links than can be listed",
}
_PROVERS = {
    "witness": "a failure that breaks even the set of all that may be bought",
    "bound": "a bound that needed no search",
    "polynomial": "a polynomial algorithm",
    "brute": "a test of every cheaper set",
    "fpt": "the FPT method",
    "root": "the root of the MIP, with no back end",
    "diagram": "a search of all plans in a decision diagram",
    "native": "back end native, our own tree",
}


def prover(proved_by: str) -> str:
    return _PROVERS.get(proved_by, f"back end {proved_by}")


def stopped_by(limit: str) -> str:
    return _LIMITS[limit]


def _labels(matroid: Matroid, labels: Sequence[Any], separator: str = ", ") -> str:
    return some(list(map(presenter_of(matroid).element, labels[:MOST_LABELS])), MOST_LABELS, separator, len(labels))


def describe_instance(instance: Instance) -> str:
    matroid = instance.matroid
    words, rank = presenter_of(matroid), matroid.rank()
    weighted = f"weight {quoted([instance.weight_name])}" if instance.weight_name else "weighted"
    parts = [words.summary(), f"rank {rank}", "unweighted" if instance.weights is None else weighted]
    for topic in Topic:
        for name, option in OPTIONS.items():
            if (
                option.topic is not topic
                or option.shape is Shape.COUNT
                or not (stated := getattr(instance, name, None))
            ):
                continue
            if option.shape is Shape.ELEMENTS:
                parts.append(f"{len(matroid.ground.positions(stated)):,} {name}")
            elif option.shape is Shape.NODE_KS:
                parts.append(f"{counted(len(stated), 'node')} with {'its' if len(stated) == 1 else 'their'} own k")
            elif option.shape is Shape.NODE_AMOUNTS:
                drawn = [value for value in stated.values() if value]
                parts.append(f"a demand of {amount(sum(drawn))} at {counted(len(drawn), 'node')}")
            elif option.shape is Shape.SETS or topic is Topic.KEPT:
                parts.append(counted(len(stated), name.removesuffix("s")))
    if nodes := instance.node_failures:
        spared = f" but {len(instance.safe_nodes):,} safe" * bool(instance.safe_nodes)
        parts.append(f"{f'any node{spared}' if nodes is True else counted(len(nodes), 'node')} can fail")
    parts += limit_words(vars(instance))
    roles = [note for note in instance.notes if note.startswith(ROLES_NOTE)]
    return "\n".join(map(printable, [f"{instance.name}: {', '.join(parts)}".removeprefix(": "), *roles]))


def _purchase(matroid: Matroid, result: Result) -> list[str]:
    added = result.added
    hint = " (--json or -o gives all)" * (len(added) > MOST_LABELS)
    lines = [f"{'add' if result.installed else 'chosen'}: {_labels(matroid, added)}{hint}"] * bool(added)
    for roster in rosters(matroid, result):
        lines += [f"{roster.title}:", *(f"  {subject}: {words}" for subject, words in roster.rows)]
        lines += [f"  and {roster.more:,} more (an .xlsx result has all)"] * bool(roster.more)
    return lines


def rosters(matroid: Matroid, result: Result) -> list[Roster]:
    words = presenter_of(matroid)
    if not words.has_roster:
        return []
    return words.roster(matroid.ground.positions(result.elements), result.assignment, MOST_LABELS)


def unprotected(matroid: Matroid, result: Result) -> list[str]:
    spots = result.unprotected
    if not spots:
        return []
    first = [_labels(matroid, spot, " + ") for spot in spots[:MOST_LABELS]]
    lines = [f"cannot be protected: {result.description or some(first, MOST_LABELS, '; ', len(spots))}"]
    if result.k > 1:
        lines.append("these are all single failures and scenarios, the worst first, and then some larger failures")
    return lines


def cost_of(result: Result) -> str:
    return f"{'objective' if result.is_of_a_model else 'cost'} {amount(result.cost, result.unit)}"


def describe_budget(instance: Instance, sweep: "Sweep", budget: Any, best_effort: bool) -> str:
    """What it buys, and whether more is ruled out."""
    matroid, unit = instance.matroid, instance.unit
    best, last, subject = sweep.affordable, sweep.beyond, f"a budget of {amount(budget, unit)}"
    if best:
        protection = f"protection against {counted(best.k, 'failure')}"
        if sweep.is_final:
            most = "all the protection that can be had"
            protection = most if best_effort else "protection against any number of failures"
        bought = f"{subject} buys {protection}, at a cost of {amount(best.cost, unit)}"
        if best.unprotected:
            bought += f", but only at best effort, and judged at k = {best.k}"
        lines = [headline(best, bought), *_purchase(matroid, best), *unprotected(matroid, best)]
    else:
        lines = [f"{subject} buys no set{'' if last and not last.limit else ' that was found'}, even for k = 0"]
    if last and last.cost is not None:
        bound = f", and may be as low as {amount(last.lower_bound, unit, is_bound=True)}" * bool(last.limit)
        lines.append(f"k = {last.k} costs {amount(last.cost, unit)}{bound}")
    return "\n".join(lines)


def describe_curve(instance: Instance, curve: "HardeningCurve") -> str:
    """For several budgets a table, and for one its plan."""
    if len(curve) > 1:
        return f"{curve}\n--json gives the links of each plan"
    (plan,) = curve
    lines = [str(plan)]
    if plan.added:
        lines.append(
            f"add: {_labels(instance.matroid, plan.added)}" + " (--json gives all)" * (len(plan.added) > MOST_LABELS)
        )
    if plan.proved_by:
        lines.append(f"proved by: {prover(plan.proved_by)}")
    return "\n".join(lines)


def outcome(instance: Instance, result: Result) -> list[str]:
    """The status, the cost, and what is not proven."""
    if result.status is Status.INFEASIBLE:
        cause = f": {result.description}" if result.description else ""
        return [headline(result, f"infeasible at k = {result.k}{cause}")]
    if result.cost is None:
        lines = [f"unknown at k = {result.k}: no set was found yet"]
    else:
        size, kept = counted(len(result.added), presenter_of(instance.matroid).noun), len(result.installed)
        size += f" added to the {kept:,} installed" * bool(kept)
        lines = [f"{result.status} at k = {result.k}: {cost_of(result)}, {size}"]
    lines[0] = headline(result, lines[0])
    if result.limit:
        gap = "" if result.gap is None else f", gap {result.gap:.3%}"
        bound = amount(result.lower_bound, result.unit, is_bound=True)
        lines.append(f"not proven ({_LIMITS[result.limit]})" + f": lower bound {bound}{gap}" * (bound != "-"))
    return lines


def work_done(result: Result) -> list[str]:
    stats = result.stats
    counts = {"cut": stats.cuts, "node": stats.nodes, "oracle call": stats.oracle_calls}
    work = [f"{stats.seconds:.2f} s", *(counted(count, noun) for noun, count in counts.items())]
    work += [f"{stats.kernel} kernel of {stats.kernel_size}"] * bool(stats.kernel)
    lines = [f"method: {result.method}" + f" ({result.reason})" * bool(result.reason)]
    if result.proved_by:
        lines.append(f"proved by: {prover(result.proved_by)}")
    lines += [f"fallback: {printable(sentence)}" for sentence in result.fallbacks]
    return [*lines, f"work: {', '.join(work)}"]


def describe_result(instance: Instance, result: Result) -> str:
    lines = outcome(instance, result)
    if result.status is Status.INFEASIBLE:
        lines.append("--best-effort finds the cheapest set that is as robust as it can be")
    lines += _purchase(instance.matroid, result)
    lines += unprotected(instance.matroid, result)
    if result.worst_detour:
        lines.append(f"worst detour: {result.worst_detour.description}")
    if result.condition is not None:
        lines.append(f"condition number after the worst failure: {result.condition:.3g}")
    return "\n".join([*lines, *work_done(result)])


def audit_outcome(instance: Instance, found: "Audit") -> list[str]:
    """What the set survives, and how much of what breaks it is listed."""
    size, installed = counted(len(found.elements), presenter_of(instance.matroid).noun), len(found.installed)
    share = " (all installed)" if installed == len(found.elements) else f" ({installed:,} installed)"
    subject = f"the set of {size}{share if installed else ''}"
    lines = [f"{subject}: not decided" if found.headline == "not decided" else f"{subject} {found.headline}"]
    if found.limit:
        may_be_more = ", so there may be more weak spots" if found.critical else ""
        lines.append(f"not finished ({_LIMITS[found.limit]}){may_be_more}")
    elif not found.is_complete:
        lines.append("there are more weak spots than are listed, and they may be worse; --most raises the limit")
    if found.best_effort:
        lines.append("at best effort, a failure does not count if buying everything would lose as much")
    return lines


def describe_audit(instance: Instance, found: "Audit", shown: int) -> str:
    spots, lines = found.weak_spots, audit_outcome(instance, found)
    if found.critical == ((),) and len(spots) == 1 and not found.unprotected:
        return "\n".join([*lines, spots[0].description])
    if found.margins:
        lines.append(table([margin.record for margin in found.margins]))
    lines += _spot_list(counted(len(spots), "weak spot"), spots, shown)
    failures = counted(len(found.unprotected), "failure")
    lines += _spot_list(f"{failures} that cannot be protected", found.unprotected, shown)
    return "\n".join(lines)


def _spot_list(title: str, spots: Sequence["WeakSpot"], shown: int) -> list[str]:
    if not spots:
        return []
    lines = [f"{title}, the smallest and worst first:" if len(spots) > 1 else f"{title}:"]
    lines += [f"  {spot.description}" for spot in spots[:shown]]
    if len(spots) > shown:
        lines.append(f"  and {len(spots) - shown:,} more (--show, --json or -o gives them)")
    return lines


def describe_yes(size: int, k: int, best_effort: bool, shortfall: str | None) -> str:
    """For a set that passes `verify`."""
    subject = f"the set of {counted(size, 'element')}"
    if best_effort:
        answer = f"yes, at best effort: at k = {k}, {subject} loses no more than buying everything would"
        return with_shortfall(answer, shortfall)
    return with_shortfall(f"yes: {subject} is fault-tolerant at k = {k}", shortfall)
