"""What a failure loses, and how the job is done all the same, in the job's own words."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from ftb_opt.matroids.ground import Computed
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.weights import Number
from ftb_opt.support.arrays import Ints, as_ints
from ftb_opt.support.text import MOST_LABELS, counted, label_text, some

MOST_LOST = 100
"""How many of the things that it loses each failure of an audit lists."""


class Loss(NamedTuple):
    """The end of a sentence, the labels of the nodes, states or posts that it is about, and how much is lost.

    Where nodes have a demand, `demand` is the sum of theirs.
    """

    words: str
    lost: Sequence[Any] = ()
    extent: int = 1
    demand: Number | None = None

    @property
    def severity(self) -> tuple[float, int]:
        """What failures are ranked by."""
        return float(self.demand or 0), self.extent


class Losses(Protocol):
    """What failures take from one set, which does the job. They share work."""

    def of_minimal(self, lost: Ints) -> Loss:
        """For a failure of elements alone that holds no smaller one."""

    def of_any(self, lost: Ints, outage: Outage) -> Loss: ...

    def lone(self, bridges: Ints) -> tuple[list[Number], Ints]:
        """For elements that each break the set alone, the demand and the extent of each loss."""


def loss_of(
    words: str,
    noun: str,
    labels: Sequence[Any],
    lost: Ints,
    text: Callable[[int], str] | None = None,
    extent: int | None = None,
) -> Loss:
    """`words` has {} for a count of the noun. `lost` are positions in `labels`: all, or the first of so large an
    `extent`.
    """
    extent, shown = len(lost) if extent is None else extent, lost[:MOST_LABELS].tolist()
    names = some([text(at) if text else label_text(labels[at]) for at in shown], MOST_LABELS, total=extent)
    return Loss(f"{words.format(counted(extent, noun))}: {names}", Computed(labels.__getitem__, lost), extent)


class Step(NamedTuple):
    """One part of the job, by its label and its heading, and the elements that do it. `words` replace their names.

    A route has a `length`.
    """

    subject: Any
    heading: str
    elements: Ints
    words: str = ""
    length: float | None = None


class Move(NamedTuple):
    """A worker leaves one post, or the reserve if that is None, and takes another. `words` say so."""

    worker: Any
    leaves: Any
    takes: Any
    words: str


class Plan(NamedTuple):
    """Elements that are enough for all that a set can still do, who does what under a `title`, and who `moves`."""

    used: Ints
    title: str = ""
    steps: Sequence[Step] = ()
    moves: Sequence[Move] = ()


class Roster(NamedTuple):
    """Who does what in a set, as a table of two columns under a title. There are `more` rows than it has."""

    title: str
    header: tuple[str, str]
    rows: Sequence[tuple[str, str]]
    more: int = 0


def in_devices(plan: Plan, parts: Ints, owners: Ints) -> Plan:
    """A plan for some parts as one for their owners."""
    owner = dict(zip(parts.tolist(), owners.tolist(), strict=True))

    def owning(elements: Ints) -> Ints:
        return as_ints(list(dict.fromkeys(map(owner.__getitem__, elements.tolist()))))

    steps = [step._replace(elements=owning(step.elements)) for step in plan.steps]
    return Plan(owning(plan.used), plan.title, steps, [move._replace(worker=owner[move.worker]) for move in plan.moves])


def with_shortfall(headline: str, shortfall: str | None) -> str:
    """A job that is not done comes first, so that the headline cannot be read as a success."""
    return f"the job is not done ({shortfall}); for the rest, {headline}" if shortfall else headline
