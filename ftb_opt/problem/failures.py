"""Exact search for the failures that break a set, with the routine of its structure."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ftb_opt.problem.goals import Owed
from ftb_opt.problem.problem import Problem, Threat
from ftb_opt.support.arrays import Ints, as_ints, join, without


@dataclass(frozen=True, eq=False)
class Failure:
    """Elements whose loss breaks a set, and the threat that allows it."""

    elements: Ints
    threat: Threat


def first_failure(problem: Problem, selection: Ints) -> Failure | None:
    """A failure that `selection` does not survive, or None, which proves that there is none."""
    return next(failures(problem, selection), None)


def failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    """Failures that break `selection`, lazily: at least one if any exists."""
    if not problem.rank:
        return
    if not spans(problem, selection, as_ints()):
        yield Failure(as_ints(), problem.threats[0])
    elif problem.k:
        for elements in _k_failures(problem, selection):
            yield Failure(np.sort(elements), problem.threats[0])
    for threat in problem.threats[1:]:
        if not spans(problem, selection, threat.lost):
            yield Failure(threat.lost, threat)


def spans(problem: Problem, selection: Ints, lost: Ints) -> bool:
    """The definition, for one failure: whether the rest of `selection` has the rank that is asked for."""
    needed = problem.goal.rank_after(problem, lost)
    left = without(selection, lost)
    rank = problem.matroid.rank_at(left)
    if rank > needed:
        raise problem.contradiction(f"a subset has rank {rank}, but the whole has rank {needed}")
    return rank == needed


def _k_failures(problem: Problem, selection: Ints) -> Iterator[Ints]:
    safe = problem.safe[selection]
    owed = problem.goal.owed(problem, selection)
    if not len(owed.elements):
        return
    if (~safe).sum() <= problem.k:  # Losing more never helps, so only the total loss needs testing.
        if not spans(problem, selection, selection[~safe]):
            yield _shrunk(problem, selection, selection[~safe], owed)
    else:
        yield from problem.structure.failures(selection, owed)


def _shrunk(problem: Problem, selection: Ints, failure: Ints, owed: Owed) -> Ints:
    """The part of a breaking failure that lies outside one hyperplane: a witness that people can read."""
    matroid, left = problem.matroid, without(selection, failure)
    basis = matroid.basis_at(join([left, failure]), problem.rank)
    for at in np.flatnonzero(np.isin(basis, failure))[::-1].tolist():
        hyperplane = np.delete(basis, at)
        if owed.is_everything or not matroid.spanned_at(hyperplane, owed.elements).all():
            return failure[~matroid.spanned_at(hyperplane, failure)]
    raise problem.contradiction("a failure that breaks a set lies outside no hyperplane")


def weak_spots(problem: Problem, selection: Ints) -> list[Ints]:
    """Allowed failures that the whole ground set does not survive, given a best-effort `selection`.

    Each element that lies in a cocircuit of at most k vulnerable elements is in at least one of them.
    """
    found = problem.structure.weak_spots(selection)
    for threat in problem.threats[1:]:
        if problem.matroid.rank_at(without(problem.elements, threat.lost)) < problem.rank:
            found.append(threat.lost)
    return list({spot.tobytes(): spot for spot in found}.values())
