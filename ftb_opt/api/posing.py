"""From users' arguments to a problem: the one place where labels become positions and the structure is looked up."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from ftb_opt.matroids.oracle import as_matroid
from ftb_opt.problem.goals import BEST_EFFORT, FULL_RANK
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.problem import Problem, Threat
from ftb_opt.problem.question import DEFAULTS, Question, Requirements, named_scenarios
from ftb_opt.problem.weights import Weights, parse_weights
from ftb_opt.structures import structure_of
from ftb_opt.support.arrays import mask_of
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError


class WeightedProblem(NamedTuple):
    """A problem with costs, the `weights` that turn those back into users' figures, and `k` as it was asked for."""

    problem: Problem
    weights: Weights
    k: int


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
    return cast(Question, {name: keywords.get(name, in_file.get(name, value)) for name, value in DEFAULTS.items()})


def pose(source: Any, k: int | None, requirements: Requirements) -> Problem:
    """The problem on a matroid or an instance, in which every element costs 1."""
    return _problem(source, stated_k(source, k), stated(source, requirements, Requirements))


def pose_weighted(source: Any, k: int | None, keywords: Question) -> WeightedProblem:
    question, k = stated(source, keywords), stated_k(source, k)
    problem = _problem(source, k, question)
    weights = parse_weights(question["weights"], problem.matroid.ground)
    return WeightedProblem(replace(problem, costs=weights.units), weights, k)


def _problem(source: Any, k: int, question: Question) -> Problem:
    matroid = as_matroid(bare_matroid(source))
    ground, size = matroid.ground, len(matroid)
    is_safe = mask_of(ground.positions(() if question["safe"] is None else question["safe"], "safe"), size)
    scenarios = []
    for name, members in named_scenarios(question["scenarios"]):
        lost = ground.positions(members, f"scenario {name!r}")
        scenarios.append(Threat(0, lost[~is_safe[lost]], name))
    return Problem(
        matroid=matroid,
        kind=structure_of(matroid),
        k=min(k, size),  # No more can fail than there are.
        costs=np.ones(size, dtype=np.int64),
        safe=is_safe,
        scenarios=tuple(scenarios),
        goal=BEST_EFFORT if question["best_effort"] else FULL_RANK,
    )
