"""What a batch log says: agreement, solved counts and the performance profile."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ftb_opt.api.agreement import Agreement, agreement, contradictions, repeats
from ftb_opt.api.comparing import search_name
from ftb_opt.batch.log import Record
from ftb_opt.problem.weights import FLOAT_TOLERANCE
from ftb_opt.support.text import printable, table

FACTORS = (1, 2, 4, 10, 100)
_SHORTEST_SECONDS = 0.01
_FAILED = ("crashed", "overrun", "bad input")
_FAILURES_SHOWN = 5


@dataclass(frozen=True)
class Summary:
    """`ratios` has, for each method and instance, its time over the best time; infinite where it has no proof."""

    verdicts: dict[str, int]
    conflicts: list[str]
    failures: list[str]
    statuses: dict[str, Counter[str]]
    ratios: dict[str, list[float]]

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "method": method,
                "runs": self.statuses[method].total(),
                "solved": sum(map(math.isfinite, ratios)),
                "stopped": sum(self.statuses[method][status] for status in ("feasible", "unknown")),
                "failed": sum(self.statuses[method][status] for status in _FAILED),
                "skipped": self.statuses[method]["skipped"],
                **{f"within_{factor}x": sum(ratio <= factor for ratio in ratios) for factor in FACTORS},
            }
            for method, ratios in self.ratios.items()
        ]

    def __str__(self) -> str:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.verdicts.items())
        legend = "within Nx: instances proven in at most N times the fastest method's time"
        agreed = [f"instances: {counts}"] if len(self.ratios) > 1 else []
        problems = map(printable, self.failures[:_FAILURES_SHOWN] + self.conflicts)
        return "\n".join([table(self.rows), legend, *agreed, *problems])


def summarise(records: list[Record]) -> Summary:
    instances: dict[tuple[str, str], dict[str, Record]] = {}
    statuses: dict[str, Counter[str]] = {}
    for record in records:
        instances.setdefault((record["file"], record["k"]), {})[record["method"]] = record
        statuses.setdefault(record["method"], Counter())[record["status"]] += 1
    searches = {name: search_name(name) for name in statuses}
    failures = repeats(searches) + [
        "{file}, k = {k}, {method}: {status}: {message}".format_map(run) for run in records if run["status"] in _FAILED
    ]
    summary = Summary(
        dict.fromkeys(map(str, Agreement), 0), [], failures, statuses, {method: [] for method in statuses}
    )
    for (file, k), runs in instances.items():
        claims = {
            name: (run["status"], _amount(run["cost"]), _amount(run["lower_bound"])) for name, run in runs.items()
        }
        whole = all(run["cost"].isdigit() for run in runs.values() if run["cost"])
        conflicts = contradictions(claims, 0 if whole else 2 * FLOAT_TOLERANCE)
        summary.conflicts.extend(f"{file}, k = {k}: {conflict}" for conflict in conflicts)
        summary.verdicts[agreement([(searches[name], run["status"]) for name, run in runs.items()], conflicts)] += 1
        proven = {name: run for name, run in runs.items() if run["status"] in ("optimal", "infeasible")}
        times = {name: max(float(run["seconds"]), _SHORTEST_SECONDS) for name, run in proven.items()}
        for method, ratios in summary.ratios.items():
            ratios.append(times[method] / min(times.values()) if method in times else math.inf)
    return summary


def _amount(text: str) -> Any:
    return None if not text else int(text) if text.isdigit() else Fraction(text) if "/" in text else float(text)
