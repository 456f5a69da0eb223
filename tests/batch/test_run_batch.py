"""Batches from Python."""

import threading

import pandas as pd
import pytest

import ftb_opt as ftb
from tests.data import ROOT

MESH = ROOT / "models/mesh.csv"


def test_files_frames_and_oracles_with_options():
    oracle = ftb.OracleMatroid([("A", "B"), *"xyz"], rank=lambda chosen: min(len(chosen), 1))
    batch = ftb.run_batch([MESH, pd.read_csv(MESH), oracle], 1, jobs=2, unweighted=True, required=[("A", "B")])
    frame = batch.to_frame()
    assert (list(frame.file), list(frame.cost)) == ([str(MESH), "DataFrame", "instance"], [4, 4, 2])
    assert all(("A", "B") in row["elements"] for row in batch.rows)
    assert "<td>optimal</td>" in batch._repr_html_()


def test_own_methods_are_verified_and_cost_only_their_own_rows():
    def cheat(matroid, k, **options):
        return ftb.Result(status=ftb.Status.OPTIMAL, k=k, elements=tuple(matroid.ground[:3]), cost=12, lower_bound=12)

    methods = {"mine": lambda *given, **options: ftb.solve(*given, method="brute", **options), "cheat": cheat}
    batch = ftb.run_batch(ftb.read(MESH), 1, methods=methods | {"broken": lambda *_, **__: 1 / 0}, jobs=2)
    assert [row["status"] for row in batch.rows] == ["optimal", "wrong", "crashed"]
    assert batch.verdicts["disagree"] == 1
    assert "cheat returned a set that does not survive" in batch.conflicts[0]
    assert "ZeroDivisionError" in str(batch)


def test_a_log_resumes_until_an_instance_or_a_function_changes(tmp_path):
    def rows_moved(price, extra):
        instance = ftb.read(pd.read_csv(MESH).assign(cost=price))
        methods = {"mine": lambda matroid, k, **options: ftb.solve(matroid, k + extra, **options)}
        ftb.run_batch({"mesh": instance}, 0, methods=methods, output=tmp_path / "log.csv")
        old = tmp_path / "log.superseded.csv"
        return len(pd.read_csv(old)) if old.exists() else 0

    assert [rows_moved(*each) for each in ((1, 0), (1, 0), (2, 0), (2, 1))] == [0, 0, 1, 2]


def test_the_command_and_the_function_share_a_log(run, tmp_path):
    log = tmp_path / "log.csv"
    run("batch", MESH, "-k", 1, "--best-effort", "--time-limit", 9, "--weight", "cost", "-o", log)
    before = log.read_bytes()
    batch = ftb.run_batch(MESH, 1, best_effort=True, time_limit=9, weight="cost", output=log)
    assert (log.read_bytes(), batch.rows[0]["cost"]) == (before, 18)


@pytest.mark.parametrize(
    ("instances", "options", "message"),
    [
        ([], {}, "instances must not be empty"),
        (MESH, {"methods": ["quick"]}, "unknown method 'quick'"),
        (MESH, {"methods": [lambda: 0, lambda: 1]}, "a mapping gives functions names of their own"),
        (MESH, {"methods": {"held": lambda lock=threading.Lock(): 0}}, "method 'held' cannot be sent"),  # noqa: B008
        (MESH, {"jobs": 0}, "jobs must be a whole number, 1 or more"),
        (MESH, {"output": MESH}, "is an input"),
        (ftb.UniformMatroid(1, 2), {"weight": "cost"}, "all instances are already read"),
    ],
)
def test_a_slip_is_one_error_before_any_run(instances, options, message):
    with pytest.raises(ftb.InputError, match=message):
        ftb.run_batch(instances, 1, **options)
