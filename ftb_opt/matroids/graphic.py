"""Graphic matroids."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ftb_opt.matroids.base import GreedyMatroid, Matroid
from ftb_opt.matroids.graph_loops import depth_first, grow_forest, node_blocks
from ftb_opt.matroids.ground import Computed, Ground, Label
from ftb_opt.support.arrays import Ints, Mask, as_ints, groups_of, growing_chunks, join, mask_of, without
from ftb_opt.support.deadline import oracle_call
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import quoted


class GraphicMatroid(GreedyMatroid):
    """The edges of an undirected graph, independent when they hold no cycle.

    `graph` is a networkx Graph, whose elements are (u, v); a MultiGraph, whose elements are (u, v, key); or
    a mapping {label: (u, v)}. Attributes are copied, so that one can be named as the weights or the demand.

    >>> GraphicMatroid({"ab": ("a", "b"), "bc": ("b", "c"), "ca": ("c", "a")}).rank()
    2
    """

    nodes: Sequence[Any]
    tails: Ints
    heads: Ints
    node_names: Mapping[Any, str]
    """What a file calls the nodes whose labels are mere ids."""
    node_attributes: Mapping[Any, Mapping[Any, Any]]
    """Those of a networkx graph, for each node that has any."""

    def __init__(self, graph: Any) -> None:
        if isinstance(graph, Mapping):
            ground, nodes = Ground.of(list(graph)), {}
            ends = [_two_ends(label, pair) for label, pair in graph.items()]
        elif hasattr(graph, "is_multigraph"):
            ground, nodes = _edges_of(graph), {node: number for number, node in enumerate(graph.nodes)}
            ends = [label[:2] for label in ground]
        else:
            raise InputError(f"expected a networkx graph or a mapping {{label: (u, v)}}, not {type(graph).__name__}")
        numbered = as_ints([nodes.setdefault(node, len(nodes)) for pair in ends for node in pair])
        self._assign(ground, tuple(nodes), numbered[0::2].copy(), numbered[1::2].copy())
        if not isinstance(graph, Mapping):
            self.node_attributes = {node: dict(values) for node, values in graph.nodes(data=True) if values}

    def _assign(self, ground: Ground, nodes: Sequence[Any], tails: Ints, heads: Ints) -> "GraphicMatroid":
        self.ground, self.nodes, self.tails, self.heads = ground, nodes, tails, heads
        self.node_names, self.node_attributes = {}, {}
        return self

    @classmethod
    def _from_arrays(
        cls, nodes: Sequence[Any], tails: Ints, heads: Ints, ground: Ground | None = None
    ) -> "GraphicMatroid":
        """Unchecked, for readers: edges as positions in `nodes`. Without `ground` they are named (u, v)."""
        tails, heads = as_ints(tails), as_ints(heads)
        if ground is None:
            ground = Ground(Computed(functools.partial(_pair, nodes, tails, heads), range(len(tails))), None, True)
        return cls.__new__(cls)._assign(ground, nodes, tails, heads)

    def _forest(self, order: Ints, limit: int | None = None) -> tuple[Ints, Ints]:
        oracle_call()
        roots = np.arange(len(self.nodes))
        room = min(len(self.nodes) - 1, len(order) if limit is None else limit)
        taken = []
        for chunk in growing_chunks(order, 2 * len(self.nodes) + 500):
            if room <= 0:
                break
            places, roots = grow_forest(roots, self.tails[chunk], self.heads[chunk], room)
            taken.append(chunk[places])
            room -= len(places)
        return join(taken), roots

    def columns_at(self, positions: Ints) -> dict[str, list[Any]]:
        ends = {"source": self.tails[positions], "target": self.heads[positions]}
        return {name: list(map(self.nodes.__getitem__, nodes.tolist())) for name, nodes in ends.items()}

    def is_same_as(self, other: Matroid) -> bool:
        if type(self) is not GraphicMatroid or type(other) is not GraphicMatroid:
            return False
        return np.array_equal(self.tails, other.tails) and np.array_equal(self.heads, other.heads)

    def ends(self, edge: int) -> tuple[Any, Any]:
        return _pair(self.nodes, self.tails, self.heads, edge)

    def roots_at(self, edges: Ints) -> Ints:
        """For each node, the first node of its component in the subgraph with these edges."""
        return self._forest(edges)[1]

    def joined_by(self, edges: Ints) -> list[Ints]:
        """The groups of two or more nodes that these edges connect."""
        roots = self.roots_at(edges)
        if len(roots) > 1 and not roots.any():
            return [np.arange(len(roots))]
        return groups_of(np.where(np.bincount(roots)[roots] > 1, roots, -1))

    @functools.cached_property
    def joined_nodes(self) -> list[Ints]:
        return self.joined_by(np.arange(len(self)))

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        return self._forest(order, limit)[0]

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        roots = self.roots_at(subset)
        return roots[self.tails[candidates]] == roots[self.heads[candidates]]

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        basis = self.basis_at(order)
        nodes, via, end = depth_first(len(self.nodes), self.tails[basis], self.heads[basis])
        # In depth-first order, the nodes below an edge of the basis are a run, from its lower end on.
        first, place = np.argsort(via)[len(nodes) - len(basis) :], np.argsort(nodes)[:, None]
        is_below = (first <= place) & (place < end[first])
        return basis, (is_below[self.tails[order]] ^ is_below[self.heads[order]]).T

    def shortfall(self) -> str | None:
        roots = self.roots_at(np.arange(len(self)))
        sizes = np.bincount(roots)
        if (parts := np.count_nonzero(sizes)) < 2:
            return None
        apart = [self.nodes[node] for node in np.flatnonzero(roots != sizes.argmax()).tolist()]
        return (
            f"the graph is disconnected; each of its {parts} components is kept connected on its own, "
            f"and nothing joins {quoted(self.node_names.get(node, node) for node in apart)} to the largest"
        )

    def delete(self, elements: Iterable[Label]) -> Matroid:
        """This graph without `elements`. A node that loses its last edge stays, so that a solve warns of it."""
        kept = without(np.arange(len(self)), self.ground.positions(elements))
        rest = self._with_edges(kept, self.tails[kept], self.heads[kept], np.arange(len(self.nodes)))
        rest.node_attributes = self.node_attributes
        return rest

    def _with_edges(self, positions: Ints, tails: Ints, heads: Ints, other_nodes: Ints) -> "GraphicMatroid":
        used = mask_of(other_nodes, len(self.nodes))
        used[tails] = used[heads] = True
        number = np.cumsum(used) - 1
        nodes = self.nodes if used.all() else Computed(self.nodes.__getitem__, np.flatnonzero(used))
        part = GraphicMatroid._from_arrays(nodes, number[tails], number[heads], self.ground.take(positions))
        part.node_names = self.node_names
        return part

    def restrict_at(self, positions: Ints) -> Matroid:
        return self._with_edges(positions, self.tails[positions], self.heads[positions], as_ints())

    def contract_at(self, positions: Ints) -> Matroid:
        roots, kept = self.roots_at(positions), without(np.arange(len(self)), positions)
        return self._with_edges(kept, roots[self.tails[kept]], roots[self.heads[kept]], roots)

    def component_ids(self) -> Ints:
        node_count = len(self.nodes)
        pairs = self.parallel_ids()
        if node_count > 2 and len(self) >= node_count**2 / 4:
            # A simple graph in which every node has at least half of all nodes as neighbours is Hamiltonian.
            joined = mask_of(pairs[pairs >= 0], node_count**2).reshape(node_count, node_count)
            if 2 * (joined | joined.T).sum(axis=0).min() >= node_count:
                return np.where(pairs < 0, -1, 0)
        number, block = node_blocks(node_count, self.tails, self.heads)
        later = np.where(number[self.tails] > number[self.heads], self.tails, self.heads)
        return np.where(pairs < 0, -1, block[later])

    def parallel_ids(self) -> Ints:
        low, high = np.minimum(self.tails, self.heads), np.maximum(self.tails, self.heads)
        return np.where(low == high, -1, low * len(self.nodes) + high)


def _pair(nodes: Sequence[Any], tails: Ints, heads: Ints, edge: int) -> tuple[Any, Any]:
    return nodes[tails[edge]], nodes[heads[edge]]


def _two_ends(label: Label, pair: Any) -> tuple[Any, ...]:
    ends = tuple(pair) if isinstance(pair, Iterable) and not isinstance(pair, str | bytes) else ()
    try:
        if len(ends) == 2 and hash(ends) is not None:
            return ends
    except TypeError:
        pass
    raise InputError(f"edge {label!r} must be a pair of hashable nodes, not {pair!r}")


def _edges_of(graph: Any) -> Ground:
    if graph.is_directed():
        raise InputError("a graphic matroid needs an undirected graph; convert it with nx.MultiGraph(graph)")
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    names = dict.fromkeys(name for edge in edges for name in edge[-1])
    attributes = {name: [edge[-1].get(name) for edge in edges] for name in names}
    return Ground([edge[:-1] for edge in edges], attributes, undirected=True)
