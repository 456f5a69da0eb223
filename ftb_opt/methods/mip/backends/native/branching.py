"""Which variable to branch on: the best of those that past gains suggest, by a few simplex steps on each side."""

import math
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.mip.backends.native.cutting import Solved
from ftb_opt.methods.mip.lp.program import PooledProgram
from ftb_opt.problem.oracle.rows import EPSILON
from ftb_opt.support.arrays import Floats

_PROBE_STEPS = 25
_CANDIDATES, _CANDIDATES_AT_ROOT = 12, 36
_LOOKAHEAD = 6  # Below the root, so many in a row that are no better end the search.
_NEGLIGIBLE = 1e-3  # Of the gap.
_PRIOR_TRIALS = 0.5  # The weight of the mean over all variables in a guess at one.


class Branch(NamedTuple):
    """True bounds on either side of a variable's value."""

    variable: int
    down: float
    up: float


class Branching:
    """`record` has, down and up for each variable, the sum of its gains for one unit and their number."""

    def __init__(self, record: Floats) -> None:
        self.record = record

    def choose(self, lp: PooledProgram, solved: Solved, limit: float, is_root: bool) -> Branch:
        """A branch with a side above the limit is taken at once."""
        gains, trials = self.record
        parts = solved.values - np.floor(solved.values)
        candidates = np.flatnonzero((parts > EPSILON) & (parts < 1 - EPSILON))
        distances = np.stack([parts[candidates], 1 - parts[candidates]])
        mean = (gains.sum(axis=1, keepdims=True) + EPSILON) / (trials.sum(axis=1, keepdims=True) + EPSILON)
        guesses = distances * (gains[:, candidates] + _PRIOR_TRIALS * mean) / (trials[:, candidates] + _PRIOR_TRIALS)
        order = np.argsort(-guesses.prod(axis=0), kind="stable")[: _CANDIDATES_AT_ROOT if is_root else _CANDIDATES]
        lp.simplex.tidy()
        tried: list[tuple[float, int, Branch]] = []
        for at in order.tolist():
            branch = _probed(lp, int(candidates[at]), solved, limit)
            gained = np.minimum(branch[1:], limit) - solved.bound
            gains[:, branch.variable] += gained / distances[:, at]
            trials[:, branch.variable] += 1
            if max(branch.down, branch.up) > limit:
                return branch
            tried.append((-np.maximum(gained, _NEGLIGIBLE * (limit - solved.bound)).prod(), len(tried), branch))
            if not is_root and len(tried) - min(tried)[1] > _LOOKAHEAD:
                break
        return min(tried)[-1]


def probe(lp: PooledProgram, variable: int, lower: float, upper: float, limit: float) -> float:
    """A bound for the variable's narrower range. The simplex is left with the reduced costs behind it."""
    return lp.simplex.probe(variable, lower, upper, limit, _PROBE_STEPS)


def _probed(lp: PooledProgram, variable: int, solved: Solved, limit: float) -> Branch:
    floor = math.floor(solved.values[variable])
    down = probe(lp, variable, lp.lower[variable], floor, limit)
    up = probe(lp, variable, floor + 1, lp.upper[variable], limit)
    return Branch(variable, max(down, solved.bound), max(up, solved.bound))
