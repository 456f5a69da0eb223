"""What `harden` returns."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import Any

from ftb_opt.problem.element_tables import chosen_as_html, element_frame
from ftb_opt.problem.origin import KnowsOrigin, origin_of
from ftb_opt.problem.result import Status
from ftb_opt.problem.weights import Number
from ftb_opt.support.checks import HoldsSet
from ftb_opt.support.deadline import Limit
from ftb_opt.support.frames import by_column, data_frame, html_table
from ftb_opt.support.text import amount, counted, rounded, table


@dataclass(frozen=True, kw_only=True)
class Hardening(KnowsOrigin, HoldsSet):
    """The links that are `added` within a `budget`, their `cost`, and the `loss` that is left.

    No plan within the budget loses less than `lower_bound`. `loss_before` is that of the installed links, or None if
    they do not serve all demand. If no plan does, the status is "infeasible", and `description` says why.
    """

    status: Status
    budget: Any
    added: tuple[Any, ...] = ()
    cost: Number | None = None
    loss: Number | None = None
    loss_before: Number | None = None
    lower_bound: Number | None = None
    limit: Limit | None = None
    proved_by: str | None = None
    description: str = ""
    unit: str = field(default="", repr=False)
    seconds: float = field(default=0.0, repr=False, compare=False)

    def _the_set(self, ground: Container[Any] | None) -> tuple[Any, ...] | None:
        """The whole plan, with what is installed. A copy knows only what is added."""
        origin = origin_of(self)
        return None if self.cost is None else (*(origin.installed if origin else ()), *self.added)

    def to_frame(self, instance: Any = None) -> Any:
        """As that of a `Result`. The chosen links are those of the whole plan."""
        origin = origin_of(self)
        installed = origin.installed if origin else getattr(instance, "installed", ())
        return element_frame(self, instance, () if self.cost is None else (*installed, *self.added), installed, {})

    def _repr_html_(self) -> str:
        return chosen_as_html(self, self.added, (), {})

    def __str__(self) -> str:
        subject = f"{self.status} for a budget of {amount(self.budget, self.unit)}"
        if self.loss is None:
            return f"{subject}: {self.description}"
        text = f"{subject}: add {counted(len(self.added), 'link')} for {amount(self.cost, self.unit)}"
        text += f", which leaves a loss of {amount(self.loss)}"
        if self.loss_before is not None:
            text += f" of {amount(self.loss_before)}"
        if self.limit and self.lower_bound == self.loss:
            text += (
                f"; no plan loses less, but it is not proven the cheapest that loses so little (limit: {self.limit})"
            )
        elif self.limit:
            text += f"; not proven (limit: {self.limit}), and no plan loses less than "
            text += amount(self.lower_bound, is_bound=True)
        return text


@dataclass(frozen=True)
class HardeningCurve:
    """One of the `plans` for each budget, in the order in which those were given."""

    plans: tuple[Hardening, ...]

    def __iter__(self) -> Iterator[Hardening]:
        return iter(self.plans)

    def __len__(self) -> int:
        return len(self.plans)

    def __getitem__(self, at: int) -> Hardening:
        return self.plans[at]

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One record for each budget, ready for a DataFrame."""
        return [
            {
                "budget": plan.budget,
                "status": str(plan.status),
                "links": None if plan.cost is None else len(plan.added),
                **{name: getattr(plan, name) for name in ("cost", "loss", "loss_before", "lower_bound")},
                "limit": plan.limit and str(plan.limit),
            }
            for plan in self.plans
        ]

    def to_frame(self) -> Any:
        return data_frame(self.rows)

    def _repr_html_(self) -> str:
        return html_table([str(plan) for plan in self.plans if plan.loss is None], by_column(self.rows))

    def __str__(self) -> str:
        rows = self.rows
        for row in rows:
            row["lower_bound"] = rounded(row["lower_bound"], row["lower_bound"] != row["loss"])
            row |= {name: rounded(row[name]) for name in ("cost", "loss", "loss_before")}
        return "\n".join([table(rows), *(str(plan) for plan in self.plans if plan.loss is None)])
