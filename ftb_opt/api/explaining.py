"""`explain`: how a set still does the job after one failure."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np

from ftb_opt.api.pipeline.entry import entry_point
from ftb_opt.api.pipeline.lengths import Lengths
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.posing import pose, ruler_of, stated
from ftb_opt.api.pipeline.unlisted import around_set
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.outages import Failure, Outage
from ftb_opt.problem.question import Requirements, Shape, options_of
from ftb_opt.problem.weights import Number, check_weights
from ftb_opt.problem.words.accounts import Step, with_shortfall
from ftb_opt.support.arrays import Ints, join, without
from ftb_opt.support.checks import HoldsSet, listed_labels
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import MOST_LABELS, counted, quoted, some


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """True if the whole job is still done; if not, `lost` has the nodes, states or posts that are not served.
    If nodes have a demand, `demand` is the sum of theirs.

    The `used` elements are enough for all that is still done. `how` maps each post, state or pair of nodes to the
    elements that serve it, and `lines` say that in words. A `shortfall` is left undone by every set, and so is no loss.
    In a network, `lengths` has the length of each route in `how`. Among workers, `moves` says who leaves which post,
    or None for the reserve, and takes which.
    """

    survives: bool
    description: str
    lost: tuple[Any, ...]
    used: tuple[Any, ...]
    how: Mapping[Any, tuple[Any, ...]]
    lines: tuple[str, ...] = field(repr=False)
    shortfall: str | None = None
    lengths: Mapping[Any, float] = field(default_factory=dict)
    demand: Number | None = None
    moves: tuple[tuple[Any, Any, Any], ...] = ()

    def __bool__(self) -> bool:
        return self.survives

    def __str__(self) -> str:
        return "\n".join([self.description, *self.lines])


@entry_point
def explain(
    matroid: Any,
    elements: Iterable[Any] | HoldsSet | None = None,
    failure: Iterable[Any] = (),
    *,
    failed_groups: Iterable[Any] = (),
    failed_nodes: Iterable[Any] = (),
    scenario: Any = None,
    lengths: Any = None,
    **requirements: Unpack[Requirements],
) -> Explanation:
    """Show how `elements` do the job once those of `failure`, some groups, some nodes or a scenario are lost.

    By default the set is all that is not forbidden. What is installed counts, listed or not. An element of `failure`
    is lost even if it is safe. Routes are the shortest by `lengths`, which are given as weights are. By default those
    are the links' attribute of such a name, or else an instance's weights, or else links are counted.

    >>> from ftb_opt import TransversalMatroid
    >>> team = TransversalMatroid({"Ann": ["desk"], "Bo": ["desk", "gate"], "Cy": ["gate"]})
    >>> explain(team, failure=["Cy"]).how
    {'desk': ('Ann',), 'gate': ('Bo',)}
    """
    failure, failed_nodes = listed_labels(failure, "the failure"), listed_labels(failed_nodes, "failed_nodes")
    matroid, elements = around_set(matroid, elements, {**requirements, "node_failures": failed_nodes or False}, failure)
    question: Any = {
        name: value for name, value in stated(matroid, requirements, Requirements).items() if name != "weights"
    }
    question |= dict.fromkeys(options_of(Shape.COUNT))  # It shows any failure, also one beyond the limits.
    posed = pose(matroid, 0, question | {"node_failures": failed_nodes or False})
    posed.warn_of_shortfall()
    positions = posed.allowed if elements is None else posed.ground.positions(elements)
    if len(posed.forbidden_among(positions)):
        raise InputError(posed.breach(join([positions, posed.required])))
    outage = _outage(posed, listed_labels(failed_groups, "failed_groups"), scenario)
    lost = np.union1d(
        outage.lost, np.flatnonzero(np.isin(posed.allowed, posed.ground.positions(failure, "the failure")))
    )
    selection = posed.selection(positions)
    left, job = without(selection, lost), posed.whole.job.after(outage)
    survives = job.level(posed.whole.matroid, posed.allowed[left]) == job.ideal(posed.whole)
    cause, loss = posed.cause(Failure(lost, outage)), None if survives else posed.loss(left, outage)
    if loss:
        description = f"losing {cause} {loss.words}" if cause else f"with nothing lost, the set {loss.words}"
        description += posed.remark(selection, Failure(lost, outage))
    elif posed.shortfall:
        rest = f"losing {cause} does no further harm" if cause else "the set does all that can be done"
        description = with_shortfall(rest, posed.shortfall)
    else:
        description = f"after losing {cause}, the job is still done" if cause else "with nothing lost, the job is done"
    there, gone = posed.allowed[left], posed.allowed[np.intersect1d(selection, lost)]
    measured = _lengths(matroid, posed, lengths, posed.allowed[selection])
    along = measured.values if measured.measure else None
    plan = job.plan(posed.whole.matroid, there, gone, along) or posed.words.after(outage).plan_along(there, gone, along)

    def names(positions: Ints) -> str:
        return some(list(map(posed.words.element, posed.ground.labels(positions))), MOST_LABELS) or "none"

    def length(step: Step) -> str:
        return f" ({measured.words(step.length)})" if measured.measure and step.length is not None else ""

    steps = [f"  {step.heading}: {step.words or names(step.elements)}{length(step)}" for step in plan.steps]
    moves = [move._replace(worker=posed.ground[move.worker]) for move in plan.moves]
    movers = [f"  {posed.words.element(move.worker)}: {move.words}" for move in moves]
    enough = (
        f"in use, {len(plan.used):,} of the {counted(len(left), posed.words.noun)} left: {names(np.sort(plan.used))}"
    )
    return Explanation(
        survives=survives,
        description=description,
        lost=tuple(loss.lost) if loss else (),
        used=posed.ground.labels(np.sort(plan.used)),
        how={step.subject: posed.ground.labels(step.elements) for step in plan.steps},
        lines=(*["who moves:"] * bool(moves), *movers, *[f"{plan.title}:"] * bool(steps), *steps, enough),
        shortfall=posed.shortfall,
        lengths={step.subject: step.length for step in plan.steps if step.length is not None},
        demand=loss.demand if loss else None if question["demand"] is None else 0,
        moves=tuple(move[:3] for move in moves),
    )


def _lengths(source: Any, posed: Posed, given: Any, selection: Ints) -> Lengths:
    """In ground order, though only the set's count."""
    values, ground = np.zeros(len(posed.ground)), posed.ground
    if not posed.words.has_routes:
        if given is not None:
            raise InputError("lengths apply only to a network of single links")
        return Lengths(values)
    if given is None:
        ruler = ruler_of(
            source,
            ground,
            source.weights if isinstance(source, Instance) else None,
            join([posed.installed, posed.forbidden]),
        )
        measured = ruler.measure(selection, posed.installed)
    else:
        stated = check_weights(given, ground, without(np.arange(len(ground)), selection))
        measured = Lengths(stated[selection].astype(np.float64), "length")
    values[selection] = measured.values
    return measured._replace(values=values)


def _outage(posed: Posed, groups: list[Any], scenario: Any) -> Outage:
    """The groups and the scenario of these names, and every node that can fail."""
    causes = [_number(name, posed.groups, "group") for name in groups]
    outage = posed.problem.risks.outage(
        0, (*dict.fromkeys(causes), *range(len(posed.groups), len(posed.problem.risks)))
    )
    if scenario is None:
        return outage
    own = posed.whole.scenarios[_number(scenario, [each.scenario for each in posed.whole.scenarios], "scenario")]
    lost = np.union1d(outage.lost, np.flatnonzero(np.isin(posed.allowed, own.lost)))
    return Outage(0, lost, own.scenario, outage.causes, own.variant)


def _number(name: Any, known: Sequence[Any], noun: str) -> int:
    """The command line has only text for a name that is a number."""
    for at, other in enumerate(known):
        if name in (other, str(other)):
            return at
    raise InputError(f"unknown {noun} {name!r}; " + (f"there are {quoted(known, 20)}" if known else "there are none"))
