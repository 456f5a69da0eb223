"""Whether an answer is one of this question. If not, the page would claim for one question what holds for another."""

import math
from typing import Any

from ftb_opt.api.auditing import Audit, audit
from ftb_opt.api.hardening.answers import Hardening
from ftb_opt.api.hardening.question import HardeningQuestion
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result
from ftb_opt.support.arrays import Ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import amount

_SECONDS_FOR_AUDIT = 1.0  # An audit that takes longer is compared with the bounds that are known by then.


def check_result(posed: Posed, result: Result, found: Audit) -> None:
    """The audit is of its set, or of all that may be bought if it has none."""
    least, most = _failures_survived(found)
    if result.cost is None:
        if least >= result.k:
            raise _refusal(f"here the set of all that may be bought {found.headline}")
        return
    if most < result.k:
        raise _refusal(found.weak_spots[0].description)
    if not result.is_of_a_model:
        _check_cost(posed, posed.ground.positions(result.elements), result.cost)


def check_audit(instance: Instance, given: Audit) -> None:
    if given.critical == ((),) and not given.shortfall:  # It may have had forbidden elements, which it does not keep.
        return
    again = audit(instance, given.elements, _SECONDS_FOR_AUDIT, most=0, best_effort=given.best_effort)
    (least, most), (least_again, most_again) = _failures_survived(given), _failures_survived(again)
    if least > most_again or least_again > most:
        raise _refusal(f"here its set {again.headline}")
    has_all_singles = most == most_again == 0 and not (given.limit or again.limit)
    if has_all_singles and len(given.critical) != len(again.critical):
        raise _refusal("other single failures break its set here")


def check_hardening(question: HardeningQuestion, plan: Hardening, links: Ints) -> None:
    _check_cost(question.posed, links, plan.cost)
    if unserved := question.unserved(links):
        raise _refusal(f"here its plan {unserved}")
    _check_amount("its plan loses", question.loss(links), plan.loss)


def _failures_survived(found: Audit) -> tuple[float, float]:
    """Bounds on their number, which is -1 for a set that does not meet the question even at k = 0."""
    if found.k is None:
        return -1, -1 if found.weak_spots else math.inf
    most = math.inf if found.upper_bound is None else found.upper_bound
    return found.k if found.limit else most, most


def _check_cost(posed: Posed, chosen: Ints, claimed: Any) -> None:
    _check_amount("its set costs", posed.value(posed.problem.cost(posed.selection(chosen))), claimed)


def _check_amount(subject: str, own: Any, claimed: Any) -> None:
    if not (own == claimed or math.isclose(own, claimed)):
        raise _refusal(f"{subject} {amount(own)} here, not {amount(claimed)}")


def _refusal(fault: str) -> InputError:
    return InputError(
        f"the result is not one of this question, since {fault}; pass the keywords that it was found with"
    )
