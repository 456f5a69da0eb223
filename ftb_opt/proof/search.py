"""Branch-and-cut once more, on the solver's own rows and simplex, with only such steps as the checker follows."""

import math

import numpy as np

from ftb_opt.methods.mip.backends.native.branching import Branching, probe
from ftb_opt.methods.mip.backends.native.cutting import Solved
from ftb_opt.methods.mip.backends.native.nodes import Box
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.lp.patience import NO_PATIENCE, Patience
from ftb_opt.methods.mip.lp.program import PooledProgram
from ftb_opt.problem.oracle.rows import Row, counted_rows
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.proof.cases import Case, PlainCutting, Search
from ftb_opt.proof.duals import Duals
from ftb_opt.proof.steps import supposed
from ftb_opt.support.arrays import Mask, groups_of, join, without

_AT_ROOT, _BELOW = Patience(3, 0.02), Patience(1, 0.2)
_WORTH_RESTARTING = 0.75  # The root begins anew once less than this share of its elements is left.
_POOL_GROWTH = 5000  # The LP is built anew once its pool has gained so many rows.
_MOST_TWIN_SUMS = 100


class CuttingSearch(Search):
    """The best set stays among the elements, even where they are fixed at zero, so the problem on them is feasible."""

    def expand(self) -> None:
        count, case = len(self.open), self.open[-1]
        if case.depth:
            self._prune_pool()
        solved = self._solve(NO_PATIENCE if case.is_forced else _BELOW) if case.depth else self._solve_root()
        if len(self.open) == count:
            self._branch(solved)

    def _solve_root(self) -> Solved | None:
        """The rows that feasibility needs are quick to check, and fix most elements. Stronger ones then have few."""
        patience = NO_PATIENCE
        self._formulate([])
        while solved := self._solve(patience):
            claim = self.claim
            is_kept = (self.open[-1].box.upper[: claim.problem.size] > 0) | claim.best
            if is_kept.mean() < _WORTH_RESTARTING and self.steps.can_keep:
                self._restart(is_kept)
            elif patience is _AT_ROOT:
                break
            patience = _AT_ROOT
        return solved

    def _restart(self, is_kept: Mask) -> None:
        (box, duals, *_), kept = self.open[-1], np.flatnonzero(is_kept)
        self.claim = self.claim.on(kept)
        self.steps.keep(self.claim.problem.origin, duals.rows)
        self.change(box=Box(box.lower[kept], box.upper[kept]), duals=duals.on_columns(is_kept))
        self._formulate(self.open[-1].duals.rows)

    def _formulate(self, known: list[Row]) -> None:
        problem, has_rule = self.claim.problem, self.steps.has_rule
        structure, cuts = Structure.of(problem), Cuts(problem, self.prover.context.rng)
        first = list(filter(has_rule, structure.first_rows()))
        keys, counted = {row.key for row in first}, counted_rows(first)
        twins = [places for places in groups_of(problem.matroid.parallel_ids()) if len(places) > 2]
        self._formulation = formulation = Formulation(
            context=self.prover.context,
            costs=self.scaled(self.claim.costs),
            lower=np.zeros(problem.size),
            rows=[*first, *(row for row in known if row.key not in keys)],
            counted_rows=counted,
            branching_sums=(structure.branching_sums() or [problem.elements]) + twins[:_MOST_TWIN_SUMS],
            needed=cuts.needed,
            derived=lambda x, tight: list(filter(has_rule, cuts.stronger(x, tight))),
            found=lambda x: self.found(x > 0.5),
        )
        self._sums = [*(row.elements for row in first[:counted]), *formulation.branching_sums]
        self._load(list(formulation.rows[counted:]), len(formulation.rows))
        lp, (lower, upper) = self._cutting.lp, self.open[-1].box
        lp.lower[: lp.size], lp.upper[: lp.size] = lower[: lp.size], upper[: lp.size]
        self.change(box=Box(lp.lower, lp.upper))
        self._branching = Branching(np.zeros((2, 2, lp.width)))

    def _load(self, rows: list[Row], active: int) -> None:
        """A new LP and its pool. So many of the rows, the first, are in the LP."""
        formulation = self._formulation
        counted = formulation.rows[: formulation.counted_rows]
        lp = PooledProgram(formulation.costs, formulation.lower, counted, formulation.branching_sums)
        self._cutting = PlainCutting(formulation, lp)
        lp.exchange(self._cutting.store(rows)[:active])
        self._first_pool = len(self._cutting.pool)

    def _prune_pool(self) -> None:
        cutting, lp = self._cutting, self._cutting.lp
        if len(cutting.pool) > self._first_pool + _POOL_GROWTH:
            active, resting = lp.active[lp.fixed_rows :], without(cutting.remembered(), lp.active)
            self._load(cutting.pool.at(join([active, resting])), len(active))

    def _solve(self, patience: Patience) -> Solved | None:
        """The LP's point, if that is fractional and the case stays open."""
        cutting, lp, case = self._cutting, self._cutting.lp, self.open[-1]
        lp.lower, lp.upper = case.box
        cutting.limit = self.limit
        cutting.on_solve = None if case.depth else self._note_duals  # A limit may strike before the root is done.
        solved = cutting.solve(patience)
        self._note_duals()
        is_closed = self.settles(lp, lp.simplex.point()[: lp.size], solved.bound if solved else None)
        return None if is_closed else solved

    def _duals(self, case: Case) -> Duals:
        """Those of the last solve or probe. A bound on a sum stands for the row that gave it."""
        lp, pool = self._cutting.lp, self._cutting.pool
        reduced = lp.simplex.reduced_costs()
        of_sums, of_rows = reduced[lp.size : lp.width], reduced[lp.width :]
        is_used = (of_rows > 0) & (lp.active >= lp.fixed_rows)
        rows, values = pool.at(lp.active[is_used]), of_rows[is_used].tolist()
        for number in np.flatnonzero(of_sums).tolist():
            is_least = bool(of_sums[number] > 0)
            own = pool.rows[number] if is_least and pool.rows[number].rhs else None  # Others follow from 0 <= x <= 1.
            if row := case.sums.get((number, is_least), own):
                rows.append(row)
                values.append(abs(of_sums[number]))
        return Duals(rows, np.array(values), self.unit)

    def _note_duals(self) -> None:
        self.change(duals=self._duals(self.open[-1]))

    def _branch(self, solved: Solved | None) -> None:
        lp, limit = self._cutting.lp, self.limit
        if not solved:
            element = self.free_element(lp.simplex.point()[: lp.size])
            self.split(np.array([element]), 0, self.children(element, 0))
            return
        variable, *bounds = self._branching.choose(lp, solved, limit, is_root=not self.open[-1].depth)
        most, number = math.floor(solved.values[variable]), variable - lp.size
        elements = self._sums[number] if number >= 0 else np.array([variable])
        cases = []
        for is_least, case in zip((False, True), self.children(variable, most), strict=True):
            if number >= 0:
                row = supposed(elements, most + is_least, is_least, case.depth)
                case = case._replace(sums=case.sums | {(number, is_least): row})
            if bounds[is_least] > limit:
                probe(lp, variable, case.box.lower[variable], case.box.upper[variable], limit)
                case = case._replace(duals=self._duals(case), is_beaten=True)
            cases.append(case._replace(is_forced=max(bounds) > limit))
        self.split(elements, most, cases)
