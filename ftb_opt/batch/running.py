"""The rows of a batch, as its runs finish."""

from collections.abc import Generator
from concurrent.futures import as_completed
from contextlib import closing
from typing import Any

from ftb_opt.batch.jobs import Job, run_isolated
from ftb_opt.support.errors import SolverError
from ftb_opt.support.processes.executors import DaskExecutor, LocalExecutor, capped, local_cores


def run_locally(jobs: list[Job], processes: int) -> Generator[dict[str, Any], None, None]:
    with closing(LocalExecutor(capped(min(processes, len(jobs)), local_cores(), "--jobs"))) as executor:
        for future in as_completed([executor.submit(run_isolated, job) for job in jobs]):
            yield future.result()


def run_on_dask(jobs: list[Job], address: str) -> Generator[dict[str, Any], None, None]:
    with closing(DaskExecutor(address)) as executor:
        import distributed

        try:
            futures = {executor.submit(run_isolated, job): job for job in jobs}
            for future in as_completed(futures):
                try:
                    yield future.result()
                except distributed.KilledWorker:
                    yield futures[future].row(status="crashed", message="every worker that took this run died")
        except Exception as error:  # No fault of the run, so it gets no row, and a resume tries it again.
            cause = executor.cause_of(error)
            raise SolverError(f"the cluster failed ({cause}); the same command resumes the batch") from None
