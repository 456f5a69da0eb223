"""The question as it was understood, in the words of the job."""

from typing import Any

from ftb_opt.api.auditing import Audit
from ftb_opt.api.hardening.answers import Hardening
from ftb_opt.problem.question import limit_words
from ftb_opt.reports.page import lists
from ftb_opt.reports.page.buttons import Buttons
from ftb_opt.reports.page.lists import Column
from ftb_opt.reports.page.markup import Markup, Section, paragraph
from ftb_opt.reports.page.prices import price
from ftb_opt.reports.page.subject import Subject
from ftb_opt.support.arrays import Ints, mask_of
from ftb_opt.support.text import counted, label_text, listing, plural, quoted


def job_words(subject: Subject) -> str:
    """They follow "can"."""
    instance = subject.instance
    if instance.sources:
        return f"keep {'the terminals' if instance.terminals else 'every node'} connected to a source"
    if instance.terminals:
        return "keep the terminals connected"
    return "keep every target determined" if instance.targets else subject.words.job


def hardships(subject: Subject, k: int | None) -> str:
    """All that a set is held to, such as "after any 2 failures". A k of None is any number."""
    instance, words = subject.instance, subject.words
    failures = {None: "any number of failures", 0: "", 1: "any single failure"}.get(k, f"any {k or 0:,} failures")
    if failures and (limits := limit_words(vars(instance))):
        failures += f" (with {listing(limits)})"
    scenarios = "any one scenario" * bool(instance.scenarios)
    events = " or ".join(filter(None, [failures, words.variant_noun * words.has_variants, scenarios]))
    stated = f"after {events}" if events else "while nothing fails"
    if own := len(instance.survive or ()):
        stated += f", with {counted(own, 'site')} held to a number of failures of {'its' if own == 1 else 'their'} own"
    return stated


def question_section(subject: Subject, buttons: Buttons) -> Section:
    parts = [
        paragraph(_asked(subject), f"the input has {subject.words.inventory()}", _cost(subject)),
        paragraph(*_what_fails(subject)),
        _joint_failures(subject, buttons, "Groups", subject.instance.groups),
        _joint_failures(subject, buttons, "Scenarios", subject.instance.scenarios),
        *_rates(subject),
        *_stated_lists(subject),
    ]
    return Section("question", "The question", parts)


def _asked(subject: Subject) -> str:
    answer, things = subject.answer, plural(subject.words.noun)
    if isinstance(answer, Audit):
        return f"the question is how many failures the {things} can take, and still {job_words(subject)}"
    if isinstance(answer, Hardening):
        return "the question is which links to add within a budget, so that single failures cut off the least demand"
    wanted = f"best solution of a model whose {things}" if answer.is_of_a_model else f"cheapest choice of {things} that"
    return f"the question asks for the {wanted} can {job_words(subject)} {hardships(subject, subject.k)}"


def _cost(subject: Subject) -> str:
    instance = subject.instance
    if isinstance(subject.answer, Audit) or getattr(subject.answer, "is_of_a_model", False):
        return ""
    if instance.weights is None:
        return f"no costs are stated, so each {subject.words.noun} counts as 1"
    return f"the costs are those called {quoted([instance.weight_name])}" if instance.weight_name else ""


def _what_fails(subject: Subject) -> list[str]:
    instance, noun = subject.instance, subject.words.noun
    kinds = [f"one {noun}", *["one site"] * bool(subject.posed.nodes), *["one group"] * bool(subject.posed.groups)]
    return [
        f"a failure is the loss of {' or of '.join(kinds)}",
        f"a group is a set of {plural(noun)} that fail together" * bool(instance.groups),
        "a scenario is a loss that must be survived by itself, apart from other failures" * bool(instance.scenarios),
        "a loss is accepted where no purchase would prevent it, which is called best effort" * subject.is_best_effort,
    ]


def _joint_failures(subject: Subject, buttons: Buttons, title: str, sets: Any) -> Markup | None:
    """Each with those of its members that the set has and that can fail, the largest first."""
    if not sets:
        return None
    ground, whole = subject.posed.ground, subject.posed.whole
    is_hit = ~whole.safe & (mask_of(subject.chosen, whole.size) if subject.found else True)
    members = {name: ground.all_positions(labels, title) for name, labels in sets.items()}
    ranked = sorted(((name, own[is_hit[own]]) for name, own in members.items()), key=lambda each: -len(each[1]))

    def cells(each: tuple[Any, Ints]) -> list[Any]:
        name, lost = each
        return [label_text(name), ", ".join(map(subject.name, lost.tolist())) or "nothing", *buttons.fail(lost)]

    taken = "What it takes from the plan" if subject.has_plan else "What it takes"
    return lists.table(title, [Column("Name"), Column(taken), *buttons.columns], ranked, cells)


def _rates(subject: Subject) -> list[Markup | None]:
    if not subject.rates:
        return []
    ranked = sorted(subject.rates, key=lambda each: each[1], reverse=True)
    columns = [Column("Failure"), Column("Rate", "figure")]
    return [
        paragraph("a rate says how often a failure happens, and is 1 for each that is not in the next list"),
        lists.table("Rates, the highest first", columns, ranked, lambda each: [each[0], price(each[1])]),
    ]


def _stated_lists(subject: Subject) -> list[Markup | None]:
    instance, posed, things = subject.instance, subject.posed, plural(subject.words.noun).capitalize()
    of_elements = {
        f"{things} that are installed already": posed.installed,
        f"{things} of the set" + " that are not installed" * bool(len(posed.installed)): (
            subject.added if isinstance(subject.answer, Audit) else subject.added[:0]
        ),
        f"{things} that must be bought": posed.required,
        f"{things} that may not be bought": posed.forbidden,
        f"{things} that never fail": posed.whole.safe.nonzero()[0],
    }
    failing = [name for _, name in posed.nodes] if len(posed.nodes) < len(subject.words.nodes) else []
    return [
        lists.names("Targets", instance.targets or (), label_text),
        lists.names("Sites that can fail", failing, str),
        *(lists.names(title, positions.tolist(), subject.name) for title, positions in of_elements.items()),
    ]
