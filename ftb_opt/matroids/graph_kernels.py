"""The linear-time graph routines under `GraphicMatroid`."""

import numpy as np

from ftb_opt.support.arrays import Ints, offsets
from ftb_opt.support.compiled import helper, ints, kernel


def adjacency(node_count: int, tails: Ints, heads: Ints) -> tuple[Ints, Ints, Ints]:
    """Arcs grouped by the node they leave: where each node's arcs start, their far ends, and their numbers.

    Edge e gives the arcs 2e and 2e + 1. Each node's arcs keep the order of the edges.
    """
    ends = np.stack([tails, heads], axis=1).ravel()
    # numpy sorts 16-bit keys by radix, several times faster.
    arcs = np.argsort(ends.astype(np.uint16) if node_count < 1 << 16 else ends, kind="stable")
    return offsets(np.bincount(ends, minlength=node_count)), ends[arcs ^ 1], arcs


@helper
def find_root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def grow_forest(roots: Ints, tails: Ints, heads: Ints, limit: int) -> tuple[Ints, Ints]:
    """Kruskal's scan from the components `roots`: up to `limit` edges taken, and each node's new root."""
    parent = roots.copy()
    taken = ints(limit)
    count = 0
    for edge in range(len(tails)):
        if count == limit:
            break
        u, v = find_root(parent, tails[edge]), find_root(parent, heads[edge])
        if u != v:
            parent[max(u, v)] = min(u, v)
            taken[count] = edge
            count += 1
    for node in range(len(parent)):
        parent[node] = parent[parent[node]]
    return np.asarray(taken[:count], dtype=np.int64), np.asarray(parent, dtype=np.int64)


@kernel
def node_blocks(starts: Ints, targets: Ints) -> tuple[Ints, Ints]:
    """Each node's depth-first number, and the biconnected block of the tree edge into it."""
    node_count = len(starts) - 1
    number, low, parent = ints(node_count, -1), ints(node_count), ints(node_count, -1)
    cursor, by_number, block = starts.copy(), ints(node_count), ints(node_count, -1)
    seen = 0
    for root in range(node_count):
        node = root if number[root] < 0 else -1
        while node >= 0:
            if number[node] < 0:
                number[node] = low[node] = seen
                by_number[seen] = node
                seen += 1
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
    for node in by_number:
        if parent[node] >= 0:
            block[node] = node if low[node] >= number[parent[node]] else block[parent[node]]
    return np.asarray(number, dtype=np.int64), np.asarray(block, dtype=np.int64)
