"""`audit` and `explain` against the definition, for every matroid and every option."""

import itertools
import os
import random
import signal
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.problem.oracle.critical import MinimalFailures
from ftb_opt.structures.networks import Networks
from ftb_opt.structures.vectors import Vectors
from tests.real_questions import KINDS, real_questions
from tests.structures.test_light_words import cocircuits

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
UP_TO, COUNT = 3, 100 if os.environ.get("FTB_OPT_FULL") else 5


def events(question, subset):
    """Each as its name, the units lost, and the nodes."""
    safe, groups = question.stated("safe"), question.options.get("groups", {})
    return [
        *(
            (("unit", unit), question.mask([unit]), ())
            for unit in question.units
            if question.mask([unit]) & subset & ~safe
        ),
        *((("group", name), question.mask(members) & ~safe, ()) for name, members in groups.items()),
        *((("node", node), 0, (node,)) for node in question.fallible),
    ]


def minimal_failures(question, subset, up_to, k=None):
    """All of the smallest size, and those of up to `up_to`, as sets of events' names. With a `k`, all that it bars."""
    found, possible, question = [], events(question, subset), replace(question, k=99 if k is None else k)
    for size in range(1, len(possible) + 1):
        if (found and size > up_to) if k is None else size > question.highest_k:
            break
        for chosen in itertools.combinations(possible, size):
            names, lost, dead = zip(*chosen, strict=True)
            is_new = not any(smaller <= set(names) for smaller in found)
            kinds = [kind for kind, _ in names]
            is_new &= question.is_within_limits(kinds.count("group"), kinds.count("node"))
            if is_new and question.breaks(subset, np.bitwise_or.reduce(lost), frozenset(sum(dead, ())), size):
                found.append(frozenset(names))
        if size == 5 and not found:
            return None
    return found


def names_of(question, spot):
    explained = {unit for name in spot.failed_groups for unit in question.options["groups"][name]}
    explained -= set(question.options.get("safe", ()))
    if dead := set(spot.failed_nodes):
        edges = question.job.edges
        explained |= {
            unit for unit, parts in question.units.items() if parts and all(dead & set(edges[p]) for p in parts)
        }
    alone = [("unit", unit) for unit in spot.witness if unit not in explained]
    return frozenset([*alone, *(("group", name) for name in spot.failed_groups), *(("node", n) for n in dead)])


def sets_to_audit(question, rng):
    allowed = [unit for unit in question.units if unit not in question.options.get("forbidden", ())]
    fixed = [*question.options.get("installed", ()), *question.options.get("required", ())]
    return [allowed, list(dict.fromkeys([*rng.sample(allowed, max(len(allowed) - rng.randint(1, 2), 0)), *fixed]))]


def check_audit(question, elements, up_to):
    subset, safe = question.mask(elements), question.stated("safe")
    found = ftb.audit(question.matroid, elements, up_to=up_to, **question.options)
    assert (found.limit, found.is_complete, set(found.elements)) == (None, True, set(elements))
    scenarios = [question.mask(lost) & ~safe for lost in question.options.get("scenarios", ())]
    if question.breaks(subset, 0, frozenset()):
        assert (found.k, found.critical) == (None, ((),))
        return
    broken = [at for at, lost in enumerate(scenarios) if question.breaks(subset, lost, frozenset())]
    assert sorted(spot.scenario for spot in found.weak_spots if not spot.size) == broken
    expected = minimal_failures(question, subset, up_to)
    listed = [names_of(question, spot) for spot in found.weak_spots if spot.size]
    if minimal_failures(question, subset, 0, k=0):
        assert (found.k, "own k" in found.headline or bool(broken)) == (None, True)
        expected = minimal_failures(question, subset, 0, k=max(up_to, 1))
    elif broken:
        assert found.k is None
        expected = [names for names in expected or () if len(names) <= up_to]
    elif expected is None:
        assert found.k >= 5 or (found.upper_bound is None and question.options.get("max_failed_groups") == 0)
        return
    elif expected:
        assert found.k == found.upper_bound == len(expected[0]) - 1
        assert found.witness == found.critical[0]
    else:
        assert (found.witness, found.upper_bound) == (None, None)
    assert (len(listed), set(listed)) == (len(expected), set(expected))
    ranks = [(spot.size, -(spot.demand or 0), -spot.extent) for spot in found.weak_spots]
    assert ranks == sorted(ranks)
    for spot in found.weak_spots:
        check_explanation(question, elements, spot)
    check_margins(question, subset, found)


def check_margins(question, subset, found):
    possible, k = events(question, subset), replace(question, k=99)
    groups = [each for each in possible if each[0][0] == "group"]
    singles = [each for each in possible if each not in groups]
    assert len(found.margins) == (0 if found.k is None or not groups else min(len(groups), 2) + 1)

    def can_break(group_count, single_count):
        for chosen in itertools.product(*map(itertools.combinations, (groups, singles), (group_count, single_count))):
            both = [*chosen[0], *chosen[1]]
            lost, dead = np.bitwise_or.reduce([0, *(each[1] for each in both)]), sum((each[2] for each in both), ())
            if question.is_within_limits(0, len(dead)) and k.breaks(subset, lost, frozenset(dead), len(both)):
                return True
        return False

    most = 4
    for count, margin in enumerate(found.margins):
        most = next((size - 1 for size in range(most + 1) if can_break(count, size)), most)
        assert (margin.groups, margin.is_exact) == (count, True)
        survived = -1 if margin.singles is None else margin.singles
        assert min(survived, 4) == most or min(most, 4) > survived >= sum(each[0][0] == "unit" for each in singles)


def check_explanation(question, elements, spot):
    """What a weak spot loses is worked out for many at once, and an explanation's for one."""
    shown = ftb.explain(question.matroid, elements, spot.witness, failed_nodes=spot.failed_nodes, **question.options)
    assert not shown
    assert spot.extent > 0
    assert set(shown.lost) == set(spot.lost) or "relative" in spot.description or shown.shortfall
    demand = question.options.get("demand")
    assert spot.demand == (demand and sum(demand.get(node, 0) for node in spot.lost))


@pytest.mark.parametrize("kind", KINDS)
def test_an_audit_lists_exactly_the_minimal_failures(kind):
    for seed, question in enumerate(real_questions(kind, COUNT)):
        for elements, up_to in zip(sets_to_audit(question, random.Random(seed)), (seed % 2 * UP_TO, 2), strict=True):
            check_audit(question, elements, up_to)


@pytest.mark.parametrize("kind", ["rational", "finite"])
def test_vectors_have_the_same_audit_without_their_own_lists(kind, monkeypatch):
    monkeypatch.setattr(Vectors, "listed_failures", lambda structure, selection: None)
    test_an_audit_lists_exactly_the_minimal_failures(kind)


@pytest.mark.parametrize("kind", KINDS)
def test_the_elements_in_use_keep_all_that_is_left(kind):
    for seed, question in enumerate(real_questions(kind, COUNT)):
        rng = random.Random(seed)
        elements = sets_to_audit(question, rng)[0]
        lost, dead = (
            rng.sample(elements, min(2, len(elements))),
            rng.sample(question.job.nodes, seed % 2 * bool(question.job.nodes)),
        )
        shown = ftb.explain(question.matroid, None, lost, failed_nodes=dead, **question.options)
        left, asked = question.mask(elements) & ~question.mask(lost), question.job.asked(frozenset(dead))
        kept, by_used = (
            question.job.kept(question.parts[s], frozenset(dead)) & asked for s in (left, question.mask(shown.used))
        )
        assert (by_used, bool(shown)) == (kept, kept == asked)
        assert not question.mask(itertools.chain(shown.used, *shown.how.values())) & ~left


def test_the_list_has_every_single_failure_and_a_limit_on_larger_ones():
    found = ftb.audit(ftb.GraphicMatroid(nx.path_graph(30)), most=5)
    assert (len(found.critical), found.is_complete, found.witness) == (29, True, ((14, 15),))
    long = ftb.audit(ftb.GraphicMatroid(nx.path_graph(3000)))
    assert [spot.witness for spot in long.weak_spots] == list(long.critical)
    assert (len(long.critical), long.weak_spots[0].extent, len(long.weak_spots[0].lost)) == (2999, 1500, 100)
    ring = ftb.GraphicMatroid(nx.cycle_graph(10))
    for most, count, is_complete in ((45, 45, True), (44, 44, False), (0, 1, False)):
        found = ftb.audit(ring, most=most)
        assert (found.k, len(found.critical), found.is_complete) == (1, count, is_complete)


def test_large_counts_are_found_without_trying_each():
    found = ftb.audit(ftb.UniformMatroid(2, 1500), most=2)
    assert (found.k, [len(failure) for failure in found.critical]) == (1498, [1499, 1499])


def test_a_set_that_nothing_breaks():
    found = ftb.audit(ftb.UniformMatroid(1, 4), safe=[0])
    assert (found.k, found.upper_bound, found.critical, str(found)) == (3, None, (), "survives any number of failures")


def test_vectors_that_span_nothing_cannot_be_broken():
    assert ftb.audit(ftb.LinearMatroid([[0, 0], [0, 0]]), up_to=2).critical == ()


def test_installed_elements_count_and_a_breach_is_named():
    matroid = ftb.UniformMatroid(1, 4)
    assert ftb.audit(matroid, [], installed=[0, 1]).critical == ((0, 1),)
    assert str(ftb.audit(matroid, [0], required=[1])) == "does not do the job; the set lacks the required element 1"


def interrupting_after(calls):
    """Any 3 of 9 elements are a basis, so they survive 6 failures. Ctrl-C comes with this call of the oracle."""
    count = itertools.count()

    def is_independent(chosen):
        if next(count) == calls:
            signal.raise_signal(signal.SIGINT)
        return len(chosen) <= 3

    return ftb.OracleMatroid(range(9), is_independent)


def test_an_audit_that_is_stopped_anywhere_says_only_what_is_true():
    seen = set()
    for calls in (1, 10, 20, 30, 60, 100, 150, 200, 250):
        found = ftb.audit(interrupting_after(calls))
        assert (found.limit, found.is_complete) == ("interrupt", False)
        assert (found.k or 0) <= 6 <= (6 if found.upper_bound is None else found.upper_bound)
        assert all(len(failure) >= 7 for failure in found.critical)
        assert ("not decided" in str(found)) == (found.k is None or found.k != found.upper_bound)
        seen.add((found.k is None, found.upper_bound is None))
    assert len(seen) == 3


def test_a_stopped_check_is_neither_yes_nor_no():
    verdict = ftb.verify(interrupting_after(50), range(9), 6)
    assert (bool(verdict), verdict.witness, verdict.limit) == (False, None, "interrupt")
    assert ftb.verify(ftb.UniformMatroid(2, 5), range(5), 1, time_limit=0).description == "not decided"
    assert ftb.audit(ftb.UniformMatroid(2, 5), time_limit=0).limit == "time"


@pytest.mark.parametrize(
    "keywords, message",
    [
        ({"failed_groups": ["b"]}, "unknown group 'b'; there are 'a'"),
        ({"scenario": "flood"}, "unknown scenario 'flood'; there are none"),
        ({"failure": [7]}, "unknown element 7 in the failure"),
        ({"failed_nodes": [1]}, "only to a network"),
        ({"elements": [0], "forbidden": [0]}, "holds the forbidden element 0"),
    ],
)
def test_an_explanation_refuses_what_it_does_not_know(keywords, message):
    with pytest.raises(ftb.InputError, match=message):
        ftb.explain(ftb.UniformMatroid(1, 3), groups={"a": [0, 1]}, **keywords)


@pytest.mark.parametrize("seed", range(3))
def test_the_cuts_of_larger_networks_and_the_failures_of_larger_teams(seed):
    rng, graph = random.Random(seed), nx.gnm_random_graph(16, 24, seed)
    team = {worker: rng.sample(range(5), rng.choice([1, 1, 2])) for worker in range(22)}
    for matroid in (ftb.GraphicMatroid(graph), ftb.TransversalMatroid(team, headcounts={0: 2, 1: 3})):
        found = ftb.audit(matroid, up_to=3)
        expected = cocircuits(matroid, max(3, found.k + 1))
        assert {frozenset(spot.witness) for spot in found.weak_spots} == expected


def test_each_job_has_its_own_words():
    def words(matroid, failure, **options):
        return str(ftb.explain(matroid, failure=failure, **options)).splitlines()[:-1]

    ring = ftb.GraphicMatroid(nx.cycle_graph("abcd"))
    assert words(ring, [("a", "b")])[1:] == ["detours:", "  a to b: a → d → c → b"]
    assert words(ring, [], failed_nodes=["b"]) == [
        "after losing site b, the job is still done",
        "detours:",
        "  a to c: a → d → c",
    ]
    assert words(ring, [("a", "b")], terminals=["a", "c"])[1:] == ["routes:", "  a to c: a → d → c"]
    team = ftb.TransversalMatroid({"A": ["desk"], "B": ["desk", "gate"], "C": ["gate"]})
    assert words(team, ["A", "B"])[0] == "losing workers A, B leaves post desk short by 1"
    assert words(team, ["A", "C"])[0] == "losing workers A, C leaves posts desk, gate short by 1 between them"
    assert words(team, ["A"])[-3:] == ["who fills which post:", "  desk: B", "  gate: C"]
    blocks = ftb.LinearMatroid([[1, 1], [1, 0], [0, 1]], 2, ["parity", "x", "y"])
    assert words(blocks, ["x"])[1:] == ["each data block is read from:", "  #1: parity, y", "  #2: y"]
    assert words(blocks, ["x", "parity"])[0] == "losing blocks parity, x leaves 1 data block unrecoverable: #1"
    docks = ftb.Gammoid(nx.DiGraph([("s", "hub"), ("hub", 1), ("hub", 2), ("t", 3)]), ["s", "t"], [1, 2, 3])
    assert words(docks, [1, 3]) == [
        "losing end points 1, 3 leaves source t short by 1 route",
        "routes:",
        "  s: s → hub → 2",
    ]
    parts = ftb.PartitionMatroid({"pumps": ["p", "q"], "fans": ["f"]})
    assert words(parts, ["f", "p"]) == [
        "losing elements p, f leaves block fans short by 1",
        "each block has:",
        "  pumps: q",
    ]


@pytest.mark.parametrize("seed", range(12))
def test_a_networks_own_list_is_that_of_the_general_search(seed, monkeypatch):
    """These are too large for the definition, which the general search is tested against."""
    rng = random.Random(seed)
    graph = nx.MultiGraph(nx.random_regular_graph(3, 10, seed))
    graph.add_edges_from(rng.sample(range(11), 2) for _ in range(seed % 4))
    links, nodes = list(graph.edges), list(graph)
    options = {
        "safe": rng.sample(links, seed % 3),
        "groups": [rng.sample(links, 3) for _ in range(3 * (seed % 2))],
        "node_failures": rng.sample(nodes, rng.choice([0, 4, len(nodes)])),
        "max_failed_nodes": [None, 1][seed % 3 == 1],
        **[{}, {"terminals": rng.sample(nodes, 4)}, {"best_effort": True}][seed // 4],
    }
    elements = rng.sample(links, len(links) - 2) if "best_effort" in options else links

    def listed():
        return ftb.audit(ftb.GraphicMatroid(graph), elements, up_to=3 + seed % 2, most=10**4, **options)

    own = listed()
    monkeypatch.setattr(Networks, "listed_joint_failures", lambda *_: None)
    general = listed()
    assert sorted(own.weak_spots, key=str) == sorted(general.weak_spots, key=str)
    assert own.weak_spots


def test_no_size_is_tried_that_no_minimal_failure_can_have(monkeypatch):
    sizes, of_size = [], MinimalFailures.of_size
    monkeypatch.setattr(MinimalFailures, "of_size", lambda self, size: sizes.append(size) or of_size(self, size))
    rings = nx.Graph((at + u, at + v) for at in range(0, 80, 2) for u, v in ((0, 1), (1, 2), (0, 2)))
    found = ftb.audit(ftb.GraphicMatroid(rings), up_to=10**9)
    assert (len(found.weak_spots), found.is_complete, sizes) == (120, True, [2, 3])
