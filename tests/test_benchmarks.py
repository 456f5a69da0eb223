"""The baselines are right, and the benchmark notices when someone is not. Nothing here is about time."""

import shutil
import subprocess
import sys
from pathlib import Path

import pulp
import pytest

from benchmarks import audit_cases, audit_contestants, audits, contestants, question_report, questions, speed_report
from benchmarks.outcome import Outcome
from benchmarks.suites import Suite
from tests.data import DATA, needs_data

NETWORK_SHAPES = ("dead_end", "fifth_safe", "scenarios", "groups", "node_failures", "installed", "terminals")


@pytest.mark.parametrize(
    ("name", "source", "k"),
    [
        ("lazy SCIP", "cities 14 1", 2),
        ("CBC loop", "cities 14 1", 2),
        ("Gurobi", "cities 14 1", 2),
        ("cocircuit SCIP", "meters 7 1", 2),
        ("CP-SAT", "code 3 3", 2),
        *[("lazy SCIP", f"cities 10 1 + {shape} 1", k) for shape in NETWORK_SHAPES for k in (1, 2)],
        ("lazy SCIP", "streets 30 1 + best_effort 1", 1),
        ("lazy SCIP", "mesh 25 1 + terminals 1", 0),
        ("lazy SCIP", "signs 8 1 + fifth_safe 1", 2),
        ("Gurobi", "cities 10 1 + fifth_safe 1", 2),
    ],
)
def test_a_baseline_proves_our_optimum(name, source, k):
    pytest.importorskip({"Gurobi": "gurobipy", "CP-SAT": "ortools"}.get(name, "rustworkx"))
    if name == "CBC loop" and not {"PULP_CBC_CMD", "COIN_CMD"} & set(pulp.listSolvers(True)):
        pytest.skip("PuLP sees no CBC")
    theirs, ours = (contestants.run(who, source, k, 600) for who in (name, contestants.OURS))
    assert (theirs.proven, theirs.cost) == (True, ours.cost)


def test_a_plain_baseline_loads_no_library_of_an_option():
    program = (
        "import sys; from benchmarks.contestants import run; "
        "print(run('lazy SCIP', 'cities 8 1', 1, 600).proven, *{'networkx', 'scipy'} & set(sys.modules))"
    )
    root = Path(contestants.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True).split() == ["True"]


def test_the_report_marks_time_outs_and_conflicts(tmp_path):
    runs = {"ftb_opt": Outcome(True, 10, 10, 2, 3), "lazy SCIP": Outcome(False, 9, 6, 60, 61)}
    speed_report.write([(Suite("One", [("a.tsp", 1)], ("lazy SCIP",)), [runs])], tmp_path, "command")
    text = (tmp_path / "speed.md").read_text()
    assert all(part in text for part in ("CONFLICT on a.tsp", "**limit**, gap 33.33%", "**30.0**"))


@needs_data
@pytest.mark.parametrize("k", [0, 1])
def test_the_loop_for_grids_proves_our_optimum(k):
    source = f"{DATA}/matpower/case57.m + pmu zero"
    theirs, ours = (contestants.run(who, source, k, 600) for who in ("HiGHS loop", contestants.OURS))
    assert (theirs.proven, theirs.cost) == (True, ours.cost)


@pytest.mark.parametrize("shape", ["degree_limits", "budget"])
def test_both_libraries_state_the_same_model(shape):
    one, other = (contestants.run(who, f"cities 12 1 + {shape} 1", 1, 600) for who in contestants.LIBRARIES)
    assert (one.proven, one.cost) == (True, other.cost)


def test_a_question_is_reported_over_its_seeds_and_held_against_its_optimum(tmp_path):
    suite = Suite("One", [("a + b 1", 1), ("a + b 2", 1)], ("lazy SCIP",), plain=True)
    cases = [
        {"ftb_opt": Outcome(True, 10, 10, ours), "plain": Outcome(True, 5, 5, 1), "lazy SCIP": Outcome(seconds=60)}
        for ours in (1, 4)
    ]
    assert [len(questions.contradictions([(suite, cases)], {"One": known})) for known in (9, 10, 11)] == [2, 0, 2]
    question_report.write({"Table": [(suite, cases)]}, [], tmp_path, "command")
    assert (
        "| One | 2 | 2 s (4) | 1 s (1) | 2 | **limit**, no gap known | 30.0 |"
        in (tmp_path / "questions.md").read_text()
    )
    assert len((tmp_path / "questions.csv").read_text().splitlines()) == 7


@pytest.mark.parametrize("code", [lambda: audit_cases.cyclic(15, [1, 3]), lambda: audit_cases.reed_solomon(3, 2)])
def test_the_contestants_of_audits_agree_and_a_difference_is_reported(code):
    case = audit_cases.Case(code())
    names = ["ftb_opt", "enumeration", *["GUAVA"] * bool(shutil.which("gap"))]
    runs = {name: audit_contestants.CONTESTANTS[name](case, 600) for name in names}
    assert ([found.proven for found in runs.values()], audits.conflicts("code", runs)) == ([True] * len(names), [])
    assert len(audits.conflicts("code", runs | {"wrong": audit_cases.Finding(proven=True, k=0, count=1)})) == 2
