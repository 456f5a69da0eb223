"""Questions about a matroid whose elements are too many to list. Each is put to a listing of some of them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.api.posed import Posed
from ftb_opt.api.posing import bare_matroid, pose, stated, stated_k
from ftb_opt.api.single_solve import SingleSolve
from ftb_opt.matroids.unlisted import Listing, Unlisted
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.problem.instance import Instance, listed_around
from ftb_opt.problem.question import DEFAULTS, Question
from ftb_opt.problem.result import Result
from ftb_opt.problem.weights import Weights
from ftb_opt.support.arrays import Ints
from ftb_opt.support.checks import collection
from ftb_opt.support.deadline import Limit, Stopped


def is_unlisted(source: Any) -> bool:
    return isinstance(bare_matroid(source), Unlisted)


def _check_plain(matroid: Unlisted, question: Mapping[str, Any]) -> None:
    for name, value in question.items():
        is_empty = DEFAULTS.get(name) == () and (value is None or not collection(value, name))
        if not (name == "weights" or value is DEFAULTS.get(name) or is_empty):
            raise matroid.refusal(f"the option {name!r}")


def around_set(source: Any, elements: Any, keywords: Mapping[str, Any], others: Iterable[Any] = ()) -> tuple[Any, Any]:
    """The source and the set to examine. Whether a set keeps the rank does not depend on the elements outside it."""
    if not is_unlisted(source):
        return source, elements
    _check_plain(matroid := bare_matroid(source), stated(source, keywords))
    if elements is None or elements is matroid.ground:
        raise matroid.refusal("to examine the whole instance")
    elements = collection(elements, "the elements")
    return listed_around(source, [*elements, *others]), elements


def pose_unlisted(source: Any, k: int | None, keywords: Question, choice: MethodChoice, start: Iterable[Any]) -> Posed:
    matroid, k, question = bare_matroid(source), stated_k(source, k), stated(source, keywords)
    _check_plain(matroid, question)
    if question["weights"] is not matroid.weights:
        raise matroid.refusal("any other weight than the instance's own")
    if choice.method not in ("auto", "polynomial" if k == 0 else "mip") or choice.kernel != "auto":
        raise matroid.refusal(f"method {choice.name!r}")
    return _posed(matroid.listing(start, k), k, source.unit if isinstance(source, Instance) else "")


def _posed(listing: Listing, k: int, unit: str) -> Posed:
    """The weights stay as they are, since a divisor that these have in common need not divide the others."""
    posed, weights = pose(listing.matroid, k, {}), listing.weights
    problem = replace(posed.problem, costs=weights)
    as_given = Weights(weights, kind=float if weights.dtype == np.float64 else int)
    return replace(posed, whole=problem, problem=problem, weights=as_given, unit=unit)


class UnlistedSolve(SingleSolve):
    """A method's bounds hold only for the listed elements, so it runs only once those include an optimal set."""

    def _begin(self, start: Ints | None) -> Incumbent | None:
        incumbent = super()._begin(start)
        if incumbent and not self.problem.structure.list_contenders(incumbent):
            raise Stopped(Limit.SIZE)
        return incumbent

    def _result(self, choice: MethodChoice, limit: Limit | None) -> Result:
        if self.incumbent:
            grown = self.incumbent.problem
            self.posed = _posed(Listing(grown.matroid, grown.costs), self.posed.k, self.posed.unit)
        return super()._result(choice, limit)
