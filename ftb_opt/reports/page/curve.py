"""What more money buys: the loss for each budget, or the cost for each number of failures."""

import math
from typing import Any

from ftb_opt.api.hardening.answers import Hardening, HardeningCurve
from ftb_opt.api.sweeping import Sweep
from ftb_opt.problem.result import Result, Status, protection_gaps
from ftb_opt.reports.page import lists
from ftb_opt.reports.page.chart import Point, chart
from ftb_opt.reports.page.lists import Column
from ftb_opt.reports.page.markup import Section, paragraph
from ftb_opt.reports.page.prices import have_cents, price
from ftb_opt.reports.page.subject import Subject
from ftb_opt.support.text import counted

_MARKS = "a filled point is proven to be the best, a hollow one is not, and a ring marks the plan of this page"


def curve_section(subject: Subject) -> Section | None:
    if isinstance(subject.curve, HardeningCurve):
        return _losses(subject, subject.curve)
    return _costs(subject, subject.curve) if subject.curve else None


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _losses(subject: Subject, hardenings: HardeningCurve) -> Section:
    plans, unit = sorted(hardenings, key=lambda plan: plan.budget), hardenings[0].unit
    found = [plan for plan in plans if plan.loss is not None]
    has_cents = have_cents(plan.cost for plan in found)

    def cells(plan: Hardening) -> list[Any]:
        budget = price(plan.budget) if plan.budget < math.inf else "no limit"
        if plan.loss is None:
            is_proven = plan.status is Status.INFEASIBLE
            return [budget, "–", "–", "no plan serves all demand" if is_proven else "no plan was found in time"]
        links = ", ".join(map(subject.words.element, plan.added)) or "nothing"
        if plan.limit:
            links += f" (not proven; no plan loses less than {price(plan.lower_bound or 0, is_bound=True)})"
        return [budget, price(plan.cost, has_cents=has_cents), price(plan.loss), links]

    points = [
        Point(plan.budget if plan.budget < math.inf else plan.cost, plan.loss, not plan.limit, plan is subject.answer)
        for plan in found
    ]
    headings = _with_unit("Budget", unit), _with_unit("Spent", unit), "Loss"
    columns = [*(Column(heading, "figure") for heading in headings), Column("Links to add")]
    parts = [
        paragraph("the chart has the loss that each budget leaves", _MARKS) if points else None,
        chart(points, headings[0], "Loss"),
        lists.table("The best plan for each budget", columns, plans, cells),
    ]
    return Section("curve", "What each budget buys", parts)


def _costs(subject: Subject, sweep: Sweep) -> Section:
    results = sweep._with_beyond
    found = [result for result in results if result.cost is not None]
    has_cents = have_cents(result.cost for result in found)

    def cells(result: Result) -> list[Any]:
        if result.cost is None:
            is_proven = result.status is Status.INFEASIBLE
            return [f"{result.k:,}", "–", "no plan survives so many" if is_proven else "no plan was found in time"]
        remarks = [
            counted(len(result.added), subject.words.noun) + " to add" * bool(result.installed),
            result.limit and f"not proven; none costs less than {price(result.lower_bound or 0, is_bound=True)}",
            protection_gaps(result),
            "over the budget" * (result is sweep.beyond),
        ]
        return [f"{result.k:,}", price(result.cost, has_cents=has_cents), "; ".join(filter(None, remarks))]

    points = [Point(result.k, result.cost, not result.limit, result is subject.answer) for result in found]
    failures, cost = "Failures to survive", _with_unit("Cost", results[0].unit)
    columns = [Column(failures, "figure"), Column(cost, "figure"), Column("The plan")]
    parts = [
        paragraph("the chart has the cost of surviving each number of failures", _MARKS) if points else None,
        chart(points, failures, cost),
        lists.table("The cheapest plan for each number", columns, results, cells),
    ]
    return Section("curve", "What more protection costs", parts)
