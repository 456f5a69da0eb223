import json
import os
import shutil
import subprocess
import sys
import time

import pandas as pd
import pytest

import ftb_opt as ftb
from ftb_opt.batch import jobs
from ftb_opt.batch.log import open_log
from ftb_opt.cli import main
from ftb_opt.support.errors import InputError, SolverError
from ftb_opt.support.processes import isolation
from tests.data import ROOT

SAMPLES = ROOT / "tests" / "formats" / "samples"
PAIR = "u,v,cost\na,b,1\na,b,2\na,b,4\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pair.csv").write_text(PAIR)
    return tmp_path


def wait_for(condition):
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


def rows_written(folder):
    return (folder / "log.csv").read_text().count("\n") - 1 if (folder / "log.csv").exists() else 0


def test_the_log_loads_into_pandas_and_a_bad_file_is_only_rows(folder, capsys):
    (folder / "=bad.csv").write_text("u,v,cost\na,b,-1\n")
    command = [
        "batch",
        "pair.csv",
        "=bad.csv",
        "-k",
        "1,3",
        "--methods",
        "mip",
        "fpt",
        "-o",
        "log.csv",
        "-j",
        "2",
        "--json",
        "--plot",
        "p.png",
    ]
    assert main(command) == 3
    summary = json.loads(capsys.readouterr().out)
    assert summary["instances"] == {"agree": 2, "disagree": 0, "not decided": 2}
    assert [(row["solved"], row["failed"], row["within_100x"]) for row in summary["methods"]] == [(2, 2, 2)] * 2
    log = pd.read_csv("log.csv")
    assert log.status.value_counts().to_dict() == {"bad input": 4, "optimal": 2, "infeasible": 2}
    assert (log.cost.sum(), set(log.file)) == (6, {"pair.csv", "'=bad.csv"})
    before = (folder / "log.csv").read_text()
    assert main(command) == 3
    assert (folder / "log.csv").read_text() == before


def test_a_changed_file_or_option_is_rerun_and_the_old_row_kept_apart(folder):
    command = ["batch", "pair.csv", "-k", "1", "-o", "log.csv"]
    main(command)
    (folder / "pair.csv").write_text(PAIR.replace("2", "3"))
    main(command)
    main([*command, "--unweighted"])
    assert (pd.read_csv("log.csv").cost.tolist(), pd.read_csv("log.superseded.csv").cost.tolist()) == ([2], [3, 4])


@pytest.mark.parametrize("version", [1, 2])
def test_a_frozen_log_resumes_whole(version, folder):
    frozen = SAMPLES / f"batch-{version}.csv"
    shutil.copy(frozen, "log.csv")
    assert main(["batch", "pair.csv", "-k", "1", "-o", "log.csv"]) == 0
    assert (folder / "log.csv").read_text() == frozen.read_text()
    assert main(["batch", "pair.csv", "-k", "1", "2", "-o", "log.csv"]) == 0
    log, stored = (pd.read_csv(path, dtype=str, keep_default_na=False) for path in ("log.csv", frozen))
    assert log.cost.tolist() == ["3", "7"]
    assert log.iloc[0][stored.columns].to_dict() == stored.iloc[0].to_dict() | {"version": "2"}


def test_a_rerun_brings_an_old_log_and_its_superseded_rows_up_to_date():
    for name in ("log.csv", "log.superseded.csv"):
        shutil.copy(SAMPLES / "batch-1.csv", name)
    assert main(["batch", "pair.csv", "-k", "1", "--unweighted", "-o", "log.csv"]) == 0
    assert (pd.read_csv("log.csv").cost.tolist(), pd.read_csv("log.superseded.csv").cost.tolist()) == ([2], [3, 3])


def test_seeds_stand_side_by_side_with_who_proved_what(capsys):
    command = ["batch", "pair.csv", "-k", "1", "--methods", "mip:scip", "-o", "log.csv"]
    for seeds in ("0", "1", "0,1"):
        assert main([*command, "--seed", seeds]) == 0
    log = pd.read_csv("log.csv")
    assert log[["seed", "proved_by", "size", "rank"]].to_numpy().tolist() == [[0, "scip", 3, 1], [1, "scip", 3, 1]]
    assert set(log.ftb_opt_version) == {ftb.__version__}
    assert log.cpu_seconds.notna().all()
    assert not os.path.exists("log.superseded.csv")
    assert "scip 2" in capsys.readouterr().out


def test_after_a_kill_nothing_is_lost_or_doubled(folder):
    command = ["batch", "pair.csv", "-k", "0,1,2,3,4,5", "-o", "log.csv", "-j", "1"]
    with subprocess.Popen([sys.executable, "-m", "ftb_opt", *command]) as child:
        wait_for(lambda: rows_written(folder) >= 2)
        child.kill()
    kept = (folder / "log.csv").read_text()
    (folder / "log.csv").write_text(kept + "pair.csv,5,auto,opti")
    assert main(command) == 0
    assert (folder / "log.csv").read_text().startswith(kept)
    assert sorted(pd.read_csv("log.csv").k) == [0, 1, 2, 3, 4, 5]


def test_a_foreign_file_or_a_busy_log_is_left_alone(folder):
    (folder / "log.csv").write_text("precious")
    assert main(["batch", "pair.csv", "-k", "1", "-o", "log.csv"]) == 2
    assert (folder / "log.csv").read_text() == "precious"
    with open_log("busy.csv"), pytest.raises(InputError, match="another batch"), open_log("busy.csv"):
        pass


def crash(job):
    os._exit(9)


def hang(job):
    time.sleep(600)


@pytest.mark.parametrize(("fault", "grace", "status"), [(crash, "60", "crashed"), (hang, "0", "overrun")])
def test_a_crash_or_an_overrun_is_one_row(fault, grace, status, monkeypatch):
    monkeypatch.setattr(jobs, "_run", fault)
    assert main(["batch", "pair.csv", "-k", "1", "2", "-o", "log.csv", "--time-limit", "0.1", "--grace", grace]) == 3
    assert pd.read_csv("log.csv").status.tolist() == [status] * 2


def test_an_isolated_call_returns_raises_and_dies_apart():
    assert isolation.call_isolated(divmod, (7, 2), lambda: None) == (3, 1)
    with pytest.raises(ZeroDivisionError):
        isolation.call_isolated(divmod, (7, 0), lambda: None)
    with pytest.raises(SolverError, match="exit code 3"):
        isolation.call_isolated(os._exit, (3,), lambda: None)


def test_dask_finishes_although_a_worker_is_killed(folder):
    distributed = pytest.importorskip("distributed")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    elsewhere = folder / "elsewhere"  # The workers cannot see pair.csv from here.
    elsewhere.mkdir()
    cluster = distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address=None, protocol="tcp://"
    )
    with cluster, distributed.Client(cluster) as client:
        address = cluster.scheduler_address
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--nthreads=1",
            "--no-nanny",
            "--no-dashboard",
            "--host=127.0.0.1",
        ]
        processes = [subprocess.Popen(worker, cwd=elsewhere, **quiet) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            command = ["batch", "pair.csv", "-k", *map(str, range(12)), "-o", "log.csv", "--scheduler", address]
            processes.append(subprocess.Popen([sys.executable, "-m", "ftb_opt", *command], **quiet))
            wait_for(lambda: rows_written(folder) >= 2)
            processes[0].kill()
            assert rows_written(folder) < 12
            assert processes[-1].wait(120) == 0
        finally:
            for process in processes:
                process.kill()
                process.wait()
    log = pd.read_csv("log.csv").sort_values("k")
    assert (log.k.tolist(), log.cost.dropna().tolist()) == (list(range(12)), [1, 3, 7])
