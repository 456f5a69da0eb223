import csv
import io
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

import ftb_opt as ftb
from ftb_opt.api import comparing, solving
from ftb_opt.reports.page import subject
from ftb_opt.support.deadline import Limit
from tests.data import ROOT

BACKBONE, TOWNS = ROOT / "models" / "backbone.csv", ROOT / "models" / "towns.tsp"
BRIDGED = "from,to,cost\nA,B,5\n" + "".join(f"{u},{v},1\n" for u, v in ("BC", "CD", "DB", "AE", "EF", "FG", "GA", "AF"))


def test_solve_says_how_the_file_was_understood(run):
    code, out, err = run("solve", BACKBONE, "-k", 1)
    assert (code, err) == (0, "")
    assert "graph, 10 nodes, 19 links, rank 9, weight 'cost', 1 safe, 2 scenarios" in out
    assert "optimal at k = 1" in out


def test_unused_columns_are_reported_once_with_or_without_a_summary(run, file):
    path = file("net.csv", "from,to,cost,owner\na,b,1,us\n")
    for flags in ([], ["--json"]):
        assert "".join(run("solve", path, "-k", 0, *flags)[1:]).count("not used: 'owner'") == 1
    assert run("solve", BACKBONE, "-k", 1, "--json")[2] == ""


def test_a_graphml_result_reads_back_with_its_safe_links(run, tmp_path):
    assert run("solve", BACKBONE, "-k", 1, "-o", plan := tmp_path / "plan.graphml")[0] == 0
    assert run("verify", BACKBONE, "-k", 1, "--solution", plan)[0] == 0
    assert run("verify", BACKBONE, "-k", 2, "--solution", plan)[0] == 1
    assert "1 safe" in run("verify", plan, "-k", 1)[1]


def test_infeasible_comes_with_its_witness_and_points_to_best_effort(run, file):
    path = file("net.csv", BRIDGED)
    code, out, _ = run("solve", path, "-k", 1)
    assert code == 1
    assert "losing link A–B cuts off 3 nodes: B, C, D" in out
    assert "--best-effort" in out
    assert json.loads(run("solve", path, "-k", 1, "--json")[1])["witness"] == [["A", "B"]]
    code, out, _ = run("solve", path, "-k", 1, "--best-effort")
    assert code == 0
    assert "cost 12" in out
    assert "cannot be protected: A–B" in out


def test_safe_elements_and_scenarios_from_flags_and_files(run, file):
    def cost(*flags):
        return json.loads(run("solve", file("net.csv", BRIDGED), "-k", 1, "--json", *flags)[1])["cost"]

    assert cost("--safe", "B-A") == cost("--safe", '["A", "B"]') == cost("--safe-file", file("safe.txt", "A–B\n")) == 12
    assert cost("--safe", "A,B", "--scenario", "A-E", "A-G") == 13
    assert cost("--safe", "A-B", "--scenarios", file("s.csv", "Scenario;Element\nduct;A-E\nduct;G-A\n")) == 13
    assert cost("--safe", "A-B", "--scenarios", file("s.json", '{"duct": [["A", "E"], "A-G"]}')) == 13


@pytest.mark.parametrize("suffix", [".json", ".csv"])
def test_a_written_result_verifies_and_warm_starts(run, tmp_path, suffix):
    out = tmp_path / f"result{suffix}"
    assert run("solve", TOWNS, "-k", 1, "-o", out)[0] == 0
    assert run("verify", TOWNS, "-k", 1, "--solution", out)[0] == 0
    code, text, _ = run("verify", TOWNS, "-k", 2, "--solution", out, "--json")
    assert (code, len(json.loads(text)["witness"])) == (1, 2)
    assert run("solve", TOWNS, "-k", 1, "--start", out)[::2] == (0, "")


@pytest.mark.parametrize(("arguments", "message"), [
    (["solve", "missing.csv", "-k", 1], "No such file"),
    (["solve", BACKBONE, "-k", -1], "k must be"),
    (["solve", BACKBONE, "-k", "two"], "invalid int"),
    (["solve", BACKBONE], "pass -k"),
    (["solve", BACKBONE, "-k", 1, "--safe", "Mill-Moon"], "unknown element 'Mill-Moon'"),
    (["solve", BACKBONE, "-k", 1, "--weight", "km"], "no weight called 'km'"),
    (["solve", BACKBONE, "-k", 1, "--field", 2], "--field"),
    (["solve", BACKBONE, "-k", 1, "--method", "polynomial"], "'mip'"),
    (["solve", BACKBONE, "-k", 1, "--time-limit", -1], "time limit"),
    (["solve", BACKBONE, "-k", 1, "-o", BACKBONE], "overwritten"),
    (["solve", BACKBONE, "-k", 1, "-o", "no/such/folder.json"], "cannot be written"),
    (["solve", BACKBONE, "-k", 1, "--plot", "picture.bmp"], ".png"),
    (["compare", BACKBONE, "-k", 1, "--methods", "mip:cplex"], "unknown backend"),
    ([], "COMMAND"),
])  # fmt: skip
def test_bad_input_is_one_line_and_exit_2(run, arguments, message):
    code, _, err = run(*arguments)
    assert (code, err.count("\n")) == (2, 1)
    assert message in err


def test_labels_cannot_steer_the_terminal(run, file):
    assert "\x1b" not in "".join(run("solve", file("\x1b.csv", "u,v\n\x1b[2J,b\n"), "-k", 1)[1:])


def test_a_limit_exits_3(run):
    code, out, _ = run("solve", TOWNS, "-k", 2, "--time-limit", 0, "--json")
    assert (code, json.loads(out)["status"], json.loads(out)["limit"]) == (3, "unknown", "time")


def test_compare_as_csv_and_a_disagreement_exits_1(run, monkeypatch):
    code, out, _ = run("compare", BACKBONE, "-k", 1, "--methods", "mip,fpt", "--csv")
    assert (code, [row["verdict"] for row in csv.DictReader(io.StringIO(out))]) == (0, ["agree"] * 2)
    assert run("compare", BACKBONE, "-k", 1, "--time-limit", 0)[0] == 3
    run_method = comparing.run_method

    def too_cheap(*arguments):
        result, search = run_method(*arguments)
        return comparing.Run(replace(result, cost=1), search)

    monkeypatch.setattr(comparing, "run_method", too_cheap)
    code, out, _ = run("compare", BACKBONE, "-k", 1, "--methods", "mip", "fpt", "--json")
    assert (code, json.loads(out)["verdict"]) == (1, "disagree")


def test_sweep_export_and_pictures(run, tmp_path, file):
    code, out, _ = run("sweep", BACKBONE, "--plot", tmp_path / "sweep.png", "-o", tmp_path / "sweep.csv")
    assert code == 0
    assert "infeasible from k = 3" in out
    assert len((tmp_path / "sweep.csv").read_text().splitlines()) == 5
    assert "relaxation" in run("export", BACKBONE, "-k", 1, "-o", tmp_path / "model.lp")[1]
    assert (
        run("solve", TOWNS, "-k", 1, "--plot", tmp_path / "net.png", "--plot-bounds", tmp_path / "bounds.png")[0] == 0
    )
    assert [path.read_bytes()[:4] for path in tmp_path.glob("*.png")] == [b"\x89PNG"] * 3
    assert run("solve", file("net.csv", "u,v\n$\\x$,<b>\n"), "-k", 1, "--plot", tmp_path / "net.svg")[0] == 1
    assert "witness" in (tmp_path / "net.svg").read_text()


def test_help_and_small_solves_load_no_solver():
    program = f"""
import contextlib, sys
from ftb_opt.cli import main
with contextlib.suppress(SystemExit):
    main(["--help"])
assert not {{"pyscipopt", "ortools", "pulp", "scipy", "networkx", "flint", "matplotlib"}} & set(sys.modules)
main(["solve", {str(BACKBONE)!r}, "-k", "1"])
assert not {{"ortools", "pulp", "scipy", "networkx", "flint", "matplotlib"}} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal and POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(
    "options", [["--method", "fpt"], ["--method", "mip"], ["--backend", "ortools"], ["--backend", "pulp"]]
)
def test_a_signal_prints_the_best_answer_and_exits_3(number, options, file):
    # A shortest binary code of dimension 8 is far beyond every method.
    rows = "".join(f"v{v}," + ",".join(f"{v:08b}") + "\n" for v in range(1, 256))
    path = file("code.csv", "id,a,b,c,d,e,f,g,h\n" + rows)
    terminal, child_end = os.openpty()
    command = [sys.executable, "-m", "ftb_opt", "solve", str(path), "-k", "8", "--field", "2", "--json", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=child_end) as child:
        os.close(child_end)
        assert b"gap" in os.read(terminal, 1000)  # The live line shows that the solve is under way.
        with pytest.raises(subprocess.TimeoutExpired):
            child.wait(1.5)
        child.send_signal(number)
        answer = json.loads(child.communicate(timeout=60)[0])
    os.close(terminal)
    assert (child.returncode, answer["status"], answer["limit"]) == (3, "feasible", "interrupt")
    assert answer["lower_bound"] < answer["cost"] == len(answer["elements"])


def test_after_ctrl_c_the_report_does_not_wait_for_its_audit(run, file, tmp_path, monkeypatch):
    limits, solve, audit = [], solving.solve, subject.audit
    stopped = {"status": ftb.Status.FEASIBLE, "limit": Limit.INTERRUPT}
    monkeypatch.setattr(solving, "solve", lambda *given, **named: replace(solve(*given, **named), **stopped))
    monkeypatch.setattr(subject, "audit", lambda *given, **named: limits.append(given[2]) or audit(*given, **named))
    code, _, _ = run("solve", file("a.csv", "u,v\na,b\na,b\n"), "-k", 1, "--report", tmp_path / "r.html")
    assert (code, limits, (tmp_path / "r.html").exists()) == (3, [0.5], True)
