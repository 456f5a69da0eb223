"""The lazy rows that an expert would write for terminals and classes, on SciPy's maximum flow."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csgraph, csr_array

from benchmarks.baselines.covering import Cover, LazyModel
from benchmarks.baselines.cuts import stars, violated_cuts
from benchmarks.cases import Task
from ftb_opt.support.arrays import Floats, Ints, join, without

_FLOW_UNIT = 10**6  # SciPy's flows are whole numbers.


def terminal_model(task: Task) -> LazyModel:
    return (_classes if "survive" in task.options else _terminals if task.k else _steiner_tree)(task)


def _arcs(task: Task) -> tuple[Ints, Ints]:
    return join([task.graph.tails, task.graph.heads]), join([task.graph.heads, task.graph.tails])


def _distinct(cuts: Iterator[Ints], need: int) -> list[Cover]:
    return [Cover(cut, need) for cut in {cut.tobytes(): cut for cut in map(np.sort, cuts)}.values()]


def _terminals(task: Task) -> LazyModel:
    """Each cut between terminals needs k + 1 links."""
    need, terminals, links_at = task.k + 1, task.options["terminals"], stars(task.graph)
    tails, heads = _arcs(task)

    def separate(x: Floats) -> list[Cover]:
        return _distinct((cut % len(x) for cut in _terminal_cuts(tails, heads, np.tile(x, 2), terminals, need)), need)

    return LazyModel(task.weights, [Cover(links_at[node], need) for node in terminals], separate)


def _classes(task: Task) -> LazyModel:
    """A cut needs one link more than the smaller of the highest k's on its two sides."""
    graph, (tails, heads) = task.graph, _arcs(task)
    ks = np.array([task.options["survive"].get(node, task.k) for node in range(len(graph.nodes))])
    ks = np.minimum(ks, np.sort(ks)[-2])  # The highest counts only if a second node has it too.
    order = np.argsort(-ks, kind="stable")

    def separate(x: Floats) -> list[Cover]:
        rows = [Cover(cut, ks.min() + 1) for cut in violated_cuts(graph, x, ks.min() + 1)]
        for k in np.unique(ks)[1:].tolist():
            cuts = _terminal_cuts(tails, heads, np.tile(x, 2), join([order[:1], order[1:][ks[order[1:]] == k]]), k + 1)
            rows += _distinct((cut % len(x) for cut in cuts), k + 1)
        return rows

    return LazyModel(
        task.weights, [Cover(star, k + 1) for star, k in zip(stars(graph), ks.tolist(), strict=True)], separate
    )


def _steiner_tree(task: Task) -> LazyModel:
    """Directed cuts from the first terminal. No more arcs enter any other node than leave it."""
    (tails, heads), terminals = _arcs(task), task.options["terminals"]
    first = [Cover(np.flatnonzero(heads == node), 1) for node in terminals[1:]]
    for node in without(np.arange(len(task.graph.nodes)), terminals):
        balance = (tails == node).astype(np.int64) - (heads == node)
        first.append(Cover(np.flatnonzero(balance), 0, balance[balance != 0]))
    return LazyModel(
        np.tile(task.weights, 2), first, lambda x: _distinct(_terminal_cuts(tails, heads, x, terminals, 1), 1)
    )


def _terminal_cuts(tails: Ints, heads: Ints, x: Floats, terminals: Ints, need: int) -> Iterator[Ints]:
    """Sets of arcs that carry too little from the first terminal to another: the nearest to each of the two."""
    count, capacity = max(tails.max(), heads.max()) + 1, np.rint(x * _FLOW_UNIT).astype(np.int32)
    network = csr_array((capacity, (tails, heads)), shape=(count, count))
    network.eliminate_zeros()
    for terminal in terminals[1:].tolist():
        flow = csgraph.maximum_flow(network, terminals[0], terminal)
        if flow.flow_value < (need - 1e-4) * _FLOW_UNIT:
            residual = network - flow.flow > 0
            near, far = np.zeros((2, count), dtype=bool)
            near[csgraph.breadth_first_order(residual, terminals[0], return_predecessors=False)] = True
            far[csgraph.breadth_first_order(residual.T, terminal, return_predecessors=False)] = True
            yield from (np.flatnonzero(side[tails] & ~side[heads]) for side in (near, ~far))
