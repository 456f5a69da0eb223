"""The contestants of the supply benchmark that are no plain solves: hardening, `why`, and several constraints."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import ftb_opt as ftb
from benchmarks import libraries
from benchmarks.clock import timed
from benchmarks.outcome import Outcome
from benchmarks.shapes import load_shaped

_NEIGHBOURS = 10


@dataclass(frozen=True)
class Mains:
    """A water network by numbers. Each node is offered a link to its nearest, at the distance, unless it has one."""

    installed: list[tuple[int, int]]
    offered: dict[tuple[int, int], int]
    sources: list[int]
    demand: list[int]

    @classmethod
    def read(cls, path: Path, demand_seed: int | None) -> "Mains":
        """Tanks and reservoirs are called T-1 and R-1. Each node draws 1, or with a seed from 1 to 1,000."""
        from scipy.spatial import KDTree

        instance = ftb.read(path)
        graph: Any = instance.matroid
        places = np.array([instance.coordinates[node] for node in graph.nodes])
        installed = list(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))
        linked, (distances, nearest) = (
            {tuple(sorted(link)) for link in installed},
            KDTree(places).query(places, _NEIGHBOURS + 1),
        )
        offered = {
            (min(node, other), max(node, other)): max(round(distance), 1)
            for node in range(len(places))
            for other, distance in zip(nearest[node].tolist(), distances[node].tolist(), strict=True)
            if other != node and (min(node, other), max(node, other)) not in linked
        }
        sources = [at for at, node in enumerate(graph.nodes) if str(node).startswith(("T-", "R-"))]
        drawn = np.random.default_rng(demand_seed).integers(1, 2 if demand_seed is None else 1001, len(places))
        return cls(installed, offered, sources, drawn.tolist())

    def harden(self, budget: Any, limit: float | None = None, **options: Any) -> Any:
        network = ftb.GraphicMatroid(dict(enumerate([*self.installed, *self.offered])))
        weights, installed = [0] * len(self.installed) + list(self.offered.values()), range(len(self.installed))
        question = {"weights": weights, "installed": installed, "sources": self.sources}
        return ftb.harden(network, budget, demand=dict(enumerate(self.demand)), time_limit=limit, **question, **options)


def harden_ours(mains: Mains, budgets: list[int], limit: float, options: dict[str, Any]) -> Outcome:
    """The `cost` is the loss at the last budget."""
    libraries.load_our_libraries()
    libraries.load(["ftb_opt.methods.mip.hardening"])

    def solve() -> Outcome:
        curve = mains.harden(budgets, limit, **options)
        is_proven = all(plan.status == "optimal" for plan in curve)
        return Outcome(is_proven, curve[-1].loss, curve[-1].lower_bound, method=curve[-1].proved_by or "")

    return timed(solve, limit)


def harden_highs(mains: Mains, budget: int, limit: float) -> Outcome:
    from benchmarks.baselines import coverage

    return timed(
        lambda: coverage.solve(mains.installed, mains.offered, mains.sources, mains.demand, budget, limit), limit
    )


def why_beside_solves(source: str, k: int, count: int, limit: float) -> Outcome:
    """Its `cost` is the geometric mean of the time of `why` over that of a solve, and its `bound` the largest.

    It asks about so many chosen links, and as many of the shortest others. A solve's time is the median of three.
    """
    libraries.load_our_libraries()
    task, rng = load_shaped(source, k), np.random.default_rng(0)
    question = {"weights": task.weights, "time_limit": limit, **task.options}
    solves = [_seconds(ftb.solve, task.matroid, k, **question) for _ in range(3)]
    chosen, seconds = solves[0][1].elements, float(np.median([each[0] for each in solves]))
    others = [link for link in np.argsort(task.weights, kind="stable").tolist() if link not in chosen][: len(chosen)]
    links = [*rng.choice(chosen, count, replace=False).tolist(), *rng.choice(others, count, replace=False).tolist()]
    runs = [_seconds(ftb.why, task.matroid, k, link, **question) for link in links]
    ratios = np.array([each[0] for each in runs]) / seconds
    is_proven = not any(reason.result.limit or reason.other.limit for _, reason in runs)
    return Outcome(is_proven, float(np.exp(np.log(ratios).mean())), float(ratios.max()), seconds)


def _seconds(function: Any, *arguments: Any, **keywords: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    answer = function(*arguments, **keywords)
    return time.perf_counter() - started, answer


def three_constraints(source: str, limit: float) -> Outcome:
    """The classes of `survive` as one `FaultTolerant` each, in a PuLP model."""
    import pulp

    libraries.load_our_libraries()
    task = load_shaped(source, 0)

    def solve() -> Outcome:
        model, ks = pulp.LpProblem("classes"), task.options["survive"]
        x = [model.add_variable(f"x{link}", cat="Binary") for link in range(len(task.weights))]
        model += pulp.lpDot(task.weights.tolist(), x)
        classes = [ftb.FaultTolerant(x, task.matroid, k, terminals=[v for v in ks if ks[v] >= k]) for k in (1, 2)]
        answer = ftb.solve_model(model, ftb.FaultTolerant(x, task.matroid, 0), *classes, time_limit=limit)
        return Outcome(answer.status == "optimal", answer.objective, answer.bound)

    return timed(solve, limit)
