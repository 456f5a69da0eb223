"""What to buy, and who then does what."""

import sys

from ftb_opt.api.auditing import Audit
from ftb_opt.problem.instance import weights_of
from ftb_opt.reports.page import lists
from ftb_opt.reports.page.buttons import Buttons
from ftb_opt.reports.page.lists import RANKING, Column
from ftb_opt.reports.page.markup import Markup, Section, paragraph
from ftb_opt.reports.page.prices import have_cents, price
from ftb_opt.reports.page.subject import Subject
from ftb_opt.support.text import plural


def purchase_section(subject: Subject, buttons: Buttons) -> Section | None:
    if not subject.has_plan:
        return None
    listed = _bill(subject, buttons) if len(subject.added) else paragraph("nothing is to be bought")
    return Section("purchase", "What the plan needs", [listed])


def _bill(subject: Subject, buttons: Buttons) -> Markup:
    instance, answer, added = subject.instance, subject.answer, subject.added.tolist()
    assert not isinstance(answer, Audit)
    things = plural(subject.words.noun)
    title = f"{things.capitalize()} to add" if len(subject.posed.installed) else f"The chosen {things}"
    columns = [RANKING, Column(subject.words.heading)]
    if instance.weights is None or getattr(answer, "is_of_a_model", False):
        return lists.table(title, [*columns, *buttons.columns], added, lambda at: [subject.name(at), *buttons.find(at)])
    costs = dict(zip(added, weights_of(instance)[subject.added].tolist(), strict=True))
    has_cents = have_cents(costs.values())
    return lists.table(
        f"{title}, the dearest first",
        [*columns, Column("Cost", "figure"), *buttons.columns],
        sorted(added, key=costs.__getitem__, reverse=True),
        lambda at: [subject.name(at), price(costs[at], instance.unit, has_cents=has_cents), *buttons.find(at)],
        total=["Total", price(answer.cost, answer.unit, has_cents=has_cents), *[""] * len(buttons.columns)],
    )


def duties_section(subject: Subject) -> Section | None:
    """A rota, an assignment to posts, or the lines that units measure."""
    words, ground, chosen = subject.words, subject.posed.ground, subject.chosen
    if not (words.has_roster and subject.found) or subject.is_infeasible:
        return None
    assignment = {step.subject: ground.labels(step.elements) for step in words.assignment(chosen)}
    tables = [
        lists.table(roster.title.capitalize(), list(map(Column, roster.header)), roster.rows, list)
        for roster in words.roster(chosen, assignment, sys.maxsize)
    ]
    return Section("duties", "Who does what" if assignment else "What each one does", tables) if tables else None
