"""What a solve returns."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple

from ftb_opt.problem.instance import as_instance
from ftb_opt.problem.origin import KnowsOrigin, origin_of
from ftb_opt.problem.weights import Number
from ftb_opt.problem.words.accounts import with_shortfall
from ftb_opt.support.checks import HoldsSet
from ftb_opt.support.deadline import Limit
from ftb_opt.support.errors import InputError, warn
from ftb_opt.support.text import counted, exact_label_text

OWN_MODEL = "own model"


class Status(StrEnum):
    """OPTIMAL and INFEASIBLE are proofs. FEASIBLE has a verified set, and UNKNOWN has none."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Progress(NamedTuple):
    """The best cost and the lower bound, some seconds into a solve."""

    seconds: float
    cost: Number | None
    lower_bound: Number


class Detour(NamedTuple):
    """Once this `link` of this `length` is lost, the shortest route between its ends is `around` long."""

    link: Any
    length: float
    around: float
    description: str


@dataclass
class Stats:
    """The work that a solve did. `kernel` names the FPT kernel that ran, and `kernel_size` is what it kept."""

    seconds: float = 0.0
    cuts: int = 0
    nodes: int = 0
    oracle_calls: int = 0
    kernel: str | None = None
    kernel_size: int | None = None


@dataclass(frozen=True)
class NamedFailure:
    """A `Failure` in users' terms, as every answer gives it. Without a `witness`, there is none.

    The witness has its elements. They are lost in the `scenario` or with the `failed_groups` and `failed_nodes`, if
    any. `description` says so in words.
    """

    witness: tuple[Any, ...] | None = None
    scenario: Any = None
    failed_groups: tuple[Any, ...] = ()
    failed_nodes: tuple[Any, ...] = ()
    description: str = field(default="", repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class _FoundSet:
    status: Status
    k: int
    elements: tuple[Any, ...] = ()
    installed: tuple[Any, ...] = field(default=(), repr=False)
    cost: Number | None = None
    lower_bound: Number | None = None


@dataclass(frozen=True, kw_only=True)
class Result(NamedFailure, _FoundSet, KnowsOrigin, HoldsSet):  # The fields of a later base are shown first.
    """The answer of a solve, in the caller's labels and units. docs/python.md describes each field."""

    limit: Limit | None = None
    unprotected: tuple[tuple[Any, ...], ...] | None = ()
    shortfall: str | None = None
    condition: float | None = None
    method: str = ""
    backend: str | None = None
    proved_by: str | None = None
    reason: str = ""
    fallbacks: tuple[str, ...] = ()
    stats: Stats = field(default_factory=Stats)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    unit: str = field(default="", repr=False, compare=False)
    assignment: Mapping[Any, tuple[Any, ...]] = field(default_factory=dict, repr=False, compare=False)
    worst_detour: Detour | None = field(default=None, repr=False, compare=False)
    _has_larger_ks: bool = field(default=False, repr=False, compare=False)  # Of some nodes' own, above 1.

    @property
    def is_of_a_model(self) -> bool:
        """Whether the cost is the objective of a user's own model."""
        return self.method == OWN_MODEL

    @property
    def added(self) -> tuple[Any, ...]:
        """The elements that are not installed: what to buy."""
        installed = set(self.installed)
        return tuple(label for label in self.elements if label not in installed) if installed else self.elements

    def _the_set(self, ground: Container[Any] | None) -> tuple[Any, ...] | None:
        return None if self.cost is None and not self.elements else self.elements

    @property
    def gap(self) -> float | None:
        """(cost - lower_bound) / cost, or None without a set."""
        return relative_gap(self.cost, self.lower_bound)

    @property
    def summary(self) -> dict[str, Any]:
        """The figures that tables show."""
        stats = self.stats
        return {
            "status": str(self.status),
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "limit": self.limit and str(self.limit),
            "seconds": round(stats.seconds, 3),
            "oracle_calls": stats.oracle_calls,
            "cuts": stats.cuts,
            "nodes": stats.nodes,
            "kernel_size": stats.kernel_size,
            "proved_by": self.proved_by,
        }

    @property
    def _posts(self) -> dict[Any, Any]:
        """Each worker's post. If some work several shifts, then for everyone the names of all their posts."""
        held: dict[Any, list[Any]] = {}
        for post, team in self.assignment.items():
            for label in team:
                held.setdefault(label, []).append(post)
        if any(len(own) > 1 for own in held.values()):
            return {label: "; ".join(map(exact_label_text, own)) for label, own in held.items()}
        return {label: post for label, (post,) in held.items()}

    def to_frame(self, instance: Any = None) -> Any:
        """A DataFrame with a row for each element: the input's own columns, `chosen`, `installed` and its `cost`.

        A result that was stored, pickled or copied needs its `instance` for that.
        """
        from ftb_opt.problem.element_tables import element_frame

        origin = origin_of(self)
        installed = self.installed or (origin.installed if origin else ())
        frame = element_frame(self, instance, self.elements, installed, self._posts)
        if not origin and "cost" in frame and self.cost is not None and not self.is_of_a_model:
            total = sum(frame["cost"][frame["chosen"] & ~frame["installed"]].tolist())
            if abs(Fraction(total) - Fraction(self.cost)) > Fraction(self.cost) / 10**9:
                warn(f"the frame has the instance's weights, by which the set costs {total} and not {self.cost}")
        return frame

    def _repr_html_(self) -> str:
        from ftb_opt.problem.element_tables import chosen_as_html

        return chosen_as_html(self, self.elements, self.installed, self._posts)

    def __str__(self) -> str:
        return headline(self, self._outcome)

    @property
    def _outcome(self) -> str:
        if self.status is Status.INFEASIBLE:
            if self.description and (self.failed_groups or self.failed_nodes or not self.witness):
                return f"infeasible: {self.description}"
            return f"infeasible: no set survives the loss of {list(self.witness or ())}"
        size = f"{len(self.elements)} elements" + f", {len(self.added)} of them added" * bool(self.installed)
        text = f"{self.status}: " + ("no set" if self.cost is None else f"{size}, cost {self.cost}")
        return f"{text}, lower bound {self.lower_bound} (limit: {self.limit})" if self.limit else text


def headline(result: Result, outcome: str) -> str:
    """An outcome with all that the result leaves undone."""
    if gaps := protection_gaps(result):
        outcome += f"; {gaps}"
    return with_shortfall(outcome, result.shortfall)


def protection_gaps(result: Result) -> str | None:
    """Under best effort, how many failures break the set. Only the single ones are all listed."""
    if result.unprotected is None and result.cost is not None:
        return "which failures cannot be protected is not known"
    if not result.unprotected:
        return None
    is_whole = result.k <= 1 and not result._has_larger_ks
    return f"{'' if is_whole else 'at least '}{counted(len(result.unprotected), 'failure')} cannot be protected"


@dataclass(frozen=True, kw_only=True)
class _FoundValues:
    status: Status
    objective: float | None = None
    bound: float | None = None
    selections: tuple[tuple[Any, ...], ...] = ()
    values: Mapping[Any, float] = field(default_factory=dict, repr=False)


@dataclass(frozen=True, kw_only=True)
class ModelResult(NamedFailure, _FoundValues, HoldsSet):
    """`selections` has the chosen elements for each constraint, and `values` every variable's value.

    There is a `witness` when a constraint is infeasible by itself. `results` has a `Result` for each constraint, whose
    cost is the whole objective.
    """

    limit: Limit | None = None
    proved_by: str | None = None
    fallbacks: tuple[str, ...] = ()
    stats: Stats = field(default_factory=Stats)
    results: tuple[Result, ...] = field(default=(), repr=False, compare=False)

    @property
    def shortfall(self) -> str | None:
        """Those of all its constraints."""
        return "; ".join(dict.fromkeys(each.shortfall for each in self.results if each.shortfall)) or None

    def _the_set(self, ground: Container[Any] | None) -> tuple[Any, ...] | None:
        return one_result(self, ground)._the_set(ground)

    def to_frame(self, instance: Any = None) -> Any:
        """That of the one constraint's result."""
        return one_result(self, None if instance is None else as_instance(instance).matroid.ground).to_frame(instance)


def one_result(answer: Result | ModelResult, ground: Container[Any] | None) -> Result:
    """Of a model's constraints, the one that is about this ground set."""
    if not isinstance(answer, Result | ModelResult):
        raise InputError(f"expected a Result or a ModelResult, not {type(answer).__name__}")
    if isinstance(answer, Result):
        return answer
    fitting = [each for each in answer.results if ground is None or all(label in ground for label in each.elements)]
    if len(answer.results) != 1 and len(fitting) != 1:
        raise InputError(f"the model has {len(answer.results)} FaultTolerant constraints; pass one of its `results`")
    return (fitting or answer.results)[0]


def relative_gap(cost: Number | None, bound: Number | None) -> float | None:
    if cost is None or bound is None:
        return None
    return float(1 - Fraction(bound) / Fraction(cost)) if cost else 0.0


class Uncertified(InputError):
    """A certificate could not be written once the solve was over. Its `result` is not lost."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message)
        self.result = result

    def __reduce__(self) -> tuple[type, tuple[str, Result]]:
        return Uncertified, (self.args[0], self.result)
