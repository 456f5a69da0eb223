"""The job to keep nodes connected to sources, or each through a number of failures of its own."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.jobs import Setting
from ftb_opt.structures.networks.job import Connected
from ftb_opt.support.arrays import Ints, Mask, as_ints, distinct, mask_of, without

FOLLOWS_K = -1
ANY_NUMBER = 2**40
"""The k of a source. Whatever fails, it is there for the nodes that have to reach it."""


@dataclass(frozen=True, eq=False)
class Supply(Connected):
    """With `sources`, each kept node must reach one that is not dead. Then all of those are in component 0.

    A node has its `own` k, or else the call's `k`. Without sources, two nodes stay connected under the smaller of
    theirs. If the job `could_span`, it needs a basis wherever all nodes have one k.
    """

    sources: Ints | None = None
    own: Ints | None = None
    k: int = 0
    ks: tuple[int, ...] = ()
    could_span: bool = False
    others_are_kept: bool = False  # In a tier: the nodes that it leaves out belong to a lower one.

    @property
    def has_junctions(self) -> bool:
        return not self.others_are_kept and bool((self.component < 0).any())

    @cached_property
    def node_ks(self) -> Ints:
        own = np.full(len(self.component), FOLLOWS_K) if self.own is None else self.own
        return np.where(self.is_source, ANY_NUMBER, np.where(own == FOLLOWS_K, self.k, own))

    @cached_property
    def is_source(self) -> Mask:
        return mask_of(as_ints() if self.sources is None else self.sources, len(self.component))

    def source_nodes(self) -> Ints | None:
        return self.sources

    def tier_ks(self) -> tuple[int, ...]:
        return self.ks

    def own_ks(self) -> dict[int, int]:
        own = [] if self.own is None else self.own.tolist()
        return {node: k for node, k in enumerate(own) if FOLLOWS_K < k < ANY_NUMBER}

    def at_k(self, k: int) -> Self:
        if self.own is None:
            return self
        ks = tuple(distinct(replace(self, k=k)._ks_of_pairs()).tolist()) or (k,)
        return replace(self, k=k, ks=ks, needs_basis=self.could_span and len(ks) == 1)

    def _ks_of_pairs(self) -> Ints:
        """The highest k of a component counts only if a source or a second node has it too."""
        (nodes,) = np.nonzero((self.component >= 0) & ~self.is_source)
        ks, components = self.node_ks[nodes], self.component[nodes]
        if self.sources is not None:
            return ks
        order = np.lexsort((ks, components))
        return ks[order][:-1][components[order][:-1] == components[order][1:]]

    def facing(self, count: int) -> Self:
        if self.own is None:
            return self
        if count <= self.ks[0]:
            return replace(self, own=None, ks=(), needs_basis=self.could_span)
        tier = replace(self, component=np.where(self.node_ks >= count, self.component, -1), own=None, ks=())
        return replace(tier, needs_basis=False, could_span=False, others_are_kept=not self.has_junctions)

    def reached(self, graph: GraphicMatroid, links: Ints) -> Mask:
        """The nodes that these working links join to a source that is not dead."""
        assert self.sources is not None
        roots = graph.roots_at(links)
        return mask_of(roots[without(self.sources, self.dead)], len(roots))[roots]

    @property
    def customers(self) -> Mask:
        """The nodes that must reach a source."""
        return (self._living_components >= 0) & ~self.is_source

    def level(self, matroid: Matroid, left: Ints) -> int:
        if self.sources is None:
            return super().level(matroid, left)
        return int(np.count_nonzero(self.reached(*self._links(matroid, left)[:2]) & self.customers))

    def ideal(self, problem: Setting) -> int:
        return super().ideal(problem) if self.sources is None else int(np.count_nonzero(self.customers))

    def _forest(self, graph: GraphicMatroid, links: Ints) -> Ints:
        """With sources, one tree for each."""
        if self.sources is None:
            return super()._forest(graph, links)
        roots, living = np.arange(len(graph.nodes)), without(self.sources, self.dead)
        roots[living] = living[:1]
        links = links[self.reached(graph, links)[graph.tails[links]]]
        return links[grow_forest(roots, graph.tails[links], graph.heads[links], len(roots))[0]]

    def renumbered(self, number: Ints) -> Self:
        sources = None if self.sources is None else number[self.sources][number[self.sources] >= 0]
        own = None if self.own is None else self.own[number[:-1] >= 0]
        return replace(super().renumbered(number), sources=sources, own=own)

    def attainable(self, matroid: Matroid) -> Self:
        return self.attained_by(matroid, np.arange(len(matroid)))

    def attained_by(self, matroid: Matroid, selection: Ints) -> Self:
        """The job less what these elements do not keep."""
        graph, links, _ = self._links(matroid, selection)
        kept = graph.roots_at(links) if self.sources is None else np.where(self.reached(graph, links), 0, -1)
        return replace(self, component=np.where(self.component < 0, -1, kept))
