"""What must be kept: the whole span, or only some terminals or targets."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.outages import Outage, Risks
from ftb_opt.problem.weights import Weights
from ftb_opt.problem.words.accounts import Loss, Losses, Plan
from ftb_opt.support.arrays import Floats, Ints, join, without
from ftb_opt.support.sets import NO_SETS, Sets


class Setting(Protocol):
    """What a job may ask of the `Problem` that holds it."""

    @property
    def matroid(self) -> Matroid: ...
    @property
    def sketch(self) -> Matroid: ...
    @property
    def rank(self) -> int: ...
    @property
    def elements(self) -> Ints: ...
    @property
    def risks(self) -> Risks: ...
    @property
    def keeps_full_rank(self) -> bool: ...


class Job(ABC):
    """It measures a set by a `level`, which grows with the set. A subset of equal level keeps all that the set does."""

    needs_basis = False
    """Whether the elements form a matroid, and all of it must be spanned. Matroid theory holds only then."""

    @abstractmethod
    def level(self, matroid: Matroid, left: Ints) -> int: ...

    @abstractmethod
    def ideal(self, problem: Setting) -> int:
        """The level at which all is kept."""

    @abstractmethod
    def support(self, matroid: Matroid, order: Ints) -> Ints:
        """A small subset of the same level, which prefers the first elements."""

    def suspects(self, problem: Setting, left: Ints, lost: Ints, support: Ints) -> Ints:
        """Of a set that has survived the loss of `lost`, elements that include all that it cannot lose as well.

        Those lie in every support, so also in one that takes the elements of the first last.
        """
        return np.intersect1d(support, self.support(problem.matroid, join([without(left, support), support])))

    def suspect_risks(self, problem: Setting, left: Ints) -> Ints:
        """Risks that include all that break, alone, a set which does the job."""
        return problem.risks.hitting(self.support(problem.matroid, left), len(problem.matroid))

    def after(self, outage: Outage) -> "Job":
        """The job once this outage has struck. A failed node is excused."""
        return self

    def at_k(self, k: int) -> "Job":
        """The job once the call's k is this. It matters only where some of the job has a k of its own."""
        return self

    def tier_ks(self) -> tuple[int, ...]:
        """Where some of the job has a k of its own, every k that a part of it has, rising."""
        return ()

    def own_ks(self) -> dict[int, int]:
        """By node, for those that have one."""
        return {}

    def highest_own_k(self) -> int:
        return max(self.own_ks().values(), default=0)

    def facing(self, count: int) -> "Job":
        """What so many failures must leave: the part of the job whose k is at least that."""
        return self

    def restricted(self, matroid: Matroid, positions: Ints, part: Matroid) -> "Job":
        """The job of `part`, which is the matroid on these positions."""
        return self

    def attainable(self, matroid: Matroid) -> "Job":
        """The job less what even all elements do not keep."""
        return self

    def loss(self, matroid: Matroid, left: Ints) -> Loss | None:
        """What these elements fail to keep. None leaves that to the matroid's presenter."""
        return None

    def losses(self, matroid: Matroid, selection: Ints) -> Losses | None:
        """What failures take from a set that does the job. None leaves that to `loss` and the presenter."""
        return None

    def remark(self, matroid: Matroid, selection: Ints, lost: Ints) -> str:
        """What else is worth saying of a failure that has taken these elements from a set."""
        return ""

    def components(self) -> Ints | None:
        """In a network, a number for each node: equal for those that must stay connected, or -1 if it need not."""
        return None

    def node_demand(self) -> Weights | None:
        """In a network, what each node draws."""
        return None

    def source_nodes(self) -> Ints | None:
        """In a network, the nodes of which each kept node must reach one."""
        return None

    def plan(self, matroid: Matroid, left: Ints, lost: Ints, lengths: Floats | None) -> Plan | None:
        """How these elements keep what they do. None leaves that to the matroid's presenter."""
        return None


class WholeSpan(Job):
    """The paper's job."""

    needs_basis = True

    def level(self, matroid: Matroid, left: Ints) -> int:
        return matroid.rank_at(left)

    def ideal(self, problem: Setting) -> int:
        return problem.rank

    def support(self, matroid: Matroid, order: Ints) -> Ints:
        return matroid.basis_at(order)

    def suspect_risks(self, problem: Setting, left: Ints) -> Ints:
        """A basis of the sketch is far cheaper, and serves if it has the full rank."""
        if problem.sketch is not problem.matroid and len(basis := problem.sketch.basis_at(left)) == problem.rank:
            return problem.risks.hitting(basis, len(problem.matroid))
        return super().suspect_risks(problem, left)


WHOLE_SPAN = WholeSpan()


class Keeping(NamedTuple):
    """A job, and the matroid that it is stated on. Each of the `nodes` that can fail is a label and a name to show,
    and has its elements in `lost` and `hit`. The matroid's `variants` are scenarios, under these names.
    """

    matroid: Matroid
    job: Job
    lost: Sets = NO_SETS
    hit: Sets = NO_SETS
    nodes: Sequence[tuple[Any, str]] = ()
    variants: Sequence[str] = ()
