"""What failures cut off in a supply network: nodes, their demand, and whether a source itself is to blame."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.outages import NO_OUTAGE, Outage
from ftb_opt.problem.weights import Number, Weights
from ftb_opt.problem.words.accounts import Loss, Plan, in_devices, loss_of
from ftb_opt.structures.networks.cuts.forest import DepthFirstForest
from ftb_opt.structures.networks.display.presenter import NetworkPresenter
from ftb_opt.structures.networks.display.routes import Router
from ftb_opt.structures.networks.job import graph_of, links_of
from ftb_opt.structures.networks.supply.job import Supply
from ftb_opt.structures.networks.supply.merging import merged_graph, with_hub_first
from ftb_opt.support.arrays import Floats, Ints, Mask, join, mask_of, offsets, without
from ftb_opt.support.text import amount


@dataclass(frozen=True, eq=False)
class StatedSupply(Supply):
    """The job on the user's own network, which has the words. Each node draws its units of `demand`."""

    demand: Weights | None = None

    def node_demand(self) -> Weights | None:
        return self.demand

    def loss(self, matroid: Matroid, left: Ints) -> Loss:
        graph, links, _ = self._links(matroid, left)
        if self.sources is None:
            return self.loss_of_nodes(graph, NetworkPresenter(graph).apart(links, self._living_components))
        return self.loss_of_nodes(graph, np.flatnonzero(self.customers & ~self.reached(graph, links)))

    def loss_of_nodes(self, graph: GraphicMatroid, nodes: Ints) -> Loss:
        """Those with the highest k are named first, and then those with the most demand."""
        words, total = "cuts off {}", None
        if self.demand:
            units = self.demand.units[nodes]
            nodes, total = nodes[np.argsort(-units, kind="stable")], self.demand.total(units)
            words += f" with a demand of {amount(total)}"
        if self.own is not None:
            nodes = nodes[np.argsort(-self.node_ks[nodes], kind="stable")]
        if self.sources is not None:
            words += " from the source" if len(self.sources) == 1 else " from every source"
        return loss_of(words, self.noun, graph.nodes, nodes, NetworkPresenter(graph).node)._replace(demand=total)

    def losses(self, matroid: Matroid, selection: Ints) -> "_SupplyLosses":
        return _SupplyLosses(self, matroid, selection)

    def plan(self, matroid: Matroid, left: Ints, lost: Ints, lengths: Floats | None) -> Plan:
        """Routes from the nearest source: to the terminals, or if every node is one, to those beside what is lost."""
        if self.sources is None:
            return super().plan(matroid, left, lost, lengths)
        graph, links, owners = self._links(matroid, left)
        is_shown = self.customers
        if self.component.min() >= 0:
            gone = without(links_of(matroid, join([left, lost])), links)
            is_shown &= mask_of(join([graph.tails[gone], graph.heads[gone]]), len(is_shown))
        router = Router(graph, links, lengths, NetworkPresenter(graph).node)
        steps = router.from_nearest(without(self.sources, self.dead), np.flatnonzero(is_shown).tolist())
        routed = np.unique(join(step.elements for step in steps))
        plan = Plan(
            self.support(graph, join([routed, without(links, routed)])), "routes from the nearest source", steps
        )
        return plan if graph is matroid else in_devices(plan, links, owners)

    def remark(self, matroid: Matroid, selection: Ints, lost: Ints) -> str:
        """A source is to blame if it has died, or lost its last link, and a node that it fed is cut off."""
        graph, gone = graph_of(matroid), links_of(matroid, lost)
        if not self.is_source[join([graph.tails[gone], graph.heads[gone], self.dead])].any():
            return ""
        links, before = self._links(matroid, without(selection, lost))[1], links_of(matroid, selection)
        is_silent = self.is_source & ~mask_of(join([graph.tails[links], graph.heads[links]]), len(graph.nodes))
        tails, heads = graph.tails[before], graph.heads[before]
        if not len(fed := join([heads[is_silent[tails]], tails[is_silent[heads]]])):
            return ""
        pieces = graph.roots_at(links)
        is_blamed = np.isin(pieces[self.customers & ~self.reached(graph, links)], pieces[fed]).any()
        return "; the source itself is the weak spot" if is_blamed else ""


class _SupplyLosses:
    """Nodes that the set does not reach in any case are no loss of a failure."""

    def __init__(self, job: StatedSupply, matroid: Matroid, selection: Ints) -> None:
        self.job = job.attained_by(matroid, selection)
        self.matroid, self.graph, self.selection = matroid, graph_of(matroid), selection

    @cached_property
    def _forest(self) -> DepthFirstForest:
        """Node v has the number v + 1 here. The sources are node 0, and so the top of their tree."""
        graph = with_hub_first(merged_graph(self.graph, np.flatnonzero(self.job.is_source)))
        return DepthFirstForest(graph, self.selection, join([[-1], np.where(self.job.customers, 0, -1)]))

    def of_any(self, lost: Ints, outage: Outage) -> Loss:
        return self.job.after(outage).loss(self.matroid, without(self.selection, lost))

    def of_minimal(self, lost: Ints) -> Loss:
        if self.graph is not self.matroid:
            return self.of_any(lost, NO_OUTAGE)
        forest = self._forest
        side = forest.smaller_side(lost, len(forest.order))[0] if self.job.sources is None else forest.far_side(lost)
        return self.job.loss_of_nodes(self.graph, side[self._is_customer[side]] - 1)

    @cached_property
    def _is_customer(self) -> Mask:
        return np.append(False, self.job.customers)

    def lone(self, bridges: Ints) -> tuple[list[Number], Ints]:
        forest, demand = self._forest, self.job.demand
        counts = forest.totals(bridges, offsets(self._is_customer[forest.order]))
        is_below = (counts[0] <= counts[1]) | (self.job.sources is not None)
        if not demand:
            return [0] * len(bridges), np.where(is_below, *counts)
        # Sums of floats along the tree would lose what small pieces draw, so they are added as fractions.
        units = np.append(0, demand.units * self.job.customers)[forest.order].tolist()
        exact = [Fraction(0), *map(Fraction, units)] if demand.units.dtype.kind == "f" else [0, *units]
        drawn = np.where(is_below, *forest.totals(bridges, np.cumsum(np.array(exact, dtype=object))))
        return list(map(demand.value, drawn.tolist())), np.where(is_below, *counts)
