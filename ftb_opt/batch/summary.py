"""What a batch log says: agreement, solved counts and mean times."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ftb_opt.api.pipeline.agreement import WITNESS, Agreement, agreement, contradictions, repeats
from ftb_opt.batch.jobs import WRONG
from ftb_opt.batch.log import Record
from ftb_opt.batch.timing import SHIFT_SECONDS, is_proven, is_within, proof_seconds, shifted_geometric_mean
from ftb_opt.problem.weights import FLOAT_TOLERANCE
from ftb_opt.support.text import counted, printable, table

FACTORS = (1, 2, 4, 10, 100)
_FAILED = ("crashed", "overrun", "bad input", WRONG)
_FAILURES_SHOWN = 5


class Summary:
    """An instance is a file with a k. Each method has a run on it for each seed."""

    def __init__(self, records: list[Record], time_limit: float | None) -> None:
        self.records = records
        self.by_method = _grouped(records, "method")
        self.penalty = time_limit if time_limit is not None else max(float(run["seconds"]) for run in records)
        self.verdicts = dict.fromkeys(map(str, Agreement), 0)
        self.conflicts: list[str] = []
        self._notes: Counter[str] = Counter()
        for (file, k), runs in _grouped(records, "file", "k").items():
            conflicts = _contradictions(runs)
            self.conflicts += [f"{file}, k = {k}: {conflict}" for conflict in conflicts]
            self._judge(runs, conflicts)

    def _judge(self, runs: list[Record], conflicts: list[str]) -> None:
        """A method that proves it with several seeds has still given one proof."""
        searches = {run["method"]: _search(run) for run in runs if is_proven(run)}
        verdict = agreement(searches.values(), conflicts)
        self.verdicts[verdict] += 1
        self._notes.update(repeats(searches))
        if any(run["shortfall"] for run in runs):
            self._notes["no set does the whole job, and the log has the shortfall"] += 1
        if verdict is Agreement.AGREE and WITNESS in searches.values():
            self._notes["one verified witness settles it, and no search is needed"] += 1

    @property
    def notes(self) -> list[str]:
        return [f"on {counted(count, 'instance')}, {note}" for note, count in self._notes.items()]

    @property
    def times(self) -> dict[str, list[float]]:
        """For each method, the seconds of each of its runs; infinite where it has no proof."""
        return {method: list(map(proof_seconds, runs)) for (method,), runs in self.by_method.items()}

    @property
    def rows(self) -> list[dict[str, Any]]:
        by_case = _grouped(self.records, "file", "k", "seed")
        fastest = {case: min(map(proof_seconds, runs)) for case, runs in by_case.items()}
        rows = [self._figures(method, runs) for (method,), runs in self.by_method.items()]
        for row, runs in zip(rows, self.by_method.values(), strict=True):
            pairs = [(proof_seconds(run), fastest[run["file"], run["k"], run["seed"]]) for run in runs]
            for factor in FACTORS:
                row[f"within_{factor}x"] = sum(is_within(seconds, factor, least) for seconds, least in pairs)
        return rows

    def _figures(self, method: str, runs: list[dict[str, Any]]) -> dict[str, Any]:
        statuses = Counter(run["status"] for run in runs)
        provers = Counter(run["proved_by"] or "not recorded" for run in runs if is_proven(run))
        return {
            "method": method,
            "runs": len(runs),
            "solved": provers.total(),
            "stopped": statuses["feasible"] + statuses["unknown"],
            "failed": sum(statuses[status] for status in _FAILED),
            "skipped": statuses["skipped"],
            "mean_seconds": shifted_geometric_mean(runs, self.penalty),
            "proved_by": dict(provers.most_common()),
        }

    def _failures(self) -> Iterator[str]:
        failed = [run for run in self.records if run["status"] in _FAILED and run["status"] != WRONG]
        for run in failed[:_FAILURES_SHOWN]:
            yield "{file}, k = {k}, {method}: {status}: {message}".format_map(run)
        if len(failed) > _FAILURES_SHOWN:
            yield f"these are the first {_FAILURES_SHOWN} of {len(failed):,} failed runs; the log has all"

    def __str__(self) -> str:
        rows = [self._figures(method, runs) for (method,), runs in self.by_method.items()]
        for row in rows:
            row["proved_by"] = ", ".join(f"{prover} {count}" for prover, count in row["proved_by"].items()) or None
        lines = [f"mean seconds: the geometric mean with a shift of {SHIFT_SECONDS:g} s"]
        if any(row["stopped"] or row["failed"] for row in rows):
            lines[0] += f", in which a run without a proof counts as {self.penalty:g} s"
        if len(rows) > 1:
            lines.append("instances: " + ", ".join(f"{count} {verdict}" for verdict, count in self.verdicts.items()))
        lines += [*self.notes, *self._failures(), *self.conflicts]
        return "\n".join([table(rows), *map(printable, lines)])


def _grouped(records: list[Record], *columns: str) -> dict[tuple[str, ...], list[Record]]:
    groups: dict[tuple[str, ...], list[Record]] = {}
    for record in records:
        groups.setdefault(tuple(record[column] for column in columns), []).append(record)
    return groups


def _search(run: Record) -> str:
    """A row from a log of version 1 names none. Its counts show whether any ran, and all MIPs then shared one root."""
    if run["search"]:
        return run["search"]
    if run["status"] == "infeasible":
        return WITNESS
    if run["kernel_size"]:
        return run["method"] if run["method"].startswith("fpt") else "fpt"
    if run["cuts"] == run["nodes"] == "0":
        return "bound"
    return "mip:native" if run["method"].startswith(("mip", "auto")) else run["method"]


def _contradictions(runs: list[Record]) -> list[str]:
    has_seeds = len({run["seed"] for run in runs}) > 1
    claims = {}
    for run in runs:
        name = f"{run['method']} with seed {run['seed']}" if has_seeds else run["method"]
        claims[name] = run["status"], amount_in(run["cost"]), amount_in(run["lower_bound"])
    is_whole = all(run["cost"].isdigit() for run in runs if run["cost"])
    wrong = [f"{run['method']} {run['message']}" for run in runs if run["status"] == WRONG]
    return wrong + contradictions(claims, 0 if is_whole else 2 * FLOAT_TOLERANCE)


def amount_in(text: str) -> Any:
    return None if not text else int(text) if text.isdigit() else Fraction(text) if "/" in text else float(text)
