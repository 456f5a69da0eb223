"""The failures that break the set, the worst first, and the longest way round that one forces."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ftb_opt.api.auditing import Audit
from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.api.pipeline.detours import worst_detour
from ftb_opt.api.pipeline.lengths import Lengths
from ftb_opt.problem.result import Detour, Result
from ftb_opt.problem.words.accounts import MOST_LOST, Step
from ftb_opt.reports.page import lists
from ftb_opt.reports.page.buttons import Buttons
from ftb_opt.reports.page.lists import RANKING, Column
from ftb_opt.reports.page.markup import Markup, Section, paragraph, sentence, tag, together
from ftb_opt.reports.page.prices import have_cents, price
from ftb_opt.reports.page.subject import MOST_AT_ONCE, Subject, spot_words
from ftb_opt.support.arrays import NOTHING, without
from ftb_opt.support.text import MOST_LABELS, counted, some


def weak_spots_section(subject: Subject, buttons: Buttons) -> Section | None:
    if not (found := subject.found):
        return None
    if subject.is_infeasible:
        return _obstacles(subject, found, buttons)
    title = "Failures that more purchases could prevent" if subject.unprotected else "Failures that break it"
    unweighed = "the list takes no account of how often each failure happens"
    parts = [
        paragraph("a weak spot is a failure, or several at once, after which some of the job is not done"),
        *_given_up(subject, buttons),
        paragraph(_strength(subject, found), _completeness(found), _depth(subject), unweighed * bool(subject.rates)),
        _margins(found),
        _ranking(subject, f"{title}, the smallest and worst first", subject.weak_spots, buttons),
    ]
    return Section("weak-spots", "Weak spots", parts)


def _obstacles(subject: Subject, found: Audit, buttons: Buttons) -> Section | None:
    """The audit is of all that may be bought, so nothing that it survives is a plan for the question."""
    if not found.weak_spots:
        return None
    everything = counted(len(found.elements), subject.words.noun)
    most = f"the most that a plan can be asked to survive is any {counted(found.k or 0, 'failure')}"
    is_most_known = bool(found.k) and found.upper_bound == found.k and not subject.instance.survive
    parts = [
        paragraph(f"each of these breaks the job even with all {everything} that may be bought", most * is_most_known),
        paragraph(_completeness(found), _depth(subject) * (subject.posed.k > MOST_AT_ONCE)),
        _ranking(subject, "Failures that no plan survives, the smallest and worst first", subject.weak_spots, buttons),
    ]
    return Section("weak-spots", "Why it cannot be done", parts)


def _given_up(subject: Subject, buttons: Buttons) -> list[Markup | None]:
    if not subject.unprotected:
        return []
    has_larger = isinstance(subject.answer, Result) and subject.faces_several_failures
    title = "Failures that cannot be protected against, the worst first"
    return [
        paragraph("the next list has every single failure of its kind, and then only some larger ones" * has_larger),
        _ranking(subject, title, subject.unprotected, buttons),
    ]


def _strength(subject: Subject, found: Audit) -> str:
    """An audit that was stopped early knows less than the solve has verified, and would seem to contradict it."""
    answer = subject.answer
    if isinstance(answer, Audit) or (found.limit and (found.k is None or found.k < getattr(answer, "k", 0))):
        return ""
    strength = f"the plan {found.headline.partition('; whatever is bought')[0]}"
    if isinstance(answer, Result) and found.upper_bound is not None:
        return f"{strength}, which is more than it was asked to survive"
    return strength


def _completeness(found: Audit) -> str:
    if found.limit:
        return "the search for such failures was stopped early, so there may be more than are listed, and worse ones"
    if not found.is_complete:
        return (
            f"the search for such failures ended at {len(found.weak_spots):,}; there are more, which take two or more "
            "failures at once, and they may be worse"
        )
    return ""


def _depth(subject: Subject) -> str:
    """An audit ends with the smallest failures, or with the scenarios if one of those breaks the set."""
    if not (spots := subject.weak_spots):
        return ""
    if size := spots[-1].size:
        return f"no more than {counted(size, 'failure')} at a time {'is' if size == 1 else 'are'} listed"
    return "only scenarios are listed, and other failures may do harm too" * (spots[-1].scenario is not None)


def _margins(found: Audit) -> Markup | None:
    if not found.margins:
        return None
    columns = [Column("Groups that are lost"), Column("Further single failures that are survived")]
    rows = [list(margin.record.values()) for margin in found.margins]
    return lists.table("What is survived beside lost groups", columns, rows, list)


def _ranking(subject: Subject, title: str, spots: Sequence[WeakSpot], buttons: Buttons) -> Markup | None:
    if not spots:
        return None
    demand = subject.instance.demand or {}
    has_cents = have_cents(demand.values())

    def cells(spot: WeakSpot) -> list[Any]:
        drawn = [price(spot.demand or 0, has_cents=has_cents)] if demand else []
        return [together(sentence(spot_words(spot)), _others(subject, spot)), *drawn, *buttons.fail_as(spot)]

    columns = [RANKING, Column("What happens"), *[Column("Demand cut off", "figure")] * bool(demand), *buttons.columns]
    return lists.table(title, columns, spots, cells)


def _others(subject: Subject, spot: WeakSpot) -> Markup | None:
    """A description names the first few of what is lost. For a failure that strikes alone, the rest follows."""
    if spot.size > 1 or len(spot.lost) <= MOST_LABELS:
        return None
    names = list(map(subject.words.lost_name, spot.lost[MOST_LABELS:]))
    count = max(spot.extent, MOST_LOST) if len(spot.lost) == MOST_LOST else len(spot.lost)
    return together(" ", tag("small", f"The others are {some(names, len(names), total=count - MOST_LABELS)}."))


def detour_section(subject: Subject, buttons: Buttons) -> Section | None:
    if not subject.found or subject.is_infeasible or not (worst := _worst_detour(subject)):
        return None
    link = subject.posed.ground.positions([worst.link])
    lengths = subject.posed.ruler.measure(subject.chosen, subject.posed.installed)
    route, words = _way_round(subject, worst, lengths), worst.description
    for before, length in (("of ", worst.length), ("round of ", worst.around)):
        words = words.replace(before + lengths.words(length), before + lengths.words(length, price), 1)
    meaning = "a detour is the shortest other route between the ends of a lost link"
    no_unit = "the unit of these lengths is not known" * (lengths.measure == "length" and not lengths.unit)
    row = [
        together(sentence(words), " ", route and tag("small", f"It runs {route.words}.")),
        *buttons.fail(link, route.elements if route else NOTHING),
    ]
    table = lists.table("The longest detour", [Column("What happens"), *buttons.columns], [row], list)
    return Section("detour", "The worst detour", [paragraph(meaning, no_unit), table])


def _worst_detour(subject: Subject) -> Detour | None:
    if isinstance(subject.answer, Result) and subject.answer.worst_detour:
        return subject.answer.worst_detour
    posed = subject.posed.at_k(max(subject.posed.k, 1))
    return worst_detour(posed, posed.selection(subject.chosen))


def _way_round(subject: Subject, worst: Detour, measured: Lengths) -> Step | None:
    """None where the detour leads from one source to another, and so is no route of links."""
    posed, chosen, link = subject.posed, subject.chosen, subject.posed.ground.positions([worst.link])
    lengths = np.zeros(posed.whole.size)
    lengths[chosen] = measured.values
    steps = posed.words.plan_along(without(chosen, link), link, lengths).steps
    return next((step for step in steps if np.isclose(step.length or 0, worst.around)), None)
