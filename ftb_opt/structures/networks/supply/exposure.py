"""The pieces into which single failures break what stands of a supply network."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.exposure import FED, Exposure, Rates
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.cuts.flows import light_sides
from ftb_opt.structures.networks.cuts.forest import DepthFirstForest
from ftb_opt.structures.networks.supply.merging import merged_graph, with_hub_first
from ftb_opt.structures.networks.supply.wording import StatedSupply
from ftb_opt.support.arrays import NOTHING, Array, Floats, Ints, as_ints, distinct, join, mask_of, without
from ftb_opt.support.deadline import checkpoint
from ftb_opt.support.sets import Sets


@dataclass(frozen=True, eq=False)
class _PieceNetwork(Exposure):
    """The pieces are the nodes of one graph, and the entries its edges."""

    @cached_property
    def _graph(self) -> GraphicMatroid:
        return GraphicMatroid._from_arrays(range(len(self.losses)), self.lows, self.highs)

    @cached_property
    def _entries_at(self) -> Sets:
        return _links_at(len(self.losses), self.lows, self.highs)

    def light_cuts(self, x: Floats, pieces: Ints) -> Iterator[tuple[int, Ints]]:
        for side in light_sides(self._graph, x[self.owners], 1, np.stack([np.full(len(pieces), FED), pieces], axis=1)):
            checkpoint()
            entries = self._entries_at.take(side).members
            yield int(side[0]), distinct(self.owners[entries[np.bincount(entries)[entries] == 1]])


def _links_at(count: int, tails: Ints, heads: Ints) -> Sets:
    ends = join([tails, heads])
    order = np.argsort(ends, kind="stable")
    return Sets(count, ends[order], order % max(len(tails), 1))


def exposure_of(whole: Problem, standing: Ints, candidates: Ints, rates: Rates) -> Exposure:
    """A candidate's failure matters only where it may feed a node that the standing links do not."""
    job = whole.job
    assert isinstance(job, StatedSupply)
    cases = _Cases(whole, job, standing, candidates)
    forest = DepthFirstForest(cases.graph, standing)
    cases.add(None, cases.dark, cases.roots[cases.dark])
    for link in forest.bridges[~whole.safe[forest.bridges]].tolist():
        if cases.roots[cases.graph.tails[link]] == FED:
            side = forest.far_side(as_ints([link]))
            cases.add(rates.elements[link], join([side, cases.dark]), join([0 * side - 1, cases.roots[cases.dark]]))
        else:
            cases.add_loss(rates.elements[link], as_ints([link]))
    for link in candidates[distinct(cases.links_at.take(cases.dark).members)].tolist():
        if not whole.safe[link]:
            cases.add(rates.elements[link], cases.dark, cases.roots[cases.dark], as_ints([link]))
    for risk, rate in enumerate(rates.risks.tolist()):
        cases.add_loss(rate, whole.risks.lost[risk], job.node_of[risk] + 1)
    for outage, rate in zip(whole.scenarios, rates.scenarios.tolist(), strict=True):
        cases.add_loss(rate, outage.lost)
    return cases.exposure()


class _Cases:
    """Gathers one failure after another. The sources are node 0 of its `graph`, and `dark` nodes reach none."""

    def __init__(self, whole: Problem, job: StatedSupply, standing: Ints, candidates: Ints) -> None:
        assert isinstance(whole.matroid, GraphicMatroid)
        assert job.sources is not None
        assert job.demand
        self.graph = graph = with_hub_first(merged_graph(whole.matroid, job.sources))
        self.standing, self.candidates, self.costs = standing, candidates, whole.costs[candidates]
        self.demand = np.append(0, job.demand.units * ~job.is_source)
        self.tails, self.heads = graph.tails[candidates], graph.heads[candidates]
        self.links_at = _links_at(len(graph.nodes), self.tails, self.heads)
        self.is_place = ~np.append(True, job.is_source)
        self.roots = graph.roots_at(standing)
        self.dark = np.flatnonzero((self.roots != FED) & self.is_place)
        self._piece_of = np.full(len(graph.nodes), FED)
        self._pieces: list[tuple[int, Any, bool]] = [(-1, 0, False)]
        self._entries: list[tuple[Ints, Ints, Ints]] = [(NOTHING, NOTHING, NOTHING)]

    def add_loss(self, rate: Any, lost: Ints, dead: int = FED) -> None:
        """A dead node is excused."""
        roots = self.graph.roots_at(without(self.standing, lost))
        nodes = np.flatnonzero((roots != FED) & self.is_place)
        self.add(rate, nodes[nodes != dead], roots[nodes[nodes != dead]], lost)

    def add(self, rate: Any, nodes: Ints, labels: Ints, lost: Ints = NOTHING) -> None:
        """The nodes that a failure cuts off, with equal labels in each piece. Without a rate, nothing has failed."""
        checkpoint()
        if rate == 0 or not self.demand[nodes].any():
            return
        names, first = distinct(labels), len(self._pieces)
        self._piece_of[nodes] = numbers = first + names.searchsorted(labels)
        demands: Array = np.zeros(len(names), dtype=self.demand.dtype)
        np.add.at(demands, numbers - first, self.demand[nodes])
        factor = 0 if rate is None else np.asarray(rate).item()
        self._pieces += [(first, factor * demand, rate is None and demand > 0) for demand in demands.tolist()]
        near = distinct(self.links_at.take(nodes).members)
        tails, heads = self._piece_of[self.tails[near]], self._piece_of[self.heads[near]]
        works = (tails != heads) & ~mask_of(lost, len(self.graph))[self.candidates[near]]
        self._entries.append((near[works], np.minimum(tails, heads)[works], np.maximum(tails, heads)[works]))
        self._piece_of[nodes] = FED

    def exposure(self) -> Exposure:
        cases, losses, is_needed = zip(*self._pieces, strict=True)
        owners, lows, highs = map(join, zip(*self._entries, strict=True))
        order = np.argsort(owners, kind="stable")
        pieces = as_ints(cases), np.array(losses, dtype=object), np.array(is_needed)
        return _PieceNetwork(*pieces, self.costs, owners[order], lows[order], highs[order])
