"""What all parts of one solve share: its clock, its random numbers, its counts and its workers."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ftb_opt.problem.reasons import Reason
from ftb_opt.problem.result import Stats
from ftb_opt.problem.solve.pool import LeftRows, Pool
from ftb_opt.support.checks import whole_number
from ftb_opt.support.deadline import Deadline
from ftb_opt.support.errors import InputError

if TYPE_CHECKING:
    from ftb_opt.support.processes.team import Team

_ALONE_SECONDS = 0.1  # A solve that ends sooner starts no process.
_EARLY_STAGES = ("bound", "root")


@dataclass
class SolveContext:
    """The `pool` outlives the solve. It has the reasons of the flats whose rows bound the root's LP, and a solve that
    is handed it starts from those of earlier rounds. The stronger `left_rows` hold only at the same k, so only such
    a solve may have them as its `earlier_rows`. The `deductions` are the fixings and reductions so far, in order.
    `prover` is the latest stage that had to run, which a proof is owed to.
    A solve that `is_compared` with others takes no bound that they could take too.
    """

    deadline: Deadline
    seed: int = 0
    stats: Stats = field(default_factory=Stats)
    pool: Pool[Reason] = field(default_factory=Pool)
    left_rows: list[LeftRows] = field(default_factory=list)
    earlier_rows: Sequence[LeftRows] = ()
    deductions: list[Reason] = field(default_factory=list)
    team: "Team | None" = None
    prover: str = "bound"
    is_compared: bool = False

    @classmethod
    def of(cls, time_limit: float | None, seed: int) -> "SolveContext":
        """Check users' arguments and start the clock."""
        return cls(Deadline.of(time_limit), whole_number(seed, "seed"))

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def next_seed(self) -> int:
        return int(self.rng.integers(2**30))

    def credit(self, prover: str) -> None:
        """Record that a stage runs. If one component needed a tree, a root that closes the next changes nothing."""
        if _depth(prover) >= _depth(self.prover):
            self.prover = prover

    def count(self, stats: Stats) -> None:
        """Add the work of a part."""
        self.stats.nodes += stats.nodes
        self.stats.cuts += stats.cuts

    @property
    def idle_team(self) -> "Team | None":
        """The team, if it is worth sending a part to."""
        return self.team if self.team and self.team.has_room and self.deadline.elapsed >= _ALONE_SECONDS else None

    def collect(self) -> None:
        if self.team:
            self.team.collect()

    def phase(self) -> contextlib.AbstractContextManager[None]:
        return self.team.phase() if self.team else contextlib.nullcontext()


def _depth(prover: str) -> int:
    return _EARLY_STAGES.index(prover) if prover in _EARLY_STAGES else len(_EARLY_STAGES)


@contextlib.contextmanager
def teamed(workers: int, scheduler: str | None) -> Iterator["Team | None"]:
    """Check users' arguments, and keep a team for the block if they ask for one."""
    workers = whole_number(workers, "workers", least=1)
    if not isinstance(scheduler, str | None):
        raise InputError(f"scheduler must be an address such as 'tcp://host:8786', not {type(scheduler).__name__}")
    if workers == 1 and scheduler is None:
        yield None
        return
    from ftb_opt.support.processes.team import Team

    with contextlib.closing(Team(workers, scheduler)) as team:
        yield team
