"""Steiner trees: terminals that must be connected where nothing fails."""

from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures.networks.steiner.branching import branch_on_nodes
from ftb_opt.structures.networks.steiner.part import Part

_WORTH_ANOTHER_ROOT = 0.95  # A root that leaves more than this share of the edges is idle,
_IDLE_ROOTS = 4  # and so many of those in a row end the reductions.
_TABLE_STEPS = 5 * 10**8  # Beyond this, branching is mostly faster.


def as_arborescence(incumbent: Incumbent) -> Incumbent:
    """A stand-in on the arcs that reductions leave; or the incumbent itself, if it is proven without an LP."""
    part = Part(incumbent, incumbent.reduce(Rule.UNFIXED, incumbent.problem.elements))
    idle_roots = 0
    while not part.is_solved_by_table(_TABLE_STEPS // 50):
        edge_count = len(part.edges)
        part = part.without_bypassed_edges()
        order = incumbent.context.rng.permutation(part.terminals)
        is_useful = part.useful_arcs(order)
        if incumbent.is_proven:
            break
        smaller = part.reduced(Rule.DUAL_ASCENT, is_useful[::2] | is_useful[1::2], order)
        idle_roots = idle_roots + 1 if len(smaller.edges) > _WORTH_ANOTHER_ROOT * edge_count else 0
        if idle_roots == _IDLE_ROOTS:
            if not smaller.is_solved_by_table(_TABLE_STEPS):
                branch_on_nodes(part, order, is_useful)
            return incumbent if incumbent.is_proven else part.on_arcs(order, is_useful)
        part = smaller
    return incumbent
