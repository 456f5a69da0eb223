"""Networks in which some nodes must survive failures, and the others need only be connected.

A cheapest such network is a backbone that no one link can part, with trees that hang on it. Undirected cuts let the LP
buy half a ring in place of each tree, and give a weak bound. So each link is offered three times: for the backbone, and
as a branch in either direction. The tiers that survive failures count backbone links alone. A set of other nodes needs
a branch that enters it, or two backbone links. This is the idea of Magnanti and Raghavan's directed model.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.jobs import Job
from ftb_opt.problem.oracle.interface import Family, Oracle, RowFinder
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import LocalSearch, Pricing, Tuning
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.networks.backbone.layers import Fed, Layered, Layers, feeding_row, in_layers
from ftb_opt.structures.networks.backbone.pricing import LayerPricing
from ftb_opt.structures.networks.cuts.minimum import sides_again
from ftb_opt.structures.networks.cuts.sides import node_ks, terminal_groups
from ftb_opt.structures.networks.rows.zero_half import ZeroHalfRows
from ftb_opt.structures.networks.search.terminals import GradedSearch
from ftb_opt.structures.networks.supply.tiers import Tiered
from ftb_opt.support.arrays import Floats, Ints, as_ints

_FEW_RINGS = 12


def has_backbone(problem: Problem) -> bool:
    """Whether some nodes need only be connected, and so may hang on the others. A scenario would ask more of them."""
    graph = problem.matroid
    if not (isinstance(graph, GraphicMatroid) and problem.is_graded and problem.keeps_full_rank):
        return False
    if (spare := problem.size - len(graph.nodes) + 1) <= _FEW_RINGS and 10 * spare < len(graph.nodes):
        return False  # Nearly a tree: plain cuts settle it before the branches have learnt their directions.
    return not problem.tiers[0].k and len(problem.outages) == 1 and len(terminal_groups(problem, graph)) == 1


def layered_problem(problem: Problem) -> Problem:
    """With three elements for each link of a problem that `has_backbone`."""
    layers = Layers.of(problem)
    (terminals,) = terminal_groups(problem, layers)
    job = Layered(problem, terminals[np.argsort(-node_ks(problem, layers)[terminals], kind="stable")])
    safe, costs = problem.safe[layers.links] & ~layers.is_branch, problem.costs[layers.links]
    return replace(problem, matroid=layers, kind=Backbones, costs=costs, safe=safe, job=job, places=None)


def with_backbone(incumbent: Incumbent) -> Incumbent:
    problem, layered = incumbent.problem, layered_problem(incumbent.problem)
    links = cast(Layers, layered.matroid).links
    reduction = Reduction(layered, links, problem.size, incumbent.deduce(Rule.LAYERED, problem.elements))
    return incumbent.stand_in(reduction, in_layers(layered, incumbent.best))


class Backbones(Tiered):
    matroid: Layers

    def for_job(self, job: Job) -> type[Oracle]:
        return _Branches if isinstance(job, Fed) else Oracle.of(cast(Layered, self.problem.job).plain).for_job(job)

    def families(self) -> list[Family]:
        return [ZeroHalfRows(tier, self.matroid) for tier in self.problem.tiers[1:]]

    def local_search(self) -> type[LocalSearch]:
        return _LayeredSearch

    def pricing(self) -> Pricing:
        return LayerPricing(self.problem, self.matroid)

    def branching_sums(self) -> list[Ints]:
        return [np.flatnonzero(~self.matroid.is_branch)]

    def tuning(self) -> Tuning:
        return Tuning(prefers_mip=True, has_long_rows=False, rounds_per_phase=5, core_per_rank=8)


class _Branches(AnyMatroid):
    """The lowest tier."""

    matroid: Layers

    def row_finder(self, minimal: bool) -> RowFinder:
        return _FeedingRows(self.problem, self.matroid)

    def first_rows(self) -> list[Row]:
        job = cast(Fed, self.problem.job)
        return [feeding_row(self.problem, self.matroid, as_ints([node])) for node in job.customers.tolist()]

    def rows_again(self, reasons: list[Reason]) -> Iterator[Row]:
        job = cast(Fed, self.problem.job)
        for side in sides_again(self.matroid, [reason for reason in reasons if reason.rule is Rule.FEEDING]):
            if job.root not in side and np.isin(side, job.customers).any():
                yield feeding_row(self.problem, self.matroid, side)


class _FeedingRows:
    is_exact = True

    def __init__(self, problem: Problem, layers: Layers) -> None:
        self.problem, self.layers, self.job = problem, layers, cast(Fed, problem.job)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        for side in self.job.starved_sides(self.layers, x, rng):
            yield feeding_row(self.problem, self.layers, side)


class _LayeredSearch:
    """The search among undirected links. A set that needs an element which is ruled out is given up."""

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, duals: Floats) -> None:
        self.problem, layers = problem, cast(Layers, problem.matroid)
        self.links, firsts, self.link_of = np.unique(layers.links, return_index=True, return_inverse=True)
        plain = cast(Layered, problem.job).plain.restrict(self.links)
        self.search = GradedSearch(plain, costs[firsts], appeal[firsts], duals)

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        return self._layered(self.search.rounded(self._joint(x), self.link_of[feasible], descend), feasible)

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        found = self.search.kicked(np.unique(self.link_of[selection]), self._joint(x), count, rng)
        return self._layered(found, selection)

    def _joint(self, x: Floats) -> Floats:
        return np.minimum(np.bincount(self.link_of, x), 1)

    def _layered(self, found: Ints, otherwise: Ints) -> Ints:
        elements = in_layers(self.problem, self.links[found])
        return otherwise if (elements < 0).any() else elements
