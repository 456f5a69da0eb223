"""The flags that state a question, in every command."""

import json

import pandas as pd
import pytest

import ftb_opt as ftb
from tests.data import ROOT
from tests.formats.examples import NETWORKS

MODELS = ROOT / "models"
GROWTH = [MODELS / "growth.gml", "--new-links", "all", "--metric", "great-circle"]
FLAGS = "--node-failures Hamburg,Bremen --forbid Kiel-Rostock --require Berlin-Rostock --group Kiel-Hamburg Kiel-Bremen"
KEYWORDS = {
    "node_failures": ["Hamburg", "Bremen"],
    "forbidden": [("Kiel", "Rostock")],
    "required": [("Berlin", "Rostock")],
    "groups": [[("Kiel", "Hamburg"), ("Kiel", "Bremen")]],
}


def test_every_command_asks_what_the_keywords_do(run, tmp_path):
    expected = ftb.solve(ftb.read(GROWTH[0], new_links="all", metric="great-circle"), 1, **KEYWORDS)
    question, plan = [*GROWTH, "-k", 1, *FLAGS.split(), "--json"], tmp_path / "plan.csv"

    def answer(*arguments):
        return json.loads(run(*arguments, *question)[1])

    assert answer("solve", "-o", plan)["added"] == list(map(list, expected.added))
    assert pd.read_csv(plan).installed.sum() == 12
    assert answer("verify", "--solution", plan)["survives"]
    assert answer("verify")["survives"]
    assert (
        answer("verify", "--elements", "Kiel-Bremen", "--json")["description"]
        == "the set lacks the required link Rostock–Berlin"
    )
    assert answer("compare")["verdict"] == "agree"
    assert answer("sweep")["rows"][1]["cost"] == expected.cost
    assert str(expected.cost) in answer("export", "-o", tmp_path / "model.lp")["note"]
    answer("batch", "-o", tmp_path / "log.csv")
    assert pd.read_csv(tmp_path / "log.csv").cost.tolist() == [pytest.approx(expected.cost)]


def test_a_batch_reruns_when_a_named_file_changes(run, file, tmp_path):
    for members, status in (
        (["A1", "B1"], "optimal"),
        ([f"{rack}{slot}" for rack in "ABCDEF" for slot in "123"], "infeasible"),
    ):
        groups = file("groups.json", json.dumps({"power": members}))
        run("batch", MODELS / "racks.csv", "-k", 1, "--field", 256, "--groups", groups, "-o", tmp_path / "log.csv")
        assert pd.read_csv(tmp_path / "log.csv").status.tolist() == [status]
    assert (
        pd.read_csv(tmp_path / "log.csv").message[0].startswith("losing group power leaves 4 data blocks unrecoverable")
    )


def test_a_files_terminals_count_only_when_asked_for(run, file):
    path = file("a.stp", NETWORKS["square.stp"].replace("Terminals 1\nT 1", "Terminals 2\nT 1\nT 3"))
    _, out, err = run("solve", path, "-k", 0)
    assert "cost 6" in out
    assert "marks 2 terminals" in err
    _, out, err = run("solve", path, "-k", 0, "--terminals")
    assert ("cost 3" in out, err) == (True, "")
    assert "cost 2" in run("solve", path, "-k", 0, "--terminals", 2, 3)[1]


def test_targets_are_coordinates_or_buses(run, file):
    path = file("a.csv", "id,cost,Flow,level\np,1,2,0\nq,5,0,3\n")
    assert "chosen: p\n" in run("solve", path, "-k", 0, "--targets", "flow")[1]
    assert "chosen: 9\n" in run("solve", MODELS / "pmu.m", "--kind", "pmu", "-k", 0, "--targets", 8, 10)[1]


def test_flags_reach_the_copies_of_what_they_name(run):
    code, out, _ = run(
        "solve", *GROWTH, "-k", 1, "--copies", 2, "--forbid", "Kiel-Rostock", "--installed", "Kiel-Bremen"
    )
    assert (code, "13 installed, 2 forbidden" in out) == (0, True)


@pytest.mark.parametrize(
    ("budget", "code", "text"), [(300, 0, "against 2 failures, at a cost of 240"), (1, 1, "buys no set")]
)
def test_a_budget(budget, code, text, run):
    outcome = run("sweep", MODELS / "sensors.csv", "--budget", budget)
    assert (outcome[0], text in outcome[1]) == (code, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--terminals", "marks no terminals"),
        ("--terminals Kile", "unknown node 'Kile' in --terminals"),
        ("--forbid Kiel-Hamburg", "both installed and forbidden"),
        ("--copies 0", "--copies must be 1 or more"),
        ("--groups nowhere.json", "nowhere.json: cannot be read"),
        ("--ignore colour", "no attribute for --ignore called 'colour'"),
    ],
)
def test_bad_flags(flags, message, run):
    code, _, err = run("solve", *GROWTH, "-k", 1, *flags.split())
    assert (code, message in err) == (2, True), err


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("duct,A1\nDuct,B1\n", "'duct' and 'Duct' look alike"),
        ("", "lists no groups"),
        ("duct,A1\n,B1\n", "line 4: the group has no name"),
    ],
)
def test_a_doubtful_file_of_groups_is_reported(rows, message, run, file):
    groups = file("groups.csv", f"Shared risks\ngroup,element\n{rows}")
    assert message in run("solve", MODELS / "racks.csv", "-k", 1, "--field", 256, "--groups", groups)[2]


def test_a_budget_at_best_effort_says_what_it_does_not_buy(run, file):
    out = run("sweep", file("path.csv", "from,to,cost\nA,B,1\nB,C,1\n"), "--best-effort", "--budget", 2)[1]
    assert "but only at best effort" in out
    assert "cannot be protected: A–B; B–C" in out
