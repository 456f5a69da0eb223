"""One solve on several processes."""

import itertools
import logging
import os
import pickle
import signal
import socket
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.cli import main
from ftb_opt.methods import reductions
from ftb_opt.methods.mip.backends.native import sharing
from ftb_opt.methods.mip.heuristics.primal import PrimalHeuristic
from ftb_opt.problem.oracle.rows import UNSATISFIABLE, Row
from ftb_opt.problem.reasons import Reason, Rule, Scope
from ftb_opt.problem.solve import context
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.travelling import TravellingRows
from ftb_opt.structures.networks import Networks
from ftb_opt.support.processes import resident
from ftb_opt.support.processes.team import Team
from tests.batch.test_batch import wait_for
from tests.rows import row_of
from tests.samples import cities

pytestmark = pytest.mark.filterwarnings("error::ftb_opt.ModelWarning")


@pytest.fixture
def parts(monkeypatch):
    """The names of the parts that come back. Even small solves branch, and share out all that they can."""
    names, send = [], Team.send

    def noting(team, function, arguments, then):
        send(team, function, arguments, lambda answer: (names.append(function.__name__), then(answer)))

    monkeypatch.setattr(Team, "send", noting)
    monkeypatch.setattr(Networks, "families", lambda self: [])
    monkeypatch.setattr(context, "_ALONE_SECONDS", 0)
    monkeypatch.setattr(reductions, "_WORTH_SENDING", 0)
    monkeypatch.setattr(sharing, "_BRIEF_SECONDS", 0)
    monkeypatch.setattr(sharing, "_USUAL_SECONDS", 0)
    return names


def without_searches(monkeypatch):
    """No worker is kept busy with a local search."""
    monkeypatch.setattr("ftb_opt.methods.mip.heuristics.primal.PrimalHeuristic.beside", lambda self, x: False)


def two_cliques():
    """Two complete graphs that share a node."""
    graph = nx.Graph()
    for seed in (1, 2):
        part = cities(12, seed)
        for (u, v), weight in zip(part.ground, part.ground.attributes["weight"], strict=True):
            graph.add_edge(u * (-1) ** seed, v * (-1) ** seed, weight=weight)
    return ftb.GraphicMatroid(graph)


@pytest.mark.parametrize("unit", [1, 0.7**0.5], ids=["whole", "floats"])
def test_a_shared_tree_has_the_same_optimum(unit, parts, monkeypatch):
    without_searches(monkeypatch)
    graph = cities(20, 1)
    weights = [weight * unit for weight in graph.ground.attributes["weight"]]
    alone, shared = (ftb.solve(graph, 2, weights=weights, workers=workers) for workers in (1, 3))
    assert (shared.status, shared.cost) == ("optimal", pytest.approx(alone.cost, rel=1e-9))
    assert all(step.lower_bound <= shared.cost for step in shared.history)
    assert "_grown" in parts


def test_a_local_search_runs_beside_the_root(parts, monkeypatch):
    collect = Team.collect
    monkeypatch.setattr(Team, "collect", lambda team, wait=False: collect(team, True))
    result = ftb.solve(cities(80, 1), 1, weights="weight", workers=2, gap=0.01)
    assert "_searched" in parts
    assert result.lower_bound <= ftb.solve(cities(80, 1), 1, weights="weight").cost <= result.cost


@pytest.mark.parametrize("method", ["mip", "fpt"])
def test_components_are_solved_side_by_side(method, parts):
    graph = two_cliques()
    result = ftb.solve(graph, 1, weights="weight", workers=2, method=method)
    assert (result.status, result.cost) == ("optimal", ftb.solve(graph, 1, weights="weight").cost)
    assert "_solved" in parts


def test_a_part_that_never_comes_back_keeps_its_bound(parts, monkeypatch):
    without_searches(monkeypatch)
    graph = cities(20, 1)
    optimum = ftb.solve(graph, 2, weights="weight").cost
    monkeypatch.setattr(resident.Resident, "call", lambda self, call, poll: wait_for(lambda: poll()))
    result = ftb.solve(graph, 2, weights="weight", workers=4, time_limit=1.5)
    assert (result.status, result.limit) == ("feasible", "time")
    assert result.lower_bound < optimum <= result.cost


@pytest.mark.falls_back
def test_what_cannot_be_sent_is_solved_here(parts):
    graph = two_cliques()
    local = type("Local", (ftb.GraphicMatroid,), {"restrict_at": lambda self, at: unsendable(graph.restrict_at(at))})

    def unsendable(part):
        part.node_names = {"never": lambda: None}
        return part

    matroid = local._from_arrays(graph.nodes, graph.tails, graph.heads, graph.ground)
    with pytest.warns(ftb.ModelWarning, match="goes on without its workers"):
        result = ftb.solve(matroid, 1, weights="weight", workers=2)
    assert (result.status, result.cost) == ("optimal", ftb.solve(graph, 1, weights="weight").cost)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_worker_stays_for_the_next_part_is_replaced_if_it_dies_and_ends_with_its_team():
    psutil = pytest.importorskip("psutil")
    team, numbers = Team(2, None), []
    for turn in range(3):
        team.send(os.getpid, (), numbers.append)
        team.collect(wait=True)
        if turn == 1:
            os.kill(numbers[-1], signal.SIGKILL)
    team.close()
    assert numbers[0] == numbers[1] != numbers[2] is not None
    assert not psutil.pid_exists(numbers[2])


def test_a_lost_workers_part_is_run_again(parts, monkeypatch):
    distributed = pytest.importorskip("distributed")
    without_searches(monkeypatch)
    graph, quiet = cities(20, 1), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    cluster = distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address=None, protocol="tcp://"
    )
    with cluster, distributed.Client(cluster) as client:
        options = ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, *options]
        workers, send, turns = [subprocess.Popen(command, **quiet)], Team.send, itertools.count()

        def send_and_lose_the_worker(*arguments):
            send(*arguments)
            if not next(turns):
                wait_for(lambda: any(client.processing().values()))
                workers[0].kill()
                workers.append(subprocess.Popen(command, **quiet))

        try:
            client.wait_for_workers(1, timeout=120)
            monkeypatch.setattr(Team, "send", send_and_lose_the_worker)
            result = ftb.solve(graph, 2, weights="weight", scheduler=cluster.scheduler_address)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert (result.status, result.cost) == ("optimal", ftb.solve(graph, 2, weights="weight").cost)
    assert (len(workers), parts[0]) == (2, "_grown")


@pytest.mark.falls_back
def test_a_cluster_without_workers_is_given_up(parts, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("ftb_opt.support.processes.team._PATIENCE_SECONDS", 0.1)
    cluster = distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address=None, protocol="tcp://"
    )
    with cluster, pytest.warns(ftb.ModelWarning, match="the cluster has no workers"):
        result = ftb.solve(cities(20, 1), 2, weights="weight", scheduler=cluster.scheduler_address)
    assert (result.status, result.cost) == ("optimal", ftb.solve(cities(20, 1), 2, weights="weight").cost)


@pytest.mark.parametrize("wrong", [{"workers": 0}, {"workers": 1.5}, {"workers": True}, {"scheduler": 8786}], ids=str)
def test_wrong_arguments_are_named(wrong):
    with pytest.raises(ftb.InputError, match=next(iter(wrong))):
        ftb.solve(cities(5, 1), 1, **wrong)


@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_the_command_line_takes_workers(command, file, capsys):
    path = str(file("ring.csv", "source,target,cost\na,b,1\nb,c,2\nc,a,4\n"))
    assert main([command, path, "-k", "1", "--workers", "2"]) == 0
    assert main([command, path, "-k", "1", "--workers", "0"]) != 0
    assert "workers must be a whole number, 1 or more" in capsys.readouterr().err


def test_rows_travel_in_a_fraction_of_their_size():
    rng = np.random.default_rng(0)
    columns = [np.flatnonzero(rng.random(3000) < 0.3) for _ in range(20)]
    rows = [
        Row(each, rng.integers(1, 40, len(each)), at, Reason(Rule.FLAT, each.copy()), at or None)
        for at, each in enumerate(columns)
    ]
    rows += [row_of(np.array([2999, 0, 128]), np.array([1, -128, 128]), -1), UNSATISFIABLE]
    sent = pickle.dumps(TravellingRows(rows))

    def facts(row):
        return row.key, row.surviving_rank, row.reason.rule, row.reason.members.tolist()

    assert list(map(facts, pickle.loads(sent))) == list(map(facts, rows))
    assert 3 * len(sent) < len(pickle.dumps(rows))
    assert pickle.loads(pickle.dumps(TravellingRows())) == []


def test_rows_that_come_back_rest_on_the_reasons_that_stayed():
    ones = np.ones(2, dtype=np.int64)
    originals = [Row(np.arange(2), ones, 1, Reason(rule)) for rule in (Rule.FLAT, Rule.TWIN_ORDER)]
    there = pickle.loads(pickle.dumps(TravellingRows.without_reasons(originals)))
    reason = there[1].reason
    for _ in range(5000):  # Far deeper than pickle itself could go.
        reason = Reason(Rule.ROUNDED_SUM, parts=[there[0].reason, reason])
    back = pickle.loads(pickle.dumps(TravellingRows([Row(np.arange(2), ones, 2, reason)])))
    back.restore_reasons(originals)
    reason = back[0].reason
    assert reason.scope is Scope.SOME_OPTIMUM
    assert reason.parts[0].parts == [originals[0].reason]
    for _ in range(5001):
        reason = reason.parts[-1]
    assert reason is originals[1].reason


def test_a_small_part_of_a_graph_travels_without_the_whole():
    part = ftb.GraphicMatroid(nx.complete_graph(100)).restrict_at(np.arange(5))
    sent = pickle.dumps(part)
    assert pickle.loads(sent).ground == part.ground
    assert len(sent) < 2000


@pytest.mark.falls_back
def test_a_lost_scheduler_is_one_sentence(parts, monkeypatch, caplog):
    distributed = pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = ["--host=127.0.0.1", f"--port={port}", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", *options]
    monkeypatch.setattr(logging.getLogger(distributed.__name__), "propagate", True)
    monkeypatch.setattr("ftb_opt.support.processes.executors._CONNECT_SECONDS", 60)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as scheduler:
        send = Team.send
        monkeypatch.setattr(Team, "send", lambda *arguments: (send(*arguments), scheduler.kill()))
        try:
            with pytest.warns(ftb.ModelWarning, match=f"the scheduler at tcp://127.0.0.1:{port} was lost"):
                result = ftb.solve(cities(20, 1), 2, weights="weight", scheduler=f"tcp://127.0.0.1:{port}")
        finally:
            scheduler.kill()
    assert result.status == "optimal"
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]


def test_workers_are_capped_by_the_cores(monkeypatch):
    monkeypatch.setattr("ftb_opt.support.processes.team.local_cores", lambda: 6)
    with pytest.warns(ftb.ModelWarning, match="workers is lowered from 1,000,000 to 12, with 6 cores"):
        team = Team(10**6, None)
    team.close()
    assert team.size == 11


def test_workers_search_beside_the_tree_of_an_own_model(monkeypatch):
    from ortools.math_opt.python import mathopt

    taken, take_back = [], PrimalHeuristic._take_back
    monkeypatch.setattr(PrimalHeuristic, "_take_back", lambda *given: (taken.append(given[1]), take_back(*given)))
    monkeypatch.setattr("ftb_opt.problem.solve.context._ALONE_SECONDS", 0)
    monkeypatch.setattr(SolveContext, "collect", lambda context: context.team and context.team.collect(wait=not taken))
    graph, model = cities(66, 1), mathopt.Model()
    x = [model.add_binary_variable() for _ in graph.ground]
    model.minimize(sum(price * each for price, each in zip(graph.ground.attributes["weight"], x, strict=True)))
    answer = ftb.solve_model(model, ftb.FaultTolerant(x, graph, 1), workers=2)
    assert (answer.objective, len(taken) > 0) == (ftb.solve(graph, 1, weights="weight").cost, True)
    with pytest.warns(ftb.ModelWarning, match="the workers have nothing to do"):
        ftb.solve_model(model, ftb.FaultTolerant(x[:3], ftb.UniformMatroid(1, 3), 1), workers=2)
