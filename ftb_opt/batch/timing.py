"""The times of a batch's methods, put so that noise ranks nothing."""

import math
import statistics
from collections.abc import Sequence

from ftb_opt.batch.log import Record

SHIFT_SECONDS = 1.0
_NOISE_SHARE, _NOISE_SECONDS = 0.1, 0.1


def is_proven(run: Record) -> bool:
    return run["status"] in ("optimal", "infeasible")


def proof_seconds(run: Record) -> float:
    return float(run["seconds"]) if is_proven(run) else math.inf


def shifted_geometric_mean(runs: Sequence[Record], penalty: float) -> float | None:
    """The shift keeps very short runs from weighing much. A run without a proof counts as the `penalty`.

    A method that skipped some runs has none, since a mean over other instances would compare with nothing.
    """
    runs = [run for run in runs if run["status"] != "bad input"]
    if not runs or any(run["status"] == "skipped" for run in runs):
        return None
    times = [proof_seconds(run) if is_proven(run) else penalty for run in runs]
    return round(statistics.geometric_mean(time + SHIFT_SECONDS for time in times) - SHIFT_SECONDS, 1) + 0.0


def is_within(seconds: float, factor: float, fastest: float) -> bool:
    """Whether a proof took at most `factor` times the fastest one, or is too close to that to tell."""
    return math.isfinite(seconds) and seconds <= factor * fastest * (1 + _NOISE_SHARE) + _NOISE_SECONDS
