"""New links by a rule, and their prices."""

import io
import itertools
import math
import random

import pytest

import ftb_opt as ftb
from ftb_opt.formats.text.limits import LIMITS
from tests.data import ROOT

VILLAGE = ROOT / "models/village.inp"


def haversine(first, second):
    (x, y), (other_x, other_y) = (map(math.radians, place) for place in (first, second))
    share = math.sin((y - other_y) / 2) ** 2 + math.cos(y) * math.cos(other_y) * math.sin((x - other_x) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(share))


@pytest.mark.parametrize(("axes", "distance", "reach"), [("x,y", math.dist, 6), ("lon,lat", haversine, 300)])
@pytest.mark.parametrize("seed", range(3))
def test_the_rules_give_the_pairs_of_their_definitions(axes, distance, reach, seed):
    rng = random.Random(seed)
    places = {f"n{at}": (rng.choice([-1, 1]) * rng.uniform(170, 180), rng.uniform(60, 70)) for at in range(25)}
    linked = {frozenset((f"n{at}", f"n{rng.randrange(at)}")) for at in range(1, 25)}
    links = "u,v\n" + "".join(f"{u},{v}\n" for u, v in map(sorted, linked))
    sites = f"node,{axes}\n" + "".join(f"{node},{x},{y}\n" for node, (x, y) in places.items())
    length = {frozenset(pair): distance(*map(places.get, pair)) for pair in itertools.combinations(places, 2)}
    nearest = {pair for node in places for pair in sorted((p for p in length if node in p), key=length.get)[:3]}
    for rule, pairs in (
        ("nearest:3", nearest),
        (f"within:{reach}", {pair for pair in length if length[pair] <= reach}),
    ):
        instance = ftb.read(
            io.StringIO(links), nodes=io.StringIO(sites), new_links=rule, price_per_length=2, price_per_link=7
        )
        new = {frozenset(label): price for label, price in instance.weights.items() if label not in instance.installed}
        assert new == pytest.approx({pair: 7 + 2 * length[pair] for pair in pairs - linked})
        assert new


def offered(**options):
    instance = ftb.read(VILLAGE, **options)
    return {label: price for label, price in instance.weights.items() if label not in instance.installed}


def test_distances_may_name_their_unit_and_include_their_end():
    assert offered(new_links="within:250") == offered(new_links="within:0.25km") == {("Church", "Dairy"): 250}
    assert len(offered(new_links="nearest:99")) == len(offered(new_links="all")) == 20


def test_nodes_at_one_place_are_each_others_nearest():
    sites = io.StringIO("node,x,y\n" + "".join(f"{node},1,1\n" for node in "abcd"))
    instance = ftb.read(io.StringIO("u,v\na,b\n"), nodes=sites, new_links="nearest:1")
    assert all(u != v for u, v in instance.matroid.ground)
    assert {node for link in instance.matroid.ground for node in link} == set("abcd")


def test_prices_for_listed_links_and_for_the_files_own():
    assert offered(new_links=io.StringIO("u,v\nChurch,Dairy\n"), price_per_length=2) == {("Church", "Dairy"): 500}
    assert offered(new_links=io.StringIO("u,v,length\nChurch,Dairy,7\n"), price_per_length=2) == {
        ("Church", "Dairy"): 14
    }
    assert set(offered(new_links="nearest:3", price_per_link=9).values()) == {9}
    assert offered(price_per_length=2, price_per_link=1)["P1"] == 601


def test_detours_are_still_lengths():
    result = ftb.solve(ftb.read(VILLAGE, new_links="nearest:3", price_per_length=100), 1)
    assert result.worst_detour.around < 3000


@pytest.mark.parametrize(
    ("path", "options", "message"),
    [
        (VILLAGE, {"new_links": "nearest:0"}, "--new-links nearest:0: expected a whole number of 1 or more"),
        (VILLAGE, {"new_links": "within:far"}, "--new-links within:far: expected a distance"),
        (VILLAGE, {"price_per_length": -1}, "--price-per-length must be a finite number, 0 or more"),
        (VILLAGE, {"price_per_link": 1, "unweighted": True}, "--unweighted contradicts"),
        ("growth.gml", {"new_links": "nearest:2"}, "takes its prices from --metric"),
        ("growth.gml", {"new_links": "within:2km", "metric": "euclidean"}, "the unit of the coordinates is not known"),
        ("backbone.csv", {"price_per_length": 1}, "needs lengths, and the weight 'cost' is none"),
        ("staffing.csv", {"price_per_link": 1}, "apply only to a network"),
    ],
)
def test_what_cannot_be_done_is_refused(path, options, message):
    with pytest.raises(ftb.InputError, match=message):
        ftb.read(ROOT / "models" / path, **options)


@pytest.mark.parametrize("rule", ["nearest:7", "within:1e6"])
def test_too_many_candidates_are_refused(rule, monkeypatch):
    monkeypatch.setitem(LIMITS, "elements", 20)
    with pytest.raises(ftb.InputError, match="elements is over the limit"):
        ftb.read(VILLAGE, new_links=rule)
