"""A search for cheap Steiner trees among sets of nodes. Once its nodes are known, a tree is a minimum spanning one."""

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints, mask_of
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import Heap, IntList, UnionFind

_FAR = cython.declare(cython.double, float("inf"))


@cython.final
@cython.cclass
class JunctionSearch:
    """Its edges are numbered by rising cost, so that a sorted list of them is ready for Kruskal's algorithm."""

    by_cost: IntView
    tails: IntView
    heads: IntView
    cost: FloatView
    starts: IntView
    targets: IntView
    arcs: IntView
    given_arcs: IntView  # As the caller numbers them.
    terminals: IntView
    is_terminal: IntView
    is_used: IntView
    inner: IntList  # The edges between used nodes,
    tree: IntList  # and those of their tree, both sorted.
    total: float
    trial: IntList  # The edges that a move offers,
    spanning: IntList  # and the tree that they give.
    parts: UnionFind
    degree: IntView
    incident: IntView  # The exclusive or of a node's edges, which at a leaf is its one edge.

    def __init__(self, node_count: Int, tails: Ints, heads: Ints, costs: Floats, terminals: Ints) -> None:
        if not ((costs >= 0).all() and len(terminals)):
            raise ValueError("the search takes no negative costs, and needs a terminal")
        self.cost = float_view(np.sort(costs), len(tails))
        order = np.argsort(costs, kind="stable")
        self.by_cost = int_view(order)
        starts, targets, arcs = adjacency(node_count, tails[order], heads[order])
        self.starts, self.targets, self.arcs = int_view(starts), int_view(targets), int_view(arcs)
        self.given_arcs = int_view(2 * order[arcs // 2] + arcs % 2)
        self.tails, self.heads = int_view(tails[order]), int_view(heads[order])
        is_terminal = mask_of(terminals, node_count)
        self.terminals = int_view(np.flatnonzero(is_terminal))
        self.is_terminal = int_view(is_terminal)
        self.is_used, self.degree, self.incident = ints(node_count), ints(node_count), ints(node_count)
        self.inner, self.tree, self.trial, self.spanning = IntList(), IntList(), IntList(), IntList()
        self.parts, self.total = UnionFind(np.arange(node_count)), _FAR

    def edges(self) -> Ints:
        return np.asarray(self.by_cost, np.int64)[self.tree.array()]

    def grow(self, lengths: Floats, root: Int) -> float:
        """Start anew, and join the nearest terminal again and again. Gives the tree's cost.

        The `lengths` are by arc: 2e runs from the tail of the edge e to its head, and 2e + 1 runs back.
        """
        if not ((lengths >= 0).all() and 0 <= root < len(self.is_used)):
            raise ValueError("a tree grows from a node, along lengths that are not negative")
        length, size = float_view(lengths, len(self.arcs)), len(self.is_used)
        distance, before = floats(size, _FAR), ints(size)
        heap: Heap = Heap(size)
        self.is_used = ints(size)
        self.is_used[root], distance[root] = 1, 0.0
        heap.push(root, 0.0)
        missing = len(self.terminals) - self.is_terminal[root]
        while missing:
            if not heap.size:
                raise ValueError("the terminals are not connected")
            node = heap.pop()
            spend(10 + self.starts[node + 1] - self.starts[node])
            if self.is_terminal[node] and not self.is_used[node]:
                while not self.is_used[node]:
                    missing -= self.is_terminal[node]
                    self.is_used[node], distance[node] = 1, 0.0
                    heap.push(node, 0.0)
                    node = before[node]
                continue
            for at in range(self.starts[node], self.starts[node + 1]):
                other, further = self.targets[at], distance[node] + length[self.given_arcs[at]]
                if further < distance[other]:
                    distance[other], before[other] = further, node
                    heap.push(other, further)
        self._list_inner()
        self._take(self._span(self.inner, -1))
        return self.total

    def walk(self, nodes: Ints) -> float:
        """Take each node in or leave it out, unless the tree then costs more. Gives the tree's cost."""
        moves = index_view(nodes, len(self.is_used))
        for at in range(len(moves)):
            node, total = moves[at], _FAR
            if not self.is_used[node]:
                total = self._span_with(node)
            elif not self.is_terminal[node]:
                total = self._span(self.inner, node)
            if total < _FAR and total <= self.total:
                self._take(total)
        return self.total

    @cython.cfunc
    def _span_with(self, node: Int) -> float:
        """An edge that the tree lacks is of no use with one more node either."""
        neighbours: Int = 0
        for at in range(self.starts[node], self.starts[node + 1]):
            neighbours += self.is_used[self.targets[at]]
        spend(4 + self.starts[node + 1] - self.starts[node])
        if neighbours < 2:
            return _FAR
        done: Int = 0
        self.trial.size = 0
        for at in range(self.starts[node], self.starts[node + 1]):
            if self.is_used[self.targets[at]]:
                while done < self.tree.size and self.tree.items[done] < self.arcs[at] >> 1:
                    self.trial.append(self.tree.items[done])
                    done += 1
                self.trial.append(self.arcs[at] >> 1)
        for at in range(done, self.tree.size):
            self.trial.append(self.tree.items[at])
        total = self._span(self.trial, -1)
        return total if self.degree[node] else _FAR

    @cython.cfunc
    def _span(self, edges: IntList, without: Int) -> float:
        """The cost of a minimum spanning tree of these edges, once its leaves are terminals; or infinity."""
        tails, heads = self.tails, self.heads
        for at in range(len(self.terminals)):
            self._reset(self.terminals[at])
        for at in range(edges.size):
            self._reset(tails[edges.items[at]])
            self._reset(heads[edges.items[at]])
        self.spanning.size = 0
        for at in range(edges.size):
            edge = edges.items[at]
            one, other = self.parts.root(tails[edge]), self.parts.root(heads[edge])
            if one != other and tails[edge] != without and heads[edge] != without:
                self.parts.parents[one] = other
                self.spanning.append(edge)
                self._count(edge, 1)
        spend(20 * edges.size)
        for at in range(len(self.terminals)):
            if self.parts.root(self.terminals[at]) != self.parts.root(self.terminals[0]):
                return _FAR
        return self._pruned()

    @cython.cfunc
    def _pruned(self) -> float:
        """Drop the leaves that are no terminals from what was spanned, and give the cost of the rest."""
        tails, heads, degree, incident = self.tails, self.heads, self.degree, self.incident
        for at in range(self.spanning.size):
            edge = self.spanning.items[at]
            node = tails[edge] if degree[tails[edge]] == 1 and not self.is_terminal[tails[edge]] else heads[edge]
            while degree[node] == 1 and not self.is_terminal[node]:
                edge = incident[node]
                self._count(edge, -1)
                node = tails[edge] + heads[edge] - node
        kept, total = 0, 0.0
        for at in range(self.spanning.size):
            edge = self.spanning.items[at]
            if degree[tails[edge]] and degree[heads[edge]]:
                self.spanning.items[kept] = edge
                kept += 1
                total += self.cost[edge]
        self.spanning.size = kept
        return total

    @cython.cfunc
    @cython.inline
    def _reset(self, node: Int) -> None:
        self.parts.parents[node] = node
        self.degree[node] = self.incident[node] = 0

    @cython.cfunc
    @cython.inline
    def _count(self, edge: Int, change: Int) -> None:
        self.degree[self.tails[edge]] += change
        self.degree[self.heads[edge]] += change
        self.incident[self.tails[edge]] ^= edge
        self.incident[self.heads[edge]] ^= edge

    @cython.cfunc
    def _take(self, total: float) -> None:
        """Move to the tree that was last spanned."""
        self.tree, self.spanning, self.total = self.spanning, self.tree, total
        for node in range(len(self.is_used)):
            self.is_used[node] = self.is_terminal[node]
        for at in range(self.tree.size):
            self.is_used[self.tails[self.tree.items[at]]] = self.is_used[self.heads[self.tree.items[at]]] = 1
        self._list_inner()

    @cython.cfunc
    def _list_inner(self) -> None:
        self.inner.size = 0
        for edge in range(len(self.cost)):
            if self.is_used[self.tails[edge]] and self.is_used[self.heads[edge]]:
                self.inner.append(edge)
        spend(len(self.cost))
