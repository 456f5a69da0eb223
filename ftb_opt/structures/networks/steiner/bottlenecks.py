"""Edges that a Steiner tree can do without, since the terminals are linked by steps that are no longer."""

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints, Mask
from ftb_opt.support.compiled.base import Int, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import Heap, UnionFind

_FAR = cython.declare(cython.double, float("inf"))


def bypassed_edges(node_count: Int, tails: Ints, heads: Ints, costs: Floats, terminals: Ints, margin: float) -> Mask:
    """Some cheapest tree has none of these edges. Sums of costs may be too low by the `margin`.

    Take a walk between the ends of an edge, and cut it into steps at its terminals. A tree that loses the edge falls
    into two parts, and one of the steps joins them again. So the edge is not needed if no step costs more. The walks
    here use only the shortest paths to the nearest terminal, and a minimum spanning tree of the steps between the
    terminals. The edges of those stay, so that ties do no harm.
    """
    nearest, distance, is_on_walk = _regions(node_count, tails, heads, costs, terminals)
    steps = distance[tails] + costs + distance[heads] + margin
    is_near = np.maximum(distance[tails], distance[heads]) + margin <= costs
    one, other = int_view(nearest[tails]), int_view(nearest[heads])
    stays, is_linked = int_view(is_on_walk), ints(len(tails))
    linked: UnionFind = UnionFind(np.arange(node_count))
    events = int_view(np.argsort(np.concatenate([steps, costs]), kind="stable"))
    for at in range(len(events)):  # By rising length, each edge comes once as a step and once to be tested.
        edge = events[at] % len(one)
        first, second = linked.root(one[edge]), linked.root(other[edge])
        if events[at] >= len(one):
            is_linked[edge] = first == second
        elif first != second:
            linked.parents[first] = second
            stays[edge] = 1
        spend(10)
    return is_near & (np.asarray(is_linked) > 0) & (np.asarray(stays) == 0)


def _regions(node_count: Int, tails: Ints, heads: Ints, costs: Floats, terminals: Ints) -> tuple[Ints, Floats, Mask]:
    """The nearest terminal of each node, its distance, and the edges of the paths there."""
    if not (costs >= 0).all():
        raise ValueError("shortest paths take no negative costs")
    first_arcs, far_ends, numbers = adjacency(node_count, tails, heads)
    starts, targets, arcs = int_view(first_arcs), int_view(far_ends), int_view(numbers)
    cost, sources = float_view(costs, len(tails)), index_view(terminals, node_count)
    nearest, distance, via = int_view(np.arange(node_count)), floats(node_count, _FAR), ints(node_count, -1)
    heap: Heap = Heap(node_count)
    for at in range(len(sources)):
        distance[sources[at]] = 0.0
        heap.push(sources[at], 0.0)
    while heap.size:
        node = heap.pop()
        spend(10 + starts[node + 1] - starts[node])
        for at in range(starts[node], starts[node + 1]):
            other, further = targets[at], distance[node] + cost[arcs[at] >> 1]
            if further < distance[other]:
                nearest[other], distance[other], via[other] = nearest[node], further, arcs[at] >> 1
                heap.push(other, further)
    on_paths = np.bincount(np.asarray(via, np.int64) + 1, minlength=len(tails) + 1)[1:] > 0
    return np.asarray(nearest, np.int64), np.asarray(distance, np.float64), on_paths
