"""Nothing that we start outlives us."""

import signal
import subprocess
import sys

import pytest

from tests.batch.test_batch import wait_for

psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def wait_until_gone(processes):
    def is_running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    try:
        wait_for(lambda: not any(map(is_running, processes)))
    finally:
        for process in filter(is_running, processes):
            process.kill()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_child_that_holds_the_gil_ends_with_its_parent_and_so_does_its_own_child(number, tmp_path):
    busy = "import subprocess; subprocess.Popen(['sleep', '600']); open('started', 'w').close(); sum(range(10**15))"
    program = (
        f"from ftb_opt.support.processes.isolation import call_isolated; call_isolated(exec, ({busy!r},), lambda: None)"
    )
    with subprocess.Popen([sys.executable, "-c", program], cwd=tmp_path) as parent:
        wait_for((tmp_path / "started").exists)
        family = psutil.Process(parent.pid).children(recursive=True)
        parent.send_signal(number)
    assert len(family) == 3
    wait_until_gone(family)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_runs_of_a_dask_batch_end_with_it(number, tmp_path):
    distributed = pytest.importorskip("distributed")
    # A shortest binary code of dimension 8 is far beyond every method.
    (tmp_path / "code.csv").write_text("".join(",".join(f"{v:08b}") + "\n" for v in range(1, 256)))
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "protocol": "tcp://"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        worker = psutil.Process(cluster.workers[0].pid)
        command = [
            "batch",
            "code.csv",
            "-k",
            "8",
            "--field",
            "2",
            "-o",
            "log.csv",
            "--scheduler",
            cluster.scheduler_address,
        ]
        with subprocess.Popen([sys.executable, "-m", "ftb_opt", *command], cwd=tmp_path) as batch:
            try:
                wait_for(lambda: len(worker.children(recursive=True)) >= 2)
                runs = worker.children(recursive=True)
            finally:
                batch.send_signal(number)
        wait_until_gone(runs)
