import csv
import json
import os
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import ftb_opt as ftb
from ftb_opt.formats.reading import load
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.stating.selections import read_elements
from tests.reference import Definition
from tests.samples import CLASSES, sample

SAMPLES = Path(__file__).with_name("samples")


@pytest.mark.parametrize("kind", CLASSES)
def test_every_class_survives_json(kind, tmp_path):
    for seed in range(4):
        matroid, truth = sample(kind, seed)
        weights = {label: [at, Fraction(at, 3), Decimal(at) / 4, at / 7][seed] for at, label in enumerate(truth.ground)}
        stated = {
            "weights": weights,
            "safe": tuple(truth.ground[:1]),
            "scenarios": {"s": tuple(truth.ground[1:2])},
            "k": 2,
        }
        ftb.write_instance(ftb.Instance(matroid, **stated), tmp_path / "a.json")
        again = ftb.read(tmp_path / "a.json")
        assert {name: getattr(again, name) for name in stated} == stated
        assert (Definition(truth.ground, again.matroid.is_independent).ranks == truth.ranks).all()


@pytest.mark.parametrize(("name", "cost"), [
    ("graphic", Fraction(10, 3)), ("linear", 7), ("transversal", 3), ("gammoid", 2),
    ("derived", 3), ("bases", 3), ("uniform", 3),
])  # fmt: skip
def test_frozen_instances_of_version_1(name, cost):
    i = ftb.read(SAMPLES / f"instance-1-{name}.json")
    assert ftb.solve(i.matroid, i.k, weights=i.weights, safe=i.safe, scenarios=i.scenarios).cost == cost


@pytest.mark.parametrize(("name", "cost"), [("linear", 7), ("transversal", 4), ("devices", 20), ("network", 7)])
def test_frozen_instances_of_version_2_open_and_survive_json(name, cost, tmp_path):
    ftb.write_instance(ftb.read(path := SAMPLES / f"instance-2-{name}.json"), tmp_path / "again.json")
    for i in map(ftb.read, (path, tmp_path / "again.json")):
        assert ftb.solve(i).cost == cost


@pytest.mark.parametrize(("name", "k", "cost"), [("units", 0, 5), ("rota", 1, 222), ("limits", 2, 8)])
def test_frozen_instances_of_version_3_open_and_survive_json(name, k, cost, tmp_path):
    ftb.write_instance(ftb.read(path := SAMPLES / f"instance-3-{name}.json"), again := tmp_path / "again.json")
    assert ftb.solve(ftb.read(path), k).cost == ftb.solve(ftb.read(again), k).cost == cost


def test_the_frozen_result_of_version_1():
    result = ftb.read_result(SAMPLES / "result-1.json")
    assert (result.status, result.cost, result.lower_bound, result.limit) == ("feasible", Fraction(10, 3), 3, "time")
    assert (result.elements, result.unprotected) == ((("a", 1), ("a", "1")), ((("a", 1),),))
    assert (result.stats.cuts, result.history[0].cost, result.k, result.backend) == (4, Fraction(10, 3), 1, "scip")
    assert (result.added, result.failed_groups, result.failed_nodes) == (result.elements, (), ())


def test_the_frozen_result_of_version_2():
    result = ftb.read_result(SAMPLES / "result-2.json")
    assert (result.failed_groups, result.failed_nodes, result.added) == (("duct",), ("b",), ())
    assert str(result) == "infeasible: losing site b and group duct cuts off 1 node: a"


@pytest.mark.parametrize("k", [1, 3])
@pytest.mark.parametrize("weight", [3, 0.1, Fraction(1, 3), Decimal("0.10"), 10**30 + 1])
def test_results_survive_json(k, weight, tmp_path):
    result = ftb.solve(ftb.GraphicMatroid(nx.grid_2d_graph(2, 2)), k, weights=[weight] * 4)
    ftb.write_result(result, tmp_path / "r.json")
    assert ftb.read_result(tmp_path / "r.json") == result


def test_labels_stay_text(tmp_path):
    nodes = ["=1+1", "@x", "\x1b[2J", "<b>&amp;", "-3", "'+q", "a\nb", 1, "1"]
    graph = ftb.GraphicMatroid({f"{node}!{at}": (node, nodes[at - 1]) for at, node in enumerate(nodes)})
    instance, result = ftb.Instance(graph, dict.fromkeys(graph.ground, 2)), ftb.solve(graph, 1)
    for suffix in (".json", ".csv", ".graphml"):
        ftb.write_result(result, tmp_path / f"r{suffix}", instance)
        assert "\x1b" not in (tmp_path / f"r{suffix}").read_text()
    with open(tmp_path / "r.csv", newline="") as table:
        assert not any(cell.startswith(tuple("=+-@")) for row in csv.reader(table) for cell in row)
    assert read_elements(load(tmp_path / "r.csv"), LabelReader(graph)) == list(result.elements)
    written = nx.read_graphml(tmp_path / "r.graphml")
    assert (len(written), written.size("weight")) == (9, 18)
    assert "'<b>&amp;'" in written


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ftb.InputError, match="No space"):
        ftb.write_result(ftb.solve(ftb.UniformMatroid(1, 2), 1), tmp_path / "r.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


PIPES = """{"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:25832"}}, "features": [
{"properties": {"name": "=a", "cost": 4, "installed": "yes"}, "geometry": {"type": "LineString", "coordinates": [[500, 0], [600, 0]]}},
{"properties": {"name": "b", "cost": 1.23456789}, "geometry": {"type": "LineString", "coordinates": [[500, 0], [550, 90], [600, 0]]}},
{"properties": {"name": "c", "cost": 9}, "geometry": {"type": "LineString", "coordinates": [[500, 0], [550, -90], [600, 0]]}}
]}"""  # noqa: E501


def test_a_workbook_and_geojson_tell_the_roles_apart(file, tmp_path):
    ftb.write_instance(replace(ftb.read(file("pipes.geojson", PIPES)), unit="EUR"), tmp_path / "pipes.json")
    pipes = ftb.read(tmp_path / "pipes.json")
    expected = [["b", "added", 1.23457, "EUR"], ["=a", "installed", 4, "EUR"], ["c", "unused", 9, "EUR"]]
    for suffix in (".xlsx", ".geojson"):
        ftb.write_result(ftb.solve(pipes, 1), tmp_path / f"r{suffix}", pipes)
        for path in (tmp_path / f"r{suffix}", SAMPLES / f"result-1{suffix}"):
            assert read_elements(load(path), LabelReader(pipes.matroid)) == ["b", "=a"]
    book, names = openpyxl.load_workbook(tmp_path / "r.xlsx", data_only=True), ["element", "role", "weight", "unit"]
    header, *rows = book["Elements"].values
    assert [[row[header.index(name)] for name in names] for row in rows] == expected
    assert dict(book["Summary"].values)["cost"] == 1.23457
    written = json.loads((tmp_path / "r.geojson").read_text())
    assert [[line["properties"][name] for name in names] for line in written["features"][:3]] == expected
    assert written["features"][0]["geometry"]["coordinates"] == [[500, 0], [550, 90], [600, 0]]
    assert (written["crs"]["properties"]["name"], written["summary"]["status"]) == ("EPSG:25832", "optimal")
    assert len(ftb.read(tmp_path / "r.geojson").matroid) == 2


def test_geojson_makes_up_no_place(tmp_path):
    ring = ftb.Instance(ftb.GraphicMatroid(nx.cycle_graph(3)), coordinates={0: (0, 0), 1: (1, 1)})
    ftb.write_result(result := ftb.solve(ring, 1), tmp_path / "r.geojson", ring)
    features = json.loads((tmp_path / "r.geojson").read_text())["features"]
    assert [bool(feature["geometry"]) for feature in features] == [True, False, False, True, True, False]
    with pytest.raises(ftb.InputError, match="needs coordinates"):
        ftb.write_result(result, tmp_path / "r.geojson", replace(ring, coordinates={}))


@pytest.mark.parametrize("name, content", [("links.xlsx", None), ("pipes.geojson", PIPES)], ids=["xlsx", "geojson"])
def test_a_file_that_is_no_result_is_not_taken_for_one(name, content, file, tmp_path):
    openpyxl.Workbook().save(tmp_path / "links.xlsx")
    with pytest.raises(ftb.InputError, match=r"is not a result"):
        read_elements(load(file(name, content) if content else tmp_path / name), LabelReader(ftb.UniformMatroid(1, 2)))


def test_the_assignment_is_stored(tmp_path):
    result = ftb.solve(ftb.TransversalMatroid({"A": ["desk"], "B": ["desk"]}), 1)
    for suffix in (".json", ".csv"):
        ftb.write_result(result, tmp_path / f"r{suffix}")
    assert ftb.read_result(tmp_path / "r.json").assignment == {"desk": ("A",)}
    assert (tmp_path / "r.csv").read_text() == "element,post\nA,desk\nB,\n"


@pytest.mark.parametrize(
    "header, cell, unit",
    [
        ("Cost (EUR)", "4", "EUR"),
        ("length_m", "4", "m"),
        ("cost_usd", "4", "USD"),
        ("cost", "4 €", "€"),
        ("Cost net", "4", ""),
    ],
)
def test_a_weight_has_the_unit_that_its_file_shows(header, cell, unit, file):
    assert ftb.read(file("links.csv", f"source,target,{header}\na,b,{cell}\nb,c,{cell}\n")).unit == unit


def test_an_edited_workbook_may_have_a_title_but_no_other_role(tmp_path):
    book, labels = (
        openpyxl.load_workbook(SAMPLES / "result-1.xlsx"),
        LabelReader(ftb.PartitionMatroid([["=a", "b", "c"]])),
    )
    book["Elements"].insert_rows(1)
    book["Elements"]["A1"], book["Elements"]["B2"], book["Elements"]["B5"] = "Our plan", "Role", "Added"
    book.save(tmp_path / "r.xlsx")
    assert read_elements(load(tmp_path / "r.xlsx"), labels) == ["b", "=a", "c"]
    book["Elements"]["B5"] = "maybe"
    book.save(tmp_path / "r.xlsx")
    with pytest.raises(ftb.InputError, match="role in row 5: 'maybe'"):
        read_elements(load(tmp_path / "r.xlsx"), labels)
