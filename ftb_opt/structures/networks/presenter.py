"""Links and nodes in words."""

from typing import Any

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.presenter import Presenter, remarked
from ftb_opt.problem.result import Result
from ftb_opt.structures.networks.drawing import draw_network
from ftb_opt.support.arrays import Ints
from ftb_opt.support.text import MOST_LABELS, counted, label_text, some


class NetworkPresenter(Presenter):
    matroid: GraphicMatroid
    noun = "link"
    can_draw = True

    def summary(self) -> str:
        return f"graph, {counted(len(self.matroid.nodes), 'node')}, {self.size}"

    def node(self, position: int) -> str:
        node = self.matroid.nodes[position]
        return label_text(self.matroid.node_names.get(node, node))

    def element(self, label: Any) -> str:
        """A link with the names of its ends."""
        graph, ground = self.matroid, self.matroid.ground
        if ground.undirected and not graph.node_names:  # (u, v) says it all, and a lookup would index every label.
            return super().element(label)
        at = ground.position(label, "the graph")
        ends = self.node(graph.tails[at]), self.node(graph.heads[at])
        if ground.undirected or (isinstance(label, tuple) and label[:2] == graph.ends(at)):
            return remarked(label_text((*ends, *label[2:])), ground.names.get(label))
        return remarked(label_text(label), label_text(ends))

    def loss(self, left: Ints) -> str:
        return self.cut_off(left, self.matroid.roots_at(np.arange(len(self.matroid))), "node")

    def cut_off(self, left: Ints, sides: Ints, noun: str) -> str:
        """Of the nodes of each side, the piece that holds the most counts as the network. Side -1 does not matter."""
        (nodes,) = np.nonzero(sides >= 0)
        sides, pieces = sides[nodes], self.matroid.roots_at(left)[nodes]
        standing = np.bincount(pieces)[pieces] * len(self.matroid.nodes) - pieces
        best = np.zeros(sides.max(initial=0) + 1, dtype=np.int64)
        np.maximum.at(best, sides, standing)
        names = [self.node(node) for node in nodes[standing < best[sides]].tolist()]
        return f"cuts off {counted(len(names), noun)}: {some(names, MOST_LABELS)}"

    def draw(self, axes: Any, instance: Instance, result: Result) -> None:
        draw_network(axes, self.matroid, instance, result, self.node, self.element)
