"""A solve on a listing of some elements, which grows until it holds an optimal set."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.api.pipeline.lengths import Ruler
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.posing import bare_matroid, pose, stated, stated_k
from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.api.pipeline.unlisted import check_plain
from ftb_opt.matroids.unlisted import Listing
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.origin import Origin
from ftb_opt.problem.question import Question
from ftb_opt.problem.result import Result
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.problem.weights import Weights
from ftb_opt.support.arrays import Ints
from ftb_opt.support.checks import HoldsSet
from ftb_opt.support.deadline import Limit, Stopped


def pose_unlisted(source: Any, k: int | None, keywords: Question, choice: MethodChoice, start: Iterable[Any]) -> Posed:
    matroid, k, question = bare_matroid(source), stated_k(source, k), stated(source, keywords)
    check_plain(matroid, question)
    if question["weights"] is not matroid.weights:
        raise matroid.refusal("any other weight than the instance's own")
    if choice.method not in ("auto", "polynomial" if k == 0 else "mip") or choice.kernel != "auto":
        raise matroid.refusal(f"method {choice.name!r}")
    if not choice.root:
        raise matroid.refusal("a solve without the root")
    return _posed(matroid.listing(start, k), k, source.unit if isinstance(source, Instance) else "")


def _posed(listing: Listing, k: int, unit: str) -> Posed:
    """The weights stay as they are, since a divisor that these have in common need not divide the others."""
    posed, weights = pose(listing.matroid, k, {}), listing.weights
    reduction = replace(posed.reduction, problem=replace(posed.problem, costs=weights))
    as_given = Weights(weights, kind=float if weights.dtype == np.float64 else int)
    ruler = Ruler(posed.ground, weights, "distance", unit)
    return replace(posed, whole=reduction.problem, reduction=reduction, weights=as_given, ruler=ruler, unit=unit)


class UnlistedSolve(SingleSolve):
    """A method's bounds hold only for the listed elements, so it runs only once those include an optimal set."""

    _has_all_contenders = False

    def solve_from(self, choice: MethodChoice, start: Any) -> Result:
        """Rows and proofs are about one listing, so only the set carries over."""
        self.expects_start_to_survive = not isinstance(start, HoldsSet)
        return self.solve(choice, self.posed.start(start))

    def origin(self) -> Origin:
        return replace(super().origin(), is_whole=False)

    def _begin(self, start: Ints | None) -> Incumbent | None:
        incumbent = super()._begin(start)
        if incumbent and not Structure.of(self.problem).list_contenders(incumbent):
            raise Stopped(Limit.SIZE)
        self._has_all_contenders = True
        return incumbent

    def _bound_of_cheapest(self) -> float:
        return super()._bound_of_cheapest() if self._has_all_contenders else 0

    def _result(self, choice: MethodChoice, limit: Limit | None) -> Result:
        if self.incumbent:
            grown = self.incumbent.problem
            self.posed = _posed(Listing(grown.matroid, grown.costs), self.posed.k, self.posed.unit)
        return super()._result(choice, limit)
