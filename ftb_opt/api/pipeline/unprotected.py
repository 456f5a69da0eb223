"""Under best effort, the failures that break even the set of all that may be bought."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.api.pipeline.losses import SetLosses
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.problem.oracle.critical import MinimalFailures
from ftb_opt.problem.oracle.failures import failures, scenario_failures
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import FULL_RANK
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Ints, join, mask_of
from ftb_opt.support.text import MOST_LABELS, some

_MOST_LARGER = 1000  # Of those with risks, terminals, targets or devices, which can be far more than the elements.

_Ranked = list[tuple[Sequence[float], Failure]]


def unprotected_failures(posed: Posed, selection: Ints) -> list[Failure]:
    """Those that break a best-effort set, which loses just what all elements do.

    Every single failure and scenario comes first, the worst first, and then larger failures, the smallest first.
    """
    strict, loss = replace(posed.problem, protection=FULL_RANK), SetLosses(posed, selection)
    singles = _single_failures(strict, selection, loss)
    scenarios = scenario_failures(strict, selection)
    larger = _larger_failures(strict, selection, [failure for _, failure in singles])
    spots = _worst_first(singles + _with_severities(scenarios, loss))
    return spots + sorted(_worst_first(_with_severities(larger, loss)), key=lambda failure: failure.size)


def unprotected_fields(posed: Posed, selection: Ints) -> dict[str, Any]:
    """The fields in which a result lists them. Words are needed where the elements do not show what failed."""
    spots, description = unprotected_failures(posed, selection), ""
    if any(spot.outage.causes or spot.outage.variant is not None for spot in spots):
        description = some(list(map(posed.cause, spots[:MOST_LABELS])), MOST_LABELS, "; ", len(spots))
    unprotected = tuple(posed.labels(spot.elements) for spot in spots)
    return {"unprotected": unprotected, "description": description, "_has_larger_ks": posed.problem.k > 1}


def _with_severities(found: Iterable[Failure], loss: SetLosses) -> _Ranked:
    return [(loss(failure).severity, failure) for failure in found]


def _worst_first(ranked: _Ranked) -> list[Failure]:
    return [failure for _, failure in sorted(ranked, key=lambda pair: tuple(pair[0]), reverse=True)]


def _single_failures(strict: Problem, selection: Ints, loss: SetLosses) -> _Ranked:
    if not strict.k:
        return []
    minimal = MinimalFailures(strict, selection)
    if not (lone := minimal.at_once()):
        return _with_severities(minimal.of_size(1), loss)
    elements, extents = lone
    return [
        (severity, Failure(alone, strict.outages[0]))
        for alone, severity in zip(elements[:, None], loss.severities(elements, extents).tolist(), strict=True)
    ]


def _larger_failures(strict: Problem, selection: Ints, singles: list[Failure]) -> list[Failure]:
    """Some that hold no single one. Where a basis is needed, each element of a cocircuit of at most k is in one."""
    if strict.k < 2:
        return []
    found = []
    if strict.job.needs_basis:
        found += [Failure(cocircuit, strict.outages[0]) for cocircuit in Structure.of(strict).weak_spots(selection)]
    if len(strict.risks) or not strict.job.needs_basis:
        is_fatal = mask_of(join(each.elements for each in singles if each.outage.is_bare), strict.size)
        spared = replace(strict, scenarios=(), safe=strict.safe | is_fatal)
        more = itertools.islice(failures(spared, selection), _MOST_LARGER)
        found += [failure for failure in more if failure.outage.causes or not strict.job.needs_basis]
    fatal_risks = {cause for each in singles for cause in each.outage.causes}
    larger = (each for each in found if each.size > 1 and fatal_risks.isdisjoint(each.outage.causes))
    return list({(each.outage.causes, np.sort(each.elements).tobytes()): each for each in larger}.values())
