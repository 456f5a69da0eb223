"""The bound and the local search that settle most short codes before any LP."""

import numpy as np

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures.codes.bounds import shortest_length_bound
from ftb_opt.structures.codes.codewords import field_of
from ftb_opt.structures.codes.geometry import cocircuit_table
from ftb_opt.support.deadline import checkpoint

_STEPS_PER_ELEMENT = 40


def bound_and_shorten(incumbent: Incumbent, vectors: LinearMatroid) -> None:
    problem = incumbent.problem
    length = shortest_length_bound(field_of(vectors).order, problem.rank, problem.k + 1)
    incumbent.raise_bound(problem.cost(problem.by_cost[:length]))
    if not incumbent.is_proven and (problem.costs == problem.costs[0]).all():
        table = cocircuit_table(problem, vectors)
        if table is not None:
            _shorten(incumbent, table.astype(np.float64))


def _shorten(incumbent: Incumbent, cocircuits: np.ndarray) -> None:
    """Swap elements until every cocircuit is met k + 1 times, then try again with one element fewer.

    A cocircuit that stays short grows heavier, which pushes the search out of local minima.
    """
    problem, rng = incumbent.problem, incumbent.context.rng
    chosen = incumbent.best.tolist()
    short = problem.k + 1 - cocircuits[:, chosen].sum(axis=1)
    weight = np.ones(len(cocircuits))
    newest = -1
    for _ in range(min(_STEPS_PER_ELEMENT * problem.size, 10**9 // cocircuits.size, 20_000)):
        checkpoint()
        feasible = short.max() <= 0
        if feasible:
            incumbent.insist(np.array(chosen))
            if incumbent.is_proven:
                return
            weight[:] = 1
        loss = (weight * np.maximum(2 * short + 1, 0)) @ cocircuits[:, chosen] + rng.random(len(chosen))
        loss[np.array(chosen) == newest] = np.inf
        dropped = chosen.pop(int(np.argmin(loss)))
        short += cocircuits[:, dropped]
        if not feasible:
            gain = (weight * np.maximum(2 * short - 1, 0)) @ cocircuits + rng.random(problem.size)
            gain[chosen] = gain[(cocircuits == cocircuits[:, [dropped]]).all(axis=0)] = -1
            gain[dropped] = 0
            newest = int(np.argmax(gain))
            chosen.append(newest)
            short -= cocircuits[:, newest]
            weight[short > 0] += 1
