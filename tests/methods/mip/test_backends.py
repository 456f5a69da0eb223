"""What each back end must do beyond finding the optimum."""

import subprocess
import sys

import networkx as nx
import pulp
import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip.backends import pulp_solver
from tests.samples import cities


@pytest.mark.parametrize("k", [1, 2])
def test_a_dense_graph_without_the_roots_help(backend, k, request, capfd):
    graph = cities(16, 3)
    expected = ftb.solve(graph, k, weights="weight").cost
    request.getfixturevalue("no_root")
    result = ftb.solve(graph, k, weights="weight", backend=backend)
    assert (result.status, result.cost) == ("optimal", expected)
    assert capfd.readouterr() == ("", "")


def test_symmetric_instances_are_not_solved_by_the_visible_rows(backend, no_root):
    assert ftb.solve(ftb.GraphicMatroid(nx.petersen_graph()), 1, backend=backend).cost == 11


FREE = ("COIN_CMD", "CPSAT", "CyLP", "GLPK_CMD", "HiGHS", "HiGHS_CMD", "PULP_CBC_CMD", "PYGLPK", "SCIP_CMD", "SCIP_PY")
every_free_solver = pytest.mark.parametrize("solver", [name for name in pulp.listSolvers(True) if name in FREE])


@every_free_solver
@pytest.mark.parametrize("seconds", [0.5, 0.0])
def test_any_pulp_solver_in_and_out_of_process(solver, seconds, monkeypatch, capfd):
    """The LP bound of the Petersen graph is 10, so only a solver's own tree can prove 11."""
    monkeypatch.setattr(pulp_solver, "_IN_PROCESS_SECONDS", seconds)
    graph, model = ftb.GraphicMatroid(nx.petersen_graph()), pulp.LpProblem("own", pulp.LpMaximize)
    x = [model.add_variable(f"x{at}", cat="Binary") for at in range(len(graph))]
    model.setObjective(-pulp.lpSum(x))
    for inside in nx.simple_cycles(nx.petersen_graph(), length_bound=5):  # This saves rounds.
        model += pulp.lpSum(v for v, (a, b) in zip(x, graph.ground, strict=True) if (a in inside) != (b in inside)) >= 2
    result = ftb.solve_model(model, ftb.FaultTolerant(x, graph, 1), solver=solver)
    assert (result.status, result.objective) == ("optimal", -11)
    assert capfd.readouterr() == ("", "")


@every_free_solver
def test_any_pulp_solver_as_the_back_end(solver, no_root):
    result = ftb.solve(cities(6, 1), 1, weights="weight", backend="pulp", solver=solver)
    expected = ftb.solve(cities(6, 1), 1, weights="weight", method="brute").cost
    assert (result.status, result.cost) == ("optimal", expected)


@every_free_solver
def test_pulp_tells_unbounded_from_infeasible(solver):
    if solver == "CPSAT":
        pytest.skip("it takes no variable without bounds")
    graph, model = ftb.GraphicMatroid(nx.cycle_graph(3)), pulp.LpProblem("own")
    x, y = [model.add_variable(f"x{at}", cat="Binary") for at in range(3)], model.add_variable("y", 0, None, "Integer")
    model.setObjective(pulp.lpSum(x) - y)
    with pytest.raises(ftb.InputError, match="unbounded"):
        ftb.solve_model(model, ftb.FaultTolerant(x, graph, 1), solver=solver)
    model += pulp.lpSum(x) <= 2
    assert ftb.solve_model(model, ftb.FaultTolerant(x, graph, 1), solver=solver).status == "infeasible"


def test_pulp_ends_its_process_in_silence():
    """PuLP 4 keeps the traceback of its import, and with it the root's LP, until Python shuts down."""
    program = """
import sys, ftb_opt as ftb
from ftb_opt.methods import mip
mip.solve_root = lambda relaxation: relaxation.solve()
ftb.solve(ftb.GraphicMatroid({(u, v): (u, v) for u in range(6) for v in range(u)}), 1, backend="pulp")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.skipif("CPSAT" not in pulp.listSolvers(), reason="PuLP 3 has no CPSAT")
def test_pulps_cp_sat_is_not_given_continuous_variables():
    model = pulp.LpProblem("own")
    model.setObjective(1 * model.add_variable("y", 0.5, 2))
    constraint = ftb.FaultTolerant([model.add_variable("x", cat="Binary")], ftb.UniformMatroid(1, 1), 0)
    assert ftb.solve_model(model, constraint).objective == 0.5
    with pytest.raises(ftb.InputError, match="continuous"):
        ftb.solve_model(model, constraint, solver="CPSAT")


def test_an_unknown_pulp_solver_is_refused():
    with pytest.raises(ftb.InputError, match="SCIP_PY"):
        ftb.solve(ftb.UniformMatroid(1, 2), 1, backend="pulp", solver="nothing")


@pytest.mark.parametrize("order", ["scip ortools pulp", "ortools pulp scip", "pulp scip ortools"])
def test_back_ends_share_a_process_in_any_order_and_print_nothing(order):
    program = f"""
import importlib, networkx as nx, ftb_opt as ftb
for name in {order.split()}:
    importlib.import_module("ftb_opt.methods.mip.backends." + name)
for name in {order.split()}:
    assert ftb.solve(ftb.GraphicMatroid(nx.petersen_graph()), 1, backend=name).cost == 11
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
