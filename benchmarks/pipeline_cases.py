"""The runs of `benchmarks.pipeline`, each for a process of its own."""

import gc
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import ftb_opt as ftb
from benchmarks.outcome import Outcome

CHANGES = ("5% of the prices", "A chosen link is forbidden", "Any link is forbidden")
_Mesh = tuple[list[tuple[int, int]], list[tuple[int, int]]]
"""The place of each node, and the ends of each link."""


def _timed(instance: ftb.Instance, k: int, limit: float, **options: Any) -> Outcome:
    gc.collect()
    started = time.perf_counter()
    result = ftb.solve(instance, k, time_limit=limit, **options)
    return Outcome(result.status == "optimal", result.cost, result.lower_bound, seconds=time.perf_counter() - started)


def resolves(path: Path, k: int, seed: int, limit: float) -> Outcome:
    """Its `pairs` have a cold and a warm solve after each change. A price that changes does so by up to 20%."""
    instance, rng = ftb.read(path), np.random.default_rng([seed, k, *path.name.encode()])
    first, ground = ftb.solve(instance, k, time_limit=limit), instance.matroid.ground
    prices = np.array(list(instance.weights.values()))
    changed = rng.choice(len(prices), len(prices) // 20, replace=False)
    prices[changed] = np.rint(prices[changed] * rng.uniform(0.8, 1.2, len(changed)))
    forbidden = [[among[rng.integers(len(among))]] for among in (first.elements, ground)]
    ground.positions(forbidden[0])  # The first look-up of a label builds an index, which neither solve should pay for.
    outcome: Any = Outcome()
    outcome.pairs = {
        change: (_timed(instance, k, limit, **options), _timed(instance, k, limit, start=first, **options))
        for change, options in zip(
            CHANGES, [{"weights": prices}, *({"forbidden": each} for each in forbidden)], strict=True
        )
    }
    return outcome


def own_model_seconds(path: Path, k: int, workers: int, limit: float) -> Outcome:
    """The network as a MathOpt model, in which no node has more than k + 2 links."""
    from ortools.math_opt.python import mathopt

    instance, model = ftb.read(path), mathopt.Model()
    x = {link: model.add_binary_variable() for link in instance.weights}
    ports = {node: model.add_linear_constraint(ub=k + 2) for node in instance.matroid.nodes}
    for link, price in instance.weights.items():
        model.objective.set_linear_coefficient(x[link], price)
        for node in link:
            ports[node].set_coefficient(x[link], 1)
    started = time.perf_counter()
    answer = ftb.solve_model(model, ftb.FaultTolerant(x, instance, k), time_limit=limit, workers=workers)
    return Outcome(answer.status == "optimal", answer.objective, answer.bound, seconds=time.perf_counter() - started)


def _mesh(side: int) -> _Mesh:
    places = [(100 * (at % side), 100 * (at // side)) for at in range(side * side)]
    links = [(at, at + 1) for at in range(side * side) if (at + 1) % side]
    return places, links + [(at, at + side) for at in range(side * side - side)]


def _frames(mesh: _Mesh) -> tuple[Any, Any]:
    import pandas as pd

    links = pd.DataFrame(mesh[1], columns=["from", "to"]).assign(cost=100.5, owner="north")
    return links, pd.DataFrame(mesh[0], columns=["x", "y"]).assign(node=range(len(mesh[0])), demand=2)


def _two_frames(mesh: _Mesh, folder: Path) -> Callable[[], Any]:
    links, nodes = _frames(mesh)
    return lambda: ftb.read(links, nodes=nodes)


def _parquet(mesh: _Mesh, folder: Path) -> Callable[[], Any]:
    _frames(mesh)[0].to_parquet(path := folder / "links.parquet")
    return lambda: ftb.read(path)


def _epanet(mesh: _Mesh, folder: Path, **options: Any) -> Callable[[], Any]:
    places, links = mesh
    lines = ["[RESERVOIRS]", "0 90", "[JUNCTIONS]", *(f"{node} 10 1.5" for node in range(1, len(places))), "[PIPES]"]
    lines += [f"P{at} {u} {v} 100 6 120" for at, (u, v) in enumerate(links)]
    lines += ["[COORDINATES]", *(f"{node} {x} {y}" for node, (x, y) in enumerate(places))]
    (path := folder / "mesh.inp").write_text("\n".join(lines))
    return lambda: ftb.read(path, **options)


def _pandapower(mesh: _Mesh, folder: Path) -> Callable[[], Any]:
    def table(columns: list[str], rows: list[Any]) -> dict[str, str]:
        return {"_object": json.dumps({"columns": columns, "index": list(range(len(rows))), "data": rows})}

    net = {
        "bus": table(["geo"], [[json.dumps({"type": "Point", "coordinates": place})] for place in mesh[0]]),
        "line": table(["from_bus", "to_bus", "length_km"], [[*link, 0.1] for link in mesh[1]]),
        "load": table(["bus", "p_mw"], [[bus, 0.25] for bus in range(len(mesh[0]))]),
        "ext_grid": table(["bus"], [[0]]),
    }
    (path := folder / "mesh.json").write_text(json.dumps({"_class": "pandapowerNet", "_object": net}))
    return lambda: ftb.read(path)


def _drawing(mesh: _Mesh, folder: Path, **options: Any) -> Callable[[], Any]:
    """Every end is a little off, and each tenth line ends halfway along another."""
    places, links = np.array(mesh[0]) + 500_000.0, np.array(mesh[1])
    lines = places[links] + np.random.default_rng(0).uniform(-0.1, 0.1, (len(links), 2, 2))
    lines[::10, 1] += [0, 50]
    features = [{"geometry": {"type": "LineString", "coordinates": line}} for line in lines.tolist()]
    (path := folder / "mesh.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return lambda: ftb.read(path, **options)


READINGS: dict[str, Callable[[_Mesh, Path], Callable[[], Any]]] = {
    "Two DataFrames": _two_frames,
    "Parquet": _parquet,
    "EPANET": _epanet,
    "The same with `nearest:10` and a price per length": lambda *given: _epanet(
        *given, new_links="nearest:10", price_per_length=100
    ),
    "The same with `within:250`": lambda *given: _epanet(*given, new_links="within:250"),
    "pandapower": _pandapower,
    "GeoJSON": _drawing,
    "The same with `--snap 0.5`": lambda *given: _drawing(*given, snap=0.5),
}


def reading_seconds(name: str, side: int, folder: Path) -> Outcome:
    """A tiny input is read first, so that loading libraries does not count."""
    READINGS[name](_mesh(4), folder)()
    read = READINGS[name](_mesh(side), folder)
    started = time.perf_counter()
    read()
    return Outcome(seconds=time.perf_counter() - started)
