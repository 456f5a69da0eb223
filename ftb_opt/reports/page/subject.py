"""What a page is about: one answer, its question, and an audit of its set."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ftb_opt.api.auditing import Audit, audit
from ftb_opt.api.hardening.answers import Hardening, HardeningCurve
from ftb_opt.api.hardening.question import HardeningQuestion
from ftb_opt.api.pipeline.auditor import Auditor, WeakSpot
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.posing import pose_weighted, reusable, stated
from ftb_opt.api.pipeline.unlisted import around_set
from ftb_opt.api.pipeline.unprotected import unprotected_failures
from ftb_opt.api.sweeping import Sweep
from ftb_opt.matroids.ground import Computed
from ftb_opt.problem.instance import Instance, as_instance
from ftb_opt.problem.question import Question, Shape, options_of
from ftb_opt.problem.result import ModelResult, Result, Status, one_result
from ftb_opt.problem.weights import Number
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.reports.page import fit
from ftb_opt.reports.page.prices import price
from ftb_opt.support.arrays import NOTHING, Ints, without
from ftb_opt.support.checks import collection
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import amount

Reported = Result | ModelResult | Audit | Sweep | Hardening | HardeningCurve
Rates = Mapping[Any, Any] | str | None
MOST_AT_ONCE = 2  # The failures that a question without a plan has listed. Larger ones can take minutes to find.
_NOT_OF_HARDENING = ("terminals", "survive", "targets")  # A file may state them, and `harden` has said so.
_MOST_LARGER_SPOTS = 5000  # A ring of n links has n(n - 1)/2 weak pairs, and paper is finite.


@dataclass(frozen=True, eq=False)
class Subject:
    """The `answer` may be one point of a `curve`. The instance states the whole question.

    `found` is the audit of the answer's set, or where no set is feasible, of all that may be bought. `unprotected` has
    the failures that best effort gives up on, and `rates` those of a hardening that are not 1.
    """

    instance: Instance
    posed: Posed
    answer: Result | Audit | Hardening
    curve: Sweep | HardeningCurve | None = None
    found: Audit | None = None
    unprotected: Sequence[WeakSpot] = ()
    rates: Sequence[tuple[str, Number]] = ()

    @functools.cached_property
    def weak_spots(self) -> Sequence[WeakSpot]:
        """An audit words each of very many when it is read, and a page reads them more than once."""
        spots = self.found.weak_spots if self.found else ()
        return Computed(functools.cache(spots.__getitem__), range(len(spots)))

    @property
    def words(self) -> Presenter:
        return self.posed.words

    @property
    def is_best_effort(self) -> bool:
        return not self.posed.whole.keeps_full_rank

    @property
    def is_infeasible(self) -> bool:
        return not isinstance(self.answer, Audit) and self.answer.status is Status.INFEASIBLE

    @property
    def is_over_budget(self) -> bool:
        """Whether a sweep's budget buys not even the set for k = 0, which is then the answer."""
        return isinstance(self.curve, Sweep) and self.answer is self.curve.beyond and not self.is_infeasible

    @property
    def k(self) -> int | None:
        """The failures that a result is held to. None is any number, for the last plan that a sweep needs."""
        return None if isinstance(self.curve, Sweep) and self.curve.is_final else self.posed.k

    @property
    def faces_several_failures(self) -> bool:
        """Whether the question's k, or that of any site, is above 1."""
        return self.posed.problem.k > 1

    @property
    def has_plan(self) -> bool:
        return not isinstance(self.answer, Audit) and self.answer.cost is not None

    @functools.cached_property
    def chosen(self) -> Ints:
        """The set that was audited."""
        return self.posed.ground.positions(self.found.elements) if self.found else NOTHING

    @functools.cached_property
    def added(self) -> Ints:
        return without(self.chosen, self.posed.installed)

    def name(self, position: int) -> str:
        return self.words.element(self.posed.ground[position])


def spot_words(spot: WeakSpot) -> str:
    """Its description, with the demand written as the page writes all amounts."""
    if spot.demand is None:
        return spot.description
    return spot.description.replace(f" a demand of {amount(spot.demand)}", f" a demand of {price(spot.demand)}", 1)


def subject_of(reported: Reported, source: Any, question: Question, rates: Rates, seconds: float | None) -> Subject:
    """The audit gets so many seconds."""
    if not isinstance(reported, Reported):
        raise InputError(f"expected the answer of solve, audit, sweep or harden, not {type(reported).__name__}")
    curve = reported if isinstance(reported, Sweep | HardeningCurve) else None
    point = main_point(reported)
    source, _ = around_set(source, getattr(point, "elements", None), question)
    asked: Any = reusable(stated(source, question))
    if isinstance(point, Hardening):
        hardening = HardeningQuestion(source, asked | dict.fromkeys(_NOT_OF_HARDENING), rates)
        instance = _stating(source, question, hardening.keywords, hardening.posed)
        found = _audit_of_hardening(instance, hardening, point, seconds)
        return Subject(instance, hardening.posed, point, curve, found, rates=hardening.unusual_rates())
    if rates is not None:
        raise InputError("only the answer of harden has rates")
    if isinstance(point, Audit):
        asked = asked | {"best_effort": point.best_effort}
    posed = pose_weighted(source, 0, asked)
    instance = _stating(source, question, asked, posed)
    if isinstance(point, Audit):
        fit.check_audit(instance, point)
        return Subject(instance, posed, point, found=point, unprotected=point.unprotected)
    result = one_result(point, posed.ground)
    return _with_audit(Subject(instance, posed.at_k(result.k), result, curve), result, seconds)


def _with_audit(subject: Subject, result: Result, seconds: float | None) -> Subject:
    if result.cost is None and result.witness is None:
        return subject
    elements, up_to = (None, min(result.k, MOST_AT_ONCE)) if subject.is_infeasible else (result.elements, 0)
    found = audit(
        subject.instance, elements, seconds, up_to=up_to, most=_MOST_LARGER_SPOTS, best_effort=subject.is_best_effort
    )
    fit.check_result(subject.posed, result, found)
    return replace(subject, found=found, unprotected=_unprotected(subject.posed, result))


def main_point(reported: Reported) -> Result | ModelResult | Audit | Hardening:
    """Of a curve, the most protection that was found, for the smallest budget."""
    if isinstance(reported, Sweep):
        return reported._main_result
    if not isinstance(reported, HardeningCurve):
        return reported
    if plans := [plan for plan in reported if plan.loss is not None]:
        return min(plans, key=lambda plan: (plan.loss, plan.cost, plan.budget))
    return max(reported, key=lambda plan: plan.budget)


def _stating(source: Any, question: Question, asked: Any, posed: Posed) -> Instance:
    """An instance that has all that is `asked` in it."""
    fields = {name: value for name, value in asked.items() if name not in options_of(Shape.SWITCH)}
    for name in options_of(Shape.ELEMENTS, Shape.NODES, Shape.TARGETS):
        if not isinstance(asked[name], bool | None):
            fields[name] = tuple(collection(asked[name], name))
    instance = replace(as_instance(source), **fields | posed.by_node())
    if "weights" in question:
        weights = question["weights"]
        instance = replace(instance, weight_name=weights if isinstance(weights, str) else None, unit="")
    return instance


def _audit_of_hardening(
    instance: Instance, question: HardeningQuestion, plan: Hardening, seconds: float | None
) -> Audit | None:
    if plan.cost is None:
        return None
    ground = question.posed.ground
    links = np.union1d(ground.positions(plan.added), question.standing)
    fit.check_hardening(question, plan, links)
    return audit(instance, ground.labels(links), seconds, up_to=1, most=_MOST_LARGER_SPOTS)


def _unprotected(posed: Posed, result: Result) -> Sequence[WeakSpot]:
    """A result has only their elements. The search that listed them also knows what each loses."""
    if not result.unprotected:
        return ()
    selection = posed.selection(posed.ground.positions(result.elements))
    failures, auditor = unprotected_failures(posed, selection), Auditor(posed, posed.problem, selection, 0)
    return Computed(functools.cache(lambda at: auditor.described(failures[at])), range(len(failures)))
