"""Each link three times over, and the job on those elements."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.graph_loops import depth_first
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.jobs import Job, Setting
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.networks.cuts.flows import light_sides
from ftb_opt.structures.networks.cuts.forest import DepthFirstForest
from ftb_opt.structures.networks.cuts.minimum import lean_sides
from ftb_opt.structures.networks.cuts.sides import node_ks
from ftb_opt.structures.networks.job import Connected
from ftb_opt.support.arrays import Floats, Ints, Mask, join, mask_of, without
from ftb_opt.support.deadline import oracle_call

BACKBONE, FORWARD, BACKWARD = range(3)


class Layers(GraphicMatroid):
    """Each element is one of the `links` of a plain problem, in one of three `roles`. A part keeps all nodes.

    A branch leads from its feeder to its head. As an edge it is a loop at that head, so the routines for undirected
    networks see the backbone alone.
    """

    links: Ints
    roles: Ints
    feeders: Ints
    is_safe: Mask

    @classmethod
    def of(cls, plain: Problem) -> "Layers":
        """The backbone comes first, so its elements have the numbers of the links."""
        graph, links = cast(GraphicMatroid, plain.matroid), np.tile(plain.elements, 3)
        tails, heads = join([graph.tails, graph.heads, graph.tails]), join([graph.heads, graph.heads, graph.tails])
        layers = cast(Layers, cls._from_arrays(graph.nodes, tails, heads, Ground(range(len(links)))))
        layers.links, layers.roles = links, np.repeat([BACKBONE, FORWARD, BACKWARD], plain.size)
        layers.feeders, layers.is_safe = join([graph.tails, graph.tails, graph.heads]), plain.safe[links]
        return layers

    def restrict_at(self, positions: Ints) -> "Layers":
        ends = self.tails[positions], self.heads[positions]
        part = cast(Layers, Layers._from_arrays(self.nodes, *ends, Ground(range(len(positions)))))
        part.links, part.roles = self.links[positions], self.roles[positions]
        part.feeders, part.is_safe = self.feeders[positions], self.is_safe[positions]
        return part

    @cached_property
    def is_branch(self) -> Mask:
        return self.roles != BACKBONE

    @cached_property
    def gifts(self) -> Ints:
        """What an element gives to the nodes that it enters, which need 2. A safe link is as good as two."""
        return np.where(self.is_branch | self.is_safe, 2, 1)

    @cached_property
    def arcs(self) -> tuple[GraphicMatroid, Ints]:
        """The ways in which the elements can feed a node, and the element of each."""
        owners = join([np.arange(len(self)), np.flatnonzero(~self.is_branch)])
        ends = join([self.feeders, self.heads[~self.is_branch]]), join([self.heads, self.tails[~self.is_branch]])
        return GraphicMatroid._from_arrays(self.nodes, *ends, Ground(range(len(owners)))), owners


@dataclass(frozen=True, eq=False)
class Fed(Job):
    """Each set of nodes with one of the `customers`, but not the `root`, gets gifts of 2. Its level is 1 if so."""

    root: int
    customers: Ints
    has_junctions: bool

    def starved_sides(self, layers: Layers, x: Floats, rng: np.random.Generator) -> list[Ints]:
        oracle_call()
        (arcs, owners), order = layers.arcs, join([[self.root], rng.permutation(self.customers)])
        search = lean_sides if self.has_junctions else light_sides
        return search(arcs, (x * layers.gifts)[owners], 2, [order], one_way=True)

    def level(self, matroid: Matroid, left: Ints) -> int:
        layers = cast(Layers, matroid)
        (arcs, owners), gifts = layers.arcs, np.where(mask_of(left, len(layers)), layers.gifts, 0.0)
        return int(not light_sides(arcs, gifts[owners], 2, [join([[self.root], self.customers])], one_way=True))

    def ideal(self, problem: Setting) -> int:
        return 1

    def support(self, matroid: Matroid, order: Ints) -> Ints:
        return order


@dataclass(frozen=True, eq=False)
class Layered(Job):
    """The job of the `plain` problem, whose `terminals` are listed here with the highest k first."""

    plain: Problem
    terminals: Ints

    def tier_ks(self) -> tuple[int, ...]:
        return self.plain.job.tier_ks()

    def facing(self, count: int) -> Job:
        if count:
            return self.plain.job.facing(count)
        ks = node_ks(self.plain, cast(GraphicMatroid, self.plain.matroid))[self.terminals]
        return Fed(int(self.terminals[0]), self.terminals[ks == 0], cast(Connected, self.plain.job).has_junctions)

    def level(self, matroid: Matroid, left: Ints) -> int:
        return self.plain.job.level(self.plain.matroid, cast(Layers, matroid).links[left])

    def ideal(self, problem: Setting) -> int:
        return self.plain.job.ideal(self.plain)

    def support(self, matroid: Matroid, order: Ints) -> Ints:
        return order


def feeding_row(problem: Problem, layers: Layers, side: Ints) -> Row:
    inside = mask_of(side, len(layers.nodes))
    at_head, at_feeder = inside[layers.heads], inside[layers.feeders]
    (entering,) = np.nonzero((at_head != at_feeder) & (at_head | ~layers.is_branch))
    return Row(entering, layers.gifts[entering], 2, Reason(Rule.FEEDING, side, layers.nodes))


def in_layers(problem: Problem, links: Ints) -> Ints:
    """The elements for a set of links that solves the plain problem, with -1 for any that the problem lacks.

    The backbone is what stays with the root when all bridges fail. The rest shrinks to trees that point away from it.
    """
    layers, job = cast(Layers, problem.matroid), cast(Layered, problem.job)
    graph, root = cast(GraphicMatroid, job.plain.matroid), job.terminals[0]
    bridges = DepthFirstForest(graph, links).bridges
    pieces = graph.roots_at(without(links, bridges[~job.plain.safe[bridges]]))
    is_core = pieces == pieces[root]
    is_backbone = is_core[graph.tails[links]] & is_core[graph.heads[links]]
    rest, shrunk = links[~is_backbone], np.where(is_core, 0, np.arange(1, len(is_core) + 1))
    nodes, via, end = depth_first(len(shrunk) + 1, shrunk[graph.tails[rest]], shrunk[graph.heads[rest]])
    branches, heads = rest[via[1 : end[0]]], nodes[1 : end[0]] - 1
    wanted = join([3 * links[is_backbone], 3 * branches + np.where(graph.heads[branches] == heads, FORWARD, BACKWARD)])
    number = np.full(3 * job.plain.size, -1)
    number[3 * layers.links + layers.roles] = problem.elements
    return np.sort(number[wanted])
