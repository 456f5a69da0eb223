"""Who proved a result, and what a back end is given when it must prove it alone."""

import json
import math
import subprocess
import sys

import networkx as nx
import pulp
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline.searches import run_method
from ftb_opt.cli import main
from ftb_opt.methods import mip
from ftb_opt.methods.mip import backends
from ftb_opt.problem.solve.incumbent import Incumbent
from tests.data import DATA, needs_data
from tests.samples import cities

PETERSEN = ftb.GraphicMatroid(nx.petersen_graph())
K4 = ftb.GraphicMatroid(nx.complete_graph(4))
TOWNS = cities(12, 1)


@pytest.fixture
def handed_over(monkeypatch):
    """Each tree that runs, with its formulation and all bounds that were raised before it."""
    calls, bounds, solve, raise_bound = [], [], backends._solve, Incumbent.raise_bound

    def note_bound(incumbent, bound):
        bounds.append(incumbent)
        raise_bound(incumbent, bound)

    def note_call(name, options, formulation):
        before = set(bounds)
        bounds.clear()
        solve(name, options, formulation)
        calls.append((name, formulation, before & set(bounds)))

    monkeypatch.setattr(Incumbent, "raise_bound", note_bound)
    monkeypatch.setattr(backends, "_solve", note_call)
    return calls


@pytest.mark.parametrize(("matroid", "k", "options", "prover"), [
    (K4, 3, {}, "witness"),
    (K4, 2, {}, "root"),
    (K4, 0, {"method": "mip"}, "bound"),
    (K4, 0, {"kernel": "paper"}, "bound"),
    (K4, 0, {}, "polynomial"),
    (K4, 1, {"method": "brute"}, "brute"),
    (K4, 1, {"method": "fpt"}, "fpt"),
    (TOWNS, 1, {"weights": "weight", "backend": "ortools"}, "root"),
    (PETERSEN, 1, {"time_limit": 0}, None),
])  # fmt: skip
def test_a_result_says_what_closed_the_gap(matroid, k, options, prover, handed_over):
    assert (ftb.solve(matroid, k, **options).proved_by, handed_over) == (prover, [])


def test_a_named_tree_runs_and_no_other(backend, no_root, handed_over):
    result = ftb.solve(PETERSEN, 1, backend=backend)
    assert (result.cost, result.backend, result.proved_by) == (11, backend, backend)
    assert {name for name, *_ in handed_over} == {backend}


def test_a_tree_that_one_component_needs_gets_the_credit():
    """The Petersen graph is solved first, as the smaller of the two."""
    graph = nx.compose(nx.petersen_graph(), nx.complete_graph(range(9, 16)))
    assert ftb.solve(ftb.GraphicMatroid(graph), 1, backend="scip").proved_by == "scip"


@pytest.mark.parametrize(("solver", "prover"), [(None, "root"), ("SCIP_PY", "pulp")])
def test_an_own_model_says_it_too(solver, prover):
    model = pulp.LpProblem("own")
    x = [model.add_variable(f"x{at}", cat="Binary") for at in range(len(K4))]
    model.setObjective(pulp.lpSum(x))
    answer = ftb.solve_model(model, ftb.FaultTolerant(x, K4, 1), solver=solver)
    assert (answer.objective, answer.proved_by, answer.results[0].proved_by) == (4, prover, prover)


def test_without_the_root_a_tree_gets_the_lazy_rows_alone(backend, handed_over, monkeypatch):
    expected = ftb.solve(TOWNS, 1, weights="weight").cost
    monkeypatch.delattr(mip, "Relaxation")
    result = ftb.solve(TOWNS, 1, weights="weight", backend=backend, root=False)
    ((name, given, earlier_bounds),) = handed_over
    assert (result.cost, result.proved_by, name, earlier_bounds) == (expected, backend, backend, set())
    assert (given.rows, given.start, given.cutoff, given.branching_sums) == ([], None, math.inf, [])
    assert (len(given.costs), given.lower.any()) == (66, False)


def test_in_a_comparison_a_tree_gets_no_bound_and_no_fixed_element(backend, handed_over):
    result = ftb.compare(TOWNS, 1, weights="weight", methods=[f"mip:{backend}"]).results[f"mip:{backend}"]
    ((name, given, earlier_bounds),) = handed_over
    assert (result.proved_by, name, earlier_bounds) == (backend, backend, set())
    assert (len(given.costs), given.lower.any()) == (66, False)
    assert result.cost == ftb.solve(TOWNS, 1, weights="weight").cost


@pytest.mark.parametrize("weights", [[10**17 + 3 * at % 7 for at in range(6)], [1e-9, 1e-9, 3e-9, 2e-9, 1e9, 1e-8]])
@pytest.mark.parametrize("suffix", ["", ":bare"])
def test_a_tree_alone_is_exact_on_costs_that_floats_blur(backend, suffix, weights):
    run = run_method(f"mip:{backend}{suffix}", K4, 1, {"weights": weights}, None, 0)
    assert (run.result.status, run.result.cost) == ("optimal", ftb.solve(K4, 1, weights=weights, method="brute").cost)


def test_the_bound_that_all_methods_share_closes_no_comparison():
    outcome = ftb.compare(K4, 0, methods=["mip", "fpt", "polynomial", "mip:scip"])
    assert [row["proved_by"] for row in outcome.rows] == ["root", "fpt", "polynomial", "scip"]
    assert (outcome.verdict, outcome.notes) == ("agree", ())


def test_our_own_tree_is_one_search_with_and_without_its_name():
    outcome = ftb.compare(K4, 1, methods=["mip", f"mip:{ftb.solve(K4, 1, method='mip').backend}"])
    assert outcome.verdict == "not decided"
    assert "is the same search as mip" in outcome.notes[0]


@pytest.mark.parametrize(("k", "weights", "witness"), [(3, None, "losing links"), (1, [0] * 6, "adds no cost")])
def test_a_note_says_where_one_witness_settles_it(k, weights, witness):
    outcome = ftb.compare(K4, k, weights=weights, methods=["mip:ortools", "fpt"])
    (note,) = outcome.notes
    assert (outcome.verdict, note.startswith("one verified witness settles it"), witness in note) == (
        "agree",
        True,
        True,
    )


def test_a_function_that_only_calls_us_is_pointed_out():
    def wrapper(matroid, k, **options):
        return ftb.solve(matroid, k, **options)

    assert "like mip it was proved by 'root'" in ftb.compare(K4, 2, methods=["mip", wrapper]).notes[0]


@pytest.mark.parametrize(
    ("body", "said"),
    [(lambda: 1 / 0, "ZeroDivisionError: division by zero"), (lambda: 4, "it returned no Result, but int")],
)
def test_a_function_that_fails_costs_only_its_own_result(body, said):
    def broken(*_, **__):
        return body()

    outcome = ftb.compare(K4, 1, methods=["mip", broken, "fpt"])
    assert (list(outcome.results), outcome.verdict) == (["mip", "fpt"], "disagree")
    assert outcome.conflicts[0].startswith(f"broken failed: {said}")


def test_an_interrupt_keeps_the_results_and_names_what_did_not_run():
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    outcome = ftb.compare(K4, 1, methods=["mip", interrupted, "fpt"])
    assert (list(outcome.results), list(outcome.skipped)) == (["mip"], ["interrupted", "fpt"])


@pytest.mark.parametrize(
    "options", [{"method": "fpt", "root": False}, {"kernel": "paper", "root": False}, {"root": "no"}]
)
def test_only_the_mip_has_a_root(options):
    with pytest.raises(ftb.InputError, match="root"):
        ftb.solve(K4, 1, **options)


def test_the_command_line_leaves_the_root_out(file, capsys):
    assert (
        main(["solve", str(file("net.csv", "u,v\na,b\nb,c\nc,a\n")), "-k", "1", "--no-root", "--backend", "scip"]) == 0
    )
    assert "proved by: back end scip" in capsys.readouterr().out


@needs_data
def test_each_back_end_proves_berlin52():
    methods = [f"mip:{tree}" for tree in backends.TREES]
    command = ["compare", DATA / "tsplib" / "berlin52.tsp", "-k", "1", "--json", "--methods", *methods]
    shown = json.loads(subprocess.check_output([sys.executable, "-m", "ftb_opt", *command]))
    assert [(row["proved_by"], row["lower_bound"]) for row in shown["rows"]] == [
        (tree, 7542) for tree in backends.TREES
    ]
    assert shown["verdict"] == "agree"
