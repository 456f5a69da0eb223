"""Many light cuts of a graph from one sweep of local flows."""

import numpy as np

from ftb_opt.matroids.graph_kernels import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.rows import MIN_VIOLATION
from ftb_opt.support.arrays import Floats, Ints, offsets
from ftb_opt.support.compiled import floats, ints, kernel

MAX_SHORE_NODES = 2_000_000


def light_shores(graph: GraphicMatroid, capacity: Floats, need: int, groups: list[Ints] | Ints) -> list[Ints]:
    """Node sets with less than `need` leaving them: at least one, if any splits one of the `groups` of nodes."""
    used = np.flatnonzero(capacity > 1e-9)
    terminals = np.concatenate(groups) if isinstance(groups, list) else groups.ravel()
    starts, targets, arcs = adjacency(len(graph.nodes), graph.tails[used], graph.heads[used])
    sizes = offsets([len(group) for group in groups])
    nodes, ends = _sweep(starts, targets, arcs, np.repeat(capacity[used], 2), need, sizes, terminals)
    return np.split(nodes, ends)[:-1]


@kernel
def _sweep(
    starts: Ints, targets: Ints, arcs: Ints, capacity: Floats, need: int, group_starts: Ints, terminals: Ints
) -> tuple[Ints, Ints]:
    """Each terminal in turn sends `need` to those before it in its group, and is then shrunk into them.

    If it cannot, what it reaches is a light shore. The flow is kept from one terminal to the next, as in Hao
    and Orlin's algorithm, so most searches end after a few steps.
    """
    node_count = len(starts) - 1
    residual = floats(len(capacity))
    group_of_arc, sink_of, seen = ints(len(capacity), -1), ints(node_count, -1), ints(node_count)
    before, via, queue = ints(node_count), ints(node_count), ints(node_count)
    nodes, ends = [0][:0], [0][:0]
    stamp = 0
    for group in range(len(group_starts) - 1):
        sink_of[terminals[group_starts[group]]] = group
        for source in terminals[group_starts[group] + 1 : group_starts[group + 1]]:
            missing = float(need)
            while missing > MIN_VIOLATION and len(nodes) < MAX_SHORE_NODES:
                stamp += 1
                queue[0], seen[source] = source, stamp
                head, tail, sink = 0, 1, -1
                while head < tail and sink < 0:
                    node = queue[head]
                    head += 1
                    for at in range(starts[node], starts[node + 1]):
                        other, arc = targets[at], arcs[at]
                        if group_of_arc[arc] != group:  # Each group starts from no flow.
                            group_of_arc[arc] = group_of_arc[arc ^ 1] = group
                            residual[arc] = residual[arc ^ 1] = capacity[arc]
                        if seen[other] != stamp and residual[arc] > 1e-9:
                            seen[other], before[other], via[other], queue[tail] = stamp, node, arc, other
                            tail += 1
                            if sink_of[other] == group:
                                sink = other
                                break
                if sink < 0:
                    nodes.extend(queue[:tail])
                    ends.append(len(nodes))
                    break
                amount, node = missing, sink
                while node != source:
                    amount, node = min(amount, residual[via[node]]), before[node]
                missing -= amount
                while sink != source:
                    residual[via[sink]] -= amount
                    residual[via[sink] ^ 1] += amount
                    sink = before[sink]
            sink_of[source] = group
    return np.array(nodes, dtype=np.int64), np.array(ends, dtype=np.int64)
