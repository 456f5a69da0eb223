"""`why`: what speaks for one element, and at which price the decision turns."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Unpack

from ftb_opt.api.pipeline.entry import entry_point
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.posing import bare_matroid, pose_weighted, reusable, stated
from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.api.pipeline.trail import Trail
from ftb_opt.api.pipeline.unlisted import is_unlisted
from ftb_opt.methods.choice import Method, MethodChoice
from ftb_opt.methods.mip.backends import BackendName
from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.question import Question
from ftb_opt.problem.result import NamedFailure, Result, Status
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.weights import Number
from ftb_opt.problem.words.accounts import with_shortfall
from ftb_opt.support.arrays import as_ints, join, without
from ftb_opt.support.deadline import Limit
from ftb_opt.support.text import MOST_LABELS, amount, some


@dataclass(frozen=True, kw_only=True)
class Reasoning(NamedFailure):
    """Whether the best set, that of the `result`, has an `element`, and the `other` result in which that is reversed.

    At the price `break_even`, both cost the same. It is None if no set does the same job the other way. The `witness`
    of a chosen element is a failure that the set would not survive without it, or None if it would survive all.
    """

    element: Any
    chosen: bool
    result: Result = field(repr=False)
    other: Result = field(repr=False)
    break_even: Number | None = None
    lines: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return "\n".join(self.lines)


@entry_point
def why(
    matroid: Any,
    k: int | None,
    element: Any,
    *,
    method: Method = "auto",
    backend: BackendName = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    **question: Unpack[Question],
) -> Reasoning:
    """Solve, and then solve again with the element forbidden if it was chosen, or required if it was not.

    The second solve starts from the set, the bound and the cuts of the first. `time_limit` is for each of the two.

    >>> from ftb_opt import UniformMatroid
    >>> reason = why(UniformMatroid(1, 3), 1, 1, weights=[2, 3, 7])
    >>> reason.chosen, reason.other.elements, reason.break_even, reason.witness
    (True, (0, 2), 7, (0,))
    """
    if is_unlisted(matroid):
        raise bare_matroid(matroid).refusal("to ask why")
    choice, asked = MethodChoice(method, backend), reusable(stated(matroid, question))
    first = SingleSolve(posed := pose_weighted(matroid, k, asked), SolveContext.of(time_limit, seed))
    at = posed.ground.position(element, "why")
    result = first.solve(choice)
    positions = posed.answer(first.incumbent.best) if first.incumbent else as_ints()
    is_chosen = bool(at in positions)
    other_posed = pose_weighted(matroid, k, _reversed(posed, asked, at, is_chosen))
    other = _solved_again(first, result, other_posed, choice, time_limit, at, is_chosen)
    rest = posed.selection(positions)
    rest = rest[posed.allowed[rest] != at]
    failure = first_failure(posed.problem, rest) if is_chosen else None
    reason = Reasoning(element=posed.ground[at], chosen=is_chosen, result=result, other=other)
    if failure:
        reason = replace(reason, **vars(posed.named(rest, failure)))
    if result.cost is not None and other.cost is not None and _does_the_same_job(posed, other_posed, reason):
        reason = replace(reason, break_even=_break_even(posed, other_posed, reason, at))
    return replace(reason, lines=_lines(posed, other_posed, reason, at))


def _reversed(posed: Posed, asked: Any, at: int, is_chosen: bool) -> Question:
    """Whatever the question says of the element gives way."""
    lists = {name: without(getattr(posed, name), as_ints([at])) for name in ("installed", "required", "forbidden")}
    name = "forbidden" if is_chosen else "required"
    lists[name] = join([lists[name], [at]])
    return asked | {name: posed.ground.labels(positions) for name, positions in lists.items()}


def _solved_again(
    first: SingleSolve, result: Result, posed: Posed, choice: MethodChoice, seconds: float | None, at: int, had: bool
) -> Result:
    """The first bound holds if the new question only allows fewer sets."""
    before, incumbent = first.posed, first.incumbent
    is_over = result.limit is Limit.INTERRUPT
    context = SolveContext.of(0 if is_over else seconds, first.context.seed)
    context.deadline.interrupted = is_over
    Trail.of(before, first.context, incumbent).hand_to(context, posed)
    second = SingleSolve(posed, context)
    second.expects_start_to_survive = False
    if incumbent is None:
        return second.solve(choice)
    is_narrower = at not in join([before.installed, before.required, before.forbidden])
    is_narrower &= before.problem.keeps_full_rank or not had
    shares_units = before.weights.unit == posed.weights.unit and not (before.weights.squeezed or posed.weights.squeezed)
    shares_units &= before.problem.has_exact_costs == posed.problem.has_exact_costs
    bound = max(incumbent.bound + before.fixed_cost - posed.fixed_cost, 0) if is_narrower and shares_units else 0
    return second.solve(choice, posed.selection(join([before.answer(incumbent.best), posed.required])), bound)


def _does_the_same_job(posed: Posed, other_posed: Posed, reason: Reasoning) -> bool:
    """Best effort asks less once an element is forbidden, and more once it is allowed."""
    if posed.problem.keeps_full_rank or len(posed.allowed) == len(other_posed.allowed):
        return True
    wider, narrower = (posed, reason.other) if reason.chosen else (other_posed, reason.result)
    return not first_failure(wider.problem, wider.reduction.apply(wider.ground.positions(narrower.elements)))


def _break_even(posed: Posed, other_posed: Posed, reason: Reasoning, at: int) -> Number:
    """What the set without the element costs, less what the rest of the set with it does."""
    sides = [(posed, reason.result), (other_posed, reason.other)]
    (having, with_it), (lacking, without_it) = sides if reason.chosen else sides[::-1]

    def rest_of(side: Posed, result: Result) -> Fraction:
        units = side.weights.units[without(side.ground.positions(result.elements), as_ints([at]))]
        return Fraction(side.weights.exact(sum(units.tolist())))

    return replace(having.weights, unit=rest_of(lacking, without_it) - rest_of(having, with_it), squeezed=None).value(1)


def _lines(posed: Posed, other_posed: Posed, reason: Reasoning, at: int) -> tuple[str, ...]:
    result, other, unit, words = reason.result, reason.other, posed.unit, posed.words
    name, way = f"{words.noun} {words.element(reason.element)}", "without" if reason.chosen else "with"
    if result.cost is None:
        lack = "no set was found in time" if result.limit else "there is no set"
        return f"{lack} to ask about ({result})", f"with {name}: {other}"
    best = "the optimal set" if result.status is Status.OPTIMAL else "the best set found"
    stated = next(
        (f", as it is {each}" for each in ("installed", "required", "forbidden") if at in getattr(posed, each)), ""
    )
    first = f"{name} is {'' if reason.chosen else 'not '}in {best}{stated}; the set costs {amount(result.cost, unit)}"
    lines = [with_shortfall(first, result.shortfall)]
    if reason.chosen:
        lines.append(f"if it is just left out: {reason.description or 'the set still survives'}")
    if other.cost is None:
        lines.append(
            f"{way} it, " + (f"no set survives: {other.description}" if other.description else "no set was found yet")
        )
    else:
        old, new = (posed.ground.positions(each.elements) for each in (result, other))
        lines.append(f"{way} it, the best set {'found ' * bool(other.limit)}costs {amount(other.cost, unit)}")
        for verb, changed in (("adds", without(new, old)), ("drops", without(old, new))):
            if len(changed := without(changed, as_ints([at]))):
                lines.append(f"  it {verb} {some(posed.first_names(changed), MOST_LABELS, total=len(changed))}")
        lines.append(_turning_point(posed if reason.chosen else other_posed, reason, at))
    if result.limit or other.limit:
        lines.append(f"not proven (limit: {result.limit or other.limit}), so these figures are of the sets found")
    return tuple(lines)


def _turning_point(having: Posed, reason: Reasoning, at: int) -> str:
    if reason.break_even is None:
        return "the two sets do not protect the same, so no price makes up for the difference"
    price = amount(having.weights.total(having.weights.units[at, None]), having.unit)
    return f"it costs {price}, and both sets would cost the same at a price of {amount(reason.break_even, having.unit)}"
