"""One tree on several workers. Each takes a few nodes for a moment, and hands back the nodes that they grew into.

So the best cost, the rows and the record of branchings go round, and the lowest bounds are worked on first.
"""

import functools
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ftb_opt.methods.mip.backends.native.tree import Subtrees, Tree
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.problem.result import Stats
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.travelling import TravellingRows
from ftb_opt.support.arrays import Floats

if TYPE_CHECKING:
    from ftb_opt.support.processes.team import Team

_NODES_PER_PART = 4
_SENT_AGE = 40  # Solves. To send the whole pool both ways took a sixth of the time.
_BRIEF_SECONDS, _USUAL_SECONDS = 0.3, 1.2  # A part is brief while nodes are scarce, since others may wait for them.


class SharedTree:
    """Nodes that are away keep their bound until they are back."""

    def __init__(self, tree: Tree, team: "Team") -> None:
        self.tree, self.team = tree, team
        self._away: dict[int, float] = {}

    def solve(self) -> None:
        tree, formulation = self.tree, self.tree.formulation
        while tree.has_nodes or min(self._away.values(), default=float("inf")) <= tree.cutting.limit:
            while len(tree.open) > 1 and tree.has_nodes and formulation.context.idle_team:
                self._send()
            if tree.has_nodes:
                tree.grow()
                tree.prune()
            self.team.collect(wait=not tree.has_nodes and bool(self._away))
            tree.cutting.heed(formulation.best())
            formulation.bounded(min([tree.bound, *self._away.values()]))

    def _send(self) -> None:
        tree, formulation = self.tree, self.tree.formulation
        count = min(_NODES_PER_PART, max(1, len(tree.open) // (self.team.size + 1)))
        nodes = [tree.open.pop() for _ in range(2 * count)]
        for node in nodes[::2]:
            tree.open.push(node)
        subtrees = tree.cut_off(nodes[1::2], _SENT_AGE)
        if not subtrees.nodes:
            return
        self._away[id(subtrees)] = min(node.bound for node in subtrees.nodes)
        seconds = _USUAL_SECONDS if count == _NODES_PER_PART else _BRIEF_SECONDS
        parcel = subtrees._replace(rows=TravellingRows.without_reasons(subtrees.rows))
        arguments = formulation.elsewhere, formulation.best(), parcel, seconds, formulation.context.next_seed()
        self.team.send(_grown, arguments, functools.partial(self._take_back, subtrees))

    def _take_back(self, sent: Subtrees, answer: tuple[Subtrees, Floats, Stats] | None) -> None:
        formulation = self.tree.formulation
        subtrees, best, stats = answer or (sent, formulation.best(), Stats())
        if isinstance(subtrees.rows, TravellingRows):
            subtrees.rows.restore_reasons(sent.rows)
        formulation.context.count(stats)
        formulation.found(best)
        self.tree.graft(subtrees._replace(record=subtrees.record - sent.record))
        del self._away[id(sent)]


def _grown(
    formulate: Callable[[SolveContext], Formulation], best: Floats, subtrees: Subtrees, seconds: float, seed: int
) -> tuple[Subtrees, Floats, Stats]:
    end, context = time.monotonic() + seconds, SolveContext.of(None, seed)
    formulation = formulate(context)
    formulation.found(best)
    tree = Tree(formulation, subtrees)
    while tree.has_nodes and (not context.stats.nodes or time.monotonic() < end):
        tree.grow()
    grown = tree.cut_off(list(tree.open), _SENT_AGE)
    return grown._replace(rows=TravellingRows(grown.rows)), formulation.best(), context.stats
