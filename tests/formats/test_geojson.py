import json

import pytest

import ftb_opt as ftb
from tests.data import DATA, needs_data


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def line(*points, **properties):
    return feature("LineString", points, **properties)


@pytest.fixture
def read(file):
    def call(*features, crs=None, name="map.geojson", **options):
        stated = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
        return ftb.read(
            file(name, json.dumps({"type": "FeatureCollection", "features": features, **stated})), **options
        )

    return call


@pytest.mark.parametrize(
    ("scale", "crs", "options", "length"),
    [
        (1, None, {}, 222.39),
        (1, "urn:ogc:def:crs:OGC:1.3:CRS84", {}, 222.39),
        (1, "urn:ogc:def:crs:EPSG::4326", {}, 222.39),
        (1, "EPSG:32632", {}, 2),
        (1, None, {"metric": "euclidean"}, 2),
        (1000, None, {"name": "map.json"}, 2000),
    ],
)
def test_a_line_costs_its_length_along_the_way(scale, crs, options, length, read):
    network = read(line([0, 0], [scale, 0], [scale, scale]), crs=crs, **options)
    assert ftb.solve(network, 0).cost == pytest.approx(length, abs=0.01)


def test_projected_coordinates_have_no_great_circles(read):
    with pytest.raises(ftb.InputError, match="projected"):
        read(line([0, 0], [5e5, 5e6]), metric="great-circle")


def test_named_ends_go_before_shared_points(read):
    lines = (
        line([0, 0], [1, 0], from_node="a", to_node="b", cost=2),
        line([1, 0], [2, 0], from_node="c", to_node="a", cost=3),
    )
    network = read(*lines, line([2, 0], [3, 0], cost=4))
    assert dict(network.weights) == {("a", "b"): 2, ("c", "a"): 3, ("a", "(3, 0)"): 4}


def test_shared_points_join_lines_and_points_name_them(read):
    well = feature("Point", [0, 0, 12], name="Well", terminal=True)
    parts = feature("MultiLineString", [[[1, 1e-9], [2, 0]], [[2, 0], [3, 0]]])
    network = read(well, line([0, 0], [1, 0]), parts, line([2, 0], [2, 1]), feature("Polygon", []))
    assert (len(network.matroid), len(network.matroid.nodes), network.terminals) == (3, 5, ("(0, 0)",))
    assert network.matroid.node_names == {"(0, 0)": "Well"}
    assert all(text in " ".join(network.notes) for text in ("1 feature with Polygon", "such as (2, 0), touch"))


def test_points_alone_may_all_be_linked(read):
    network = read(*(feature("Point", [x, 0], name=name, terminal=x < 3) for x, name in enumerate("abcd")))
    assert (len(network.matroid), ftb.solve(network, 0).cost) == (6, pytest.approx(222.39, abs=0.01))


def test_new_links_take_the_files_own_metric(read):
    network = read(line([0, 0], [300, 0]), line([300, 0], [300, 400]), new_links="all")
    assert ftb.solve(network, 1).cost == 500


@pytest.mark.parametrize(
    "bad", [line([0, 0]), line([0, 0], [1, "x"]), feature("Point", None), feature("MultiPoint", 3), 5]
)
def test_a_bad_feature_is_named(bad, read):
    with pytest.raises(ftb.InputError, match=r"features\[1\]"):
        read(line([0, 0], [1, 1]), bad)


@needs_data
@pytest.mark.filterwarnings("ignore:the graph is disconnected")
@pytest.mark.parametrize(
    ("name", "nodes", "links", "cost"),
    # Piedmont has 450 two-way and 45 one-way streets. Pairing arcs by lengths rounded to centimetres splits 11 of
    # the former, and gives 506 links and 37,265.
    [("ky4_pipes.geojson", 964, 1156, 220_214), ("piedmont.graphml", 351, 495, 37_122.5)],
)
def test_real_maps(name, nodes, links, cost):
    network = ftb.read(DATA / "gis" / name)
    assert (len(network.matroid.nodes), len(network.matroid)) == (nodes, links)
    assert ftb.solve(network, 1, best_effort=True).cost == pytest.approx(cost, rel=1e-5)


def test_an_end_is_the_same_as_a_number_or_as_text(read):
    ends = [(1, 2), (2.0, "3"), (3, 1)]
    assert len(read(*(line([0, 0], [1, 1], start_node=u, end_node=v) for u, v in ends)).matroid.nodes) == 3
