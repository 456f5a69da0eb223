"""Every minimal failure of links, nodes and groups in a network, at the cost of a few local flows for each.

Put the terminals in order. A failure has a first terminal that survives it, and a first one that it cuts off: the
source. If it is minimal, it is a minimal cut between the source and the terminals before it. It breaks each path
between them, so branch on the first event of a path that it holds, and spare those before that. A branch ends once no
cut is left, or an event that was struck can no longer matter.
"""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.cuts.mixed import MixedSearch
from ftb_opt.structures.networks.cuts.separators import Separators
from ftb_opt.support.arrays import Ints, Mask, as_ints, join, mask_of
from ftb_opt.support.deadline import checkpoint, oracle_call


def listed_cuts(
    problem: Problem, graph: GraphicMatroid, selection: Ints, spared_risks: Ints
) -> Iterator[tuple[Ints, Ints]]:
    """The risks and the links of failures of exactly k events, with all that are minimal among them."""
    oracle_call()
    mixed = MixedSearch(problem, graph, mask_of(selection, problem.size).astype(np.float64))
    risk_of = join([np.arange(problem.risks.group_count), mixed.risk_of])  # By event, up to the links.
    is_spared = np.isin(risk_of, spared_risks)
    mixed.search.spare(np.flatnonzero(is_spared), 1)
    starts = _first_cut_off(mixed, (risk_of >= 0) & ~is_spared) if mixed.keeps_terminals else _owed_ends(mixed)
    for source, struck in starts:
        for events in _cuts_around(mixed.search, source, struck, problem.k):
            is_link = events >= len(risk_of)
            yield np.sort(risk_of[events[~is_link]]), np.sort(mixed.used[events[is_link] - len(risk_of)])


def _first_cut_off(mixed: MixedSearch, can_happen: Mask) -> Iterator[tuple[int, Ints]]:
    """Each source, and the terminals that fail before the first survivor, while those are struck and the sinks set."""
    search = mixed.search
    for order in mixed.terminal_orders(np.random.default_rng(0)):
        nodes, events, first = order.tolist(), order + mixed.problem.risks.group_count, 0
        while True:
            search.clear_sinks()
            search.add_sink(nodes[first], False)
            for source in nodes[first + 1 :]:
                yield source, events[:first]
                search.add_sink(source, True)
            if first == min(mixed.problem.k, len(nodes) - 2) or not can_happen[events[first]]:
                break
            search.strike(events[first : first + 1], 1)
            first += 1
        for at in range(first):
            search.strike(events[at : at + 1], -1)


def _owed_ends(mixed: MixedSearch) -> Iterator[tuple[int, Ints]]:
    """Under best effort, one end of each link that is owed, while the other is the sink."""
    search, (tails, heads, immune) = mixed.search, mixed.owed_pairs()
    for at, (tail, head) in enumerate(zip(tails.tolist(), heads.tolist(), strict=True)):
        search.clear_sinks()
        search.add_sink(head, False)
        search.spare(immune[at], 1)
        yield tail, as_ints()
        search.spare(immune[at], -1)


def _cuts_around(search: Separators, source: int, start: Ints, size: int) -> Iterator[Ints]:
    if not search.has_cut(source):
        return
    stack: list[Iterator[Ints]] = [iter([start])]
    while stack:
        if (struck := next(stack[-1], None)) is None:
            stack.pop()
        elif len(struck) == size:
            yield struck
        elif (route := search.route(source)) is not None:
            stack.append(_branches(search, source, struck, as_ints(list(dict.fromkeys(route.tolist())))))


def _branches(search: Separators, source: int, struck: Ints, route: Ints) -> Iterator[Ints]:
    """The events so far and one of the route, while that is struck.

    If no cut is left even with a whole run of events struck for the price of one, none of them needs a test.
    """
    runs, spared = [route], []
    while runs:
        checkpoint()
        run = runs.pop()
        search.strike(run, 1)
        is_promising = search.has_cut(source)
        if is_promising and len(run) == 1 and search.could_all_matter(source, more := join([struck, run])):
            yield more
        search.strike(run, -1)
        if is_promising and len(run) > 1:
            runs += [run[len(run) // 2 :], run[: len(run) // 2]]
        else:
            search.spare(run, 1)
            spared.append(run)
    search.spare(join(spared), -1)
