"""Hall rows of a table whose rows are posts, and whose columns are the elements that serve them."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.problem.oracle.rows import MIN_VIOLATION, Row, flat_row
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.surplus import short_post_sets
from ftb_opt.support.arrays import Floats, Ints, Mask, groups_of, without

_SPLITS_PER_CALL = 2


def hall_rows(
    problem: Problem, outage: Outage, serves: Mask, supply: Floats, needs: Ints | None = None
) -> Iterator[Row]:
    """Posts whose `needs` (1 each by default) add up to c need c + k of their elements, if the other elements
    always lie in a flat of corank c.
    """
    needs = np.ones(len(serves), dtype=np.int64) if needs is None else needs
    short = short_post_sets(serves, needs, supply, outage.k)
    for posts in short:
        yield flat_row(problem, outage, np.flatnonzero(serves[posts].any(axis=0)), int(needs[posts].sum()))
    # A short set of most posts means that the few others are overstaffed. Given one row for all of those, the
    # LP would move the surplus about among them, so each group that shares staff gets a row too.
    for posts in [posts for posts in short if len(serves) > 2 * len(serves) - 2 * len(posts) > 2][-_SPLITS_PER_CALL:]:
        served = serves.sum(axis=0)
        for group in _groups(serves, without(np.arange(len(serves)), posts), (supply > 0) & ~serves[posts].any(axis=0)):
            outside, corank = serves[group].sum(axis=0) < served, int(needs.sum() - needs[group].sum())
            if supply[outside].sum() < outage.k + corank - MIN_VIOLATION:
                yield flat_row(problem, outage, np.flatnonzero(outside), corank)


def _groups(serves: Mask, posts: Ints, staff: Mask) -> list[Ints]:
    table = serves[posts][:, staff]
    post, worker = np.nonzero(table)
    roots = grow_forest(np.arange(len(posts)), post, table.argmax(axis=0)[worker], len(posts))[1]
    return [posts[group] for group in groups_of(roots)]
