"""What the speed benchmark runs."""

import importlib.util
import re
from dataclasses import dataclass
from pathlib import Path

from benchmarks.contestants import OURS, PLAIN

FREE = ("lazy SCIP", "CBC loop")
GUROBI = ("Gurobi",) if importlib.util.find_spec("gurobipy") else ()
_GUROBI_NODES = 63  # The licence that comes with gurobipy stops at 2,000 variables.


@dataclass(frozen=True)
class Suite:
    """Instances as (source, k). With `plain`, each is also solved without its shape."""

    title: str
    cases: list[tuple[str, int]]
    baselines: tuple[str, ...] = ()
    limit: float = 60
    ours: tuple[str, ...] = (OURS,)
    plain: bool = False

    @property
    def contestants(self) -> tuple[str, ...]:
        return (*self.ours, *[PLAIN] * self.plain, *self.baselines)


def _each_k(sources: list[str]) -> list[tuple[str, int]]:
    return [(source, k) for k in (1, 2, 3) for source in sources]


def _node_count(path: Path) -> int:
    return int(re.findall(r"DIMENSION\s*:\s*(\d+)", path.read_text())[0])


def quick() -> list[Suite]:
    return [
        Suite("Random cities", _each_k(["cities 30 1", "cities 50 2"]), FREE + GUROBI, 5),
        Suite("Meters", [("meters 30 1", 1)], ("cocircuit SCIP",), 5),
        Suite("Codes", [("code 4 5", 4), ("code 5 4", 3)], ("CP-SAT",), 5),
        Suite("Cost of a heuristic", [("cities 30 1", 1)], ("networkx",), 5),
    ]


def folder(tsplib: Path) -> list[Suite]:
    paths = sorted((path for path in tsplib.glob("*.tsp") if "FIXED_EDGES" not in path.read_text()), key=_node_count)
    small = [str(path) for path in paths if _node_count(path) <= _GUROBI_NODES]
    return [
        Suite(f"TSPLIB up to {_GUROBI_NODES} nodes", _each_k(small), GUROBI or FREE),
        Suite("Larger TSPLIB", _each_k([str(path) for path in paths[len(small) :]]), FREE),
    ]


def published(data: Path) -> list[Suite]:
    def tsplib(names: str) -> list[str]:
        return [str(data / "tsplib" / f"{name}.tsp") for name in names.split()]

    large = [
        (*tsplib("pcb442"), 1),
        (*tsplib("pcb442"), 3),
        *_each_k(tsplib("pr1002")),
        (str(data / "tsplib" / "alb1000.hcp"), 1),
    ]
    large += [("nearby 10000 50000", 1), ("scattered 10000 50000", 1), ("staff 5000 200", 2), ("routes 1000 20", 1)]
    grids = [(str(data / "grids" / f"ieee{buses}.csv"), k) for buses, k in ((118, 1), (57, 2), (300, 1))]
    codes = [(f"code {rank} {distance}", distance - 1) for rank in (4, 5, 6) for distance in range(2, 9)]
    return [
        Suite(
            "Ten TSPLIB networks",
            _each_k(tsplib("gr96 kroA100 eil101 gr120 ch130 pr144 ch150 si175 d198 kroA200")),
            FREE,
        ),
        folder(data / "tsplib")[0],
        Suite("Large instances", large),  # type: ignore[arg-type]
        Suite("Grid sensors", grids, ("cocircuit SCIP",)),
        Suite("Shortest binary codes", codes, ("CP-SAT",), 15),
        Suite(
            "Cost of a heuristic", [(source, k) for k in (1, 2) for source in tsplib("att48 berlin52")], ("networkx",)
        ),
        Suite("TSPLIB networks not used in tuning", _each_k(tsplib("kroD100 pr107 pr136 kroA150 rat195")), FREE),
    ]
