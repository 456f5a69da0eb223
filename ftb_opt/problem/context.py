"""What all parts of one solve share: its clock, its random numbers and its counts."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ftb_opt.problem.result import Stats
from ftb_opt.support.arrays import Ints
from ftb_opt.support.checks import non_negative, whole_number
from ftb_opt.support.deadline import Deadline


@dataclass
class Run:
    """What all parts of one solve share.

    In a sweep, `flats` are those whose rows mattered for the k before, and `learnt` gathers them for the next.
    """

    deadline: Deadline
    seed: int = 0
    stats: Stats = field(default_factory=Stats)
    flats: list[Ints] | None = None
    learnt: list[Ints] = field(default_factory=list)

    @classmethod
    def of(cls, time_limit: float | None, seed: int) -> "Run":
        """Check users' arguments and start the clock."""
        seconds = None if time_limit is None else non_negative(time_limit, "the time limit")
        return cls(Deadline(seconds), whole_number(seed, "seed"))

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)
