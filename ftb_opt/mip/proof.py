"""Rows over the whole ground set, with nothing reduced or fixed, for export."""

from collections.abc import Callable, Iterator

import numpy as np

from ftb_opt.arrays import Floats, Ints, as_ints, join
from ftb_opt.deadline import checkpoint
from ftb_opt.mip.backends import load_backend
from ftb_opt.mip.cuts import Cuts, first_rows
from ftb_opt.mip.formulation import Formulation
from ftb_opt.mip.memory import rows_from
from ftb_opt.mip.scaling import Scale
from ftb_opt.problem import Problem
from ftb_opt.search import Search
from ftb_opt.separation.rows import Row, flat_row


def collect_proof(search: Search, rows: list[Row]) -> None:
    """Add to `rows` until no 0/1 point that satisfies them is cheaper than the search's best set."""
    problem, everything = search.problem, np.arange(search.problem.size)
    if not problem.rank:
        return
    rows += first_rows(problem) + rows_from(search.run.flats or [], problem, everything)
    if not search.cost:
        return
    cuts, scale = Cuts(problem, search.run.rng), Scale(search)

    def recorded(separate: Callable[[Floats], list[Row]]) -> Callable[[Floats], list[Row]]:
        def call(x: Floats) -> list[Row]:
            found = separate(x)
            rows.extend(found)
            return found

        return call

    formulation = Formulation(
        run=search.run,
        costs=scale.costs(everything),
        lower=np.zeros(problem.size),
        rows=list(rows),
        start=np.isin(everything, search.best).astype(np.float64),
        cutoff=scale.down(search.cost) - (0.5 if scale.resolves_units else 0.05),
        needed=recorded(cuts.needed),
        stronger=recorded(cuts.in_tree(rows)),
    )
    load_backend("scip")(formulation)


def every_row(problem: Problem) -> Iterator[Row]:
    """The row of each cocircuit under each threat: the whole formulation."""
    matroid, everything = problem.matroid, np.arange(problem.size)
    # Each hyperplane is reached once, by its greedy basis: an element passed over must stay outside.
    stack: list[tuple[Ints, Ints]] = [(as_ints(), as_ints())] if problem.rank else []
    while stack:
        checkpoint()
        basis, passed = stack.pop()
        inside = matroid.spanned_at(basis, everything)
        if inside[passed].any():
            continue
        if len(basis) == problem.rank - 1:
            yield from (flat_row(problem, threat, everything[~inside]) for threat in problem.threats)
            continue
        options = np.setdiff1d(everything[~inside], passed)
        for at in range(len(options)):
            if matroid.rank_at(join([basis, options[at:]])) >= problem.rank - 1:
                stack.append((join([basis, options[at : at + 1]]), join([passed, options[:at]])))
