"""Where jobs run: in local processes, or on the workers of a Dask scheduler. Both give rows as they finish."""

import threading
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from ftb_opt.batch.jobs import Job, run_isolated
from ftb_opt.support.errors import InputError, SolverError

_CONNECT_SECONDS = 10


def run_locally(jobs: list[Job], processes: int) -> Generator[dict[str, Any], None, None]:
    cancelled = threading.Event()
    pool = ThreadPoolExecutor(processes)
    try:
        for future in as_completed([pool.submit(run_isolated, job, cancelled.is_set) for job in jobs]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        cancelled.set()


def run_on_dask(jobs: list[Job], address: str) -> Generator[dict[str, Any], None, None]:
    """The scheduler hands the job of a lost worker to another."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with: pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        futures = {client.submit(_run_on_worker, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield futures[future].row(status="crashed", message="every worker that took this run died")
            except Exception as error:  # No fault of the run, so it gets no row, and a resume tries it again.
                raise SolverError(f"the cluster failed ({error!r}); the same command resumes the batch") from None


def _run_on_worker(job: Job) -> dict[str, Any]:
    """Dask cannot stop a running task. It only marks it as cancelled once its client has left, so look for that."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return run_isolated(job, lambda: task.state == "cancelled" or worker.status.name.startswith("clos"))
