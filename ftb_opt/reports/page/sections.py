"""The parts of the page that are words and tables."""

import itertools

from ftb_opt.api.auditing import Audit
from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.formats.options import ROLES_NOTE
from ftb_opt.problem.instance import Instance, weights_of
from ftb_opt.problem.question import Shape, Topic, limit_words, options_of
from ftb_opt.problem.result import Result, Status, protection_gaps
from ftb_opt.reports import wording
from ftb_opt.reports.page.markup import Markup, section, table, tag
from ftb_opt.structures import presenter_of
from ftb_opt.support.text import MOST_LABELS, amount, counted, label_text, listing, plural, some

MOST_SPOTS = 200
_MEANINGS = {
    Status.OPTIMAL: "Proven: no cheaper set does the job. This one was checked independently of the solver.",
    Status.FEASIBLE: "The set was checked independently of the solver, but a cheaper one may exist.",
    Status.INFEASIBLE: "Proven: no set does the job, whatever is bought.",
    Status.UNKNOWN: "The search was stopped before it had a set.",
}
_IN_PART = {Status.OPTIMAL: "Proven: no cheaper set does as much. This one was checked independently of the solver."}
_IN_A_MODEL = {
    Status.OPTIMAL: "Proven: the model has no better solution. Its set was checked independently of the solver.",
    Status.FEASIBLE: "The set was checked independently of the solver, but the model may have a better solution.",
    Status.INFEASIBLE: "Proven: no set does the job within the model's other constraints.",
}


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def answer(instance: Instance, result: Result | None, found: Audit | None) -> Markup:
    if result is None:
        assert found
        first, *rest = map(_sentence, wording.audit_outcome(instance, found))
        mood = "good"
        if found.shortfall or not (found.k or found.limit):
            mood = "bad"
        elif found.limit or found.unprotected:
            mood = "open"
        return tag(
            "section", tag("p", first, class_="lead"), *(tag("p", line) for line in rest), class_=f"answer {mood}"
        )
    first, *rest = map(_sentence, wording.outcome(instance, result) + wording.unprotected(instance.matroid, result))
    meanings, mood = _MEANINGS, "good" if result.status is Status.OPTIMAL else "open"
    if result.shortfall or protection_gaps(result):
        meanings, mood = meanings | _IN_PART, "open"
    if result.shortfall or result.status is Status.INFEASIBLE:
        mood = "bad"
    if result.is_of_a_model:
        meanings = meanings | _IN_A_MODEL
    work = [f"method: {result.method}, in {result.stats.seconds:.2f} s"]
    if result.proved_by:
        work.append(f"proved by {wording.prover(result.proved_by)}")
    return tag(
        "section",
        tag("p", first, class_="lead"),
        *(tag("p", line) for line in [meanings[result.status], *rest]),
        tag("p", " ".join(map(_sentence, [*work, *result.fallbacks])), class_="aside"),
        class_=f"answer {mood}",
    )


def question(instance: Instance, result: Result | None, best_effort: bool) -> Markup:
    words = presenter_of(instance.matroid)
    without_terminals = "keep the targets" if instance.targets else words.job
    job = "keep the terminals connected" if instance.terminals else without_terminals
    if instance.sources:
        job = f"keep {'the terminals' if instance.terminals else 'every node'} connected to a source"
    kinds = [plural(words.noun), *["groups"] * bool(instance.groups), *["sites"] * bool(instance.node_failures)]
    if result:
        wanted = "best solution of a model, with a" if result.is_of_a_model else "cheapest"
        after = f" after any {counted(result.k, 'failure')} among {listing(kinds)}" * bool(result.k)
        asked = f"Find the {wanted} set of {kinds[0]} that can {job}{after}."
    else:
        asked = f"How many failures among {listing(kinds)} can the set take, and still {job}?"
    asked += f" They include {listing(limits)}." if (limits := limit_words(vars(instance))) else ""
    asked += " Some nodes must survive a number of failures of their own." * bool(instance.survive)
    asked += f" It must also survive {words.variant_noun}, by itself." * words.has_variants
    asked += " Each scenario must be survived by itself too." * bool(instance.scenarios)
    asked += " A loss is accepted where buying everything would not prevent it (best effort)." * best_effort

    def elements(labels: tuple[object, ...]) -> str:
        ground = instance.matroid.ground
        return some(list(map(words.element, ground.labels(ground.positions(labels)))), 2 * MOST_LABELS)

    facts = wording.describe_instance(instance).splitlines()
    facts += [note for note in instance.notes if not note.startswith(ROLES_NOTE)]
    for name in options_of(Shape.ELEMENTS):
        if name != "installed" and (labels := getattr(instance, name)):  # The purchase shows what is installed.
            facts.append(f"{name}: {elements(labels)}")
    for name, option in options_of(Shape.NODES, Shape.TARGETS).items():
        if option.topic is Topic.KEPT and (labels := getattr(instance, name)):
            facts.append(f"{name}: {some(list(map(label_text, labels)), 2 * MOST_LABELS)}")
    for k in sorted(set((instance.survive or {}).values()), reverse=True):
        nodes = [label_text(node) for node, own in (instance.survive or {}).items() if own == k]
        facts.append(f"with a k of {k}: {some(nodes, 2 * MOST_LABELS)}")
    for name in options_of(Shape.SETS):
        sets = list(getattr(instance, name).items())
        facts += [f"{name[:-1]} {label_text(own)}: {elements(members)}" for own, members in sets[:MOST_LABELS]]
        facts += [f"and {len(sets) - MOST_LABELS:,} more {name}"] * (len(sets) > MOST_LABELS)
    return section(
        "The question, as it was understood", tag("p", asked), tag("ul", *(tag("li", fact) for fact in facts))
    )


def purchase(instance: Instance, result: Result) -> Markup | None:
    if result.cost is None:
        return None
    words, added = presenter_of(instance.matroid), result.added
    header, rows = [words.noun.capitalize()], [[words.element(label)] for label in added]
    if instance.weights is not None:
        weights, header = weights_of(instance), [*header, "Cost"]
        for row, label in zip(rows, added, strict=True):
            row.append(amount(weights.item(instance.matroid.ground.position(label, "the result")), instance.unit))
        rows += [[tag("b", "Total"), tag("b", amount(result.cost, result.unit))]] * (not result.is_of_a_model)
    parts = [table(header, rows, [1]) if added else tag("p", "Nothing.")]
    if result.worst_detour:
        parts.append(tag("p", f"The worst detour: {result.worst_detour.description}."))
    for roster in wording.rosters(instance.matroid, result):
        parts += [tag("h3", roster.title.capitalize()), table(roster.header, roster.rows)]
        parts += [tag("p", f"There are {roster.more:,} more, which an .xlsx result has.")] * bool(roster.more)
    return section("What to buy", *parts)


def shown_spots(found: Audit) -> list[WeakSpot]:
    """In the order that numbers them for the map."""
    return [*found.weak_spots[:MOST_SPOTS], *found.unprotected[:MOST_SPOTS]]


def weak_spots(instance: Instance, found: Audit, has_map: bool) -> Markup:
    parts = [tag("p", _sentence(line)) for line in wording.audit_outcome(instance, found)]
    if found.margins:
        records = [margin.record for margin in found.margins]
        header = [name.replace("_", " ").capitalize() for name in records[0]]
        parts.append(table(header, [list(map(str, record.values())) for record in records]))
    numbers = itertools.count()
    for title, spots in (
        ("The smallest failures that break it, the worst first", found.weak_spots),
        ("The smallest failures that cannot be protected, the worst first", found.unprotected),
    ):
        if len(spots) > MOST_SPOTS:
            parts.append(tag("p", f"Of the {len(spots):,} found, the {MOST_SPOTS} worst are shown."))
        rows = [
            [_sentence(spot.description), *[tag("button", "Show", data_spot=next(numbers))] * has_map]
            for spot in spots[:MOST_SPOTS]
        ]
        if rows:
            parts.append(table([title, *[""] * has_map], rows, [1]))
    return section("Weak spots", *parts)
