"""What the speed benchmark runs."""

import importlib.util
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.contestants import NATIVE, OURS, PANDAS, PLAIN, READER, SCIP, TWO_WORKERS
from benchmarks.outcome import Outcome

FREE = ("lazy SCIP", "CBC loop")
GUROBI = ("Gurobi",) if importlib.util.find_spec("gurobipy") else ()
_GUROBI_NODES = 63  # The licence that comes with gurobipy stops at 2,000 variables.
TUNING_PART = """kroA200 ts225 tsp225 pr226 gr229 pr264 a280 pr299 lin318 rd400 gr431 pr439 pcb442 d493 att532 ali535
u574 rat575 d657 gr666 rat783 pr1002"""
"""Of the TSPLIB networks of 200 to 1,002 nodes, settings are tuned on these alone."""
TEN_NETWORKS = "gr96 kroA100 eil101 gr120 ch130 pr144 ch150 si175 d198 kroA200"
_LONG_SECONDS = 10


@dataclass(frozen=True)
class Suite:
    """Instances as (source, k). With `plain`, each is also solved without its shape. With `alone`, no
    other run goes on beside one of these.
    """

    title: str
    cases: list[tuple[str, int]]
    baselines: tuple[str, ...] = ()
    limit: float = 60
    ours: tuple[str, ...] = (OURS,)
    plain: bool = False
    alone: bool = False

    @property
    def contestants(self) -> tuple[str, ...]:
        return (*self.ours, *[PLAIN] * self.plain, *self.baselines)


def _each_k(sources: list[str]) -> list[tuple[str, int]]:
    return [(source, k) for k in (1, 2, 3) for source in sources]


def _node_count(path: Path) -> int:
    return int(re.findall(r"DIMENSION\s*:\s*(\d+)", path.read_text())[0])


def _networks(tsplib: Path) -> list[Path]:
    return sorted(
        (path for path in sorted(tsplib.glob("*.tsp")) if "FIXED_EDGES" not in path.read_text()), key=_node_count
    )


def _reading(nodes: int, links: int) -> Suite:
    cases = [(f"{style} {nodes} {links}", 0) for style in ("numbers", "names", "decimals")]
    return Suite(
        "Reading a CSV file", cases, (PANDAS,) * bool(importlib.util.find_spec("pandas")), ours=(READER,), alone=True
    )


def two_workers(runs: Iterable[tuple[tuple[str, int], float, Outcome]], unproven_too: bool) -> list[Suite]:
    """The TSPLIB cases that took one worker long, from cases with their limits and that worker's outcomes."""
    chosen: dict[tuple[bool, float], dict[tuple[str, int], None]] = {}
    for case, limit, run in runs:
        if case[0].endswith(".tsp") and (run.seconds > _LONG_SECONDS if run.proven else unproven_too):
            chosen.setdefault((not run.proven, limit), {})[case] = None
    titles = f"Two workers, where one takes over {_LONG_SECONDS} s", "Two workers, where one has no proof"
    return [
        Suite(titles[is_open], list(cases), (OURS,), limit, (TWO_WORKERS,), alone=True)
        for (is_open, limit), cases in sorted(chosen.items())
    ]


def quick() -> list[Suite]:
    return [
        Suite("Random cities", _each_k(["cities 30 1", "cities 50 2"]), FREE + GUROBI, 5),
        Suite("Meters", [("meters 30 1", 1)], ("cocircuit SCIP",), 5),
        Suite("Codes", [("code 4 5", 4), ("code 5 4", 3)], ("CP-SAT",), 5),
        Suite("Cost of a heuristic", [("cities 30 1", 1)], ("networkx",), 5),
        _reading(2000, 10_000),
    ]


def folder(tsplib: Path) -> list[Suite]:
    paths = _networks(tsplib)
    small = [str(path) for path in paths if _node_count(path) <= _GUROBI_NODES]
    return [
        Suite(f"TSPLIB up to {_GUROBI_NODES} nodes", _each_k(small), GUROBI or FREE),
        Suite("Larger TSPLIB", _each_k([str(path) for path in paths[len(small) :]]), FREE),
    ]


def back_ends(tsplib: Path, limit: float) -> Suite:
    cases = _each_k([str(tsplib / f"{name}.tsp") for name in TEN_NETWORKS.split()])
    return Suite("Back ends", cases, (SCIP,), limit, (NATIVE,))


def published(data: Path) -> list[Suite]:
    def tsplib(names: str) -> list[str]:
        return [str(data / "tsplib" / f"{name}.tsp") for name in names.split()]

    tuning = tsplib(TUNING_PART)
    rest = [
        str(path) for path in _networks(data / "tsplib") if 200 <= _node_count(path) <= 1002 and str(path) not in tuning
    ]
    large = [(str(data / "tsplib" / "alb1000.hcp"), 1)]
    large += [("nearby 10000 50000", 1), ("scattered 10000 50000", 1), ("staff 5000 200", 2), ("routes 1000 20", 1)]
    grids = [(str(data / "grids" / f"ieee{buses}.csv"), k) for buses, k in ((118, 1), (57, 2), (300, 1))]
    codes = [(f"code {rank} {distance}", distance - 1) for rank in (4, 5, 6) for distance in range(2, 9)]
    return [
        Suite("Ten TSPLIB networks", _each_k(tsplib(TEN_NETWORKS)), FREE),
        folder(data / "tsplib")[0],
        Suite("TSPLIB of 200 to 1,002 nodes, the tuning part", _each_k(tuning)),
        Suite("TSPLIB of 200 to 1,002 nodes, the rest", _each_k(rest)),
        Suite("Large instances", large),
        Suite("A million links", [("scattered 200000 1000000", 1)]),
        Suite("20,000 points", [("points 20000", 1)], limit=120),
        Suite("Grid sensors", grids, ("cocircuit SCIP",)),
        Suite("Shortest binary codes", codes, ("CP-SAT",), 15),
        Suite(
            "Cost of a heuristic", [(source, k) for k in (1, 2) for source in tsplib("att48 berlin52")], ("networkx",)
        ),
        Suite("TSPLIB networks not used in tuning", _each_k(tsplib("kroD100 pr107 pr136 kroA150 rat195")), FREE),
        _reading(200_000, 1_000_000),
    ]
