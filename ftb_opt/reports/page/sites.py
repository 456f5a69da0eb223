"""The sites of a network that have a role: sources, terminals, demand, and a k of their own."""

from typing import Any

from ftb_opt.api.hardening.answers import Hardening
from ftb_opt.problem.result import Result
from ftb_opt.reports.page import lists
from ftb_opt.reports.page.buttons import Buttons
from ftb_opt.reports.page.lists import Column
from ftb_opt.reports.page.markup import Section, paragraph
from ftb_opt.reports.page.prices import have_cents, price
from ftb_opt.reports.page.subject import Subject
from ftb_opt.support.text import counted


def sites_section(subject: Subject, buttons: Buttons) -> Section | None:
    instance, job, nodes = subject.instance, subject.posed.whole.job, subject.words.nodes
    sides, source_nodes, own_ks = job.components(), job.source_nodes(), job.own_ks()
    sources = set() if source_nodes is None else set(source_nodes.tolist())
    terminals = set(() if sides is None or not instance.terminals else (sides >= 0).nonzero()[0].tolist())
    demand = {at: drawn for at, node in enumerate(nodes) if (drawn := (instance.demand or {}).get(node))}
    if not (listed := sources | terminals | own_ks.keys() | demand.keys()):
        return None
    k = subject.answer.k if isinstance(subject.answer, Result) else None
    has_cents, has_ks = have_cents(demand.values()), bool(own_ks) or k is not None

    def cells(at: int) -> list[Any]:
        role = "source" if at in sources else "terminal" if at in terminals else "site"
        is_kept = at not in sources and (sides is None or sides[at] >= 0)
        needed = own_ks.get(at, k if is_kept else None)
        return [
            subject.words.lost_name(nodes[at]),
            role,
            *["–" if needed is None else f"{needed:,}"] * has_ks,
            *[price(demand.get(at, 0), has_cents=has_cents)] * bool(demand),
            *buttons.find_site(at),
        ]

    columns = [
        Column("Site"),
        Column("Role"),
        *[Column("Failures to survive", "figure")] * has_ks,
        *[Column("Demand", "figure")] * bool(demand),
        *buttons.columns,
    ]
    ranked = sorted(listed, key=lambda at: (at not in sources, -own_ks.get(at, k or 0), -demand.get(at, 0), at))
    duty = "has a demand" if isinstance(subject.answer, Hardening) else "must stay connected"
    meanings = [
        "a source feeds the network, and a site is served while it reaches any source that works" * bool(sources),
        f"a terminal is a site that {duty}, and other sites need not be connected" * bool(terminals),
        f"the demand is what a site draws, {price(sum(demand.values()))} in all" * bool(demand),
        f"a number of failures of its own, or k, is set for {counted(len(own_ks), 'site')}" * bool(own_ks),
    ]
    title = "Sites, " + "the sources first and then " * bool(sources) + "by what they need"
    table = lists.table(title, columns, ranked, cells)
    return Section("sites", "Sources and sites" if sources else "Sites", [paragraph(*meanings), table])
