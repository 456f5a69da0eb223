"""--certificate and `check`."""

import csv
import itertools
import json

import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline import certifying
from tests.data import ROOT

BACKBONE, PROOF = ROOT / "models" / "backbone.csv", ROOT / "models" / "backbone.proof"


def test_the_exit_codes(run, tmp_path, file):
    path = tmp_path / "plan.proof"
    assert run("solve", BACKBONE, "-k", 2, "--best-effort", "--certificate", path)[0] == 0
    code, out, _ = run("check", path, BACKBONE, "--best-effort")
    assert (code, out.startswith("proved optimal: "), "k = 2" in out) == (0, True, True)
    assert run("check", path, BACKBONE)[0] == run("check", path, BACKBONE, "--best-effort", "-k", 1)[0] == 1
    cut_off = file("cut.proof", "".join(path.read_text().splitlines(keepends=True)[:-1]))
    code, out, _ = run("check", cut_off)
    assert (code, out.endswith("the file ends before the proof does\n")) == (1, True)


def test_an_infeasible_answer_has_one(run, tmp_path):
    assert run("solve", BACKBONE, "-k", 5, "--certificate", tmp_path / "no.proof")[0] == 1
    code, out, _ = run("check", tmp_path / "no.proof", "--json")
    assert (code, json.loads(out)["holds"], json.loads(out)["lower_bound"]) == (0, True, None)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check"], "name the certificate"),
        (["check", PROOF, "--script"], "takes no file"),
        (["check", PROOF, "-k", 1], "name its file too"),
        (["check", PROOF, "--unweighted"], "name its file too"),
        (["check", PROOF, "--best-effort"], "name its file too"),
        (["check", BACKBONE], "no certificate"),
        (["check", "missing.proof"], "No such file"),
        (["solve", PROOF, "-k", 1], "is a certificate"),
        (["solve", BACKBONE, "-k", 1, "--certificate", BACKBONE], "is an input"),
        (["solve", BACKBONE, "-k", 1, "--certificate", "a.json", "-o", "a.json"], "two outputs"),
        (["batch", BACKBONE, "-k", 1, "-o", "log.csv", "--certificate", "missing/a.proof"], "cannot be written"),
    ],
)
def test_a_slip_is_named(arguments, words, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, _, errors = run(*arguments)
    assert (code, errors.count("\n"), words in errors) == (2, 1, True), errors


@pytest.fixture
def code_file(tmp_path, monkeypatch):
    monkeypatch.setattr(certifying, "_CODE_NODES", 10)
    code = ftb.LinearMatroid(list(itertools.product((0, 1), repeat=5))[1:], field=2)
    ftb.write_instance(ftb.Instance(code), tmp_path / "code.json")
    return tmp_path / "code.json"


def test_a_late_refusal_loses_no_answer(run, code_file, tmp_path):
    flags = "--certificate", tmp_path / "code.proof", "-o", tmp_path / "plan.json"
    code, out, errors = run("solve", code_file, "-k", 2, *flags)
    assert (code, "optimal at k = 2" in out, "coding theory" in errors) == (2, True, True)
    assert ftb.read_result(tmp_path / "plan.json").cost == 9


def test_a_sweep_goes_on_after_a_refusal(run, code_file, tmp_path):
    code, _, errors = run("sweep", code_file, "-k", 2, "--certificate", tmp_path / "proofs")
    assert (code, "at k = 2, no certificate can be written" in errors) == (0, True)
    assert [ftb.check(path).cost for path in sorted(tmp_path.glob("proofs/*"))] == [5, 6]


def test_a_batch_writes_one_for_each_run_and_resumes(run, tmp_path):
    log, folder = tmp_path / "log.csv", tmp_path / "proofs"
    command = "batch", BACKBONE, "-k", 1, 5, "-o", log
    assert run(*command)[0] == run(*command, "--certificate", folder)[0] == 0
    paths = sorted(folder.iterdir())
    assert [path.name.split("-", 2)[2] for path in paths] == ["k1-auto-seed0.proof", "k5-auto-seed0.proof"]
    checks = [ftb.check(path, ftb.read(BACKBONE)) for path in paths]
    assert [(bool(checked), checked.cost) for checked in checks] == [(True, 152), (True, None)]
    before = log.read_text()
    assert run(*command, "--certificate", folder)[0] == 0
    assert log.read_text() == before
    assert len(list(csv.DictReader(before.splitlines()))) == 2
