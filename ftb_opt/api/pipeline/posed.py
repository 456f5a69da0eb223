"""A question once it is posed: its problem, and the way between that and users' terms."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ftb_opt.api.pipeline.lengths import Ruler
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.instance import Instance, weights_of
from ftb_opt.problem.jobs import WHOLE_SPAN
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.origin import Origin
from ftb_opt.problem.outages import NO_OUTAGE, Failure, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.result import NamedFailure
from ftb_opt.problem.weights import Number, Weights
from ftb_opt.problem.words.accounts import Loss
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.structures import presenter_of
from ftb_opt.support.arrays import Floats, Ints, as_ints, distinct, join, mask_of, without
from ftb_opt.support.checks import HoldsSet
from ftb_opt.support.errors import warn
from ftb_opt.support.text import MOST_LABELS, label_text, listing, printable, quoted, several


@dataclass(frozen=True, eq=False)
class Posed:
    """`whole` is the problem on the user's ground set, in which the other arrays are positions.

    Methods solve the `problem` of the `reduction`, which keeps the `allowed` elements. Installed and required ones cost
    nothing there and join every answer, which no set is the worse for. The required ones add `fixed_cost` to every
    total. `k` is as it was asked for. `groups` has the names of the groups, and `nodes` a label and a name for each
    node that can fail.
    """

    matroid: Matroid
    whole: Problem
    reduction: Reduction[Problem]
    k: int
    weights: Weights
    fixed_cost: float
    installed: Ints
    required: Ints
    forbidden: Ints
    groups: Sequence[Any]
    nodes: Sequence[tuple[Any, str]]
    keeps_all: bool
    ruler: Ruler
    unit: str
    copies: Mapping[Any, tuple[Any, ...]]

    @property
    def problem(self) -> Problem:
        return self.reduction.problem

    @property
    def allowed(self) -> Ints:
        return self.reduction.kept

    @property
    def ground(self) -> Ground:
        return self.matroid.ground

    @cached_property
    def words(self) -> Presenter:
        return presenter_of(self.matroid)

    def origin(self) -> Origin:
        """A caller's array of weights may be changed for the next solve, so it is copied."""
        instance, weights = self.ruler.instance or Instance(self.matroid), self.ruler.weights
        is_shared = weights is None or weights is getattr(instance.weights, "array", None)
        return Origin(instance, weights if is_shared else np.array(weights), self.ground.take(self.installed))

    def origin_with_own_weights(self) -> Origin:
        """For a call that takes no weights. A table still shows those of the instance."""
        origin = self.origin()
        return origin if origin.instance.weights is None else replace(origin, weights=weights_of(origin.instance))

    def at_k(self, k: int) -> "Posed":
        most = min(k, self.whole.size + len(self.whole.risks))  # No more can fail than there are.
        problem = self.problem.at_k(most)
        whole = problem if self.whole is self.problem else self.whole.at_k(most)
        return replace(self, k=k, whole=whole, reduction=replace(self.reduction, problem=problem))

    def by_node(self) -> dict[str, Any]:
        """`survive` and `demand` as mappings from the nodes' labels, however they were given."""
        job, nodes = self.whole.job, self.words.nodes
        demand = job.node_demand()
        drawn = demand and {nodes[at]: demand.value(units) for at, units in enumerate(demand.units.tolist()) if units}
        return {"survive": {nodes[at]: k for at, k in job.own_ks().items()} or None, "demand": drawn}

    def value(self, cost: float) -> Number:
        """A cost of the problem, or a bound on one, as users count it."""
        return self.weights.value(cost + self.fixed_cost)

    def selection(self, positions: Ints) -> Ints:
        """A user's set, with what is installed, as a set of the problem."""
        return self.reduction.apply(join([positions, self.installed]))

    def start(self, labels: Iterable[Any] | HoldsSet | None) -> Ints | None:
        """A user's set to start from, as a set of the problem."""
        if (positions := start_positions(labels, self.ground)) is None:
            return None
        if len(barred := self.forbidden_among(positions)) and not isinstance(labels, HoldsSet):
            warn(f"the start is taken without the forbidden {self._names(barred)}")
        return self.selection(join([positions, self.required]))

    def answer(self, selection: Ints) -> Ints:
        """A set of the problem, with all that is fixed, as a user's set."""
        return distinct(join([self.allowed[selection], self.installed, self.required]))

    def chosen(self, selection: Ints) -> dict[str, Any]:
        """The fields in which a result has a set of the problem."""
        positions, labels = self.answer(selection), self.ground.labels
        return {
            "elements": labels(positions),
            "installed": labels(self.installed),
            "assignment": {step.subject: labels(step.elements) for step in self.words.assignment(positions)},
        }

    def labels(self, selection: Ints) -> tuple[Any, ...]:
        return self.ground.labels(self.allowed[selection])

    def point(self, x: Floats) -> Floats:
        """A user's point, with what is installed, as a point of the problem."""
        return np.maximum(x, mask_of(self.installed, len(x)))[self.allowed]

    def users_rows(self, rows: list[Row]) -> list[Row]:
        """Rows of the problem over the user's elements, less what the installed ones supply."""
        is_installed, placed = mask_of(self.installed, self.whole.size), []
        for row in rows:
            there = is_installed[elements := self.allowed[row.elements]]
            if (rhs := row.rhs - int(row.coefficients[there].sum())) > 0 or (row.coefficients < 0).any():
                placed.append(Row(elements[~there], row.coefficients[~there], rhs, row.reason))
        return placed

    def fixing_rows(self, with_installed: bool) -> list[Row]:
        bought = join([self.installed if with_installed else as_ints(), self.required])
        reason = Reason(Rule.STATED, join([bought, self.forbidden]), self.whole.origin)
        return [
            *(Row(as_ints([at]), as_ints([1]), 1, reason) for at in bought.tolist()),
            *(Row(as_ints([at]), as_ints([-1]), 0, reason) for at in self.forbidden.tolist()),
        ]

    def forbidden_among(self, positions: Ints) -> Ints:
        return self.forbidden[mask_of(positions, self.whole.size)[self.forbidden]]

    def breach(self, positions: Ints) -> str | None:
        """How a user's set goes against what is required or forbidden."""
        if len(missing := without(self.required, positions)):
            return f"the set lacks the required {self._names(missing)}"
        if len(barred := self.forbidden_among(positions)):
            return f"the set holds the forbidden {self._names(barred)}"
        return None

    def named(self, selection: Ints, failure: Failure, loss: Loss | None = None) -> NamedFailure:
        """A failure that breaks a set, in users' terms."""
        outage, (groups, nodes) = failure.outage, self._risks(failure)
        loss = loss or self.loss(without(selection, failure.elements), outage)
        cause = f"losing {self.cause(failure)}"
        if not (len(failure.elements) or outage.causes or outage.variant is not None):
            is_all = len(selection) == len(self.allowed)
            cause = "with nothing lost, " + ("the set of all that may be bought" if is_all else "the set")
        labels, failed_nodes = self.labels(failure.elements), tuple(label for label, _ in nodes)
        description = f"{cause} {loss.words}{self.remark(selection, failure)}"
        return NamedFailure(labels, outage.scenario, tuple(groups), failed_nodes, description)

    def remark(self, selection: Ints, failure: Failure) -> str:
        if self.whole.job.source_nodes() is None:  # This spares the other jobs a pass over the set.
            return ""
        job = self.whole.job.after(failure.outage)
        return job.remark(self.whole.matroid, self.allowed[selection], self.allowed[failure.elements])

    def _risks(self, failure: Failure) -> tuple[list[Any], list[tuple[Any, str]]]:
        causes, count = sorted(failure.outage.causes), len(self.groups)
        groups = [self.groups[at] for at in causes if at < count]
        return groups, [self.nodes[at - count] for at in causes if at >= count]

    def cause(self, failure: Failure) -> str:
        outage, (groups, nodes) = failure.outage, self._risks(failure)
        alone = self.allowed[without(failure.elements, outage.lost) if outage.causes else failure.elements]
        lost = [several("site", [name for _, name in nodes]), several("group", list(map(label_text, groups)))]
        scenario = "" if outage.scenario is None else printable(f" (scenario {quoted([outage.scenario])})")
        if outage.variant is not None:  # Its name says what is lost.
            lost, scenario = [outage.scenario, *lost], ""
        return listing(list(filter(None, [*lost, self._names(alone)]))) + scenario

    def loss(self, left: Ints, outage: Outage = NO_OUTAGE) -> Loss:
        """What a set of the problem fails to keep, once this outage has struck."""
        left = self.allowed[left]
        return self.whole.job.after(outage).loss(self.whole.matroid, left) or self.words.after(outage).loss(left)

    def _names(self, positions: Ints) -> str:
        return several(self.words.noun, self.first_names(positions), len(positions))

    def first_names(self, positions: Ints) -> list[str]:
        return list(map(self.words.element, self.ground.labels(positions[:MOST_LABELS])))

    @cached_property
    def shortfall(self) -> str | None:
        """What even all elements leave undone with nothing lost, where that is not called infeasible."""
        if self._likely_slip or not self.keeps_all:
            return self._likely_slip
        return self.words.caveat((self.whole if len(self.forbidden) else self.problem).rank)

    @cached_property
    def _likely_slip(self) -> str | None:
        """The shortfalls that users seldom mean. Vectors that span less than their space, for one, are common."""
        whole = self.whole
        is_in_doubt = not whole.keeps_full_rank and (len(self.forbidden) or whole.job is not WHOLE_SPAN)
        if is_in_doubt and whole.job.level(whole.matroid, self.allowed) < whole.job.ideal(whole):
            return f"even with nothing lost, the set of all that may be bought {self.loss(self.problem.elements).words}"
        return self.matroid.shortfall() if self.keeps_all else None

    def warn_of_shortfall(self) -> None:
        if self._likely_slip:
            warn(self._likely_slip)


def start_positions(start: Iterable[Any] | HoldsSet | None, ground: Ground) -> Ints | None:
    """An earlier answer was to another question, so it may have no set, and some of its elements may be gone."""
    if not isinstance(start, HoldsSet):
        return None if start is None else ground.positions(start, "start")
    if (labels := start._the_set(ground)) is None:
        return None
    found = [at for at in map(ground.find, labels) if at is not None]
    return distinct(as_ints(found)) if found else ground.positions(labels, "start")
