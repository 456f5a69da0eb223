import pytest

import ftb_opt as ftb
from tests.data import DATA, needs_data, rows

pytestmark = needs_data
REFUSED = {"airquality.csv": "line 6, column 'Ozone': missing", "young1c.mtx": "complex"}
PATTERNS = [
    "bipartite/*",
    "dimacs/*",
    "grids/*",
    "matrix-market/*",
    "sndlib/*",
    "steinlib/*",
    "tables/*",
    "tsplib/*.tsp",
    "tsplib/*.hcp",
]


@pytest.mark.parametrize("pattern", PATTERNS)
def test_every_instance_opens_or_names_the_cause(pattern):
    for path in sorted(DATA.glob(pattern)):
        kind = "columns" if path.suffix == ".mtx" else "transversal" if "Revere" in path.name else None
        if path.name in REFUSED:
            with pytest.raises(ftb.InputError, match=REFUSED[path.name]):
                ftb.read(path, kind=kind)
        else:
            assert len(ftb.read(path, kind=kind).matroid) > 0


def test_the_zoo_has_the_counts_of_its_index():
    index = rows("topology-zoo/index.csv")
    assert len(index) == 276
    for row in index:
        for path in DATA.glob(f"topology-zoo/{row['name']}.g*ml"):
            graph = ftb.read(path).matroid
            assert (len(set(graph.nodes)), len(set(graph.ground))) == (int(row["nodes"]), int(row["edges"])), path


def test_published_tours_have_their_published_lengths():
    lengths = {row["name"]: int(row["optimal_tour"]) for row in rows("tsplib/optimal_tours.csv")}
    for path in DATA.glob("tsplib/tours/*.tour"):
        name = path.name.split(".")[0]
        tour = [int(word) for word in path.read_text().split("TOUR_SECTION")[1].split("-1")[0].split()]
        weights = ftb.read(DATA / "tsplib" / f"{name}.tsp").weights
        assert sum(weights[edge] for edge in zip(tour, tour[1:] + tour[:1], strict=True)) == lengths[name], name


def test_sndlibs_two_formats_agree():
    for path in DATA.glob("sndlib/*.xml"):
        native, xml = (ftb.read(path.with_suffix(suffix), weight="setup_cost") for suffix in (".txt", ".xml"))
        assert dict(native.weights) == dict(xml.weights), path
