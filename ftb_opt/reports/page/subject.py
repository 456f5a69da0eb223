"""What a page is about: one answer, its question, and an audit of its set."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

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
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.support.arrays import NOTHING, Ints, join, without
from ftb_opt.support.checks import collection
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import amount

Reported = Result | ModelResult | Audit | Sweep | Hardening | HardeningCurve
_NOT_OF_HARDENING = ("terminals", "survive", "targets")  # A file may state them, and `harden` has said so.
_MOST_LARGER_SPOTS = 5000  # A ring of n links has n(n - 1)/2 weak pairs, and paper is finite.


@dataclass(frozen=True, eq=False)
class Subject:
    """The `answer` may be one point of a `curve`. The instance states the whole question.

    `found` is the audit of the answer's set, or where no set is feasible, of all that may be bought. `unprotected` has
    the failures that best effort gives up on.
    """

    instance: Instance
    posed: Posed
    answer: Result | Audit | Hardening
    curve: Sweep | HardeningCurve | None = None
    found: Audit | None = None
    unprotected: Sequence[WeakSpot] = ()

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


def subject_of(reported: Reported, source: Any, question: Question, seconds: float | None) -> Subject:
    """The audit gets so many seconds."""
    if not isinstance(reported, Reported):
        raise InputError(f"expected the answer of solve, audit, sweep or harden, not {type(reported).__name__}")
    curve = reported if isinstance(reported, Sweep | HardeningCurve) else None
    point = main_point(reported)
    source, _ = around_set(source, getattr(point, "elements", None), question)
    instance, posed = _stating(source, question, is_of_hardening=isinstance(point, Hardening))
    if isinstance(point, Audit):
        return Subject(instance, posed, point, found=point, unprotected=point.unprotected)
    if isinstance(point, Hardening):
        return Subject(instance, posed, point, curve, _audit_of_hardening(instance, posed, point, seconds))
    result = one_result(point, posed.ground)
    subject = Subject(instance, posed.at_k(result.k), result, curve)
    if result.cost is None and result.witness is None:
        return subject
    elements = None if result.status is Status.INFEASIBLE else result.elements
    found = audit(instance, elements, seconds, most=_MOST_LARGER_SPOTS, best_effort=subject.is_best_effort)
    if result.cost is not None:
        _check_survival(result, found)
        _check_cost(posed, posed.ground.positions(result.elements), None if result.is_of_a_model else result.cost)
    return replace(subject, found=found, unprotected=_unprotected(subject.posed, result))


def main_point(reported: Reported) -> Result | ModelResult | Audit | Hardening:
    """Of a curve, the most protection that was found, for the smallest budget."""
    if isinstance(reported, Sweep):
        return reported.affordable or reported.beyond or reported.results[0]
    if not isinstance(reported, HardeningCurve):
        return reported
    if plans := [plan for plan in reported if plan.loss is not None]:
        return min(plans, key=lambda plan: (plan.loss, plan.cost, plan.budget))
    return max(reported, key=lambda plan: plan.budget)


def _stating(source: Any, question: Question, is_of_hardening: bool) -> tuple[Instance, Posed]:
    """An instance that has the keywords in it too, and its question."""
    asked: Any = reusable(stated(source, question))
    if is_of_hardening:
        asked = HardeningQuestion(source, asked | dict.fromkeys(_NOT_OF_HARDENING), None).keywords
    posed = pose_weighted(source, 0, asked)
    fields = {name: value for name, value in asked.items() if name not in options_of(Shape.SWITCH)}
    for name in options_of(Shape.ELEMENTS, Shape.NODES, Shape.TARGETS):
        if not isinstance(asked[name], bool | None):
            fields[name] = tuple(collection(asked[name], name))
    instance = replace(as_instance(source), **fields | posed.by_node())
    if "weights" in question:
        weights = question["weights"]
        instance = replace(instance, weight_name=weights if isinstance(weights, str) else None, unit="")
    return instance, posed


def _audit_of_hardening(instance: Instance, posed: Posed, plan: Hardening, seconds: float | None) -> Audit | None:
    if plan.cost is None:
        return None
    chosen = join([posed.ground.positions(plan.added), posed.required])
    _check_cost(posed, chosen, plan.cost)
    found = audit(instance, posed.ground.labels(chosen), seconds, up_to=1, most=_MOST_LARGER_SPOTS)
    if found.shortfall:
        raise _of_another_question(found.shortfall)
    return found


def _unprotected(posed: Posed, result: Result) -> Sequence[WeakSpot]:
    """A result has only their elements. The search that listed them also knows what each loses."""
    if not result.unprotected:
        return ()
    selection = posed.selection(posed.ground.positions(result.elements))
    failures, auditor = unprotected_failures(posed, selection), Auditor(posed, posed.problem, selection, 0)
    return Computed(functools.cache(lambda at: auditor.described(failures[at])), range(len(failures)))


def _check_survival(result: Result, found: Audit) -> None:
    if found.weak_spots and (found.weak_spots[0].size <= result.k or (found.k is None and not found.limit)):
        raise _of_another_question(found.weak_spots[0].description)


def _check_cost(posed: Posed, chosen: Ints, claimed: Any) -> None:
    cost = posed.value(posed.problem.cost(posed.selection(chosen)))
    if not (claimed is None or cost == claimed or math.isclose(cost, claimed)):
        raise _of_another_question(f"its set costs {amount(cost)} here, not {amount(claimed)}")


def _of_another_question(fault: str) -> InputError:
    """The page would call the answer to one question optimal for another."""
    return InputError(
        f"the result is not one of this question, since {fault}; pass the keywords that it was found with"
    )
