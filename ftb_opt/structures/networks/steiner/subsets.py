"""The cheapest tree on a few terminals, by Dreyfus and Wagner's table over their subsets."""

import cython

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import Heap, IntList

_FAR = cython.declare(cython.double, 1e300)


def table_steps(node_count: int, edge_count: int, terminal_count: int) -> int:
    """The work of `cheapest_tree`, in steps of about a nanosecond."""
    return 3 ** (terminal_count - 1) * node_count // 2 + 2 ** (terminal_count - 1) * (60 * node_count + 5 * edge_count)


def cheapest_tree(node_count: Int, tails: Ints, heads: Ints, costs: Floats, terminals: Ints) -> Ints:
    """The edges of a cheapest tree on connected terminals. One that costs nothing may come more than once.

    The cheapest tree on a node and some terminals either forks at that node, or leaves it by a single edge.
    """
    if not ((costs >= 0).all() and 1 < len(terminals) < 30):
        raise ValueError("the table takes no negative costs, and 2 to 29 terminals")
    first_arcs, far_ends, numbers = adjacency(node_count, tails, heads)
    starts, targets, arcs = int_view(first_arcs), int_view(far_ends), int_view(numbers)
    cost, leaves = float_view(costs, len(tails)), index_view(terminals, node_count)
    count: Int = 1 << (len(leaves) - 1)
    best, step = floats(count * node_count, _FAR), ints(count * node_count, -1)
    heap: Heap = Heap(node_count)
    for at in range(len(leaves) - 1):
        best[(node_count << at) + leaves[at]] = 0.0
    for subset in range(1, count):
        row = subset * node_count
        _fork(best, subset, node_count)
        for node in range(node_count):
            if best[row + node] < _FAR:
                heap.push(node, best[row + node])
        while heap.size:
            node = heap.pop()
            for at in range(starts[node], starts[node + 1]):
                other, further = targets[at], best[row + node] + cost[arcs[at] >> 1]
                if further < best[row + other]:
                    best[row + other], step[row + other] = further, arcs[at]
                    heap.push(other, further)
        spend(10 * node_count + len(arcs))
    tree: IntList = IntList()
    waiting: IntList = IntList()
    waiting.append((count - 1) * node_count + leaves[len(leaves) - 1])
    while waiting.size:
        entry = waiting.pop()
        subset, node = entry // node_count, entry % node_count
        if step[entry] >= 0:
            tree.append(step[entry] >> 1)
            waiting.append(subset * node_count + int((heads if step[entry] & 1 else tails)[step[entry] >> 1]))
        elif subset & (subset - 1):
            part = (subset - 1) & subset
            while part and best[part * node_count + node] + best[(subset ^ part) * node_count + node] > best[entry]:
                part = (part - 1) & subset
            if not part:
                raise ValueError("the terminals are not connected")
            waiting.append(part * node_count + node)
            waiting.append((subset ^ part) * node_count + node)
    return tree.array()


@cython.cfunc
def _fork(best: FloatView, subset: Int, node_count: Int) -> None:
    row, part = subset * node_count, subset & (subset - 1)
    others = part
    while part:
        one, two = part * node_count, (subset ^ part) * node_count
        for node in range(node_count):
            best[row + node] = min(best[row + node], best[one + node] + best[two + node])
        spend(node_count // 4 + 1)
        part = (part - 1) & others
