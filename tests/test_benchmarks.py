"""The baselines are right, and the benchmark notices when someone is not. Nothing here is about time."""

import pulp
import pytest

from benchmarks import contestants, speed_report
from benchmarks.outcome import Outcome
from benchmarks.suites import Suite


@pytest.mark.parametrize(
    ("name", "source", "k"),
    [
        ("lazy SCIP", "cities 14 1", 2),
        ("CBC loop", "cities 14 1", 2),
        ("Gurobi", "cities 14 1", 2),
        ("cocircuit SCIP", "meters 7 1", 2),
        ("CP-SAT", "code 3 3", 2),
    ],
)
def test_a_baseline_proves_our_optimum(name, source, k):
    pytest.importorskip({"Gurobi": "gurobipy", "CP-SAT": "ortools"}.get(name, "rustworkx"))
    if name == "CBC loop" and not {"PULP_CBC_CMD", "COIN_CMD"} & set(pulp.listSolvers(True)):
        pytest.skip("PuLP sees no CBC")
    theirs, ours = (contestants.run(who, source, k, 600) for who in (name, contestants.OURS))
    assert (theirs.proven, theirs.cost) == (True, ours.cost)


def test_the_report_marks_time_outs_and_conflicts(tmp_path):
    runs = {"ftb_opt": Outcome(True, 10, 10, 2, 3), "lazy SCIP": Outcome(False, 9, 6, 60, 61)}
    speed_report.write([(Suite("One", [("a.tsp", 1)], ("lazy SCIP",)), [runs])], tmp_path, "command")
    text = (tmp_path / "speed.md").read_text()
    assert all(part in text for part in ("CONFLICT on a.tsp", "**limit**, gap 33.33%", "**30.0**"))
