"""The job to keep nodes connected, where only some of them matter or where they can fail."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import Devices, base_of
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.jobs import Job, Keeping, Setting
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.words.accounts import Loss, Plan, in_devices
from ftb_opt.structures.networks.display.presenter import NetworkPresenter
from ftb_opt.structures.networks.display.routes import Router, within_pieces
from ftb_opt.support.arrays import Floats, Ints, Mask, as_ints, groups_of, join, mask_of, without
from ftb_opt.support.checks import listed_labels
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets


@dataclass(frozen=True, eq=False)
class Connected(Job):
    """Nodes of one `component` stay connected, unless they are `dead`. Those of component -1 do not matter.

    `node_of` gives the node of each risk, or -1. The matroid is a graph, or devices that are made of its links.
    """

    component: Ints
    node_of: Ints
    dead: Ints
    needs_basis: bool = False

    @property
    def terminals(self) -> list[Ints]:
        """The groups of two or more nodes that must stay connected."""
        return [nodes for nodes in groups_of(self._living_components) if len(nodes) > 1]

    @property
    def has_junctions(self) -> bool:
        """Whether a good set may leave nodes out."""
        return not self.needs_basis

    @property
    def _living_components(self) -> Ints:
        return np.where(mask_of(self.dead, len(self.component)), -1, self.component)

    def _links(self, matroid: Matroid, order: Ints) -> tuple[GraphicMatroid, Ints, Ints]:
        """The graph, the working links of these elements, and the element of each."""
        graph, (links, owners) = graph_of(matroid), (order, order)
        if isinstance(matroid, Devices):
            links, owners = matroid.parts_at(order)
        if not len(self.dead):
            return graph, links, owners
        is_dead = mask_of(self.dead, len(self.component))
        works = ~(is_dead[graph.tails[links]] | is_dead[graph.heads[links]])
        return graph, links[works], owners[works]

    def level(self, matroid: Matroid, left: Ints) -> int:
        graph, links, _ = self._links(matroid, left)
        return _joins(graph.roots_at(links)[self._living_components >= 0])

    def ideal(self, problem: Setting) -> int:
        components = self._living_components
        return _joins(components[components >= 0])

    def support(self, matroid: Matroid, order: Ints) -> Ints:
        """The greedy forest, less its branches without a terminal."""
        graph, links, owners = self._links(matroid, order)
        forest, is_junction = self._forest(graph, links), self.component < 0
        while True:
            tails, heads = graph.tails[forest], graph.heads[forest]
            is_loose = is_junction & (np.bincount(join([tails, heads]), minlength=len(is_junction)) == 1)
            if not is_loose.any():
                return np.unique(owners[mask_of(forest, len(graph))[links]])
            forest = forest[~(is_loose[tails] | is_loose[heads])]

    def _forest(self, graph: GraphicMatroid, links: Ints) -> Ints:
        return graph.basis_at(links)

    def suspects(self, problem: Setting, left: Ints, lost: Ints, support: Ints) -> Ints:
        """Only a bridge can be fatal. Under best effort, one that the whole network has too is excused."""
        if not isinstance(problem.matroid, GraphicMatroid):
            return super().suspects(problem, left, lost, support)
        suspects = np.intersect1d(support, _bridges(problem.matroid, left))
        if problem.keeps_full_rank:
            return suspects
        return without(suspects, _bridges(problem.matroid, without(problem.elements, lost)))

    def suspect_risks(self, problem: Setting, left: Ints) -> Ints:
        """A node can be fatal only if it lies in two blocks."""
        suspects, graph = super().suspect_risks(problem, left), problem.matroid
        if not isinstance(graph, GraphicMatroid):
            return suspects
        blocks = np.tile(graph.restrict_at(left).component_ids(), 2)
        ends = join([graph.tails[left], graph.heads[left]])[blocks >= 0]
        counts = np.bincount(
            Sets.from_pairs(len(graph.nodes), ends, blocks[blocks >= 0]).owners, None, len(graph.nodes)
        )
        return suspects[(self.node_of[suspects] < 0) | (counts[self.node_of[suspects]] > 1)]

    def after(self, outage: Outage) -> Self:
        nodes = self.node_of[as_ints(outage.causes)]
        nodes = nodes[nodes >= 0]
        return replace(self, dead=join([self.dead, nodes]), needs_basis=False) if len(nodes) else self

    def restricted(self, matroid: Matroid, positions: Ints, part: Matroid) -> Self:
        """A part of a graph drops the nodes that none of its links touch, and renumbers the others."""
        old, new = graph_of(matroid), graph_of(part)
        if len(old.nodes) == len(new.nodes):
            return self
        number = np.full(len(old.nodes) + 1, -1)  # The last entry keeps -1 as it is.
        number[old.tails[positions]], number[old.heads[positions]] = new.tails, new.heads
        return self.renumbered(number)

    def renumbered(self, number: Ints) -> Self:
        """With each node under its new number, or dropped if that is -1. The last entry is for no node."""
        dead = number[self.dead]
        return replace(
            self, component=self.component[number[:-1] >= 0], node_of=number[self.node_of], dead=dead[dead >= 0]
        )

    def attainable(self, matroid: Matroid) -> Self:
        graph, links, _ = self._links(matroid, np.arange(len(matroid)))
        return replace(self, component=np.where(self.component < 0, -1, graph.roots_at(links)))

    def loss(self, matroid: Matroid, left: Ints) -> Loss:
        graph, links, _ = self._links(matroid, left)
        return NetworkPresenter(graph).cut_off(links, self._living_components, self.noun)

    @property
    def noun(self) -> str:
        return "terminal" if self.component.min(initial=0) < 0 else "node"

    def components(self) -> Ints:
        return self.component

    def plan(self, matroid: Matroid, left: Ints, lost: Ints, lengths: Floats | None) -> Plan:
        """Routes between the terminals, or if every node is one, around what is lost."""
        graph, links, owners = self._links(matroid, left)
        words = NetworkPresenter(graph)
        if self.component.min(initial=0) < 0:
            pairs = within_pieces(np.flatnonzero(self._living_components >= 0), graph.roots_at(links))
            steps = Router(graph, links, lengths, words.node).between(pairs)
            plan = Plan(np.unique(join(step.elements for step in steps)), "routes", steps)
        else:
            plan = words.detours(links, without(links_of(matroid, join([left, lost])), links), self.dead, lengths)
        return plan if graph is matroid else in_devices(plan, links, owners)


def graph_of(matroid: Matroid, subject: str = "terminals and node failures") -> GraphicMatroid:
    graph = base_of(matroid)
    if not isinstance(graph, GraphicMatroid):
        raise InputError(f"{subject} apply only to a network")
    return graph


def links_of(matroid: Matroid, elements: Ints) -> Ints:
    return matroid.members.union(elements) if isinstance(matroid, Devices) else elements


def _joins(labels: Ints) -> int:
    """How many of these nodes have an earlier one of the same label."""
    return len(labels) - int(np.count_nonzero(np.bincount(labels)))


def _bridges(graph: GraphicMatroid, edges: Ints) -> Ints:
    blocks = graph.restrict_at(edges).component_ids() + 1
    return edges[(np.bincount(blocks)[blocks] == 1) & (blocks > 0)]


def keeping_connected(matroid: Matroid, terminals: Any, node_failures: Any, group_count: int) -> Keeping:
    """Without `terminals`, each component stays connected on its own. `node_failures` is True, False or nodes."""
    graph = graph_of(matroid)
    count, links, owners = len(graph.nodes), np.arange(len(graph)), np.arange(len(graph))
    if isinstance(matroid, Devices):
        links, owners = matroid.members.members, matroid.members.owners
    if isinstance(node_failures, bool | np.bool_):
        nodes = np.arange(count if node_failures else 0)
    else:
        nodes = node_positions(graph, node_failures, "node_failures")
    component = graph.roots_at(np.unique(links))
    if terminals is not None:
        is_terminal: Mask = mask_of(node_positions(graph, terminals, "terminals"), count)
        component = np.where(is_terminal, 0, -1)
    # All the nodes of one component as terminals ask what no terminals do.
    needs_basis = graph is matroid and (terminals is None or not (component.any() or graph.roots_at(links).any()))
    job = Connected(component, join([np.full(group_count, -1), nodes]), as_ints(), needs_basis)
    if not len(nodes):
        return Keeping(matroid, job)
    tails, heads = graph.tails[links], graph.heads[links]
    ends, holders = join([tails, heads[heads != tails]]), join([owners, owners[heads != tails]])
    pairs, links_there = np.unique(ends * len(matroid) + holders, return_counts=True)
    ends, holders = np.divmod(pairs, max(len(matroid), 1))
    is_whole = links_there == np.bincount(owners, minlength=len(matroid))[holders]
    lost = Sets(count, ends[is_whole], holders[is_whole]).take(nodes)
    hit = lost if is_whole.all() else Sets(count, ends, holders).take(nodes)
    words = NetworkPresenter(graph)
    return Keeping(matroid, job, lost, hit, [(graph.nodes[node], words.node(node)) for node in nodes.tolist()])


def node_positions(graph: GraphicMatroid, given: Any, name: str) -> Ints:
    """Each of these nodes once, in the graph's order."""
    if isinstance(given, Mapping) and any(
        isinstance(flag, numbers.Real | np.bool_) and not flag for _, flag in given.items()
    ):
        raise InputError(f"{name} must list nodes, but looks like a mask; pass the nodes where it is true")
    return np.unique(node_numbers(graph, listed_labels(given, name), name))


def node_numbers(graph: GraphicMatroid, labels: Iterable[Any], name: str) -> Ints:
    """Nodes go by their labels, or by the names that their file gives them."""
    nodes, by_name = Ground(graph.nodes), {text: node for node, text in graph.node_names.items()}
    found = []
    for node in labels:
        at = nodes.find(node)
        if at is None and isinstance(node, str) and node in by_name:
            at = nodes.find(by_name[node])
        if at is None or isinstance(node, bool | np.bool_):
            example = f"; nodes look like {nodes[0]!r}" if len(nodes) else ""
            raise InputError(f"unknown node {node!r} in {name}{example}")
        found.append(at)
    return as_ints(found)
