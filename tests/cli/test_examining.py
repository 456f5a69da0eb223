"""audit, explain and verify at the command line, and what every command shows while it runs."""

import io
import json
import logging
import re
import shlex
import shutil
import sys
import time

import pandas as pd
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline import single_solve
from ftb_opt.cli import main
from ftb_opt.cli.arguments import build_parser
from tests.data import ROOT

GROWTH, SHIFT = ROOT / "models/growth.gml", ROOT / "models/shift.csv"
COMMANDS = build_parser()._subparsers._group_actions[0].choices


def test_an_audit_as_json_and_as_a_table(run, tmp_path):
    code, out, _ = run("audit", GROWTH, "--node-failures", "--json", "-o", tmp_path / "weak.csv")
    found = json.loads(out)
    assert (code, found["k"], found["upper_bound"], len(found["critical"])) == (0, 0, 0, 8)
    assert (found["weak_spots"][0]["failed_nodes"], found["weak_spots"][0]["extent"]) == (["Hamburg"], 3)
    assert pd.read_csv(tmp_path / "weak.csv").lost[0] == "Kiel; Rostock; Schwerin"


def test_exit_codes_and_what_is_not_decided(run):
    code, out, _ = run("audit", GROWTH, "--elements", "Kiel-Hamburg")
    assert (code, "does not do the job" in out, "cuts off 8 nodes" in out) == (1, True, True)
    assert run("explain", GROWTH, "--fail", "Kiel-Hamburg")[0] == 1
    for command in (["audit"], ["verify", "-k", "1"]):
        code, out, _ = run(*command, GROWTH, "--time-limit", "0")
        assert (code, "not decided" in out, "the time limit hit" in out) == (3, True, True)
    assert json.loads(run("verify", GROWTH, "-k", "1", "--time-limit", "0", "--json")[1])["survives"] is None


def test_candidates_in_the_set_get_a_note(run):
    assert "--installed-only" in run("audit", SHIFT)[2]
    code, _, err = run("audit", GROWTH, "--installed-only")
    assert (code, "finds nothing installed" in err) == (2, True)


def test_a_report_that_cannot_be_written_is_refused_before_the_solve(run, tmp_path):
    code, out, err = run("solve", GROWTH, "-k", "0", "--report", tmp_path / "plan.pdf")
    assert (code, out, "must end in .html" in err) == (2, "", True)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_has_help_and_every_example_runs(command, run, tmp_path, monkeypatch):
    parser = COMMANDS[command]
    assert [action.dest for action in parser._actions if not action.help] == []
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(rf"^  ftb-opt ({command} .*)", parser.format_help(), re.MULTILINE)
    assert {run(*shlex.split(example))[0] for example in examples} == {0}


def test_a_batch_takes_a_folder_and_leaves_its_own_log_out(run, tmp_path):
    shutil.copy(GROWTH, tmp_path)
    (tmp_path / "README.md").write_text("Some networks.")
    for _ in range(2):
        code, _, err = run("batch", tmp_path, "-k", "0", "-o", tmp_path / "log.csv")
        assert (code, "'README.md'" in err) == (0, True)
    assert pd.read_csv(tmp_path / "log.csv").file.tolist() == [str(tmp_path / "growth.gml")]
    (tmp_path / "empty").mkdir()
    assert "holds no file" in run("batch", tmp_path / "empty", "-k", "0", "-o", tmp_path / "log.csv")[2]


def test_two_names_of_one_search_are_one_proof(run):
    code, out, _ = run("compare", SHIFT, "-k", "1", "--methods", "mip", "mip:auto", "auto")
    assert (code, out.count("the same search as mip"), out.splitlines()[-1]) == (3, 2, "verdict: not decided")
    assert run("compare", SHIFT, "-k", "1", "--methods", "mip", "mip:ortools")[0] == 0


def test_the_library_logs_when_asked(caplog, run):
    with caplog.at_level(logging.DEBUG, "ftb_opt"):
        ftb.solve(ftb.read(SHIFT), 1)
    assert [record.levelname for record in caplog.records[:3]] == ["INFO", "INFO", "DEBUG"]
    assert caplog.messages[-1].startswith("k = 1, mip: optimal")
    assert "ftb-opt: log: listing the failures of size 1" in run("audit", GROWTH, "-v")[2]


@pytest.mark.parametrize("command", [["solve"], ["compare", "--methods", "mip", "fpt"], ["sweep"]], ids=lambda c: c[0])
def test_the_live_line_moves_while_nothing_improves(command, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    def lines():
        return set(re.findall(r"([\d.]+) s  k = \d, [\w:]+ best \d+, bound \d+", sys.stderr.getvalue()))

    def stalling(problem):
        patience = time.monotonic() + 20
        while len(lines()) < 2 and time.monotonic() < patience:
            time.sleep(0.02)
        return 0

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(single_solve, "basis_bound", stalling)
    assert main([command[0], str(SHIFT), "-k", "1", *command[1:]]) == 0
    assert len(lines()) >= 2
    assert sys.stderr.getvalue().endswith("\x1b[K")


def test_slips_with_a_stored_result_or_a_node_get_a_hint(run, tmp_path):
    run("solve", GROWTH, "-k", "1", "-o", tmp_path / "none.xlsx")
    assert "lists no elements" in run("audit", GROWTH, "--solution", tmp_path / "none.xlsx")[2]
    run("solve", GROWTH, "-k", "1", "--new-links", "all", "--unweighted", "-o", tmp_path / "plan.json")
    assert "needs the --new-links" in run("audit", GROWTH, "--solution", tmp_path / "plan.json")[2]
    assert "goes with --fail-node" in run("explain", GROWTH, "--fail", "Hamburg")[2]


def test_an_audit_says_where_it_asks_for_less_than_the_whole_job(run, file):
    assert "at best effort" in run("audit", GROWTH, "--best-effort")[1]
    assert "does the job, but a scenario breaks it" in run("audit", GROWTH, "--scenario", "Kiel-Hamburg")[1]
    parities = file("xor.csv", "id,d1,d2,d3\nb1,1,1,0\nb2,0,1,1\nb3,1,0,1\n")
    assert "even all blocks together leave 3 data blocks unrecoverable" in run("audit", parities, "--field", "2")[1]
