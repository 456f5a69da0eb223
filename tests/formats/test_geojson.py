import itertools
import json

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.formats.points.geojson.near_misses import near_misses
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
        (1, "http://www.opengis.net/def/crs/EPSG/0/4326", {}, 222.39),
        (1, "http://www.opengis.net/gml/srs/epsg.xml#4326", {}, 222.39),
        (1, "https://spatialreference.org/ref/epsg/4326/proj4/", {}, 222.39),
        (1, "urn:ogc:def:crs:EPSG:6.6:9057", {}, 222.39),
        (1, "urn:ogc:def:crs,crs:EPSG::4258,crs:EPSG::5783", {}, 222.39),
        (1, "ESRI:104199", {}, 222.39),
        (1, "+proj=longlat +ellps=GRS80", {}, 222.39),
        (1, "site grid", {"metric": "euclidean"}, 2),
        (1, "EPSG:4087", {}, 2),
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
    assert all(text in " ".join(network.notes) for text in ("1 feature with Polygon", "such as (2, 0), a line ends on"))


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


@pytest.mark.parametrize("crs", ["site grid", "EPSG:999999", "EPSG:4807"])
def test_lengths_in_an_unknown_system_need_the_metric(crs, read):
    with pytest.raises(ftb.InputError, match="pass --metric great-circle"):
        read(line([0, 0], [1, 0]), crs=crs)
    assert ftb.solve(read(line([0, 0], [1, 0], cost=3), crs=crs), 0).cost == 3
    with pytest.raises(ftb.InputError, match="takes its prices from --metric"):
        read(line([0, 0], [1, 0], cost=3), crs=crs, new_links="all")
    assert read(line([0, 0], [1, 0]), crs=crs, new_links="all", metric="great-circle").unit == "km"


def test_latitudes_before_longitudes_get_a_note(read):
    assert "swap them" in read(line([35, 139], [34, 135])).notes[0]


def parts(*paths, **properties):
    return feature("MultiLineString", paths, **properties)


@pytest.mark.parametrize("gap", [0, 1])
def test_a_line_in_parts_is_one_link_in_any_order_and_direction(gap, read):
    pieces = [[[1000 + 10 * at, 0], [1010 + 10 * at - gap, 0]] for at in range(3)]
    names = {"source": "A", "target": "B"} if gap else {}
    for order, steps in itertools.product(itertools.permutations(pieces), itertools.product((1, -1), repeat=3)):
        network = read(parts(*(piece[::step] for piece, step in zip(order, steps, strict=True)), **names))
        assert list(network.weights.values()) == [30 - 3 * gap]
        assert sorted(x for x, _ in network.coordinates.values()) == [1000, 1030 - gap]


@pytest.mark.parametrize("names", [{}, {"source": "A", "target": "B"}])
def test_a_line_is_never_its_own_spare(names, read):
    twice = parts([[0, 0], [1, 0]], [[0, 0], [0.5, 1], [1, 0]], **names)
    network = read(twice)
    assert ftb.solve(network, 1).status == "infeasible"
    assert "features[0], do not form one path" in " ".join(network.notes)
    assert ftb.solve(read(twice, kind="graph"), 1).status == ("infeasible" if names else "optimal")


def test_the_date_line_and_a_pole_are_places_like_others(read, tmp_path):
    across = parts([[170, 0], [180, 0]], [[-180, 0], [-170, 0]])
    network = read(across, line([190, 0], [180, 9]), line([-180, 9], [5, 90]), line([-70, 90], [170, 0]))
    result = ftb.solve(network, 1)
    assert (len(network.matroid.nodes), len(result.elements)) == (4, 4)
    ftb.write_result(result, tmp_path / "r.geojson", network)
    assert json.loads((tmp_path / "r.geojson").read_text())["features"][0]["geometry"] == across["geometry"] | {
        "coordinates": list(across["geometry"]["coordinates"])
    }


@pytest.mark.parametrize(("x", "stated", "node"), [
    (3, {"id": 1}, 3), (3, {"node_id": 1}, 3), (2.99, {"id": "3"}, 3), (2.99, {"id": 1, "node_id": 3}, 3),
    (2.99, {"id": 1}, "features[2]"), (3, {"name": 1}, 1),
])  # fmt: skip
def test_an_id_counts_only_where_it_fits_the_place(x, stated, node, read):
    lines = [line([at, 0], [at + 1, 0], source=at, target=at + 1) for at in (1, 2)]
    network = read(*lines, feature("Point", [x, 0], terminal=True, **stated))
    assert network.terminals == (node,)
    assert ("stands at node 3" in " ".join(network.notes)) == (node == 1)


def test_what_is_left_out_gets_a_note(read):
    riser, well = line([0, 0, 0], [0, 0, 9], in_service=False), feature("Point", [1, 0], depth=4)
    group = {"geometry": {"type": "GeometryCollection", "geometries": [line([0, 0, 9], [1, 0, 9])["geometry"]]}}
    network = read(riser, group, well, line(), parts(), parts([], [[1, 0], [2, 0]]))
    assert len(network.matroid) == 3
    notes = " ".join(network.notes)
    assert "2 features with empty coordinates" in notes
    assert "heights are not used" in notes
    assert "1 line whose two ends are one place, such as features[0]" in notes
    assert "different heights are one node at 1 place, such as (0, 0)" in notes
    assert "not used: 'in_service' of the links; 'depth' of the nodes" in notes


def test_near_misses_are_those_of_the_definition():
    rng = np.random.default_rng(0)
    nodes = rng.integers(0, 2000, (150, 2)).astype(float)
    ends = [rng.choice(150, 2, replace=False).tolist() for _ in range(60)]
    paths = [[nodes[u], rng.integers(0, 2000, 2), nodes[v]] for u, v in ends]

    def distance(node, start, stop):
        share = np.clip((node - start) @ (stop - start) / ((stop - start) @ (stop - start)), 0, 1)
        return np.linalg.norm(node - start - share * (stop - start))

    expected = {
        at
        for at, node in enumerate(nodes)
        for pair, path in zip(ends, paths, strict=True)
        if at not in pair and min(distance(node, *segment) for segment in itertools.pairwise(path)) <= 1
    }
    assert 0 < len(expected) < 150
    assert set(near_misses(list(nodes), paths, ends, "euclidean")) == expected
