"""Each fast path is broken once. The answer stays right, and the result says what took over."""

import networkx as nx
import pulp
import pyscipopt
import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip.backends.native import cutting
from ftb_opt.methods.mip.lp.native_lp import NativeProgram
from ftb_opt.methods.mip.lp.program import SimplexFailed
from ftb_opt.methods.mip.lp.soplex_lp import SoplexProgram
from ftb_opt.reports.wording import describe_result
from ftb_opt.structures.codes import distributions
from ftb_opt.support.compiled.base import IS_COMPILED
from ftb_opt.support.fallbacks import recording_fallbacks

pytestmark = pytest.mark.skipif(not IS_COMPILED, reason="our simplex is not used")
PETERSEN = ftb.GraphicMatroid(nx.petersen_graph())


def fail(*_):
    raise SimplexFailed


@pytest.mark.falls_back
def test_scip_takes_over_from_our_tree(monkeypatch, no_root, tmp_path):
    monkeypatch.setattr(cutting.Cutting, "solve", fail)
    result = ftb.solve(PETERSEN, 1)
    assert (result.status, result.cost, result.backend, result.proved_by) == ("optimal", 11, "scip", "scip")
    assert result.fallbacks == ("the simplex failed in the native tree, so SCIP's tree took over",)
    assert f"fallback: {result.fallbacks[0]}" in describe_result(ftb.Instance(PETERSEN), result)
    ftb.write_result(result, tmp_path / "result.json")
    assert ftb.read_result(tmp_path / "result.json") == result


def test_nothing_takes_over_from_a_tree_that_was_named(monkeypatch, no_root):
    monkeypatch.setattr(cutting.Cutting, "solve", fail)
    with pytest.raises(ftb.SolverError, match="native tree"):
        ftb.solve(PETERSEN, 1, backend="native")
    assert ftb.solve(PETERSEN, 1, backend="scip").proved_by == "scip"


@pytest.mark.falls_back
def test_the_back_end_does_without_a_root_that_fails(monkeypatch):
    monkeypatch.setattr(NativeProgram, "solve", lambda lp: None)
    result = ftb.solve(PETERSEN, 1)
    assert (result.cost, result.proved_by) == (11, "native")
    assert "failed at the root" in result.fallbacks[0]


@pytest.mark.falls_back
def test_an_lp_that_fails_once_is_solved_anew(monkeypatch):
    solve, failures = NativeProgram.solve, [None]
    monkeypatch.setattr(NativeProgram, "solve", lambda lp: failures.pop() if failures else solve(lp))
    result = ftb.solve(PETERSEN, 1)
    assert result.cost == 11
    assert "solved anew" in result.fallbacks[0]


@pytest.mark.falls_back
def test_a_model_goes_to_its_own_library_if_its_first_lp_fails(monkeypatch):
    monkeypatch.setattr(SoplexProgram, "solve", lambda lp: None)
    model = pulp.LpProblem("own")
    x = [model.add_variable(f"x{at}", cat="Binary") for at in range(4)]
    model.setObjective(pulp.lpSum(x))
    answer = ftb.solve_model(model, ftb.FaultTolerant(x, ftb.UniformMatroid(2, 4), 1))
    assert (answer.objective, answer.proved_by) == (3, "pulp")
    assert "first LP" in answer.fallbacks[0]
    assert answer.results[0].fallbacks == answer.fallbacks


@pytest.mark.falls_back
def test_a_failed_lp_of_a_code_rules_out_nothing(monkeypatch):
    class Failing(pyscipopt.LP):
        solve = fail

    impossible = [[-1, -1]]
    assert distributions._shares(impossible) is None
    monkeypatch.setattr(pyscipopt, "LP", Failing)
    with recording_fallbacks() as fallbacks:
        assert distributions._shares(impossible) is not None
    assert "weaker bound" in fallbacks[0]
