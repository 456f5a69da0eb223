"""The blind spots that the loss of a line opens. Each holds one of its ends, so one pass over the lines finds them."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from ftb_opt.matroids.grid import Units
from ftb_opt.problem.oracle.rows import EPSILON, Row, is_integral, joined_rows
from ftb_opt.problem.outages import NO_OUTAGE, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.devices.job import Targets
from ftb_opt.structures.grids.blind_spots import FRACTIONAL_STEPS, Watch
from ftb_opt.support.arrays import NOTHING, Floats, Ints, as_ints, distinct, join, mask_of, without
from ftb_opt.support.sets import Sets


def outage_rows(problem: Problem, x: Floats) -> Sequence[Row]:
    """On an integer point that observes the whole grid, there is one at least if some line's loss breaks it."""
    watch = Watch(problem, NO_OUTAGE, x)
    spots, lines, unsure = _blind_spots(watch, is_complete := is_integral(x))
    rows = watch.rows_of(_seers(problem, spots, lines), [problem.variants[line] for line in lines.tolist()])
    return joined_rows(rows, *(_by_algebra(problem, line, x) for line in unsure.tolist() if is_complete))


def fatal_outages(problem: Problem, selection: Ints) -> list[Outage]:
    x = mask_of(selection, problem.size).astype(np.float64)
    _, lines, unsure = _blind_spots(Watch(problem, NO_OUTAGE, x), is_complete=True)
    confirmed = as_ints([line for line in unsure.tolist() if _by_algebra(problem, line, x)])
    return [problem.variants[line] for line in distinct(join([lines, confirmed])).tolist()]


def summed_rows(problem: Problem) -> list[Row]:
    """A bus that is in no equation needs a unit that no one loss blinds to it, or else two others.

    That is the sum of its rows under the losses of the d lines by which it is seen, over d - 1 and rounded up. It
    tightens the LP most where a limit on channels lets many units share a line.
    """
    units, rows = cast(Units, problem.matroid), []
    sights, lost = units.members, units.lost_sights
    line_of = np.full(len(sights.members), -1)
    line_of[lost.members] = lost.owners
    into = _sights_by_bus(units)
    owed = problem.job.positions if isinstance(problem.job, Targets) else np.arange(len(into))
    for bus in without(owed, units.base.small_residues[0].members).tolist():
        seers, by = sights.owners[into[bus]], line_of[into[bus]]
        if len(lines := distinct(by[by >= 0]).tolist()) > 1:
            parts = [Reason(Rule.FLAT, seers[by != at], problem.origin, (1,), problem.variants[at]) for at in lines]
            reason = Reason(Rule.ROUNDED_SUM, NOTHING, problem.origin, (len(lines) - 1, 1), parts=parts)
            rows.append(Row(seers, np.where(by < 0, 2, 1), 2, reason))
    return rows


def _sights_by_bus(units: Units) -> Sets:
    """As entries of their `members`."""
    order = units.members.by_member
    return Sets(len(units.base), units.members.members[order], order)


def _blind_spots(watch: Watch, is_complete: bool) -> tuple[Sets, Ints, Ints]:
    """The buses of each, the line whose loss opens it, and the lines on which the lookout leaves its verdict open."""
    problem, count = watch.problem, len(watch.system)
    is_owed = np.full(count, problem.keeps_full_rank)
    if isinstance(problem.job, Targets):
        is_owed = mask_of(problem.job.positions, count)
    is_missed = (watch.x < 1 - EPSILON) & (not problem.keeps_full_rank)
    watch.expect_variants()
    steps = -1 if is_complete else FRACTIONAL_STEPS
    numbers, buses, lines, unsure = watch.lookout.blind_spots_in_variants(is_owed, is_missed, steps)
    return Sets(len(lines), numbers, buses), lines, distinct(unsure)


def _seers(problem: Problem, spots: Sets, lines: Ints) -> Sets:
    """The units that see into each blind spot while its line is out."""
    units = cast(Units, problem.matroid)
    sights, lost = units.members, units.lost_sights
    into = _sights_by_bus(units).take(spots.members)
    owners, width = spots.owners[into.owners], len(sights.members)
    is_lost = np.isin(lines[owners] * width + into.members, lost.owners * width + lost.members)
    return Sets.from_pairs(len(spots), owners[~is_lost], sights.owners[into.members[~is_lost]])


def _by_algebra(problem: Problem, line: int, x: Floats) -> Sequence[Row]:
    return Watch(problem, problem.variants[line], x).rows()
