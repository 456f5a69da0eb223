"""Drawings whose lines nearly meet."""

import io
import json
import random

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.formats.points.geojson.near_misses import Drawing
from tests.data import ROOT


def drawing(*features, crs="EPSG:25832"):
    listed = [
        {
            "properties": properties,
            "geometry": {"type": "LineString" if np.ndim(shape) == 2 else "Point", "coordinates": shape},
        }
        for shape, properties in features
    ]
    return io.StringIO(json.dumps({"type": "FeatureCollection", "crs": crs, "features": listed}))


def test_a_tee_is_joined_only_when_asked():
    path = ROOT / "tests/formats/faults/tee.geojson"
    assert any("--snap" in note for note in ftb.read(path).notes)
    instance = ftb.read(path, snap=0)
    assert (instance.matroid.shortfall(), sorted(instance.weights.values())) == (None, [50, 80, 150, 400])
    assert "--snap 0 (m) split 1 line at 1 place: features[0] at (500050, 5500000)" in instance.notes


def test_pieces_share_the_cost_and_keep_the_rest():
    main = [[0, 0], [40, 0], [100, 0]], {"name": "main", "cost": 1000, "diameter": 6, "safe": True}
    stubs = [([[x, 0.3], [x, 50]], {"name": f"stub {x}", "cost": 1}) for x in (75, 40)]
    instance = ftb.read(drawing(main, *stubs), snap="50cm")
    assert dict(instance.weights) == {"main/1": 400, "main/2": 350, "main/3": 250, "stub 75": 1, "stub 40": 1}
    assert instance.safe == ("main/1", "main/2", "main/3")
    assert instance.paths["main/2"].tolist() == [[40, 0], [75, 0]]
    assert list(ftb.solve(instance, 0).to_frame().diameter[:3]) == [6, 6, 6]
    assert ftb.read(drawing(main, *stubs), snap=0.2).matroid.rank() == 3


def test_ends_and_points_become_one_node_whose_demands_add_up():
    lines = [([[0, 0], [100, 0]], {}), ([[100.4, 0], [100, 100]], {}), ([[100, 100.2], [0, 0.1]], {})]
    points = [([100.8, 0], {"name": "Mill", "demand": 2}), ([100, 0], {"demand": 3}), ([0, 0.3], {"source": "yes"})]
    instance = ftb.read(drawing(*lines, *points), snap=0.45)
    assert (len(instance.matroid.nodes), list(instance.demand.values()), len(instance.sources)) == (3, [5], 1)
    assert ftb.audit(instance).k == 1
    assert any("joined 5 ends to another" in note for note in instance.notes)


def test_lines_that_only_cross_stay_apart():
    instance = ftb.read(drawing(([[0, 0], [100, 0]], {}), ([[50, -50], [50, 50]], {})), snap=1)
    assert (len(instance.matroid), instance.notes[2]) == (2, "--snap 1 (m) found nothing to join")


def test_on_the_globe_a_distance_is_one_on_the_ground():
    lines = ([[10, 60], [10, 60.01]], {}), ([[10.00003, 60.005], [10.02, 60.005]], {})  # They are 1.67 m apart.
    sizes = [len(ftb.read(drawing(*lines, crs=None), snap=snap).matroid) for snap in ("1.6m", "1.7m", 0.0017)]
    assert sizes == [2, 3, 3]
    with pytest.raises(ftb.InputError, match=r"--snap 2 \(km\) would shrink most lines to a point"):
        ftb.read(drawing(*lines, crs=None), snap=2)


def test_it_is_refused_where_it_cannot_act():
    with pytest.raises(ftb.InputError, match="--snap applies only to a drawing"):
        ftb.read(ROOT / "models/backbone.csv", snap=1)
    with pytest.raises(ftb.InputError, match="--snap: expected a distance"):
        ftb.read(ROOT / "models/water.geojson", snap=-1)


@pytest.mark.parametrize("seed", range(5))
def test_contacts_are_those_of_a_test_of_all_pairs(seed):
    rng = random.Random(seed)
    starts = [(rng.randint(0, 60), rng.randint(0, 60)) for _ in range(40)]
    paths = [
        [(x, y), (x + rng.randint(1, 3 + 50 * (at < 3)), y + rng.randint(-9, 9))] for at, (x, y) in enumerate(starts)
    ]
    places = np.array([point for path in paths for point in path], dtype=float)

    def distance(place, start, end):
        return np.linalg.norm(np.linspace(start, end, 201) - place, axis=1).min()

    found = Drawing(paths, "euclidean").contacts(places, np.arange(80), np.arange(80).reshape(-1, 2), 2.0)
    found = set(zip(found.places.tolist(), found.paths.tolist(), strict=True))
    near = [
        (at, line)
        for at in range(80)
        for line in range(40)
        if at // 2 != line and abs(places[at, 1] - starts[line][1]) < 12
    ]
    distances = {(at, line): distance(places[at], *paths[line]) for at, line in near}
    assert {pair for pair in near if distances[pair] < 2} <= found <= {pair for pair in near if distances[pair] < 2.02}
    assert found


def test_a_dead_end_beside_its_own_main_gets_a_note():
    instance = ftb.read(drawing(([[0, 0], [100, 0]], {}), ([[0, 0], [60, 0.5]], {})), snap=1)
    assert any("closed a short loop at 1 place" in note for note in instance.notes)


def test_the_ends_of_drawn_candidates_go_to_the_nearest_node():
    lines = ([[0, 0], [100, 0]], {}), ([[100, 0], [100, 100]], {})
    instance = ftb.read(drawing(*lines), new_links=drawing(([[0.3, 0], [100, 100]], {})), snap=1)
    assert ftb.solve(instance, 1).added == (("(0, 0)", "(100, 100)"),)
