"""The reference optima of real instances."""

import os

import pytest

import ftb_opt as ftb
from tests.data import DATA, needs_data, rows

pytestmark = [needs_data, pytest.mark.filterwarnings("ignore:the graph is disconnected")]
LARGE_GRIDS = () if os.environ.get("FTB_OPT_FULL") else ("9241",)  # The benchmark checks these.
OPTIMA = rows("expected/optima.csv")


def check(row, **options):
    kind = "transversal" if row["file"].startswith("bipartite") else None
    instance = ftb.read(DATA / row["file"], weight=row["weight"] or None, kind=kind)
    best_effort = row["best_effort"] == "yes"
    result = ftb.solve(instance.matroid, int(row["k"]), weights=instance.weights, best_effort=best_effort, **options)
    if row["optimum"] == "infeasible":
        assert result.status == "infeasible", row
        assert instance.matroid.delete(result.witness).rank() < instance.matroid.rank()
    else:
        assert (result.status, result.cost) == ("optimal", float(row["optimum"])), row


def is_small(row):
    folder, name = row["file"].split("/")
    return folder in ("sndlib", "bipartite") or (
        folder != "topology-zoo" and size(name) <= (30 if folder == "grids" else 58)
    )


def size(name):
    return int("".join(filter(str.isdigit, name)))


@pytest.mark.parametrize("folder", ["grids", "sndlib", "tsplib", "bipartite"])
def test_every_back_end_on_the_small_rows(folder, backend):
    chosen = [row for row in OPTIMA if row["file"].startswith(folder) and is_small(row)]
    assert len(chosen) >= 5
    for row in chosen:
        check(row, method="mip", backend=backend)


@pytest.mark.parametrize(
    "row",
    [row for row in OPTIMA if not is_small(row) and "zoo" not in row["file"]],
    ids=lambda row: f"{row['file']}-{row['k']}",
)
def test_the_large_rows(row):
    check(row)


def test_the_topology_zoo():
    chosen = [row for row in OPTIMA if "zoo" in row["file"]]
    assert len(chosen) >= 2 * 276
    for row in chosen:
        check(row)


@pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
def test_the_zoo_can_be_grown():
    for row in rows("topology-zoo/index.csv")[::9]:
        path = DATA / "topology-zoo" / f"{row['name']}.gml"
        if ftb.read(path).coordinates:
            network = ftb.read(path, new_links="all", metric="great-circle")
            assert len(network.installed) == int(row["edges"])
            assert ftb.solve(network, 1, best_effort=True, gap=0.2).cost is not None


@pytest.mark.parametrize("row", rows("expected/steiner.csv"), ids=lambda row: row["file"])
def test_no_steiner_optimum_is_contradicted(row):
    graph = ftb.read(DATA / row["file"])
    assert graph.terminals is None
    result = ftb.solve(graph, 0, terminals=True, time_limit=0.5)
    assert result.lower_bound <= int(row["optimum"]) <= (result.cost or int(row["optimum"]))


@pytest.mark.parametrize(
    "row",
    [row for row in rows("expected/pmu.csv") if not any(map(row["file"].count, LARGE_GRIDS))],
    ids=lambda row: "-".join(row.values()),
)
def test_the_fewest_units(row):
    grid = ftb.read(DATA / row["file"], kind="pmu", zero_injection=row["zero_injection"] == "yes")
    result = ftb.solve(grid, int(row["k"]))
    assert (result.status, result.cost) == ("optimal", int(row["optimum"]))
