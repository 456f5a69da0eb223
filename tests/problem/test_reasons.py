"""The reasons of seeded small solves are replayed, and held to their scopes by brute force."""

import collections
import functools
import random

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.methods.fpt import branching
from ftb_opt.methods.mip.cores import handover
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.heuristics.primal import PrimalHeuristic
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.reasons import Reason, Rule, Scope
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures import networks
from ftb_opt.structures.codes import Codes
from ftb_opt.structures.networks import steiner
from ftb_opt.structures.networks.backbone.layers import Layers, in_layers
from ftb_opt.structures.networks.large.network import LargeNetwork
from ftb_opt.structures.networks.rows import pricing
from ftb_opt.structures.networks.steiner.arcs import Reached
from ftb_opt.structures.networks.steiner.part import Part
from tests.real_questions import KINDS, Connecting, RealQuestion, Spanning, real_questions
from tests.reference import Definition
from tests.replay import FIXED_AT_ZERO, Replay, dense, implies
from tests.samples import independent_over_gf

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")


class Judge:
    """Sees every row and deduction of a solve. It counts them by rule, and apart those that had a set to rule out."""

    def __init__(self):
        self.seen, self.tested = collections.Counter(), collections.Counter()

    def solve(self, question, rank_of_start=2, **options):
        """From a set that is nearly optimal, so that there are both elements to fix and better sets to keep."""
        if question.optimum is None:
            return
        self.survives = ~np.any([question.breaks(question.subsets, *each) for each in question.failures()], axis=0)
        self.first, self.fixed = None, {}
        self.truth, self.replay = functools.cache(self._truth), functools.cache(Replay)
        points = question.points[question.feasible]
        costs = points @ question.costs
        cost = np.unique(costs)[: rank_of_start + 1][-1]
        start = [unit for unit, x in zip(question.units, points[np.argmax(costs == cost)], strict=True) if x]
        keywords = {"weights": question.weights, "start": start, **question.options, **options}
        question.check(ftb.solve(question.matroid, question.k, **keywords))

    def untested(self, names):
        return [name for name in names.split() if not self.tested[Rule[name]]]

    def _truth(self, problem):
        """The feasible sets of a part of the question, and their costs. The best set stands in for other components."""
        if isinstance(problem.matroid, Layers):
            return self._layered_truth(problem)
        points = np.arange(2**problem.size)[:, None] >> np.arange(problem.size) & 1
        if isinstance(problem.job, Reached):
            reached = np.zeros((len(points), len(problem.matroid.nodes)), dtype=bool)
            reached[:, problem.job.terminals[0]] = True
            for arc in problem.elements.tolist() * len(problem.matroid.nodes):
                reached[:, problem.matroid.heads[arc]] |= reached[:, problem.matroid.tails[arc]] & (points[:, arc] > 0)
            points = points[reached[:, problem.job.terminals].all(axis=1)]
        else:
            whole, others = self.first.problem, self.first.best[:0]
            if problem.job.needs_basis:
                own = np.flatnonzero(np.isin(whole.origin, problem.origin))
                others = self.first.best[~whole.matroid.spanned_at(own, self.first.best)]
            points = points[self.survives[points @ (1 << problem.origin) | (1 << whole.origin[others]).sum()]]
        return points, points @ problem.costs

    def _layered_truth(self, problem):
        """Each feasible set of links in its layers, where the problem has those elements."""
        plain = problem.job.plain
        sets = [in_layers(problem, np.flatnonzero(point)) for point in self.truth(plain)[0]]
        points = np.array([np.isin(problem.elements, each) for each in sets if (each >= 0).all()], dtype=np.int64)
        return points, points @ problem.costs

    def hold(self, problem, reason, claim):
        """`claim` says of which sets the deduction is true."""
        points, costs = self.truth(problem)
        holds, is_below = claim(points), np.asarray(costs < reason.cutoff, dtype=bool)
        if reason.scope is Scope.FEASIBLE:
            assert holds.all(), reason
        elif reason.scope is Scope.BELOW_CUTOFF:
            assert holds[is_below].all(), reason
        else:
            assert not is_below.any() or holds[costs == costs.min()].any(), reason
        self.seen[reason.rule] += 1
        self.tested[reason.rule] += bool(is_below.any())

    def rows(self, problem, rows):
        for row in rows:
            coefficients, rhs = written = dense(row, problem.size)
            if row.reason.rule is Rule.JUNCTION:
                node, arcs = row.reason.members[0], problem.matroid
                assert node not in problem.job.terminals
                assert ((arcs.tails == node) | (arcs.heads == node))[row.elements].all()
            else:
                coefficients, rhs = self.replay(problem)(row.reason)
                assert implies((coefficients, rhs), written), row
            self.hold(problem, row.reason, lambda points: points @ coefficients >= rhs)  # noqa: B023
            self.seen.update(part.rule for part in row.reason.parts if len(part.members))

    def deduction(self, problem, reason):
        rule, members = reason.rule, reason.members
        is_out, is_in = self.fixed.setdefault(problem, np.zeros((2, problem.size), dtype=bool))
        others = np.setdiff1d(problem.elements, members)
        if rule in (Rule.PRICED_OUT, Rule.PRICED_IN, Rule.CORE):
            with_each, without_each = self.replay(problem).least_costs(reason, is_out, is_in)
            ruled_out = others[~is_out[others]] if rule is Rule.CORE else members
            least = (without_each if rule is Rule.PRICED_IN else with_each)[ruled_out]
            assert (least > reason.cutoff - 1).all(), reason
        if rule is Rule.TOO_DEAR:
            assert (problem.costs[members] + np.sort(problem.costs)[: reason.data[0]].sum() >= reason.cutoff).all()
        if rule in FIXED_AT_ZERO:
            is_out[members] = reason.scope is Scope.BELOW_CUTOFF
            self.hold(problem, reason, lambda points: ~points[:, members].any(axis=1))
        elif rule is Rule.PRICED_IN:
            is_in[members] = True
            self.hold(problem, reason, lambda points: points[:, members].all(axis=1))
        elif rule is Rule.TREE_ROOT:
            _, reduced, room = reason.data
            assert (np.abs(reduced) > room).all()
            self.hold(problem, reason, lambda points: (points[:, members] == (reduced < 0)).all(axis=1))
        elif rule is Rule.COMPONENT:
            least = self.truth(problem.restrict(members))[1].min()
            self.hold(problem, reason, lambda points: points[:, members] @ problem.costs[members] == least)
        else:
            self.hold(problem, reason, lambda points: ~points[:, others].any(axis=1))


@pytest.fixture
def judge(monkeypatch):
    judge = Judge()

    def after(owner, name, look):
        original = getattr(owner, name)

        def watched(*arguments, **keywords):
            answer = original(*arguments, **keywords)
            look(answer, *arguments)
            return answer

        monkeypatch.setattr(owner, name, watched)

    def deduced(reason, incumbent, *_):
        if len(reason.members):
            assert incumbent.context.deductions[-1] is reason
            judge.deduction(incumbent.problem, reason)

    after(Incumbent, "__init__", lambda _, incumbent, *__: setattr(judge, "first", judge.first or incumbent))
    after(Incumbent, "deduce", deduced)
    after(Separator, "__call__", lambda rows, separator, _: judge.rows(separator.problem, rows))
    after(Cuts, "stronger", lambda rows, cuts, *_: judge.rows(cuts.needed.problem, rows))
    after(Relaxation, "price", lambda _, relaxation: judge.rows(relaxation.core, relaxation.rows))
    after(handover, "_formulate", lambda formulation, _, core, *__: judge.rows(core.problem, formulation.rows))
    after(branching._Tree, "_learn", lambda rows, tree, _: judge.rows(tree.core, rows))
    monkeypatch.setattr(PrimalHeuristic, "round", lambda *_, **__: None)  # It would find the optimum at once.
    monkeypatch.setattr(PrimalHeuristic, "kick", lambda *_: None)
    return judge


def network(graph, k, seed, heaviest=30, **options):
    rng, edges = random.Random(seed), {edge: edge for edge in graph.edges}
    weights = {edge: rng.randint(heaviest // 3, heaviest) for edge in edges}
    return RealQuestion(
        ftb.GraphicMatroid(graph), _job(graph, options.get("terminals")), {e: [e] for e in edges}, k, weights, options
    )


@functools.cache
def _job(graph, terminals):
    first, *others = terminals or graph
    return Connecting({edge: edge for edge in graph.edges}, list(graph), [(first, other) for other in others])


def vectors(table, field, k, weights=None):
    truth = _definition(tuple(table), field)
    units = {at: [at] for at in truth.ground}
    return RealQuestion(ftb.LinearMatroid(table, field), Spanning(truth, truth.ground), units, k, weights)


@functools.cache
def _definition(table, field):
    return Definition(range(len(table)), lambda chosen: independent_over_gf([table[at] for at in chosen], field))


OCTAHEDRON = nx.octahedral_graph()
TWO_HUBS = nx.Graph([(0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (4, 5), (2, 5)])
SEVEN_POINTS = [(a, b, c) for a in (0, 1) for b in (0, 1) for c in (0, 1)][1:]


def test_every_kind_of_job_under_every_option(judge):
    for kind in KINDS:
        for question in real_questions(kind, 4):
            for method in ("mip", "fpt"):
                judge.solve(question, method=method)
    assert judge.untested("FLAT SHIFT CUT TOO_DEAR PRICED_IN SURPLUS_TWINS COMPONENT UNFIXED") == []


def test_networks_whose_links_are_priced(judge, monkeypatch):
    monkeypatch.setattr(pricing.EdgePricing, "starting_columns", lambda self, costs: self.problem.safe)
    monkeypatch.setattr("ftb_opt.methods.mip.root.relaxation._COLUMNS_PER_WAITING", 100)
    monkeypatch.setattr("ftb_opt.methods.mip.root.relaxation._LEAST_DROPPED", 1)
    for seed in range(40):
        options = [{}, {"safe": [(0, 1), (3, 5)]}, {"terminals": (0, 1, 4, 5)}, {"scenarios": [[(0, 1), (0, 2)]]}]
        judge.solve(network(OCTAHEDRON, 1 + seed // 4 % 2, seed, **options[seed % 4]), method="mip")
    assert judge.untested("CUT SAFE_PARTITION ROUNDED_SUM PRICED_OUT PRICED_IN") == []
    assert judge.seen[Rule.PARTITIONS]


def test_trees_on_cores(judge, no_root, monkeypatch):
    monkeypatch.setattr(handover, "_SMALLEST_CORE", 1)
    monkeypatch.setattr(handover, "_CORE_STRETCH", 1)
    for seed in range(12):
        judge.solve(network(OCTAHEDRON, 1 + seed % 2, seed, 10**15 if seed % 3 == 0 else 30), backend="native")
    for k in (1, 2, 3):
        judge.solve(
            vectors(SEVEN_POINTS + SEVEN_POINTS[:3], 2, k, dict(enumerate([3, 4, 5] * 3 + [2]))), backend="native"
        )
        judge.solve(vectors(SEVEN_POINTS, 2, k), backend="native")
    assert judge.untested("CORE TREE_ROOT TWIN_ORDER FIXED_BASIS COMPARED") == []


def test_codes_and_kernels(judge, monkeypatch):
    monkeypatch.setattr(Codes, "head_start", lambda structure, incumbent: None)
    for seed in range(12):
        rng = random.Random(seed)
        weights = {at: rng.randint(5, 9) for at in range(10)}
        judge.solve(vectors(SEVEN_POINTS + SEVEN_POINTS[:3], 2, 1 + seed % 3, weights), method="mip")
        judge.solve(vectors(SEVEN_POINTS + SEVEN_POINTS[:3], 2, 1 + seed % 3, weights), method="fpt")
        judge.solve(vectors([(1, 0)] * 5 + [(0, 1)] * 4 + [(1, 1)], 2, 1, weights), kernel="cheapest-first")
        weights = {at: rng.choice([5, 6, 7, 40]) for at in range(10)}
        judge.solve(vectors(SEVEN_POINTS + SEVEN_POINTS[:3], 2, 1, weights), method="fpt")
    assert judge.untested("CODE_LENGTH ROUNDED_SUM KERNEL CHAIN") == []


def test_large_networks(judge, monkeypatch):
    monkeypatch.setattr(networks, "LARGE_RANK", 1)
    monkeypatch.setattr(LargeNetwork, "solve", LargeNetwork._raise_bound)
    monkeypatch.setattr("ftb_opt.structures.networks.large.network._EARLY_ROUNDINGS", ())
    for seed in range(8):
        judge.solve(network(OCTAHEDRON, 1, seed), method="mip")
    assert judge.untested("CUT_PRICES") == []


def test_steiner_trees(judge, monkeypatch):
    def price_and_separate(relaxation):
        price(relaxation)
        relaxation.cuts.stronger(np.random.default_rng(0).random(len(relaxation.x)), [])

    price = Relaxation.price
    monkeypatch.setattr(Relaxation, "price", price_and_separate)
    # With no table and no search, the start stays the best set until the LP on arcs runs.
    monkeypatch.setattr(steiner, "_TABLE_STEPS", 0)
    monkeypatch.setattr(steiner, "branch_on_nodes", lambda *_: None)
    monkeypatch.setattr(Part, "offer", lambda *_: None)
    monkeypatch.setattr(networks.Networks, "head_start", lambda structure, incumbent: None)
    for seed in range(8):
        judge.solve(network(TWO_HUBS, 0, seed, terminals=(0, 1, 2)), method="mip")
    assert judge.untested("BYPASSED DUAL_ASCENT ORIENTED JUNCTION") == []


@pytest.mark.parametrize("fault", ["corank", "members", "scope"])
def test_a_false_reason_is_caught(judge, no_root, monkeypatch, fault):
    def falsified(reason):
        derive_scope(reason)
        if fault == "corank" and reason.rule is Rule.FLAT:
            reason.data = (reason.data[0] + 1,)
        if fault == "members" and reason.rule is Rule.CORE:
            reason.members = reason.members[1:]
        if fault == "scope":
            reason.scope = Scope.FEASIBLE

    derive_scope = Reason.__post_init__
    monkeypatch.setattr(Reason, "__post_init__", falsified)
    with pytest.raises(AssertionError):
        judge.solve(vectors(SEVEN_POINTS + SEVEN_POINTS[:3], 2, 1, dict(enumerate([3, 4, 5] * 3 + [2]))), method="mip")


def test_a_sum_has_the_narrowest_scope_of_its_parts():
    parts = [Reason(Rule.FLAT), Reason(Rule.COMPARED), Reason(Rule.TWIN_ORDER)]
    assert [Reason(Rule.ROUNDED_SUM, parts=parts[:count]).scope for count in (1, 2, 3)] == list(Scope)[:3]
