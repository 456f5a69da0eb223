"""Graphs, where a cocircuit is a cut."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.exposure import Exposure, Rates
from ftb_opt.problem.jobs import Job
from ftb_opt.problem.oracle.interface import Family, RowFinder
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.reasons import Reason
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.pool import LeftRows
from ftb_opt.problem.solve.structure import LocalSearch, Pricing, Structure, Tuning
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.networks.cuts.forest import DepthFirstForest
from ftb_opt.structures.networks.cuts.listing import listed_cuts
from ftb_opt.structures.networks.cuts.minimum import (
    CutRows,
    cut_failures,
    cut_rows_again,
    node_rows,
    reasons_of_cuts,
    small_cuts,
)
from ftb_opt.structures.networks.cuts.mixed import mixed_failures
from ftb_opt.structures.networks.cuts.sides import terminal_groups
from ftb_opt.structures.networks.cuts.sparing import indispensable_links
from ftb_opt.structures.networks.display.presenter import NetworkPresenter
from ftb_opt.structures.networks.display.routes import longest_detours
from ftb_opt.structures.networks.large.network import LARGE_RANK, LargeNetwork
from ftb_opt.structures.networks.large.unlisted import list_contenders
from ftb_opt.structures.networks.rows.clusters import cluster_cuts
from ftb_opt.structures.networks.rows.partitions import PartitionRows
from ftb_opt.structures.networks.rows.pricing import EdgePricing
from ftb_opt.structures.networks.rows.zero_half import ZeroHalfRows
from ftb_opt.structures.networks.search.crossing import crossed
from ftb_opt.structures.networks.search.spanning import NetworkSearch
from ftb_opt.structures.networks.search.terminals import GradedSearch, TerminalSearch
from ftb_opt.structures.networks.steiner import as_arborescence
from ftb_opt.structures.networks.supply.blocks import with_blocks_at_the_source
from ftb_opt.structures.networks.supply.job import Supply
from ftb_opt.structures.networks.supply.merging import with_one_source
from ftb_opt.structures.networks.supply.tiers import Tiered
from ftb_opt.support.arrays import Floats, Ints

_FEW_NODES = 64
_CORE_REACH = 0.6  # The best set so far is seldom the optimum, so the gap that counts is narrower.
_MOST_ORDERS = 20  # Routes are tried for so many orders of the terminals.
_ROUTED_EDGES = 100_000  # Over all orders, so a large graph gets fewer.


class Networks(AnyMatroid):
    presenter = NetworkPresenter
    matroid: GraphicMatroid
    matroid_class = GraphicMatroid

    def for_job(self, job: Job) -> type[Structure]:
        return GradedNetworks if len(job.tier_ks()) > 1 else Networks

    def searchable(self, allowed: Ints) -> Problem:
        if isinstance(self.problem.job, Supply):
            return with_one_source(self.problem, self.matroid, self.problem.job, allowed)
        return super().searchable(allowed)

    @property
    def is_about_cuts(self) -> bool:
        """Whether each cut has a demand of its own. Under best effort between terminals, it depends on the others."""
        return self.problem.job.needs_basis or self.problem.keeps_full_rank

    def failures(self, selection: Ints, owed: Owed) -> Iterator[Ints]:
        return cut_failures(self.problem, self.matroid, selection, owed)

    def risk_failures(self, selection: Ints) -> Iterator[Failure]:
        return mixed_failures(self.problem, self.matroid, selection)

    def job_failures(self, selection: Ints) -> Iterator[Failure]:
        problem = self.problem
        if not self.is_about_cuts:
            return super().job_failures(selection)
        if len(problem.risks):
            return mixed_failures(problem, self.matroid, selection)
        cuts = cut_failures(problem, self.matroid, selection, None)
        return (Failure(np.sort(cut), problem.outages[0]) for cut in cuts)

    def listed_failures(self, selection: Ints) -> Iterator[Ints] | None:
        problem = self.problem
        if problem.k > 2 or not problem.is_plain:
            return None
        return DepthFirstForest(self.matroid, selection).small_cuts(problem.k, problem.safe)

    def listed_joint_failures(self, selection: Ints, spared_risks: Ints) -> Iterator[tuple[Ints, Ints]] | None:
        problem = self.problem
        has_quicker_list = problem.k == 1 or (problem.k == 2 and problem.is_plain)
        if has_quicker_list or not self.is_about_cuts:
            return None
        return listed_cuts(problem, self.matroid, selection, spared_risks)

    def lone_failures(self, selection: Ints) -> tuple[Ints, Ints] | None:
        problem = self.problem
        if problem.has_joint_failures or not problem.keeps_full_rank:
            return None
        forest = DepthFirstForest(self.matroid, selection, problem.job.components())
        bridges = forest.bridges[~problem.safe[forest.bridges]]
        sizes = forest.smaller_sizes(bridges)
        return bridges[sizes > 0], sizes[sizes > 0]

    def indispensable(self, selection: Ints, candidates: Ints) -> Ints:
        return indispensable_links(self.problem, selection, candidates)

    def weak_spots(self, selection: Ints) -> list[Ints]:
        return small_cuts(self.problem, self.matroid, selection)

    def longest_detours(self, selection: Ints, lengths: Floats) -> Iterator[tuple[int, float]]:
        return longest_detours(self.matroid, selection, lengths, ~self.problem.safe[selection])

    def row_finder(self, minimal: bool) -> RowFinder:
        return CutRows(self.problem, self.matroid, bonds=minimal)

    def first_rows(self) -> list[Row]:
        if self.is_about_cuts:
            return node_rows(self.problem, self.matroid)
        # The links of a terminal may lead to no other, so only the bonds among them give rows.
        return list(self.row_finder(True)(np.zeros(self.problem.size), np.random.default_rng(0)))

    def lasting_reasons(self, rows: list[Row]) -> list[Reason]:
        return reasons_of_cuts(rows)

    def rows_again(self, reasons: list[Reason]) -> Iterator[Row]:
        return cut_rows_again(self.problem, self.matroid, reasons if self.is_about_cuts else [])

    def families(self) -> list[Family]:
        if not self.is_about_cuts:
            return []
        families: list[Family] = [PartitionRows(self.problem, self.matroid)]
        if self.problem.k and self.problem.rank == len(self.matroid.nodes) - 1:
            families.append(ZeroHalfRows(self.problem, self.matroid))
        return families

    def list_contenders(self, incumbent: Incumbent) -> bool:
        return list_contenders(incumbent)

    def equivalent(self) -> Problem | None:
        return with_blocks_at_the_source(self.problem, self.matroid)

    def head_start(self, incumbent: Incumbent) -> None:
        """The first set spans all nodes, which is far too much for a few terminals."""
        if self.problem.job.needs_basis:
            return
        costs = (np.minimum(self.problem.costs, incumbent.cost) / (incumbent.cost or 1)).astype(np.float64)
        for guess in self.guesses(np.zeros(len(costs)), costs, incumbent.context.rng):
            incumbent.offer(guess)

    def restated(self, incumbent: Incumbent) -> Incumbent:
        problem = self.problem
        if problem.rank >= LARGE_RANK and problem.is_plain and not incumbent.own_model:
            network = LargeNetwork(incumbent)
            network.solve()
            return network.restated()
        is_steiner = not (problem.k or problem.job.needs_basis or problem.has_joint_failures)
        if is_steiner and self.is_about_cuts and len(terminal_groups(problem, self.matroid)) == 1:
            return as_arborescence(incumbent)
        return incumbent

    def guesses(self, x: Floats, costs: Floats, rng: np.random.Generator) -> Iterator[Ints]:
        problem = self.problem
        if not problem.job.needs_basis:
            search, orders = TerminalSearch(problem, costs, costs, costs), _ROUTED_EDGES // problem.size
            yield min((search.routed(x, rng) for _ in range(max(1, min(_MOST_ORDERS, orders)))), key=problem.cost)

    def crossed(self, costs: Floats, found: Ints, best: Ints) -> Ints:
        return crossed(self.problem, self.matroid, costs, found, best)

    def local_search(self) -> type[LocalSearch] | None:
        if self.problem.job.needs_basis:
            return NetworkSearch
        return TerminalSearch if self.is_about_cuts else None

    def pricing(self) -> Pricing | None:
        return EdgePricing(self.problem, self.matroid) if self.is_about_cuts else None

    def rows_from(self, left: LeftRows) -> list[Row]:
        """Reasons name nodes by number, and price a link that was not in the LP as if it could fail."""
        both = self.problem, left.problem
        if not all(each.job.needs_basis and each.keeps_full_rank and not each.safe.any() for each in both):
            return []
        if (
            left.problem.k != self.problem.k
            or self.problem.is_graded
            or not isinstance(left.problem.matroid, GraphicMatroid)
        ):
            return []
        is_same = list(self.matroid.nodes) == list(left.problem.matroid.nodes)
        return EdgePricing(self.problem, self.matroid).carried_over(left) if is_same else []

    def branching_sums(self) -> list[Ints]:
        if not self.problem.job.needs_basis:  # The counts then vary too freely to be worth their rows.
            return []
        return [*cluster_cuts(self.problem, self.matroid), self.problem.elements]

    def exposure(self, standing: Ints, candidates: Ints, rates: Rates) -> Exposure:
        from ftb_opt.structures.networks.supply.exposure import exposure_of

        return exposure_of(self.problem, standing, candidates, rates)

    def tuning(self) -> Tuning:
        # At even k, a round of zero-half rows separates two points. Between terminals or few nodes, rounds are short.
        problem, spans = self.problem, self.problem.job.needs_basis
        rounds = 2 + problem.k % 2 if spans and problem.rank >= _FEW_NODES else 5
        reach = _CORE_REACH if spans else 0
        return Tuning(prefers_mip=True, has_long_rows=False, rounds_per_phase=rounds, core_per_rank=6, core_reach=reach)


class GradedNetworks(Tiered, Networks):
    """Nodes must survive different numbers of failures. This is known as survivable network design."""

    def local_search(self) -> type[LocalSearch] | None:
        return GradedSearch if self.is_about_cuts else None

    def restated(self, incumbent: Incumbent) -> Incumbent:
        from ftb_opt.structures.networks.backbone import has_backbone, with_backbone

        return with_backbone(incumbent) if has_backbone(self.problem) else incumbent


STRUCTURES = [Networks]
