"""The reference optima of real instances."""

import pytest

import ftb_opt as ftb
from benchmarks.cases import code
from ftb_opt.structures.codes.bounds import shortest_length_bound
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


def test_no_length_bound_exceeds_a_known_code():
    raised = 0
    for row in rows("codes/shortest_length.csv"):
        q, rank, distance, length, griesmer = map(int, row.values())
        bound = shortest_length_bound(q, rank, distance)
        assert griesmer <= bound <= length, row
        raised += bound > griesmer
    assert raised > 50


def test_shortest_binary_codes():
    for row in rows("codes/shortest_length.csv"):
        q, rank, distance, length, _ = map(int, row.values())
        if (
            q == 2 and 2 <= rank <= 6 and distance <= 8 and (rank, distance) not in ((5, 5), (5, 6))
        ):  # Those two are slow.
            result = ftb.solve(code(rank, distance)[0], distance - 1)
            assert (result.status, result.cost) == ("optimal", length), row
