"""Fault-tolerance constraints among the variables of a user's own model, and their way to a solver."""

from typing import Any

import numpy as np

from ftb_opt.api.own_models.views import View
from ftb_opt.api.own_models.watch import Watch
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.formulation import LazyRows
from ftb_opt.methods.mip.own_model.linear import solve_program
from ftb_opt.methods.mip.own_model.mending import mended
from ftb_opt.problem.oracle.rows import Row, end_to_end, is_integral, renumbered
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.program import Program
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Floats, Ints, as_ints


class Placed:
    """A constraint among all the variables of a solve. Those of its `elements` are the `span`."""

    def __init__(self, posed: Posed, elements: Ints, start: Ints | None, span: Ints) -> None:
        self.posed, self.problem, self.span = posed, posed.problem, span
        self.start, self.elements = start, elements
        self.column = np.full(len(self.posed.ground), -1)
        self.column[self.elements] = span

    def point(self, x: Floats) -> Floats:
        return self.posed.point(self._by_element(x))

    def _by_element(self, values: Floats) -> Floats:
        own = np.zeros(len(self.column))
        own[self.elements] = values[self.span]
        return own

    def completion(self, v: Floats, x: Floats, costs: Floats, rng: np.random.Generator) -> Ints:
        """The variables that this constraint would have at 1, given those of v and the LP's point x."""
        allowed = self.posed.allowed
        found = mended(self.problem, self.point(v) > 0.5, self.point(x), self._by_element(costs)[allowed], rng)
        columns = self.column[self.posed.answer(found)]
        return columns[columns >= 0]

    def rows(self, rows: list[Row]) -> list[Row]:
        return renumbered(self.posed.users_rows(rows), self.column)

    def fixing_rows(self) -> list[Row]:
        rows = self.posed.fixing_rows(with_installed=True)
        return renumbered([row for row in rows if self.column[row.elements[0]] >= 0], self.column)

    def start_rows(self) -> list[Row]:
        if self.start is None or not len(self.span):
            return []
        is_chosen = np.isin(self.elements, self.start)
        reason = Reason(Rule.TRIED, self.start, self.posed.whole.origin)
        return [Row(self.span, np.where(is_chosen, 1, -1), int(is_chosen.sum()), reason)]


def lazy_rows(placed: list[Placed], context: SolveContext) -> tuple[list[Row], LazyRows]:
    """The first rows of these constraints, and the others."""
    parts = [(Cuts(each.problem, context.rng), each) for each in placed]

    def needed(x: Floats) -> list[Row]:
        return [row for cuts, each in parts for row in each.rows(cuts.needed(each.point(x)))]

    def stronger(x: Floats) -> list[Row]:
        return [row for cuts, each in parts for row in each.rows(cuts.stronger(np.clip(each.point(x), 0, 1), []))]

    first = [row for each in placed for row in each.rows(list(Structure.of(each.problem).first_rows()))]
    return first, LazyRows(context=context, needed=needed, stronger=stronger)


def solve_linear(
    view: View, program: Program, keys: list[Any], placed: list[Placed], watch: Watch, rows: list[Row]
) -> bool:
    """Our root takes the largest constraint. The others complete its sets, and get their rows in SCIP's tree."""
    main, *rest = sorted(placed, key=lambda each: -each.problem.size * (each.problem.k + 1))
    number = {key: at for at, key in enumerate(keys)}
    column = as_ints([number[key] for key in view.keys])
    first, lazy = lazy_rows(rest, watch.context)
    written = renumbered(first + rows, column)
    latest = np.zeros(len(column))  # The last point of an LP.

    def needed(v: Floats) -> list[Row]:
        if not is_integral(v[column]):
            latest[:] = v[column]
        return renumbered(lazy.needed(v[column]), column)

    def completed(v: Floats, costs: Floats) -> Floats:
        v = v.copy()
        for each in rest:
            v[column[each.completion(v[column], latest, costs[column], watch.context.rng)]] = 1
        return v

    others = LazyRows(
        context=watch.context,
        needed=needed,
        completed=completed,
        stronger=lambda v: renumbered(lazy.stronger(v[column]), column),
        found=lambda v: view.values.update(zip(keys, v.tolist(), strict=True)),
        bounded=lambda bound: watch.bounded(view.sign * bound),
        valued=lambda objective: watch.valued(view.sign * objective),
    )
    return solve_program(
        program.with_least(end_to_end(written)),
        main.problem,
        np.append(column, -1)[main.column[main.posed.allowed]],
        others,
        np.array([view.values.get(key, 0.0) for key in keys]) if view.values else None,
    )
