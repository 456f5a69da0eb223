"""Proofs for networks in which nothing fails, where the cheapest set is a tree.

A tree can point away from a root, and then it enters each set of nodes that has a terminal but not the root. Those
directed cuts give a far better bound than undirected ones. Any weighted sum of them is one row over the links.
"""

from collections.abc import Iterator
from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.methods.mip.backends.native.nodes import Box
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.lp.patience import NO_PATIENCE
from ftb_opt.methods.mip.lp.program import PooledProgram
from ftb_opt.problem.oracle.rows import Row, is_integral
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.proof.cases import Claim, PlainCutting, Prover, Search
from ftb_opt.proof.duals import Duals, WholeDuals, adding_up, least_total
from ftb_opt.structures.networks.cuts.sides import terminal_groups
from ftb_opt.structures.networks.steiner.arcs import light_entries
from ftb_opt.support.arrays import NOTHING, Array, Floats, Ints, as_ints, join


def _tree_row(graph: GraphicMatroid, root: int, sides: list[Ints], multipliers: list[int]) -> Row:
    """Only its reason is read. The checker works out the coefficients."""
    reason = Reason(Rule.TREE, join([[root], *sides]), graph.nodes, (list(map(len, sides)), multipliers))
    return Row(NOTHING, NOTHING, sum(multipliers), reason)


def prove_spanning_forest(claim: Claim, prover: Prover) -> int:
    """The cuts are the pieces of Kruskal's method. Each counts for as long as it lasts while the price rises."""
    graph = cast(GraphicMatroid, claim.problem.matroid)
    piece_of = [[node] for node in range(len(graph.nodes))]
    lasted: list[tuple[list[int], int, int]] = []  # A piece is the first so many nodes of a list that only grows.
    began = [0] * len(piece_of)  # By the piece's first node.
    for link in graph.basis_at(np.argsort(claim.costs, kind="stable")).tolist():
        price = int(claim.costs[link])
        small, large = sorted((piece_of[graph.tails[link]], piece_of[graph.heads[link]]), key=len)
        lasted += [(piece, len(piece), price - began[piece[0]]) for piece in (small, large)]
        began[large[0]] = price
        large += small
        for node in small:
            piece_of[node] = large
    cuts: dict[int, list[tuple[Ints, int]]] = {}
    for piece, size, amount in lasted:
        root = piece_of[piece[0]][0]  # It has always been in the larger piece, so the large pieces need no cut.
        if amount and piece[0] != root:
            cuts.setdefault(root, []).append((as_ints(piece[:size]), amount))
    rows = [_tree_row(graph, root, *map(list, zip(*own, strict=True))) for root, own in cuts.items()]
    bound = sum(row.rhs for row in rows)
    if bound < claim.aim:
        prover.undercut(claim.aim - bound)
    prover.steps.leaf(adding_up(rows))
    return min(bound, claim.aim)


class _ArcDuals(Duals):
    """Of directed cuts. Link e has the arcs 2e and 2e + 1, and pays for the one that has the higher load."""

    def __init__(self, rows: list[Row], values: Floats, unit: int, graph: GraphicMatroid, root: int) -> None:
        super().__init__(rows, values, unit)
        self._graph, self._root = graph, root

    def by_column(self, costs: Array) -> Array:
        return np.repeat(costs, 2)

    def summed_up(self, multipliers: Array, denominator: int, reduced: Array, earned: int, box: Box) -> WholeDuals:
        used = np.flatnonzero(multipliers).tolist()
        sides = [self.rows[at].reason.members for at in used]
        row = _tree_row(self._graph, self._root, sides, multipliers[used].tolist())
        reduced = np.minimum(reduced[0::2], reduced[1::2])
        return WholeDuals([row], as_ints([1]), denominator, reduced, earned + least_total(reduced, box))


class SteinerSearch(Search):
    """Each case has an LP of its own over the arcs, in which a link that is fixed at one is free."""

    def __init__(self, claim: Claim, prover: Prover) -> None:
        super().__init__(claim, prover)
        self._graph = graph = cast(GraphicMatroid, claim.problem.matroid)
        (self._terminals,) = terminal_groups(claim.problem, graph)
        ends = np.stack([graph.tails, graph.heads], axis=1)
        arcs = ends.ravel(), ends[:, ::-1].ravel(), Ground(range(2 * len(graph)))
        self._arcs = GraphicMatroid._from_arrays(graph.nodes, *arcs)

    def expand(self) -> None:
        box, duals, *_ = self.open[-1]
        prices, is_bought = self.scaled(self.claim.costs), box.lower > 0
        paid = float(prices[is_bought].sum())

        def links(x: Floats) -> Floats:
            return np.maximum(np.minimum(x[0::2] + x[1::2], 1), is_bought)

        formulation = Formulation(
            context=self.prover.context,
            costs=np.repeat(np.where(is_bought, 0, prices), 2),
            lower=np.zeros(len(self._arcs)),
            rows=[],
            needed=lambda x: list(self._entering_rows(x)),
        )
        lp = PooledProgram(formulation.costs, formulation.lower, [], [], np.repeat(box.upper > 0, 2))
        cutting = PlainCutting(formulation, lp)
        lp.exchange(cutting.store(duals.rows))

        def note_duals() -> None:
            values = lp.simplex.reduced_costs()[lp.width :]
            rows = cutting.pool.at(lp.active[values > 0])
            self.change(duals=_ArcDuals(rows, values[values > 0], self.unit, self._graph, int(self._terminals[0])))

        cutting.limit, cutting.on_solve = self.limit - paid, note_duals
        formulation.found = lambda x: self.found(links(x) > 0.5)
        solved = cutting.solve(NO_PATIENCE)
        note_duals()
        x = links(lp.simplex.point()[: lp.size])
        if solved and is_integral(x):
            self.found(x > 0.5)
        if not self.settles(lp, x, solved.bound + paid if solved else None):
            link = self.free_element(np.minimum(x, 1 - x) * (1 + prices) + 1e-9 * x)
            self.split(np.array([link]), 0, self.children(link, 0))

    def _entering_rows(self, x: Floats) -> Iterator[Row]:
        for side, entering in light_entries(self._arcs, self._terminals, x, self.prover.context.rng):
            yield Row(entering, np.ones(len(entering), dtype=np.int64), 1, Reason(Rule.CUT, side, self._arcs.nodes))
