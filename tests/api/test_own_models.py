"""Users' own models, and the exported ones."""

import networkx as nx
import numpy as np
import pulp
import pyscipopt
import pytest

import ftb_opt as ftb
from ftb_opt.api.own_models import constraints as own_models
from ftb_opt.support.deadline import Limit, Stopped
from tests.own_models import MathOpt, Pulp, every_way
from tests.samples import CLASSES, cities, questions, sample

pytestmark = pytest.mark.filterwarnings("ignore:the graph is disconnected")


@every_way
def test_a_side_constraint_forces_in_an_element_that_every_reduction_would_drop(library):
    own, costs = library(), {"a": 1, "b": 1, "c": 2, "dear": 100, "loop": 7}
    matroid = ftb.GraphicMatroid({name: (0, 0) if name == "loop" else (0, 1) for name in costs})
    x = own.binaries("x", costs)
    own.aim(sum(costs[e] * x[e] for e in x) + 5)
    own.add(x["a"] + x["b"] + x["c"] <= 1)
    own.add(x["loop"] >= x["dear"])
    result = own.solve(ftb.FaultTolerant(x, matroid, 1))
    assert (result.status, result.objective, result.bound) == ("optimal", pytest.approx(113), pytest.approx(113))
    assert result.selections[0][1:] == ("dear", "loop")
    assert own.row_count() == 2
    assert (x["dear"].value() if isinstance(own, Pulp) else result.values[x["dear"]]) == pytest.approx(1)


@every_way
@pytest.mark.parametrize("kind", ["graphic", "finite", "transversal", "oracle"])
def test_a_budget_with_a_profit_to_maximise(library, kind):
    for seed in range(3):
        matroid, truth = sample(kind, seed)
        profit = np.random.default_rng(seed).integers(-9, 5, len(matroid))
        for question in questions(truth, seed, [1]):
            own = library()
            x = own.binaries("x", truth.ground)
            own.aim(sum(int(p) * v for p, v in zip(profit, x.values(), strict=True)), maximise=True)
            own.add(sum(x.values()) <= 6)
            result = own.solve(ftb.FaultTolerant(x, matroid, 1, **question.failures))
            allowed = truth.points[question.feasible() & (truth.points.sum(axis=1) <= 6)]
            assert result.status == ("optimal" if len(allowed) else "infeasible")
            assert result.objective == (pytest.approx((allowed @ profit).max(), abs=1e-6) if len(allowed) else None)


@every_way
def test_two_layers_that_share_no_link(library):
    own, graph = library(), ftb.GraphicMatroid(nx.complete_graph(5))
    x, y = own.binaries("x", graph.ground), own.binaries("y", graph.ground)
    for link in graph.ground:
        own.add(x[link] + y[link] <= 1)
    layers = [ftb.FaultTolerant(x, graph, 1), ftb.FaultTolerant(list(y.values()), graph, 1)]
    assert [len(chosen) for chosen in own.solve(*layers).selections] == [5, 5]
    assert own.solve(layers[0], ftb.FaultTolerant(y, graph, 2)).status == "infeasible"
    assert len(own.solve(ftb.FaultTolerant(y, graph, 4)).witness) == 4
    stopped = own.solve(*layers, time_limit=0)
    assert (stopped.status, stopped.limit) == ("unknown", "time")


def test_variables_must_be_binary_and_complete():
    model = pulp.LpProblem("own")
    with pytest.raises(ftb.InputError, match="binary"):
        ftb.solve_model(model, ftb.FaultTolerant([model.add_variable("x", 0, 1)], ftb.UniformMatroid(1, 1), 0))
    with pytest.raises(ftb.InputError, match="1 has no variable"):
        ftb.FaultTolerant({0: model.add_variable("y", cat="Binary")}, ftb.UniformMatroid(1, 2), 0)


def solve_file(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return round(model.getObjVal()) if model.getStatus() == "optimal" else None


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize(("suffix", "rows"), [(".lp", "proof"), (".mps", "proof"), (".lp", "all"), (".mps", "all")])
def test_an_exported_model_has_the_same_optimum(kind, suffix, rows, tmp_path):
    matroid, truth = sample(kind, 1)
    for question in questions(truth, 1, (1, 2)):
        path = tmp_path / f"model{suffix}"
        ftb.export(matroid, question.k, path, weights=question.weights, rows=rows, **question.failures)
        assert solve_file(path) == question.optimum()
        assert ("relaxation" in path.read_text()) == (rows == "proof")


def test_a_dense_graph_exports_its_proof_but_not_every_row(tmp_path):
    graph, path = cities(20, 0), tmp_path / "model.lp"
    exported = ftb.export(graph, 2, path, weights="weight")
    assert solve_file(path) == exported.result.cost
    with pytest.raises(ftb.InputError, match="over 10,000 rows"):
        ftb.export(graph, 2, path, rows="all")


@every_way
@pytest.mark.parametrize(("unit", "base"), [(1e-10, 0), (1e-9, 0), (1, 10**15), (10**21, 0)])
def test_extreme_costs_give_the_true_optimum(library, unit, base):
    graph, own = ftb.GraphicMatroid(nx.complete_graph(6)), library()
    steps = np.random.default_rng(1).integers(1, 10, len(graph)).tolist()
    x = own.binaries("x", graph.ground)
    own.aim(sum(float(base + unit * step) * v for step, v in zip(steps, x.values(), strict=True)))
    result = own.solve(ftb.FaultTolerant(x, graph, 1))
    best = ftb.solve(graph, 1, weights=[bool(base) * 1000 + step for step in steps], method="brute")
    step_of = dict(zip(graph.ground, steps, strict=True))
    assert sum(bool(base) * 1000 + step_of[link] for link in result.selections[0]) == best.cost
    assert (result.status, result.bound) == ("optimal", result.objective)


@every_way
def test_costs_that_a_solver_cannot_tell_apart_are_not_called_optimal(library):
    own, costs = library(), [3 * 10**14 + 1, 3 * 10**14, 71 * 10**13 + 5, 11 * 10**13]
    x = own.binaries("x", range(4))
    own.aim(sum(cost * x[e] for e, cost in enumerate(costs)))
    result = own.solve(ftb.FaultTolerant(x, ftb.UniformMatroid(1, 4), 1))
    assert (result.status, result.limit, result.bound) == ("feasible", "precision", None)


@every_way
def test_a_start_is_kept_when_the_solve_stops_and_left_out_when_it_is_infeasible(library, monkeypatch):
    own, matroid = library(), ftb.UniformMatroid(1, 4)
    x = own.binaries("x", range(4))
    own.aim(sum((e + 1) * x[e] for e in x))
    assert own.solve(ftb.FaultTolerant(x, matroid, 1, start=[2, 3])).objective == 3
    with pytest.warns(ftb.ModelWarning, match="start"):
        assert own.solve(ftb.FaultTolerant(x, matroid, 1, start=[3])).objective == 3
    solve = own_models._solve

    def stop_after_the_start(*arguments):
        if not arguments[-1]:
            raise Stopped(Limit.TIME)
        return solve(*arguments)

    monkeypatch.setattr(own_models, "_solve", stop_after_the_start)
    result = own.solve(ftb.FaultTolerant(x, matroid, 1, start=[2, 3]))
    assert (result.status, result.selections, result.objective) == ("feasible", ((2, 3),), 7)


def test_a_quadratic_or_an_unbounded_mathopt_objective():
    own = MathOpt()
    x = own.binaries("x", range(3))
    constraint = ftb.FaultTolerant(x, ftb.UniformMatroid(1, 3), 1)
    own.aim(2 * x[0] + 2 * x[1] + 4 * x[2] + 6 * x[0] * x[1] + 1)
    assert own.solve(constraint).objective == 7
    own.aim(-own.model.add_variable(lb=0))
    with pytest.raises(ftb.InputError, match="unbounded"):
        own.solve(constraint)


def add_ordered_set(model, width, members):
    orders = {member: at for at, member in enumerate(members)}
    if hasattr(model, "add_sos_group"):
        model.add_sos_group(getattr(pulp._rustcore.SosKind, f"Sos{width}"), None, orders)
    else:
        getattr(model, f"sos{width}")[0] = orders


def test_pulp_models_keep_their_sos1_constraints():
    own = Pulp()
    x = own.binaries("x", range(3))
    own.aim(x[0] + x[1] + 10 * x[2])
    add_ordered_set(own.model, 1, [x[0], x[1]])
    for _ in range(2):  # The model still has its set afterwards.
        result = own.solve(ftb.FaultTolerant(x, ftb.UniformMatroid(1, 3), 1))
        assert (result.status, result.objective, set(result.values)) == ("optimal", 11, {"x0", "x1", "x2"})


@pytest.mark.parametrize("upper", [1, None])
def test_pulp_models_keep_their_sos2_constraints_or_refuse_them_by_name(upper):
    own = Pulp()
    x, shares = own.binaries("x", range(4)), [own.model.add_variable(f"s{at}", 0, upper) for at in range(3)]
    own.add(sum(shares) == 1)
    own.add(sum(x.values()) == 2 * shares[1] + 4 * shares[2])
    own.aim(10 * shares[1] + 12 * shares[2])  # A concave price of 0, 2 and 4 elements.
    add_ordered_set(own.model, 2, shares)
    constraint = ftb.FaultTolerant(x, ftb.UniformMatroid(1, 4), 2)
    if upper:
        assert own.solve(constraint).objective == pytest.approx(11)
    else:
        with pytest.raises(ftb.InputError, match="'s0' of SOS2 constraint 0 needs"):
            own.solve(constraint)


@pytest.mark.skipif(pulp.__version__ >= "4", reason="a model of PuLP 4 has no status")
@pytest.mark.parametrize(
    ("k", "limit", "status"), [(1, None, "Optimal"), (2, None, "Infeasible"), (1, 0, "Not Solved")]
)
def test_a_pulp_model_gets_its_status(k, limit, status):
    own = Pulp()
    own.model.status = pulp.LpStatusUndefined
    ftb.solve_model(
        own.model, ftb.FaultTolerant(own.binaries("x", range(2)), ftb.UniformMatroid(1, 2), k), time_limit=limit
    )
    assert pulp.LpStatus[own.model.status] == status


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("rows", ["proof", "all"])
@pytest.mark.parametrize("weights", [
    [3e25, 1e25, 4e25, 2e25], [3e-15, 1e-15, 4e-15, 2e-15], [3, 1, 1e300, 2],
    [3 * 10**400, 10**400, 10**500, 2 * 10**400],
])  # fmt: skip
def test_exported_costs_are_in_a_solvers_range(weights, rows, suffix, tmp_path):
    path, model = tmp_path / f"model{suffix}", pyscipopt.Model()
    assert "osts" in ftb.export(ftb.UniformMatroid(1, 4), 1, path, weights=weights, rows=rows).note
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert {variable.name for variable in model.getVars() if model.getVal(variable) > 0.5} == {"x1", "x3"}
