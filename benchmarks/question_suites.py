"""What the benchmark of questions runs. A suite is one line of its tables: one instance and question, many seeds."""

import csv
from collections.abc import Iterator
from pathlib import Path

from benchmarks.contestants import LIBRARIES, OURS
from benchmarks.suites import GUROBI, Suite

Line = tuple[str, str, int]
"""A TSPLIB name, a file or a generator, in which {} is the seed; a shape; and k."""

_NETWORKS: list[Line] = [
    ("kroA100", "dead_end", 1), ("ch150", "dead_end", 2),
    ("streets 500 {}", "best_effort", 1), ("streets 2000 {}", "best_effort", 1),
    ("berlin52", "fifth_safe", 1), ("kroA100", "fifth_safe", 1),
    ("berlin52", "scenarios", 1), ("kroA100", "scenarios", 1),
    ("att48", "groups", 2), ("cities 70 {}", "groups", 2),
    ("kroA100", "node_failures", 1), ("gr24", "node_failures", 2), ("kroA100", "node_failures", 2),
    ("cities 60 {}", "node_failures", 1),
    ("kroA100", "installed", 2), ("pr1002", "installed", 1), ("pr1002", "installed", 2),
    ("cities 60 {}", "installed", 2),
    ("mesh 100 {}", "terminals", 1), ("mesh 300 {}", "terminals", 1), ("mesh 2000 {}", "terminals", 1),
]  # fmt: skip
_SAFE: list[Line] = [("complete 18 {}", "safe_45", 2), ("signs 21 {}", "safe_20", 2)]
_OWN_MODELS: list[Line] = [
    ("kroA100", "plain", 1), ("kroD100", "degree_limits", 1), ("kroD100", "budget", 1),
    ("cities 100 {}", "degree_limits", 1),
]  # fmt: skip
_OTHERS: list[Line] = [
    ("cities 100 {}", "required_and_forbidden", 2), ("cities 100 {}", "groups", 1), ("mesh 100 {}", "terminals", 2),
    ("grids/ieee118.csv", "floats", 1), ("grids/ieee300.csv", "floats", 1),
    *(("meters 60 {}", shape, 1) for shape in ("fifth_installed", "threes", "bus_devices", "five_targets")),
    ("blocks 60 10", "threes", 2), ("staff 400 50", "tens", 1), ("staff 400 50", "tens", 2),
]  # fmt: skip
_CODES: list[Line] = [("geometry 2 7 1", "plain", 31), ("geometry 4 3 7", "plain", 6), ("geometry 2 5 5", "plain", 4)]
_WITHOUT_CHANCE = ("plain", "node_failures", "installed", "degree_limits", "floats")


def tables(data: Path | None, seeds: list[int]) -> dict[str, list[Suite]]:
    """Without `data`, the generated instances alone."""

    def suites(lines: list[Line], baselines: tuple[str, ...] = (), ours: tuple[str, ...] = (OURS,)) -> Iterator[Suite]:
        for name, shape, k in lines:
            if " " not in name and not data:
                continue
            source = name if " " in name else f"{data}/{name if '/' in name else f'tsplib/{name}.tsp'}"
            used = seeds[:1] if shape in _WITHOUT_CHANCE and "{}" not in name else seeds
            title = f"{Path(name).stem.removesuffix(' {}')}, {shape.replace('_', ' ')}, k = {k}"
            cases = [(f"{source.replace('{}', str(seed))} + {shape} {seed}", k) for seed in used]
            has_plain = shape != "best_effort" and (shape != "plain" or OURS not in ours)
            yield Suite(title, cases, baselines, ours=ours, plain=has_plain)

    known = list(references(data)) if data else []
    return {
        "Networks": [*suites(_NETWORKS, ("lazy SCIP",))],
        "Steiner trees": [suite for suite, _ in known if "lazy SCIP" in suite.baselines],
        "Phasor measurement units": [suite for suite, _ in known if "HiGHS loop" in suite.baselines],
        "Safe elements": [*suites(_SAFE, GUROBI or ("lazy SCIP",))],
        "Own models": [*suites(_OWN_MODELS, ours=LIBRARIES)],
        "Codes": [*suites(_CODES)],
        "Other options": [*suites(_OTHERS)],
    }


def references(data: Path) -> Iterator[tuple[Suite, int]]:
    """With their known optima."""
    for row in csv.DictReader((data / "expected" / "steiner.csv").read_text().splitlines()):
        case = f"{data / row['file']} + steiner", 0
        yield Suite(Path(row["file"]).stem, [case], ("lazy SCIP",)), int(row["optimum"])
    for row in csv.DictReader((data / "expected" / "pmu.csv").read_text().splitlines()):
        is_zero, k = row["zero_injection"] == "yes", int(row["k"])
        title = f"{Path(row['file']).stem}{', zero injection' * is_zero}, k = {k}"
        yield (
            Suite(title, [(f"{data / row['file']} + pmu{' zero' * is_zero}", k)], ("HiGHS loop",)),
            int(row["optimum"]),
        )
