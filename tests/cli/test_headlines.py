"""A job that is not done gets no headline of success, in any command or file."""

import json

import networkx as nx
import openpyxl
import pulp
import pytest

import ftb_opt as ftb
from ftb_opt import plots
from tests.formats.test_faults import FAULTS

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
undone_jobs = pytest.mark.parametrize(
    ("path", "shortfall"),
    [(FAULTS / "no-welder.csv", "nobody can fill 'Welding'"), (FAULTS / "two-islands.csv", "nothing joins 'D'")],
    ids=["post", "network"],
)


@undone_jobs
@pytest.mark.parametrize(("command", "success"), [
    ("solve -k 1", "optimal"), ("audit", "survives"), ("verify -k 1", "yes"), ("explain", "does all"),
    ("sweep --budget 10", "buys"), ("compare -k 1", "compared"),
])  # fmt: skip
def test_the_shortfall_comes_before_the_success(path, shortfall, command, success, run):
    name, *flags = command.split()
    code, out, _ = run(name, path, *flags)
    (line,) = [line for line in out.splitlines() if success in line]
    assert (code, shortfall in line.partition(success)[0]) == (0, True)
    assert shortfall in run(name, path, *flags, "--json")[1]


@undone_jobs
def test_results_and_their_files_have_it(path, shortfall, run, tmp_path):
    instance = ftb.read(path)
    result = ftb.solve(instance, 1)
    assert (result.status, str(result).startswith("the job is not done")) == ("optimal", True)
    for answer in (result, ftb.audit(instance), ftb.verify(instance, result.elements, 1), ftb.explain(instance)):
        assert shortfall in answer.shortfall
    ftb.write_result(result, tmp_path / "result.json")
    assert ftb.read_result(tmp_path / "result.json").shortfall == result.shortfall
    assert shortfall in ftb.export(instance, 1, tmp_path / "model.lp").note
    for figure in (plots.design(instance, result), plots.bounds(result), plots.costs(ftb.sweep(instance))):
        assert "job is not done" in figure.axes[0].get_title()
    for answer in (result, ftb.audit(instance)):
        ftb.write_report(answer, tmp_path / "page.html", instance)
        lead = (tmp_path / "page.html").read_text().partition('<section class="answer bad"><p class="lead">')[2]
        assert shortfall.split("'")[0] in lead.partition("</p>")[0]


def test_a_workbook_a_graph_file_and_a_batch_have_it(run, tmp_path):
    islands = FAULTS / "two-islands.csv"
    for name in ("plan.xlsx", "plan.graphml"):
        run("solve", islands, "-k", 1, "-o", tmp_path / name)
    assert "nothing joins" in dict(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values)["shortfall"]
    assert "nothing joins" in nx.read_graphml(tmp_path / "plan.graphml").graph["shortfall"]
    summary = json.loads(run("batch", islands, "-k", 1, "-o", tmp_path / "log.csv", "--json")[1])
    assert "no set does the whole job" in summary["notes"][0]


SENSORS = ftb.LinearMatroid([[1, 0, 0], [0, 1, 1], [1, 1, 1]])


@pytest.mark.parametrize(("matroid", "options", "shortfall"), [
    (SENSORS, {}, "leave 2 states undetermined: #2, #3"),
    (ftb.Devices(SENSORS, {"one": [0, 1], "two": [2]}), {}, "leave 2 states undetermined"),
    (ftb.PartitionMatroid({"full": [1, 2], "short": [3]}, 2), {}, "too few elements to fill block short"),
    (ftb.Gammoid(nx.DiGraph([("s", "hub"), ("t", "hub"), ("hub", 1)]), ["s", "t"], [1]), {}, "short by 1 route"),
    (ftb.GraphicMatroid(nx.path_graph(3)), {"forbidden": [(1, 2)], "best_effort": True}, "cuts off 1 node: 2"),
])  # fmt: skip
def test_every_kind_of_job_names_what_is_left_undone(matroid, options, shortfall):
    assert shortfall in ftb.solve(matroid, 0, **options).shortfall
    assert shortfall in ftb.audit(matroid, **options).headline


def test_an_own_model_has_it():
    model = pulp.LpProblem("own")
    x = [model.add_variable(f"x{at}", cat="Binary") for at in range(3)]
    model.setObjective(pulp.lpSum(x))
    assert "2 states undetermined" in ftb.solve_model(model, ftb.FaultTolerant(x, SENSORS, 1)).shortfall


def test_a_job_that_is_done_has_none():
    assert ftb.solve(SENSORS, 1, targets=[[1, 0, 0]]).shortfall is None
    assert ftb.solve(ftb.read(FAULTS / "two-islands.csv"), 1, terminals=["A", "B"]).shortfall is None
    assert ftb.audit(ftb.LinearMatroid([[1, 0], [0, 1]])).shortfall is None


def test_best_effort_is_not_called_protection_against_everything(run, file):
    ring = file("ring.csv", "u,v\na,b\nb,c\nc,a\n")
    assert "any number of failures" not in run("sweep", ring, "--best-effort", "--budget", 9)[1]
    assert "fault-tolerant" not in run("verify", ring, "-k", 2, "--best-effort")[1]
