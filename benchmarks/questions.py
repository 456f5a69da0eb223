"""Each option beside the plain problem on the same instance: python -m benchmarks.questions [--data FOLDER]."""

import argparse
import csv
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import ftb_opt as ftb
from benchmarks import cases
from benchmarks.measure import load_our_libraries, machine, markdown

Case = tuple[str, str, Any, int, dict[str, Any]]
"""The instance's name, the question's, the matroid, k and the keywords."""


def networks() -> Iterator[Case]:
    rng = np.random.default_rng(0)
    for name, (graph, lengths) in (("100 cities", cases.cities(100, 1)), ("Mesh of 300", cases.nearby(300, 1200))):
        short = np.argsort(lengths, kind="stable")[:300]
        questions = {
            "plain": {},
            "a spanning tree installed": {"installed": ftb.solve(graph, 0, weights=lengths).elements},
            "10 required, 30 forbidden": {"required": short[200:210], "forbidden": short[:90:3]},
            "10 groups of 4 short links": {"groups": [rng.choice(short, 4, replace=False) for _ in range(10)]},
            "any node fails": {"node_failures": True},
            "a fifth are terminals": {"terminals": range(0, len(graph.nodes), 5)},
        }
        for question, keywords in questions.items():
            yield from ((name, question, graph, k, {"weights": lengths, **keywords}) for k in (1, 2))


def vectors() -> Iterator[Case]:
    meters, costs = cases.meters(60, 1)
    at_bus = {bus: [*np.flatnonzero(meters.vectors[:90, bus]).tolist(), 90 + bus] for bus in range(60)}
    differences = (np.eye(60, dtype=int)[5::12] - np.eye(60, dtype=int)[0]).tolist()
    name = "150 meters of rank 59"
    yield name, "plain", meters, 1, {"weights": costs}
    yield name, "30 installed", meters, 1, {"weights": costs, "installed": range(0, 150, 5)}
    yield name, "a group at each bus", meters, 1, {"weights": costs, "groups": [[bus, 90 + bus] for bus in range(60)]}
    yield name, "a device at each bus", ftb.Devices(meters, at_bus), 1, {"weights": costs[:60]}
    yield name, "5 targets", meters, 1, {"weights": costs, "targets": differences}
    code = ftb.LinearMatroid([[pow(point, power, 257) for power in range(10)] for point in range(60)], field=257)
    prices = np.random.default_rng(0).integers(10, 30, 60)
    for question, groups in (("plain", ()), ("20 racks of 3", np.arange(60).reshape(20, 3))):
        yield "60 Reed-Solomon blocks of rank 10", question, code, 2, {"weights": prices, "groups": groups}
    team, wages = cases.staff(400, 50)
    for question, groups in (("plain", ()), ("40 teams of 10", np.arange(400).reshape(40, 10))):
        yield from (("400 workers, 50 posts", question, team, k, {"weights": wages, "groups": groups}) for k in (1, 2))


def references(data: Path) -> Iterator[tuple[Case, int]]:
    """With their known optima."""
    for row in csv.DictReader((data / "expected" / "pmu.csv").read_text().splitlines()):
        grid = ftb.read(data / row["file"], kind="pmu", zero_injection=row["zero_injection"] == "yes")
        if len(grid.matroid) > 1000:
            question = "PMUs" + ", zero injection" * (row["zero_injection"] == "yes")
            yield (grid.name, question, grid, int(row["k"]), {}), int(row["optimum"])
    for row in csv.DictReader((data / "expected" / "steiner.csv").read_text().splitlines()):
        graph = ftb.read(data / row["file"])
        yield (graph.name, "its terminals", graph, 0, {"terminals": True}), int(row["optimum"])


def run(case: Case, limit: float, optimum: int | None = None) -> list[Any]:
    name, question, matroid, k, keywords = case
    result = ftb.solve(matroid, k, time_limit=limit, **keywords)
    if optimum is not None and not result.lower_bound <= optimum <= (result.cost or optimum):
        raise SystemExit(f"{name}, {question}, k = {k}: {result} contradicts the optimum {optimum}")
    outcome = f"gap {result.gap:.2%}" if result.status == "feasible" else result.status
    row = [name, question, k, outcome, f"{result.stats.seconds:.2f}"]
    print(*row, sep=" | ", flush=True)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="also run the grids and Steiner trees of this folder")
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--only", default="", help="run the cases whose instance or question has this text")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))
    flags = parser.parse_args()
    warnings.simplefilter("ignore", ftb.ModelWarning)
    load_our_libraries()
    listed = [(case, None) for case in (*networks(), *vectors())] + list(references(flags.data) if flags.data else ())
    rows = [run(case, flags.limit, optimum) for case, optimum in listed if flags.only in f"{case[0]} {case[1]}"]
    method = (
        f"`python -m benchmarks.questions{' --data FOLDER' * bool(flags.data)} --limit {flags.limit:g}`, one run each"
    )
    table = markdown(["Instance", "Question", "k", "Outcome", "Seconds"], rows)
    flags.out.mkdir(parents=True, exist_ok=True)
    text = f"# Options beside the plain problem\n\n{method}, on {machine('numpy', 'pyscipopt')}.\n\n{table}\n"
    (flags.out / "questions.md").write_text(text)


if __name__ == "__main__":
    main()
