"""`harden` against the definition."""

import functools
import itertools
import math
import os
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt.methods.hardening import diagram, paths

SCALE = 20 if os.environ.get("FTB_OPT_FULL") else 1
pytestmark = pytest.mark.filterwarnings("ignore:rates are not used")


class Asked:
    """A seeded question, with the loss of every set of additions. Nothing here uses the package but the matroid."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.nodes = nodes = list("abcdefg"[: rng.randint(4, 7)])
        standing = [(node, rng.choice(nodes[:at])) for at, node in enumerate(nodes) if at and rng.random() < 0.9]
        standing += [rng.sample(nodes, 2) for _ in range(rng.randint(0, 1))]
        ends = [*(standing if rng.random() < 0.9 else []), *(rng.choices(nodes, k=2) for _ in range(8))]
        self.graph = nx.MultiGraph([tuple(pair) for pair in ends[:-8]])
        installed = list(self.graph.edges(keys=True))
        self.graph.add_nodes_from(nodes)
        self.offered = [(u, v, self.graph.add_edge(u, v)) for u, v in ends[-8:]]
        links = installed + self.offered
        number = rng.choice([int, int, lambda whole: Fraction(whole, 3), lambda whole: whole / 4])
        self.options = options = {
            "weights": {link: number(rng.choice([0, 1, 2, 3, 3, 5, 8])) for link in links},
            "installed": installed,
            "sources": rng.sample(nodes, rng.choice([1, 1, 2])),
        }
        possible = {
            "required": self.offered[:1],
            "forbidden": self.offered[1:3],
            "safe": rng.sample(links, 2),
            "groups": {f"g{at}": rng.sample(links, rng.randint(2, 3)) for at in range(2)},
            "scenarios": {"storm": rng.sample(links, 3)},
            "node_failures": rng.choice([True, rng.sample(nodes, 2)]),
        }
        options |= {name: value for name, value in possible.items() if rng.random() < 0.3}
        if rng.random() < 0.8:
            options["demand"] = {node: number(rng.choice([0, 1, 1, 2, 7, 20])) for node in nodes[1:]}
        if rng.random() < 0.5:
            names = [*links, *nodes, *options.get("groups", ()), *options.get("scenarios", ())]
            options["rates"] = {name: number(rng.choice([0, 2, 3, 10])) for name in rng.sample(names, len(names) // 2)}
        self.budgets = [number(budget) for budget in rng.sample(range(16), 3)] + [100]

    def cut_off(self, links, dead=None):
        fed = set(self.options["sources"]) - {dead}
        while more := {end for *ends, _ in links if dead not in ends and fed & set(ends) for end in ends} - fed:
            fed |= more
        demand = self.options.get("demand", dict.fromkeys(self.nodes, 1))
        return sum(demand.get(node, 0) for node in self.nodes if node not in fed and node != dead)

    def loss(self, added):
        options, plan = self.options, {*self.options["installed"], *added}
        if self.cut_off(plan):
            return None
        safe, fallible = set(options.get("safe", ())), options.get("node_failures", ())
        sets = {link: [link] for link in plan} | options.get("groups", {}) | options.get("scenarios", {})
        cut = {name: self.cut_off(plan - (set(lost) - safe)) for name, lost in sets.items()}
        cut |= {node: self.cut_off(plan, node) for node in (self.nodes if fallible is True else fallible)}
        return sum(options.get("rates", {}).get(name, 1) * demand for name, demand in cut.items())

    @functools.cached_property
    def plans(self):
        """The loss and the cost of each set of additions that serves all demand."""
        required = self.options.get("required", [])
        free = [link for link in self.offered if link not in (*required, *self.options.get("forbidden", ()))]
        sets = ([*required, *more] for size in range(len(free) + 1) for more in itertools.combinations(free, size))
        found = ((self.loss(added), sum(map(self.options["weights"].get, added))) for added in sets)
        return [plan for plan in found if plan[0] is not None]

    def check(self, plan):
        best = min((each for each in self.plans if each[1] <= plan.budget), default=None)
        assert plan.loss_before == self.loss([])
        if best is None:
            assert (plan.status, plan.added, plan.loss) == ("infeasible", (), None)
            return
        added = [link if link in self.offered else (link[1], link[0], link[2]) for link in plan.added]
        assert (plan.status, plan.loss, plan.cost, plan.lower_bound) == ("optimal", *best, best[0])
        assert (self.loss(added), sum(map(self.options["weights"].get, added))) == best
        assert set(self.options.get("required", ())) <= set(added)

    def harden(self, budget, **more):
        return ftb.harden(ftb.GraphicMatroid(self.graph), budget, **self.options, **more)


asked = functools.cache(Asked)


def test_every_option_and_both_searches():
    provers = Counter()
    for question in map(asked, range(60 * SCALE)):
        for plan in [*question.harden(question.budgets), question.harden(question.budgets[0])]:
            question.check(plan)
            provers[plan.proved_by] += 1
    assert min(provers[name] for name in ("diagram", "scip", "bound", "witness")) > 2


@pytest.mark.parametrize(("module", "limit"), [(diagram, "MOST_STATES"), (paths, "MOST_PATHS")])
def test_the_mip_takes_over_where_a_diagram_is_too_large(module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 0)
    for question in map(asked, range(20 * SCALE)):
        plan = question.harden(question.budgets[1])
        question.check(plan)
        assert plan.proved_by != "diagram" or len(plan.added) == len(question.options.get("required", ()))


def streets(count, seed):
    """A tree of short links that is installed, and as candidates the other short links. All figures are long floats."""
    rng, graph = random.Random(seed), nx.random_geometric_graph(count, math.sqrt(2.5 / count), seed=seed)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    places = dict(graph.nodes(data="pos"))
    weights = {(u, v): math.dist(places[u], places[v]) for u, v in graph.edges}
    options = {"installed": list(nx.bfs_edges(graph, min(graph))), "sources": [min(graph)], "weights": weights}
    return ftb.GraphicMatroid(graph), options | {"demand": {node: rng.random() for node in graph}}


@pytest.mark.parametrize("node_failures", [False, True])
def test_both_searches_agree_on_long_floats(node_failures, monkeypatch):
    network, options = streets(30, 1)
    curve = ftb.harden(network, [0.3, 1, math.inf], node_failures=node_failures, **options)
    assert ftb.harden(network, curve[1].cost, node_failures=node_failures, **options).added == curve[1].added
    monkeypatch.setattr(diagram, "MOST_STATES", 0)
    for plan in curve:
        other = ftb.harden(network, plan.budget, node_failures=node_failures, **options)
        assert (plan.proved_by, other.proved_by) == ("diagram", "scip")
        assert (plan.loss, plan.cost) == pytest.approx((other.loss, other.cost))
        assert plan.cost <= plan.budget
        assert plan.loss < plan.loss_before


def test_a_limit_leaves_a_verified_plan_and_a_true_bound(monkeypatch):
    network, options = streets(30, 2)
    best = ftb.harden(network, 1, **options)
    stopped = ftb.harden(network, 1, time_limit=0, **options)
    assert (stopped.status, stopped.limit, stopped.loss, stopped.lower_bound) == (
        "feasible",
        "time",
        best.loss_before,
        0,
    )
    monkeypatch.setattr(paths, "_search", lambda *arguments: (_ for _ in ()).throw(KeyboardInterrupt))
    stopped = ftb.harden(network, 1, **options)
    assert (stopped.status, stopped.limit, stopped.proved_by) == ("feasible", "interrupt", None)
    assert 0 < stopped.lower_bound <= best.loss <= stopped.loss < best.loss_before
    assert "not proven" in str(stopped)


MAINS = ftb.GraphicMatroid({"a": ("tank", 1), "b": (1, 2), "long": ("tank", 2), "short": ("tank", 1), "far": (3, 4)})
STANDING = {"weights": [0, 0, 9, 4, 1], "installed": ["a", "b"], "sources": ["tank"], "demand": {1: 10, 2: 3}}


def test_exact_numbers_stay_exact():
    huge = STANDING | {"weights": [0, 0, 10**17 + 1, 10**9, 10**40], "demand": {1: Decimal("0.1"), 2: Decimal("0.2")}}
    assert ftb.harden(MAINS, 10**17, **huge).added == ("short",)
    plan = ftb.harden(MAINS, 10**17 + 1, **huge)
    assert (plan.cost, plan.loss, plan.loss_before) == (10**17 + 1, 0, Decimal("0.5"))
    with pytest.raises(ftb.InputError, match="too many digits"):
        ftb.harden(MAINS, 10**41, **huge)


def test_rates_from_an_attribute():
    graph = nx.Graph([("tank", 1, {"breaks": 0.5}), (1, 2, {}), ("tank", 2, {})])
    plan = ftb.harden(ftb.GraphicMatroid(graph), 0, installed=[("tank", 1), (1, 2)], sources=["tank"], rates="breaks")
    assert plan.loss == 2 * 0.5 + 1


def test_demand_that_no_source_reaches_is_named():
    plan = ftb.harden(MAINS, 99, **STANDING | {"demand": {1: 10, 4: 2}})
    assert plan.status == "infeasible"
    assert str(plan).endswith("cuts off 1 terminal with a demand of 2 from the source: 4")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"budget": -1}, "budget must be a number, 0 or more, not -1"),
        ({"budget": []}, "at least one budget"),
        ({"budget": "5"}, "budget must be a number"),
        ({"rates": {"a": -2}}, "the rate of 'a' must be a finite number, 0 or more, not -2"),
        ({"rates": {2: math.nan}}, "the rate of 2 must be"),
        ({"rates": {"z": 2}}, "unknown link, group, node or scenario 'z'"),
        ({"rates": {"a": 2}, "groups": {"a": ["b"]}}, "both a link and a group"),
        ({"rates": [1, 2]}, "rates must map"),
        ({"demand": {1: -3}}, "the demand of node 1 must be"),
        ({"sources": None}, "harden needs sources"),
        ({"sources": ["well"]}, "unknown node 'well' in sources"),
        ({"survive": {1: 2}}, "harden takes no survive"),
        ({"network": ftb.UniformMatroid(1, 5)}, "only to a network"),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(ftb.InputError, match=words):
        ftb.harden(**{"network": MAINS, "budget": 5} | STANDING | change)


def test_a_new_network_that_can_be_fully_protected_is_left_to_a_solve():
    network, question = ftb.GraphicMatroid(nx.wheel_graph(40)), {"weights": range(1, 79), "sources": [0]}
    plan, full = ftb.harden(network, 10**6, **question), ftb.solve(network, 1, **question)
    assert (plan.status, plan.loss, plan.cost, plan.proved_by) == ("optimal", 0, full.cost, full.proved_by)


def test_a_rate_that_is_not_used_is_named():
    network = ftb.GraphicMatroid({"a": ("tank", "house")})
    with pytest.warns(ftb.ModelWarning, match="not used for 1 node that cannot fail: 'house'"):
        assert ftb.harden(network, 0, installed=["a"], sources=["tank"], rates={"house": 5}).loss == 1
