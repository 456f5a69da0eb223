"""The baselines are right, and the benchmark notices when someone is not. Nothing here is about time."""

import operator
import os
import shutil
import signal
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pulp
import pytest

from benchmarks import (
    audit_cases,
    audit_contestants,
    audits,
    back_ends,
    certificates,
    contestants,
    job_cases,
    measure,
    pipeline_cases,
    question_report,
    questions,
    race,
    report,
    sampling,
    speed_report,
    suites,
)
from benchmarks.outcome import Outcome
from benchmarks.run_log import RunLog
from benchmarks.suites import Suite
from benchmarks.supply_cases import Mains, harden_highs, harden_ours
from tests.data import DATA, ROOT, needs_data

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
        ("lazy SCIP", "cities 14 1 + three_classes 1", 0),
        ("lazy SCIP", "signs 8 1 + fifth_safe 1", 2),
        ("Gurobi", "cities 10 1 + fifth_safe 1", 2),
    ],
)
def test_a_baseline_proves_our_optimum(name, source, k):
    if name == "Gurobi":
        pytest.importorskip("gurobipy")
    if name == "CBC loop" and not {"PULP_CBC_CMD", "COIN_CMD"} & set(pulp.listSolvers(True)):
        pytest.skip("PuLP sees no CBC")
    theirs, ours = (contestants.run(who, source, k, 600) for who in (name, contestants.OURS))
    assert (theirs.proven, theirs.cost) == (True, ours.cost)


LOADING = """
import sys
from benchmarks import contestants, libraries
task = contestants.load_shaped({source!r}, 2)
{instead}
solve = contestants.prepared({name!r}, task)
before = set(sys.modules)
assert solve(task, 600).proven
print(*set(sys.modules) - before, "|", *sys.modules)
"""


def loaded(name, source, instead=""):
    """The modules that a contestant loads on its clock, and all that it has by the end."""
    program = LOADING.format(name=name, source=source, instead=instead)
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    return [set(part.split()) for part in printed.split("|")]


@pytest.mark.parametrize(
    ("name", "source", "needless"),
    [
        ("lazy SCIP", "cities 8 1", {"networkx", "scipy", "ftb_opt.structures", "ftb_opt.api", "numpy.ma"}),
        ("cocircuit SCIP", "meters 7 1", {"ftb_opt.methods"}),
        ("ftb_opt", "meters 7 1", {"ftb_opt.structures.networks"}),
    ],
)
def test_a_contestant_loads_what_it_needs_before_its_clock(name, source, needless):
    late, everything = loaded(name, source)
    assert (late, everything & needless) == (set(), set())


def test_for_a_network_we_load_just_what_its_solve_does():
    late, everything = loaded("ftb_opt", "cities 60 1")
    unprepared = loaded("ftb_opt", "cities 60 1", "libraries.load_for_solve = lambda matroid: None")[1]
    assert (late, everything) == (set(), unprepared), "update _FOR_NETWORKS in benchmarks/libraries.py"


def test_the_report_sums_up_each_suite_and_lists_our_misses(tmp_path):
    open_run = Outcome(False, 10, 9, 60, 61, 80, nodes=1200, profile="simplex 70%")
    cases = [
        {"ftb_opt": Outcome(True, 10, 10, 1, 4), "lazy SCIP": Outcome(False, 9, 6, 60, 61)},
        {"ftb_opt": open_run, "lazy SCIP": Outcome(True, 10, 10, 4, 16)},
    ]
    speed_report.write([(Suite("One", [("a.tsp", 1), ("b.tsp", 2)], ("lazy SCIP",)), cases)], tmp_path, "command")
    lines = (tmp_path / "speed.md").read_text().splitlines()
    assert "| One | 60 s | 1 of 2 | lazy SCIP 1 | **2.0** (0.07) | **2.0** (0.27) | 10.00% | 80 MB |" in lines
    assert "| b | 2 | 10.00% | 1,200 | 80 MB | simplex 70% |" in lines
    assert "| b | 2 | **limit** | lazy SCIP, 4 s | simplex 70% |" in lines
    assert any(line.startswith("CONFLICT on a.tsp") for line in lines)


def test_the_page_of_back_ends_sets_apart_the_cases_that_need_a_tree():
    suite = Suite("Back ends", [("a.tsp", 1), ("b.tsp", 2)], ("scip",), 60, ("native",))
    cases = [
        {"native": Outcome(True, 7, 7, 1, nodes=0), "scip": Outcome(True, 7, 7, 1, nodes=0)},
        {"native": Outcome(True, 10, 10, 15, nodes=1200), "scip": Outcome(False, 10, 9, 60, nodes=30)},
    ]
    lines = back_ends.page(suite, cases).splitlines()
    assert "| All | 2 of 2 | 1 of 2 | **2.0** (1.00, 4.0) |" in lines
    assert "| Those that need a tree | 1 of 1 | 0 of 1 | **4.0** (4.00, 4.0) |" in lines
    assert "| b | 2 | 15 s | **limit**, gap 10.00% | 4.0 | 1,200 | 30 |" in lines


def test_a_resumed_race_makes_only_the_runs_that_are_missing(tmp_path, monkeypatch):
    made, path = [], tmp_path / "speed.csv"

    def isolated(function, arguments, limit):
        made.append(arguments[1])
        return Outcome(error="no licence") if made == ["a", "b"] else Outcome(True, 7, 7.0, 1 / 3, profile="a, b")

    monkeypatch.setattr(race, "isolated", isolated)
    listed = [Suite("One", [("a", 1), ("b", 1), ("c", 1)]), Suite("Two", [("a", 1)])]
    first = race.race(listed, 1, RunLog(path))
    path.write_text(path.read_text()[:-9])
    second = race.race(listed, 1, RunLog(path, resume=True))
    assert made == ["a", "b", "c", "b", "c"]
    assert second[0][1] == first[1][1] * 3
    assert len(path.read_text().splitlines()) == 4
    race.race([replace(listed[1], limit=5)], 1, RunLog(path, resume=True))
    assert made[5:] == ["a"]


def test_two_workers_get_the_tsplib_cases_that_took_one_long():
    runs = {"a.tsp": (True, 11), "b.tsp": (True, 9), "c.tsp": (False, 60), "staff 9 9": (True, 50)}
    known = [((source, 1), 60, Outcome(proven, seconds=seconds)) for source, (proven, seconds) in runs.items()]
    assert [suite.cases for suite in suites.two_workers(known, False)] == [[("a.tsp", 1)]]
    assert [suite.cases for suite in suites.two_workers(known, True)] == [[("a.tsp", 1)], [("c.tsp", 1)]]


@needs_data
def test_the_tuning_part_and_the_rest_keep_apart():
    tuning, rest = ({Path(s).stem for s, _ in each.cases} for each in suites.published(DATA) if "1,002" in each.title)
    assert tuning == set(suites.TUNING_PART.split())
    assert {"gr202", "dsj1000"} <= rest
    assert not rest & {*tuning, "linhp318", "d198", "si1032"}


def test_both_readers_find_the_same_costs():
    ours, theirs = (contestants.run(who, "decimals 50 200", 0, 600) for who in ("ftb.read", "pandas.read_csv"))
    assert ours.cost == theirs.cost > 0


def test_a_look_at_the_stack_goes_to_the_innermost_part():
    look = "def look(): signal.raise_signal(signal.SIGPROF)"
    shared = {"__name__": "ftb_opt.support.arrays", "signal": signal}
    exec(look, shared)
    with sampling.sampled() as seconds:
        exec("look()", {"__name__": "ftb_opt.methods.mip.lp.program", "look": shared["look"]})
    assert "simplex" in seconds
    assert sampling.in_words(Counter(rows=1, simplex=3, other=0.01)) == "simplex 75%, rows 25%"


def test_a_run_that_fails_in_its_process_is_reported(monkeypatch):
    monkeypatch.setattr(measure, "write_bytecode", lambda: None)
    monkeypatch.setattr(os, "environ", os.environ.copy())
    assert "KeyError: 'nobody'" in measure.isolated(operator.getitem, ({}, "nobody"), 600).error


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


@pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
def test_the_certificate_benchmark_names_what_is_left_and_what_is_wrong(tmp_path):
    (ring := tmp_path / "ring.csv").write_text("source,target\na,b\nb,c\nc,a\n")
    row = {"file": "ring.csv", "weight": "", "best_effort": "no", "optimum": "4"}
    good, wrong = certificates.Case("cities 8 1", 1), certificates.Case(str(ring), 1, row)
    runs = [(good, certificates.certify(good, 60, None)), (good, certificates.certify(good, 0, None))]
    text = certificates.page({"Some": runs}, "")
    assert "| Some | 2 | 1 | 1 |" in text
    assert "| cities 8 1, k = 1 | the solve reached the limit |" in text
    assert certificates.faults({"Some": [*runs, (wrong, certificates.certify(wrong, 60, "true"))]}) == [
        "ring, k = 1: the certificate has 3, and the reference 4",
        "ring, k = 1: viprchk refuses it",
    ]


def test_the_coverage_model_and_harden_find_the_same_loss():
    ring, tail = [(0, 1), (1, 2), (2, 0)], [(2, 3), (3, 4), (4, 5), (3, 6)]
    mains = Mains(ring + tail, {(1, 4): 5, (5, 6): 2, (0, 5): 9, (1, 3): 3}, [0, 1], [1, 2, 3, 4, 5, 6, 7])
    losses = [harden_highs(mains, budget, 30).cost for budget in (0, 3, 8, 11)]
    assert losses == [harden_ours(mains, [budget], 30, {}).cost for budget in (0, 3, 8, 11)]
    assert losses[0] > losses[1] > losses[2] == 0


def test_the_pipeline_cases_run(tmp_path):
    pairs = pipeline_cases.resolves(ROOT / "models/towns.tsp", 1, 0, 60).pairs
    assert [cold.proven and cold.cost == warm.cost for cold, warm in pairs.values()] == [True] * 3
    for name, prepared in pipeline_cases.READINGS.items():
        assert len(prepared(pipeline_cases._mesh(4), tmp_path)().matroid) >= 24, name


@pytest.mark.parametrize(("channels", "is_summed"), [(None, False), (None, True), (2, False)])
def test_the_covering_models_of_line_outages_prove_our_optimum(channels, is_summed):
    grid = ROOT / "models/pmu.m", {"line_outages": True, "channels": channels}
    theirs = job_cases.grid_highs(*grid, is_summed, 60)
    assert (theirs.proven, theirs.cost) == (True, job_cases.grid_ours(*grid, 60).cost)


def test_the_hall_loop_for_rotas_proves_our_optimum():
    table = {"family": "departments", "seed": 1, "workers": 60, "posts": 10, "shifts": 4}
    theirs = job_cases.rota_highs(table, 2, 60)
    assert (theirs.proven, theirs.cost) == (True, job_cases.rota_ours(table, {"all_shifts": True}, 2, 60).cost)


@pytest.mark.skipif(not shutil.which("chromedriver"), reason="chromedriver is not on the PATH")
def test_the_clicks_of_the_report_benchmark_have_an_effect(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_PAUSE", 0.05)
    monkeypatch.setattr(sys, "argv", ["report", "--quick", "--links", "600", "--only", "tree", "--out", str(tmp_path)])
    assert report.main() == 0
    row = (tmp_path / "report.md").read_text(encoding="utf-8").splitlines()[-1]
    assert (row.count(" s, at most "), "| 600 |" in row) == (2, True), row
