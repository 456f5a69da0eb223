"""Limits, interrupts, and oracles that fail. A fake clock stands in for time, so nothing here is timed."""

import copy
import gc
import itertools
import multiprocessing
import random
import signal
import weakref
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt.support.deadline import Deadline
from tests.samples import EVERY_SOLVER, cities, solver_name

every_solver = pytest.mark.parametrize("options", EVERY_SOLVER, ids=solver_name)
PETERSEN = ftb.GraphicMatroid(nx.petersen_graph())
WHEEL_EDGES = list(nx.wheel_graph(5).edges)
FORESTS = {
    frozenset(s) for n in range(5) for s in itertools.combinations(WHEEL_EDGES, n) if not s or nx.is_forest(nx.Graph(s))
}
WEIGHTS = [3 + edge * 7 % 5 for edge in range(15)]


def small_oracle(hook):
    calls = itertools.count()
    return ftb.OracleMatroid(WHEEL_EDGES, lambda edges: hook(next(calls)) or edges in FORESTS)


@every_solver
@pytest.mark.parametrize("error", [ZeroDivisionError, StopIteration])
def test_an_oracles_exception_reaches_the_caller_from_any_phase(options, error, no_root):
    total = ftb.solve(small_oracle(lambda call: None), 1, weights=WEIGHTS[:8], **options).stats.oracle_calls
    for fatal in (0, total // 2, total * 9 // 10, total - 1):

        def hook(call, fatal=fatal):
            if call == fatal:
                raise error("from the oracle")

        with pytest.raises((error, RuntimeError)) as caught:
            ftb.solve(small_oracle(hook), 1, weights=WEIGHTS[:8], **options)
        assert "from the oracle" in (str(caught.value), str(caught.value.__cause__))


@every_solver
@pytest.mark.parametrize("how", ["signal", "exception"])
def test_ctrl_c_gives_the_best_verified_set(options, how, no_root):
    whole = ftb.solve(small_oracle(lambda call: None), 1, weights=WEIGHTS[:8], **options)

    def hook(call):
        if call == whole.stats.oracle_calls // 2:
            if how == "exception":
                raise KeyboardInterrupt
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    result = ftb.solve(small_oracle(hook), 1, weights=WEIGHTS[:8], **options)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert (result.status, result.limit) == ("feasible", "interrupt")
    assert result.lower_bound <= whole.cost <= result.cost
    assert ftb.verify(small_oracle(lambda call: None), result.elements, 1)


@every_solver
@pytest.mark.parametrize("root", [True, False])
def test_a_deadline_at_any_moment_leaves_a_true_status_and_bound(options, root, request, monkeypatch):
    graph = nx.disjoint_union(
        nx.petersen_graph() if options["method"] != "brute" else nx.wheel_graph(5), nx.cycle_graph(3)
    )
    matroid = ftb.GraphicMatroid(nx.contracted_nodes(graph, 0, len(graph) - 1))
    weights = [*WEIGHTS, 1, 2, 3][: len(matroid)]
    if not root:
        request.getfixturevalue("no_root")
    ticks = {}
    monkeypatch.setattr(
        Deadline, "elapsed", property(lambda deadline: next(ticks.setdefault(deadline, itertools.count())))
    )
    whole = ftb.solve(matroid, 1, weights=weights, **options)
    statuses = set()
    for limit in range(0, whole.stats.seconds, whole.stats.seconds // 15 + 1):
        result = ftb.solve(matroid, 1, weights=weights, time_limit=limit, **options)
        statuses.add(result.status)
        assert result.lower_bound <= whole.cost
        assert (result.limit == "time") == (result.status != "optimal")
        assert result.stats.seconds <= limit + 10
        assert result.cost == whole.cost if result.status == "optimal" else result.status in ("feasible", "unknown")
        assert result.cost is None or ftb.verify(matroid, result.elements, 1)
    assert statuses >= {"unknown", "feasible"}


def test_a_gap_stops_early_and_says_so():
    result = ftb.solve(cities(40, 1), 2, weights="weight", gap=0.1)
    assert (result.status, result.limit) == ("feasible", "gap")
    assert 0 < result.gap <= 0.1


@every_solver
@pytest.mark.falls_back
def test_an_oracle_that_is_no_matroid_ends_in_an_error_or_an_answer(options):
    errors = 0
    for seed in range(40):
        rng = random.Random(seed)
        maximal = [frozenset(rng.sample(range(7), rng.randint(2, 4))) for _ in range(9)]
        oracles = [lambda s, m=maximal: any(s <= top for top in m), lambda s, rng=rng: len(s) < 2 or rng.random() < 0.6]
        try:
            ftb.solve(
                ftb.OracleMatroid(range(7), oracles[seed % 2]),
                1 + seed % 3 // 2,
                weights=rng.sample(range(20), 7),
                **options,
            )
        except ftb.NotAMatroidError:
            errors += 1
    assert errors > 5


def test_an_oracle_must_answer_true_or_false():
    with pytest.raises(ftb.NotAMatroidError, match="None"):
        ftb.solve(ftb.OracleMatroid(range(3), lambda s: None), 1)


def solve_petersen(options):
    return ftb.solve(PETERSEN, 1, **options)


def test_solves_run_in_threads_and_child_processes():
    spawn = multiprocessing.get_context("spawn")
    for pool in (ThreadPoolExecutor(4), ProcessPoolExecutor(1, spawn)):
        with pool:
            assert [result.cost for result in pool.map(solve_petersen, EVERY_SOLVER[:5] * 2)] == [11] * 10


@every_solver
def test_only_the_result_keeps_its_matroid_alive_and_a_copy_does_not(options, no_root):
    matroid = small_oracle(lambda call: None)
    result = ftb.solve(matroid, 1, weights=WEIGHTS[:8], **options)
    alive = weakref.ref(matroid)
    del matroid
    gc.collect()
    assert len(result.to_frame()) == 8
    result = copy.copy(result)
    gc.collect()
    assert alive() is None
    assert result.status == "optimal"


@every_solver
@pytest.mark.parametrize("dear", [[], [1.0]])
def test_subnormal_weights(options, dear):
    weights = [*dear, *(weight * 1e-320 for weight in WEIGHTS)][:15]
    expected = ftb.solve(PETERSEN, 1, weights=([1000] * len(dear) + WEIGHTS)[:15]).cost
    result = ftb.solve(PETERSEN, 1, weights=weights, **options)
    assert (result.status, result.cost) == ("optimal", expected * 1e-320)
