"""What all parts of one solve share: its clock, its random numbers and its counts."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ftb_opt.problem.result import Stats
from ftb_opt.support.arrays import Ints
from ftb_opt.support.checks import whole_number
from ftb_opt.support.deadline import Deadline


@dataclass
class SolveContext:
    """In a sweep, `carried_flats` are the flats whose rows bound the LP at the k before, each as a set that spans it.

    `binding_flats` gathers them for the next k.
    """

    deadline: Deadline
    seed: int = 0
    stats: Stats = field(default_factory=Stats)
    carried_flats: list[Ints] | None = None
    binding_flats: list[Ints] = field(default_factory=list)

    @classmethod
    def of(cls, time_limit: float | None, seed: int) -> "SolveContext":
        """Check users' arguments and start the clock."""
        return cls(Deadline.of(time_limit), whole_number(seed, "seed"))

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)
