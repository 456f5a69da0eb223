"""EPANET's and pandapower's files."""

import io
import json
import random

import pytest

import ftb_opt as ftb
from ftb_opt.formats.text.limits import LIMITS
from tests.data import DATA, needs_data, rows

WATER = """[Title]
A [JUNCTIONS] in a title; and a remark
[pipes]
 1  R     "Old Mill"  100  6  120  0  Closed ; main
 2  "Old Mill"\tb     200  6  120  CV
[Junctions]
 "Old Mill"  10  4
 b           10  9  daily
 B           10  -2
 1           10
[RESERVOIRS]
 R  50
[TANKS]
 T  40  1  0  5  9  0
[PUMPS]
 p  b  B  POWER 5
[VALVES]
 v  B  1  6  prv  30
[PIPES]
 3  1  T  50  6  120
[DEMANDS]
 b  0.1  daily ;homes
 b  0.2        ;school
[STATUS]
 1  Open
 v  closed
[OPTIONS]
 units  lps
[COORDINATES]
 R  0  0
 "Old Mill"  60  40
 gone  1  1
[VERTICES]
 1  60  0
[END]
[PIPES]
 4  R  T  1
"""


def test_a_water_network_as_people_write_one(file):
    instance = ftb.read(file("water.inp", WATER))
    assert dict(instance.weights) == {"1": 100, "2": 200, "3": 50, "p": 0, "v": 0}
    assert (instance.unit, instance.sources) == ("m", ("R", "T"))
    assert instance.demand == {"Old Mill": 4, "b": 0.3, "B": 0, "1": 0}
    assert instance.paths["1"].tolist() == [[0, 0], [60, 0], [60, 40]]
    assert list(ftb.solve(instance, 0).to_frame().status) == ["open", "cv", "open", "open", "closed"]
    notes = "\n".join(instance.notes)
    for words in (
        "negative demand, which is taken as 0: 'B'",
        "so counts: 'v'",
        "valves '2', 'p', 'v'",
        "'gone' on line 32",
    ):
        assert words in notes
    assert list(ftb.read(file("water.inp", WATER), copies=2).copies) == ["1", "2", "3"]
    assert ftb.read(file("feet.inp", WATER.replace("units  lps", ""))).unit == "ft"


def test_its_map_is_measured_against_its_pipes(file):
    degrees = WATER.replace("60  40", "0.0009  0").replace("1  60  0", "")
    assert ftb.read(file("degrees.inp", degrees)).crs == "OGC:CRS84"
    sketch = ftb.read(file("sketch.inp", WATER.replace("60  40", "6  4").replace("60  0", "6  0")), new_links="all")
    assert any("one unit of its coordinates stands for about 10 m" in note for note in sketch.notes)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 3  1  T  50", " 3  1  t  50", "line 20: a link ends at 't', which is not a node"),
        (" 3  1  T  50  6  120", " 3  1  T", "line 20: '3' lacks its length"),
        ("T  50", "T  1,500", "line 20: the length '1,500' has a comma"),
        ("T  50", "T  -50", "line 20: the length -50 is negative"),
        (" 3  1  T", " 2  1  T", "line 20: link '2' is defined twice, also on line 5"),
        (" R  50", " b  50", "line 12: node 'b' is defined twice"),
        (" b  0.2", " c  0.2", "line 23: there is a demand at 'c'"),
        ("10  9", "10  nine", "line 8, demand: 'nine' is not a finite number"),
        ("lps", "pints", "line 28: 'pints' is none of the units"),
        ("[VALVES]", "[VALVS]", r"line 18: \[VALVS\] is no section of EPANET; is it \[VALVES\]"),
        ("[VALVES]", "[CONDUITS]", "SWMM"),
        (WATER, "*Heading\n*Node\n1, 0, 0\n", "is no EPANET network"),
    ],
)
def test_a_faulty_water_network(old, new, message, file):
    with pytest.raises(ftb.InputError, match=message):
        ftb.read(file("water.inp", WATER.replace(old, new, 1)))


def tables():
    def point(x):
        return json.dumps({"type": "Point", "coordinates": [x, 0]})

    return {
        "bus": (["name", "in_service", "geo"], [[f"B{at}", at != 5, point(at / 100)] for at in range(6)]),
        "line": (
            ["name", "from_bus", "to_bus", "length_km", "in_service", "parallel"],
            [
                ["north", 0, 1, 1.1, True, 2],
                [None, 0, 1, 1.2, True, 1],
                ["old", 1, 2, 1, False, 1],
                ["x", 4, 5, 1, True, 1],
            ],
        ),
        "trafo3w": (["name", "hv_bus", "mv_bus", "lv_bus", "in_service"], [["T", 1, 2, 3, True]]),
        "switch": (["bus", "element", "et", "closed"], [[0, 1, "l", False], [3, 4, "b", False]]),
        "ext_grid": (["bus", "in_service"], [[0, True], [4, False]]),
        "load": (
            ["bus", "p_mw", "in_service"],
            [[2, 0.1, True], [2, 0.2, True], [4, 1, True], [4, 8, False], [5, 9, True]],
        ),
    }


def grid(listed):
    frames = {
        name: {
            "_class": "DataFrame",
            "_object": json.dumps({"columns": names, "index": list(range(len(data))), "data": data}),
        }
        for name, (names, data) in listed.items()
    }
    return {"_class": "pandapowerNet", "_object": frames}


def read(document, **options):
    return ftb.read(io.StringIO(json.dumps(document)), **options)


def test_a_grid_with_switches_and_a_three_winding_transformer():
    instance = read(grid(tables()))
    assert list(instance.matroid.ground) == ["north", "line 1", "T hv-mv", "T hv-lv", "T mv-lv", "switch 1"]
    assert (instance.sources, instance.unit, instance.crs) == (("B0",), "km", "OGC:CRS84")
    assert {bus: drawn for bus, drawn in instance.demand.items() if drawn} == {"B2": 0.3, "B4": 1}
    spots = [(spot.failed_groups or spot.witness, spot.demand) for spot in ftb.audit(instance).weak_spots]
    assert spots == [(("T",), 1.3), (("switch 1",), 1)]
    assert (
        "left out, as out of service or at a bus that is: 1 bus, 1 external grid, 2 loads and 2 lines" in instance.notes
    )


def test_older_layouts_and_buses_without_names():
    listed = tables() | {"bus_geodata": (["x", "y"], [[1000 * at, 0] for at in range(6)])}
    listed |= {"bus": (["name"], [[None]] * 6), "line_geodata": (["coords"], [[[[900, 50], [100, 50]]]])}
    nested = {"_class": "pandapowerNet", "_object": json.dumps(grid(listed)["_object"])}
    by_columns = {
        name: {column: {str(at): row[place] for at, row in enumerate(data)} for place, column in enumerate(names)}
        for name, (names, data) in listed.items()
    }
    for instance in (read(nested), read(by_columns), read(nested, format="pandapower")):
        assert (instance.sources, instance.crs) == ((0,), None)
        assert instance.paths["north"].tolist() == [[0, 0], [100, 50], [900, 50], [1000, 0]]


@pytest.mark.parametrize(
    ("table", "column", "value", "message"),
    [
        ("line", 2, 77, "line 0: its to_bus is 77, which is not a bus"),
        ("line", 3, None, "line 0: its length_km must be a finite number, not None"),
        ("line", 4, "no", "line 0: in_service must be true or false"),
        ("load", 1, "much", "load 0: its p_mw must be a finite number"),
        ("bus", 2, "{", "the geodata of bus 0: is not valid JSON"),
    ],
)
def test_a_faulty_grid(table, column, value, message):
    listed = tables()
    listed[table][1][0][column] = value
    with pytest.raises(ftb.InputError, match=message):
        read(grid(listed))


def test_any_damage_gives_a_network_or_our_own_error():
    rng, opened = random.Random(0), 0
    for _ in range(200):
        words, listed = WATER.split(" "), tables()
        words[rng.randrange(len(words))] = rng.choice(["", "x", "-1", "1e999", '"', "\n", "[", "1/3"])
        row = rng.choice(rng.choice(list(listed.values()))[1])
        row[rng.randrange(len(row))] = rng.choice([None, [], {}, "", "[1]", -1, 1e308, True, "{}"])
        for text in (" ".join(words), json.dumps(grid(listed))):
            try:
                opened += bool(ftb.read(io.StringIO(text)).matroid.rank())
            except ftb.InputError:
                continue
    assert 0 < opened < 400


def test_both_have_the_limit_on_nodes(monkeypatch):
    monkeypatch.setitem(LIMITS, "nodes", 5)
    for text in (WATER, json.dumps(grid(tables()))):
        with pytest.raises(ftb.InputError, match="6 nodes is over the limit"):
            ftb.read(io.StringIO(text))


@needs_data
@pytest.mark.parametrize("row", rows("expected/supply.csv"), ids=lambda row: row["file"])
def test_published_networks_have_the_reference_audits(row):
    instance = ftb.read(DATA / row["file"])
    lost, total = [spot.demand for spot in ftb.audit(instance).weak_spots], sum(instance.demand.values())
    counts = len(instance.matroid.nodes), len(instance.matroid), len(instance.sources), len(lost)
    expected = [float(value) for name, value in row.items() if name != "file"]
    assert [*counts, max(lost) / total, sum(lost) / total] == pytest.approx(expected, abs=1e-6)


@needs_data
def test_one_line_hardens_ky4(run):
    flags = ["--new-links", "nearest:10", "--price-per-length", "100", "--budget", "1e6"]
    code, out, _ = run("harden", DATA / "utilities/ky4.inp", *flags)
    assert (code, "optimal for a budget of 1000000" in out, "of 975.4" in out) == (0, True, True)
