"""Links and nodes in words."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.point_pairs import PointPairs, SomePairs
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.words.accounts import MOST_LOST, Loss, Plan, loss_of
from ftb_opt.problem.words.maps import Map
from ftb_opt.problem.words.presenter import Presenter, remarked
from ftb_opt.structures.networks.cuts.forest import DepthFirstForest
from ftb_opt.structures.networks.display.layout import network_map
from ftb_opt.structures.networks.display.routes import Router, within_pieces
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, without
from ftb_opt.support.text import counted, label_text


class NetworkPresenter(Presenter):
    matroid: GraphicMatroid
    noun = "link"
    job = "keep every node connected"
    has_routes = True

    @property
    def size(self) -> str:
        whole = self.matroid.whole if isinstance(self.matroid, SomePairs) else self.matroid
        return counted(whole.pair_count, self.noun) if isinstance(whole, PointPairs) else super().size

    @property
    def nodes(self) -> Sequence[Any]:
        return self.matroid.nodes

    def summary(self) -> str:
        return f"graph, {counted(len(self.matroid.nodes), 'node')}, {self.size}"

    def inventory(self) -> str:
        return f"{counted(len(self.matroid.nodes), 'site')} (also called nodes) and {self.size}"

    def lost_name(self, label: Any) -> str:
        return label_text(self.matroid.node_names.get(label, label))

    def node(self, position: int) -> str:
        return self.lost_name(self.matroid.nodes[position])

    def element(self, label: Any) -> str:
        """A link with the names of its ends."""
        graph, ground = self.matroid, self.matroid.ground
        if ground.undirected and not graph.node_names:  # (u, v) says it all, and a lookup would index every label.
            return super().element(label)
        at = ground.position(label, "the graph")
        ends = tuple(label_text(graph.node_names.get(node, node)) for node in graph.ends(at))
        if ground.undirected or (isinstance(label, tuple) and label[:2] == graph.ends(at)):
            return remarked(label_text((*ends, *label[2:])), self.remark(label))
        return remarked(label_text(label), label_text(ends))

    def loss(self, left: Ints) -> Loss:
        return self.cut_off(left, self.matroid.roots_at(np.arange(len(self.matroid))), "node")

    def losses(self, selection: Ints) -> Callable[[Ints], Loss]:
        forest = DepthFirstForest(self.matroid, selection)

        def loss(bond: Ints) -> Loss:
            nodes, count = forest.smaller_side(bond, MOST_LOST)
            return loss_of("cuts off {}", "node", self.matroid.nodes, nodes, self.node, count)

        return loss

    def cut_off(self, left: Ints, components: Ints, noun: str) -> Loss:
        return loss_of("cuts off {}", noun, self.matroid.nodes, self.apart(left, components), self.node)

    def apart(self, left: Ints, components: Ints) -> Ints:
        """Of each component, the piece that holds the most nodes counts as the network. Component -1 is left out."""
        (nodes,) = np.nonzero(components >= 0)
        components, pieces = components[nodes], self.matroid.roots_at(left)[nodes]
        standing = np.bincount(pieces)[pieces] * len(self.matroid.nodes) - pieces
        best = np.zeros(components.max(initial=0) + 1, dtype=np.int64)
        np.maximum.at(best, components, standing)
        return nodes[standing < best[components]]

    def plan(self, left: Ints, lost: Ints) -> Plan:
        return self.plan_along(left, lost, None)

    def plan_along(self, left: Ints, lost: Ints, lengths: Floats | None) -> Plan:
        return self.detours(left, lost, as_ints(), lengths)

    def detours(self, left: Ints, lost: Ints, dead: Ints, lengths: Floats | None) -> Plan:
        """Routes between the ends of each lost link, and from one neighbour of each dead node to the others."""
        graph, neighbours, pairs = self.matroid, {node: list[int]() for node in dead.tolist()}, []
        for ends in zip(graph.tails[lost].tolist(), graph.heads[lost].tolist(), strict=True):
            pairs += [ends] * neighbours.keys().isdisjoint(ends)
            for node, other in (ends, ends[::-1]):
                if node in neighbours and other not in neighbours:
                    neighbours[node].append(other)
        roots = graph.roots_at(left)
        for around in neighbours.values():
            pairs += within_pieces(as_ints(around), roots)
        steps = Router(graph, left, lengths, self.node).between(pairs)
        routed = np.unique(join(step.elements for step in steps))
        return Plan(graph.basis_at(join([routed, without(left, routed)])), "detours", steps)

    def map(self, instance: Instance, chosen: Ints) -> Map:
        return network_map(self.matroid, instance, chosen, self.node)
