"""From users' arguments to a problem: the one place where labels become positions and the structure is looked up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ftb_opt.api.pipeline.lengths import Ruler
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.oracle import as_matroid
from ftb_opt.problem.instance import Instance, marked_nodes
from ftb_opt.problem.oracle.failures import spans
from ftb_opt.problem.oracle.interface import Oracle
from ftb_opt.problem.outages import UNLIMITED, Outage, Risks
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import BEST_EFFORT, FULL_RANK
from ftb_opt.problem.question import DEFAULTS, Question, Requirements, Shape, named_sets, options_of
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.weights import check_weights, parse_weights
from ftb_opt.structures import keeping, presenter_of, structure_of
from ftb_opt.support.arrays import NOTHING, Ints, as_ints, join, mask_of, without
from ftb_opt.support.checks import whole_number, yes_or_no
from ftb_opt.support.errors import InputError, warn
from ftb_opt.support.sets import Sets


def bare_matroid(source: Any) -> Any:
    return source.matroid if isinstance(source, Instance) else source


def stated_k(source: Any, k: int | None) -> int:
    k = source.k if k is None and isinstance(source, Instance) else k
    if k is None:
        raise InputError("pass k, the number of failures to survive")
    return whole_number(k, "k")


def stated(source: Any, keywords: Mapping[str, Any], declared: type = Question) -> Question:
    """Every keyword's value: as it was passed, or else as an instance states it, or else its default."""
    if unknown := [name for name in keywords if name not in declared.__annotations__]:
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    in_file = vars(source) if isinstance(source, Instance) else {}
    question = {name: keywords.get(name, in_file.get(name, value)) for name, value in DEFAULTS.items()}
    question = {name: DEFAULTS[name] if value is None else value for name, value in question.items()}
    question |= {name: yes_or_no(question[name], name) for name in options_of(Shape.SWITCH)}
    question |= {
        name: whole_number(question[name], name) for name in options_of(Shape.COUNT) if question[name] is not None
    }
    for name in ("terminals", "sources"):
        if question[name] is True:
            question[name] = marked_nodes(source, name) if in_file else None
            if question[name] is None:
                raise InputError(f"no file marks any {name} here, so name them")
        elif question[name] is False:
            question[name] = None
    if question["node_failures"] is True and in_file.get("safe_nodes"):
        spared = set(source.safe_nodes)
        question["node_failures"] = [node for node in presenter_of(source.matroid).nodes if node not in spared]
    return cast(Question, question)


def reusable(question: Question) -> Question:
    """For a question that is posed more than once, which would use up an iterator."""

    def listed(values: Any) -> Any:
        return list(values) if isinstance(values, Iterator) else values

    sets = {
        keyword: {name: listed(members) for name, members in named_sets(cast(Any, question)[keyword], keyword)}
        for keyword in options_of(Shape.SETS)
    }
    return cast(Question, {name: listed(value) for name, value in question.items()} | sets)


def pose(source: Any, k: int | None, requirements: Requirements) -> Posed:
    """The question on a matroid or an instance, in which every element costs 1."""
    return _posed(source, stated_k(source, k), {**stated(source, requirements, Requirements), "weights": None})


def pose_weighted(source: Any, k: int | None, keywords: Question) -> Posed:
    question = stated(source, keywords)
    return _posed(source, stated_k(source, k), question)


def _posed(source: Any, k: int, question: Question) -> Posed:
    matroid = as_matroid(bare_matroid(source))
    ground, size = matroid.ground, len(matroid)
    safe = ground.all_positions(question["safe"], "safe")
    installed = ground.positions(question["installed"], "installed")
    required = ground.positions(question["required"], "required")
    forbidden = ground.all_positions(question["forbidden"], "forbidden")
    for name, bought in (("installed", installed), ("required", required)):
        if len(both := np.intersect1d(bought, forbidden, assume_unique=True)):
            raise InputError(f"element {ground[both[0]]!r} is both {name} and forbidden")
    required, is_safe = without(required, installed), mask_of(safe, size)

    def exposed(sets: Any, noun: str) -> list[tuple[Any, Ints]]:
        found = [
            (name, ground.all_positions(members, f"{noun} {name!r}")) for name, members in named_sets(sets, f"{noun}s")
        ]
        return [(name, lost[~is_safe[lost]]) for name, lost in found]

    scenarios, groups = exposed(question["scenarios"], "scenario"), exposed(question["groups"], "group")
    most_groups, most_nodes = _limits(question, has_groups=bool(groups))
    groups = groups if most_groups else []  # What cannot fail would only keep the faster searches from running.
    kept = keeping(matroid, question if most_nodes else {**question, "node_failures": False}, len(groups))
    grouped = Sets.of([lost for _, lost in groups])
    lost = grouped + kept.lost
    hit = lost if kept.hit is kept.lost else grouped + kept.hit
    ruler = ruler_of(source, ground, question["weights"], join([installed, forbidden]))
    weights = parse_weights(ruler.weights, ground, join([installed, forbidden]))
    whole = Problem(
        matroid=kept.matroid,
        kind=structure_of(kept.matroid),
        k=0,
        costs=weights.units,
        safe=is_safe,
        scenarios=_scenarios(scenarios, kept.variants),
        protection=BEST_EFFORT if question["best_effort"] else FULL_RANK,
        risks=Risks(lost, hit, len(groups), most=(most_groups, most_nodes)),
        job=kept.job,
    )
    allowed = without(whole.elements, forbidden)
    reason = Reason(Rule.ALLOWED, allowed, whole.origin)
    posed = Posed(
        matroid=matroid,
        whole=whole,
        reduction=Reduction(_on_allowed(whole, allowed, required), allowed, size, reason),
        k=k,
        weights=weights,
        fixed_cost=whole.cost(required),
        installed=installed,
        required=required,
        forbidden=forbidden,
        groups=[name for name, _ in groups],
        nodes=kept.nodes,
        ruler=ruler,
        unit=ruler.unit,
        copies=source.copies if isinstance(source, Instance) else {},
        keeps_all=question["terminals"] is None and question["targets"] is None and question["sources"] is None,
    )
    return posed.at_k(k)


def _scenarios(stated: list[tuple[Any, Ints]], variants: Sequence[str]) -> tuple[Outage, ...]:
    if twice := set(variants).intersection(name for name, _ in stated):
        raise InputError(f"the scenario {min(twice)!r} has the name of an outage that the file states; rename it")
    changing = (Outage(0, NOTHING, name, (), number) for number, name in enumerate(variants))
    return *(Outage(0, lost, name) for name, lost in stated), *changing


def _limits(question: Question, has_groups: bool) -> tuple[int, int]:
    """On the groups and on the nodes that fail. A limit on what never fails is likely a slip, so it gets a warning."""
    groups, nodes = question["max_failed_groups"], question["max_failed_nodes"]
    if groups and not has_groups:
        warn("max_failed_groups has no effect, since there are no groups")
    if nodes and question["node_failures"] is False:
        warn("max_failed_nodes has no effect, since no node can fail; node_failures (--node-failures) lets them")
    groups, nodes = (UNLIMITED if most is None else min(most, UNLIMITED) for most in (groups, nodes))
    return groups, nodes


def ruler_of(source: Any, ground: Ground, weights: Any, unpriced: Ints) -> Ruler:
    """The weights once they are checked. An instance knows the name and the unit of its own."""
    checked = None if weights is None else check_weights(weights, ground, unpriced)
    instance = source if isinstance(source, Instance) else None
    if instance and weights is instance.weights:
        return Ruler(ground, checked, instance.weight_name, instance.unit, instance)
    return Ruler(ground, checked, weights if isinstance(weights, str) else None, "", instance)


def _on_allowed(whole: Problem, allowed: Ints, required: Ints) -> Problem:
    """Allowed elements that do the job with nothing lost define it just as all elements do. Others are hopeless."""
    problem = whole
    if len(required):
        problem = replace(problem, costs=whole.costs.copy())
        problem.costs[required] = 0
    problem = Oracle.of(problem).searchable(allowed)
    if len(allowed) == whole.size and whole.job.needs_basis:
        return problem
    if whole.keeps_full_rank:
        return replace(problem, is_hopeless=not spans(whole, allowed, as_ints()))
    return replace(problem, job=problem.job.attainable(problem.matroid))
