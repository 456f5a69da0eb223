"""The linear-time graph routines under `GraphicMatroid`."""

import numpy as np

from ftb_opt.support.arrays import Ints
from ftb_opt.support.compiled.base import Int, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import UnionFind


def adjacency(node_count: Int, tails: Ints, heads: Ints) -> tuple[Ints, Ints, Ints]:
    """Arcs grouped by the node they leave: where each node's arcs start, their far ends, and their numbers.

    Edge e gives the arcs 2e and 2e + 1. Each node's arcs keep the order of the edges.
    """
    tail, head = index_view(tails, node_count), index_view(heads, node_count, len(tails))
    starts, cursor = ints(node_count + 1), ints(node_count)
    for edge in range(len(tail)):
        starts[tail[edge] + 1] += 1
        starts[head[edge] + 1] += 1
    for node in range(node_count):
        cursor[node] = starts[node]
        starts[node + 1] += starts[node]
    targets, arcs = ints(2 * len(tail)), ints(2 * len(tail))
    for arc in range(len(arcs)):
        node, other = (head[arc >> 1], tail[arc >> 1]) if arc & 1 else (tail[arc >> 1], head[arc >> 1])
        targets[cursor[node]], arcs[cursor[node]] = other, arc
        cursor[node] += 1
    spend(len(arcs))
    return np.asarray(starts, np.int64), np.asarray(targets, np.int64), np.asarray(arcs, np.int64)


def grow_forest(roots: Ints, tails: Ints, heads: Ints, limit: Int) -> tuple[Ints, Ints]:
    """Kruskal's scan from the components `roots`: up to `limit` edges taken, and each node's new root."""
    components: UnionFind = UnionFind(roots)
    parent = components.parents
    tail, head = index_view(tails, len(roots)), index_view(heads, len(roots), len(tails))
    for node in range(len(parent)):
        if parent[node] > node:
            raise ValueError("a component's root must be its first node")
    taken, count = ints(limit), 0
    for edge in range(len(tail)):
        if count >= limit:
            break
        u, v = components.root(tail[edge]), components.root(head[edge])
        if u != v:
            parent[max(u, v)] = min(u, v)
            taken[count] = edge
            count += 1
    for node in range(len(parent)):
        parent[node] = parent[parent[node]]
    spend(len(parent) + len(tail))
    return np.asarray(taken, np.int64)[:count], np.asarray(parent, np.int64)


def node_blocks(node_count: Int, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
    """Each node's depth-first number, and the biconnected block of the tree edge into it."""
    first_arcs, far_ends, _ = adjacency(node_count, tails, heads)
    starts, targets = int_view(first_arcs), int_view(far_ends)
    number, low, parent = ints(node_count, -1), ints(node_count), ints(node_count, -1)
    cursor, by_number, block = ints(node_count), ints(node_count), ints(node_count, -1)
    seen = 0
    for root in range(node_count):
        node = root if number[root] < 0 else -1
        while node >= 0:
            if number[node] < 0:
                number[node], low[node], cursor[node], by_number[seen] = seen, seen, starts[node], node
                seen += 1
                spend(starts[node + 1] - starts[node])
            if cursor[node] == starts[node + 1]:
                if parent[node] >= 0:
                    low[parent[node]] = min(low[parent[node]], low[node])
                node = parent[node]
                continue
            other = targets[cursor[node]]
            cursor[node] += 1
            if number[other] < 0:
                parent[other] = node
                node = other
            elif number[other] < low[node]:
                low[node] = number[other]
    for at in range(node_count):
        node = by_number[at]
        if parent[node] >= 0:
            block[node] = node if low[node] >= number[parent[node]] else block[parent[node]]
    return np.asarray(number, np.int64), np.asarray(block, np.int64)


def depth_first(node_count: Int, tails: Ints, heads: Ints) -> tuple[Ints, Ints, Ints]:
    """The nodes in depth-first order; and by place in that, the tree edge into each or -1, and its subtree's end."""
    first_arcs, far_ends, numbers = adjacency(node_count, tails, heads)
    starts, targets, arcs = int_view(first_arcs), int_view(far_ends), int_view(numbers)
    order, via, end, parent = ints(node_count), ints(node_count, -1), ints(node_count), ints(node_count, -1)
    cursor, seen = ints(node_count, -1), 0
    for root in range(node_count):
        if cursor[root] >= 0:
            continue
        place, order[seen], cursor[root] = seen, root, starts[root]
        seen += 1
        while place >= 0:
            node = order[place]
            if cursor[node] == starts[node + 1]:
                spend(1 + starts[node + 1] - starts[node])
                end[place] = seen
                place = parent[place]
                continue
            other, arc = targets[cursor[node]], arcs[cursor[node]]
            cursor[node] += 1
            if cursor[other] < 0:
                order[seen], via[seen], parent[seen], cursor[other] = other, arc >> 1, place, starts[other]
                place = seen
                seen += 1
    return np.asarray(order, np.int64), np.asarray(via, np.int64), np.asarray(end, np.int64)


def first_covers(parents: Ints, lows: Ints, highs: Ints) -> Ints:
    """For each node of a forest, the first path from a low node up to a high one that leaves it upwards, or -1.

    Each node comes after its parent, and a root is its own.
    """
    parent = index_view(parents, len(parents))
    low, high = index_view(lows, len(parents)), index_view(highs, len(parents), len(lows))
    uncovered: UnionFind = UnionFind(np.arange(len(parents)))
    first = ints(len(parents), -1)
    for path in range(len(low)):
        node = uncovered.root(low[path])
        while node > high[path]:
            if parent[node] >= node:
                raise ValueError("a path must lead to an ancestor")
            first[node], uncovered.parents[node] = path, parent[node]
            node = uncovered.root(node)
        spend(4)
    return np.asarray(first, np.int64)
