"""New links and copies: no unlike units are added, and a note says how each price was made."""

import json

import pytest

import ftb_opt as ftb

PROJECTED = {"type": "name", "properties": {"name": "EPSG:25832"}}
A, B, C = [500000, 0], [500100, 0], [500100, 100]


def lines(*links, crs=PROJECTED):
    features = [
        {"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": path}}
        for properties, path in links
    ]
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})


@pytest.fixture
def pipes(file):
    return file(
        "pipes.geojson",
        lines(({"from": "A", "to": "B", "cost": 9}, [A, B]), ({"from": "B", "to": "C", "cost": 9}, [B, C])),
    )


@pytest.mark.parametrize(("own", "new"), [
    ("length_km\nA,B,3", "cost_eur\nA,B,7"),
    ("length\nA,B,3", "cost\nA,B,7"),
    ("length_km\nA,B,3", "length_m\nA,B,7"),
    ("cost\nA,B,3 USD", "cost\nA,B,7 EUR"),
    ("cost (kEUR)\nA,B,3", "cost (EUR)\nA,B,7"),
    ("length\nA,B,3", "weight\nA,B,7 EUR"),
])  # fmt: skip
def test_unlike_prices_are_refused_where_both_are_needed(own, new, file):
    today, quotes = file("today.csv", f"from,to,{own}\n"), file("quotes.csv", f"from,to,{new}\n")
    with pytest.raises(ftb.InputError, match="cannot be added up"):
        ftb.read(today, new_links=quotes, copies=2)
    assert ftb.solve(ftb.read(today, new_links=quotes), 1).cost == 7


def test_links_for_sale_in_the_first_file_are_held_to_the_same(file):
    today = file("today.csv", "from,to,length_km,installed\nA,B,3,yes\nA,B,4,no\n")
    with pytest.raises(ftb.InputError, match=r"'length_km' in km .* 'cost_eur' in EUR"):
        ftb.read(today, new_links=file("quotes.csv", "from,to,cost_eur\nA,B,7\n"))


@pytest.mark.parametrize(("own", "is_assumed"), [("cost\nA,B,3 €", False), ("price\nA,B,3", True)])
def test_like_prices_are_added_and_a_note_names_both(own, is_assumed, file):
    quotes = file("quotes.csv", "from,to,cost_eur\nA,B,7\n")
    network = ftb.read(file("today.csv", f"from,to,{own}\n"), new_links=quotes, copies=2)
    (note,) = [note for note in network.notes if "are priced by 'cost_eur' in EUR" in note]
    assert (ftb.solve(network, 2).cost, network.unit, "taken to be in the same unit" in note) == (10, "EUR", is_assumed)


def test_a_candidate_is_measured_along_its_own_course(pipes, file, tmp_path):
    detour = [A, [500000, 500], [500100, 500], C]
    network = ftb.read(
        pipes, new_links=file("new.geojson", lines(({"from": "A", "to": "C"}, detour))), metric="euclidean"
    )
    result = ftb.solve(network, 1)
    assert result.cost == 1000
    assert "prices are euclidean lengths: 1 new link along the course that is drawn" in network.notes
    ftb.write_result(result, tmp_path / "plan.geojson", network)
    assert json.loads((tmp_path / "plan.geojson").read_text())["features"][0]["geometry"]["coordinates"] == detour


def test_a_course_in_other_coordinates_is_not_measured(pipes, file):
    in_degrees = file("new.geojson", lines(({"from": "A", "to": "C"}, [[9, 49], [9.1, 49]]), crs=None))
    with pytest.raises(ftb.InputError, match="other coordinates"):
        ftb.read(pipes, new_links=in_degrees, metric="euclidean")


def test_a_cost_that_is_passed_over_is_named(pipes, file):
    nodes = "node [id 1 x 0 y 0] node [id 2 x 1 y 0] node [id 3 x 1 y 1]"
    graph = file("net.gml", f"graph [{nodes} edge [source 1 target 2 cost 5] edge [source 2 target 3 cost 5]]")
    quotes = file("quotes.csv", "from,to,cost\n1,3,7\n")
    for path, new_links in ((pipes, "all"), (graph, "all"), (graph, quotes)):
        network = ftb.read(path, new_links=new_links, metric="euclidean")
        said = " ".join(network.notes)
        assert "1 new link in a straight line" in said
        assert "no price comes from 'cost'" in said
