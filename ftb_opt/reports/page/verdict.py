"""The top of the page: one sentence on whether the job is done, in a colour that follows from its first words."""

import bisect
import re
from decimal import Decimal
from enum import Enum
from typing import NamedTuple

from ftb_opt.api.auditing import Audit
from ftb_opt.api.hardening.answers import Hardening
from ftb_opt.api.sweeping import Sweep
from ftb_opt.problem.result import Result, Status
from ftb_opt.reports.page.markup import Markup, paragraph, sentence, tag
from ftb_opt.reports.page.prices import price
from ftb_opt.reports.page.question import hardships, job_words
from ftb_opt.reports.page.subject import Subject, spot_words
from ftb_opt.support.text import counted

_CHECKED = "the plan was checked independently of the search that found it"


class Opening(Enum):
    """The first words, and the class that gives them their colour and their sign."""

    DONE = "the job is done", "good"
    UNPROVEN = "the job is done, but perhaps not at the lowest cost", "open"
    IN_PART = "the job is done only in part", "open"
    FRAGILE = "the job is done only while nothing fails", "open"
    UNEXAMINED = "the job is done while nothing fails, but not all of its weak spots are known", "open"
    UNKNOWN = "it is not known whether the job can be done", "open"
    NOT_DONE = "the job is not done", "bad"
    IMPOSSIBLE = "the job cannot be done", "bad"


class _Verdict(NamedTuple):
    """The `reason` ends the first sentence, and the `details` are those that follow it."""

    opening: Opening
    reason: str
    details: list[str]


def verdict_section(subject: Subject) -> Markup:
    answer = subject.answer
    if isinstance(answer, Audit):
        opening, reason, details = _of_audit(subject, answer)
    elif isinstance(answer, Hardening):
        opening, reason, details = _of_hardening(subject, answer)
    else:
        opening, reason, details = _of_result(subject, answer)
    words, mood = opening.value
    lead = tag("p", sentence(f"{words}: {reason}"), class_="lead")
    return tag("section", lead, paragraph(*details), class_=f"answer {mood}")


def _the_plan(subject: Subject, cost: str) -> str:
    """As the subject of a sentence. `cost` is empty where elements are only counted."""
    noun, installed, added = subject.words.noun, len(subject.posed.installed), len(subject.added)
    priced = f", at a cost of {cost}," if cost else ""
    if not installed:
        return counted(added, noun) + priced
    there = f"the {counted(installed, f'installed {noun}')}"
    return f"{there} and {added:,} more{priced}" if added else f"{there}, with nothing added,"


def _of_result(subject: Subject, result: Result) -> _Verdict:
    task = f"{job_words(subject)} {hardships(subject, subject.k)}"
    if result.status is Status.INFEASIBLE:
        if result.witness is None:
            return _Verdict(Opening.IMPOSSIBLE, f"no plan that the model allows can {task}", ["this is proven"])
        spots = subject.weak_spots
        worst = spot_words(spots[0]) if spots and spots[0].size <= result.k else result.description
        cause = f"even with all that may be bought, {worst}" * bool(worst)
        return _Verdict(Opening.IMPOSSIBLE, f"no plan can {task}", [cause, "this is proven", result.shortfall or ""])
    if result.cost is None:
        return _Verdict(Opening.UNKNOWN, "the search was stopped before it had a plan", [result.shortfall or ""])
    is_priced = subject.instance.weights is not None and not result.is_of_a_model
    plan = _the_plan(subject, price(result.cost, result.unit) if is_priced else "")
    details = [*_proof(subject, result), _CHECKED, *_beyond(subject)]
    if subject.is_over_budget:
        return _Verdict(Opening.NOT_DONE, "no plan was found within the budget", [f"{plan} can {task}", *details])
    in_part = f"{plan} can do as much as any purchase could {hardships(subject, subject.k)}"
    if result.shortfall:
        gaps = _gaps(subject) if result.unprotected else ""
        return _Verdict(Opening.NOT_DONE, result.shortfall, [f"for the rest, {in_part}", gaps, *details])
    if result.unprotected:
        return _Verdict(Opening.IN_PART, _gaps(subject), [in_part, *details])
    if result.unprotected is None:
        unknown = "the search was stopped before it had the failures that no plan protects against"
        return _Verdict(Opening.UNKNOWN, unknown, [in_part, *details])
    return _Verdict(
        Opening.DONE if result.status is Status.OPTIMAL else Opening.UNPROVEN, f"{plan} can {task}", details
    )


def _gaps(subject: Subject) -> str:
    is_whole = isinstance(subject.answer, Result) and not subject.faces_several_failures
    count = "at least " * (not is_whole) + counted(len(subject.unprotected), "failure")
    return f"{count} cannot be protected against, whatever is bought"


def _proof(subject: Subject, result: Result) -> list[str]:
    is_optimal = result.status is Status.OPTIMAL
    if result.is_of_a_model:
        proof = "it is proven that the model has no better solution" if is_optimal else "it may have a better solution"
        return [f"the model's objective is {price(result.cost)}", proof]
    if is_optimal:
        other = "smaller" if subject.instance.weights is None else "cheaper"
        return [f"it is proven that no {other} plan does as much"]
    if result.lower_bound is None:
        return ["the search ended without a proof, so a cheaper plan may exist"]
    bound = price(result.lower_bound, result.unit, is_bound=True)
    return [f"the search ended without a proof, so a cheaper plan may exist, but none costs less than {bound}"]


def _beyond(subject: Subject) -> list[str]:
    """Why a sweep's page is about this k."""
    if not isinstance(sweep := subject.curve, Sweep) or subject.is_over_budget:
        return []
    if sweep.is_final:
        return ["more failures ask for no other plan"]
    if not (last := sweep.beyond):
        return []
    failures = counted(last.k, "failure")
    if last.cost is None:
        return [f"no plan survives any {failures}"]
    return [
        f"the best plan that was found for {failures} costs {price(last.cost, last.unit)}, which is over the budget"
    ]


def _of_hardening(subject: Subject, plan: Hardening) -> _Verdict:
    budget = f"a budget of {price(plan.budget, plan.unit)}" if plan.budget < float("inf") else "an unlimited budget"
    if plan.loss is None:
        if plan.status is not Status.INFEASIBLE:
            return _Verdict(Opening.UNKNOWN, f"the search was stopped before it had a plan for {budget}", [])
        return _Verdict(
            Opening.IMPOSSIBLE, f"no plan serves all demand on {budget}", [_with_its_price(plan.description)]
        )
    bought = f"{counted(len(plan.added), 'link')} for {price(plan.cost, plan.unit)}" if plan.added else "nothing"
    if plan.status is Status.OPTIMAL:
        proof = "it is proven that no plan within this budget loses less, or loses as little and costs less"
    else:
        bound = price(plan.lower_bound or 0, is_bound=True)
        proof = f"the search ended without a proof, so a better plan may exist, but none loses less than {bound}"
    meaning = "the loss is a sum over all single failures: the demand that each cuts off, times how often it happens"
    never = sum(not rate for _, rate in subject.rates)
    details = [meaning, f"it leaves out {counted(never, 'failure')} with a rate of 0" * bool(never), proof, _CHECKED]
    before = "" if plan.loss_before in (None, plan.loss) else f" instead of {price(plan.loss_before)}"
    reason = f"{budget} buys {bought}, which leaves a loss of {price(plan.loss)}{before}"
    if plan.loss:
        return _Verdict(Opening.IN_PART, reason, details)
    return _Verdict(Opening.DONE if plan.status is Status.OPTIMAL else Opening.UNPROVEN, reason, details)


def _with_its_price(description: str) -> str:
    """The search's own words for too small a budget end in an amount."""
    match = re.fullmatch(r"(to serve all demand\D*)([\d.]+)( .*)?", description)
    return f"{match[1]}{price(Decimal(match[2]), is_bound=True)}{match[3] or ''}" if match else description


def _of_audit(subject: Subject, found: Audit) -> _Verdict:
    the_set, spots = f"the {counted(len(found.elements), subject.words.noun)}", subject.weak_spots
    details = [f"the set {found.headline}"]
    if found.shortfall:
        return _Verdict(Opening.NOT_DONE, found.shortfall, details)
    if found.k is None and not spots:
        return _Verdict(Opening.UNKNOWN, "the examination was stopped too early", [])
    if found.k is None:
        must_survive = "the set works while nothing fails, but must survive this too"
        is_a_failure = bool(spots[0].size) or spots[0].scenario is not None
        return _Verdict(Opening.NOT_DONE, spot_words(spots[0]), [must_survive * is_a_failure])
    if found.unprotected:
        return _Verdict(Opening.IN_PART, _gaps(subject), details)
    if found.limit and (found.best_effort or (not found.k and found.upper_bound != 0)):
        return _Verdict(Opening.UNEXAMINED, "the examination was stopped too early", details)
    if found.upper_bound == 0:
        singles = bisect.bisect(spots, 1, key=lambda spot: spot.size)
        count = "at least " * bool(found.limit) + counted(singles, "single failure")
        reason = f"{the_set} can {job_words(subject)}, but {count} can {'each ' * (singles > 1)}break that"
        if subject.posed.whole.scenarios or subject.instance.survive:  # It does survive those.
            return _Verdict(Opening.IN_PART, reason, details)
        return _Verdict(Opening.FRAGILE, reason, [f"the worst: {spot_words(spots[0])}"])
    k = None if found.upper_bound is None and not found.limit else found.k
    return _Verdict(Opening.DONE, f"{the_set} can {job_words(subject)} {hardships(subject, k)}", details)
