"""Vectors of which only some targets must stay spanned. Each is a device of its own."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.oracle.failures import spans
from ftb_opt.problem.oracle.interface import RowFinder
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.structure import Structure, Tuning
from ftb_opt.structures.devices import AnyDevices
from ftb_opt.structures.devices.job import Targets
from ftb_opt.structures.targets.rows import TargetRows
from ftb_opt.structures.vectors import Vectors
from ftb_opt.structures.vectors.alphabets import alphabets
from ftb_opt.support.arrays import Ints


class VectorTargets(AnyDevices):
    @classmethod
    def claims(cls, matroid: Matroid) -> bool:
        if not (isinstance(matroid, Devices) and isinstance(matroid.base, LinearMatroid)):
            return False
        members = matroid.members
        return np.array_equal(members.owners, np.arange(len(members))) and bool((np.diff(members.members) > 0).all())

    def row_finder(self, minimal: bool) -> RowFinder:
        problem, vectors = self.problem, cast(LinearMatroid, self.matroid.base)
        alphabet = next(alphabets(vectors), None)
        if not (alphabet and isinstance(problem.job, Targets) and problem.keeps_full_rank):
            return super().row_finder(minimal)
        return TargetRows(problem, vectors, self.matroid.members.members, problem.job.positions, alphabet)

    def listed_failures(self, selection: Ints) -> Iterator[Ints] | None:
        """What is left of a set that loses a target lies in a hyperplane of the set's own span that misses it.

        So a minimal failure is a cocircuit of the set, and two ranks show whether the targets care.
        """
        problem, base, parts = self.problem, self.matroid.base, self.matroid.members.members[selection]
        if not isinstance(job := problem.job, Targets):
            return None
        whole = Problem(base.restrict_at(parts), Vectors, problem.k, problem.costs[selection], problem.safe[selection])
        if not whole.rank or (cocircuits := Structure.of(whole).listed_failures(whole.elements)) is None:
            return None

        def is_fatal(lost: Ints) -> bool:
            left = np.delete(parts, lost)
            is_short = base.rank_at(np.union1d(left, job.positions)) > base.rank_at(left)
            return is_short and (problem.keeps_full_rank or not spans(problem, selection, selection[lost]))

        return (selection[lost] for lost in cocircuits if is_fatal(lost))

    def tuning(self) -> Tuning:
        """A round gives few rows, and takes far less time than the rounding that may end a phase."""
        return Tuning(rounds_per_phase=10)


STRUCTURES = [VectorTargets]
