"""The search tree, one node at a time."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.mip.backends.native.branching import Branching
from ftb_opt.methods.mip.backends.native.cutting import Cutting, Solved
from ftb_opt.methods.mip.backends.native.nodes import Box, Node, OpenNodes
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.lp.patience import NO_PATIENCE, Patience
from ftb_opt.methods.mip.lp.program import PooledProgram
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.support.arrays import Floats, Ints, Mask, join, mask_of

_AT_ROOT, _BELOW = Patience(2, 0.02, is_root=True), Patience(1, 0.2)
_PLUNGING = 0.3  # A child is taken next while its bound is within this share of the gap.
_WORTH_PRUNING = 0.8  # The pool is built anew once less than this share of its columns can matter,
_POOL_GROWTH = 5000  # or it has gained so many rows.


class RootPrices(NamedTuple):
    """What the root's LP says of every node."""

    box: Box
    reduced: Floats
    bound: float

    def box_below(self, limit: float) -> Box:
        return self.box.narrowed(self.reduced, max(limit - self.bound, 0))


class Subtrees(NamedTuple):
    """Nodes with all that their search needs. Their bases number `rows` from the first that can leave the LP."""

    nodes: list[Node]
    rows: list[Row]
    record: Floats
    root: RootPrices | None
    limit: float


class Tree:
    """Its open nodes hold every better set that the formulation has."""

    def __init__(self, formulation: Formulation, subtrees: Subtrees) -> None:
        self.formulation = formulation
        self._plant(subtrees)

    @classmethod
    def planted(cls, formulation: Formulation) -> "Tree":
        width = len(formulation.costs) + formulation.counted_rows + len(formulation.branching_sums)
        rows = list(formulation.rows[formulation.counted_rows :])
        tree = cls(formulation, Subtrees([], rows, np.zeros((2, 2, width)), None, math.inf))
        lp = tree.cutting.lp
        lp.exchange(np.arange(lp.fixed_rows, len(tree.cutting.pool)))
        tree.open.push(Node(-math.inf, 0, Box(lp.lower, lp.upper), lp.basis()))
        return tree

    def _plant(self, subtrees: Subtrees) -> None:
        formulation, self.root = self.formulation, subtrees.root
        counted, sums = formulation.rows[: formulation.counted_rows], formulation.branching_sums
        self._alive = self._columns_alive(subtrees.limit)
        lp = PooledProgram(formulation.costs, formulation.lower, counted, sums, self._alive)
        self.cutting, self.branching, self.open = Cutting(formulation, lp), Branching(subtrees.record), OpenNodes()
        self.cutting.limit = min(self.cutting.limit, subtrees.limit)
        self.cutting.store(subtrees.rows)
        self._first_pool = len(self.cutting.pool)
        for node in subtrees.nodes:
            self.open.push(node)

    def _columns_alive(self, limit: float) -> Mask:
        size = len(self.formulation.costs)
        return self.root.box_below(limit).upper[:size] > 0 if self.root else np.ones(size, dtype=bool)

    @property
    def has_nodes(self) -> bool:
        return self.open.bound <= self.cutting.limit

    @property
    def bound(self) -> float:
        return min(self.open.bound, self.cutting.limit)

    def cut_off(self, nodes: list[Node], age: int | None = None) -> Subtrees:
        """Those of these nodes that still matter, with the rows of so many solves, fit to be searched elsewhere."""
        lp, cutting = self.cutting.lp, self.cutting
        nodes = [node for node in nodes if node.bound <= cutting.limit]
        is_taken = mask_of(join([cutting.remembered(age), *(node.basis.rows for node in nodes)]), len(cutting.pool))
        is_taken[: lp.fixed_rows] = True
        rows = cutting.pool.at(np.flatnonzero(is_taken)[lp.fixed_rows :])
        moved = _with_rows_at(nodes, np.cumsum(is_taken) - 1)
        return Subtrees(moved, rows, self.branching.record.copy(), self.root, cutting.limit)

    def graft(self, subtrees: Subtrees) -> None:
        """Take in nodes that were searched elsewhere, with all that was learned there."""
        lp, cutting = self.cutting.lp, self.cutting
        numbers = cutting.pool.find(subtrees.rows)
        is_new = numbers < lp.fixed_rows  # A row that equals a counted one cannot take that one's place in a basis.
        numbers[is_new] = cutting.store(list(itertools.compress(subtrees.rows, is_new)))
        for node in _with_rows_at(subtrees.nodes, join([np.arange(lp.fixed_rows), numbers])):
            self.open.push(node)
        self.branching.record += subtrees.record
        cutting.limit = min(cutting.limit, subtrees.limit)

    def prune(self) -> None:
        """Drop the rows that nothing needs any more, and the columns that no better set has, once that pays."""
        has_shrunk = self._columns_alive(self.cutting.limit).sum() < _WORTH_PRUNING * self._alive.sum()
        if has_shrunk or len(self.cutting.pool) > self._first_pool + _POOL_GROWTH:
            self._plant(self.cut_off(list(self.open)))

    def grow(self) -> None:
        """Search one node."""
        node, lp = self.open.pop(), self.cutting.lp
        if node.bound > self.cutting.limit:
            return
        self.formulation.context.stats.nodes += 1
        lp.lower, lp.upper = node.box.within(self.root.box_below(self.cutting.limit)) if self.root else node.box
        lp.restore(node.basis)
        if (lp.lower <= lp.upper).all() and (solved := self.cutting.solve(_BELOW if node.depth else _AT_ROOT)):
            self.cutting.heed(self.formulation.rounded(solved.values[: lp.size].clip(0, 1)))
            if not node.depth:
                self.root = RootPrices(Box(lp.lower, lp.upper), solved.reduced, solved.bound)
            self._branch(node, solved)

    def _branch(self, node: Node, solved: Solved | None) -> None:
        cutting, lp = self.cutting, self.cutting.lp
        while solved and solved.bound <= cutting.limit:
            variable, *bounds = self.branching.choose(lp, solved, cutting.limit, is_root=not node.depth)
            boxes, basis = Box(lp.lower, lp.upper).split(variable, solved.values[variable]), lp.basis().packed()
            sides = sorted(zip(bounds, (1, 0), boxes, strict=True))
            children = [Node(max(bound, node.bound), node.depth + 1, box, basis) for bound, _, box in sides]
            if children[1].bound <= cutting.limit:
                least = min(children[0].bound, self.open.bound)
                self.open.push(children[1])
                self.open.push(children[0], children[0].bound <= least + _PLUNGING * (cutting.limit - least))
                return
            lp.lower, lp.upper = (bounds.astype(np.float64) for bounds in children[0].box)
            solved = cutting.solve(NO_PATIENCE) if children[0].bound <= cutting.limit else None


def _with_rows_at(nodes: list[Node], number: Ints) -> list[Node]:
    return [node._replace(basis=node.basis._replace(rows=number[node.basis.rows])) for node in nodes]
