"""The reference optima of real instances."""

import pytest

import ftb_opt as ftb
from tests.data import DATA, needs_data, rows

pytestmark = [needs_data, pytest.mark.filterwarnings("ignore:the graph is disconnected")]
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


@pytest.mark.parametrize("backend", ["scip", "ortools", "pulp"])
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
