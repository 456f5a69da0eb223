"""How a kind of job is put to people. Reports know this interface, and no matroid class."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.words.accounts import Loss, Plan, Roster, Step
from ftb_opt.problem.words.maps import Map
from ftb_opt.support.arrays import Floats, Ints, without
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import counted, label_text, printable


class Reach(NamedTuple):
    """The parts of a job, such as posts or states, and for each element those that it helps with."""

    noun: str
    names: list[str]
    by_element: Sets


class Presenter:
    """The words for any matroid, which a structure overrides with its own."""

    noun = "element"
    job = "keep the full rank"
    variant_noun = "a scenario"
    has_routes = has_roster = False

    def __init__(self, matroid: Matroid, look_up: "Callable[[Matroid], Presenter] | None" = None) -> None:
        """`look_up` gives the presenter of a matroid that this one is made of."""
        self.matroid, self.look_up = matroid, look_up or Presenter

    @property
    def size(self) -> str:
        return counted(len(self.matroid), self.noun)

    @property
    def nodes(self) -> Sequence[Any]:
        """The labels of a network's nodes."""
        return ()

    @property
    def has_variants(self) -> bool:
        return False

    def summary(self) -> str:
        return f"{type(self.matroid).__name__.removesuffix('Matroid').lower()}, {self.size}"

    def inventory(self) -> str:
        """What there is to choose from and to serve, in the words of someone who knows only the job."""
        return self.size

    @property
    def heading(self) -> str:
        """Of a column that names elements."""
        return self.noun.capitalize()

    def lost_name(self, label: Any) -> str:
        """For one of the labels that a `Loss` has."""
        return label_text(label)

    def caveat(self, rank: int) -> str | None:
        """How the job that all elements can do, with this rank, is less than its name says."""
        return None

    def element(self, label: Any) -> str:
        return remarked(label_text(label), self.remark(label))

    def remark(self, label: Any) -> str | None:
        """What people call an element, where that is not its label."""
        return self.matroid.ground.names.get(label) or self.matroid.ground.remarks.get(label)

    def after(self, outage: Outage) -> "Presenter":
        """The words for the matroid as this outage leaves it."""
        return self

    def loss(self, left: Ints) -> Loss:
        """What it means that only these elements are left."""
        rank, whole = self.matroid.rank_at(left), self.matroid.rank()
        return Loss(f"leaves rank {rank} of {whole}", extent=whole - rank)

    def losses(self, selection: Ints) -> Callable[[Ints], Loss]:
        """The loss of any minimal failure of a set that does the whole job. Many can share work."""
        return lambda failure: self.loss(without(selection, failure))

    def plan(self, left: Ints, lost: Ints) -> Plan:
        """How the elements that are left do as much of the job as they can, now that others are lost."""
        return Plan(self.matroid.basis_at(left))

    def plan_along(self, left: Ints, lost: Ints, lengths: Floats | None) -> Plan:
        """As `plan`, for a kind of job whose elements have lengths."""
        return self.plan(left, lost)

    def assignment(self, selection: Ints) -> list[Step]:
        """Who does what while nothing has failed, where a set is of no use without that."""
        return []

    def roster(self, selection: Ints, assignment: Mapping[Any, Sequence[Any]], most: int) -> list[Roster]:
        """What an answer shows of its set beside the elements, given its `assignment`.

        Of rows that each take a search, there are at `most` so many.
        """
        return []

    def sheets(self, selection: Ints) -> dict[str, dict[str, list[Any]]]:
        """Further tables for a workbook, by their titles."""
        return {}

    def reach(self) -> Reach | None:
        return None

    def map(self, instance: Instance, chosen: Ints) -> Map | None:
        """The job in the plane, if it is a network."""
        return None


def remarked(text: str, remark: str | None) -> str:
    return f"{text} ({printable(remark)})" if remark else text
