"""DataFrames, open files and Parquet in, and an input's own columns back out."""

import csv
import io
import json
import pickle
import sys
import xml.etree.ElementTree as ET

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import ftb_opt as ftb
from ftb_opt.formats.text.limits import LIMITS
from tests.data import ROOT

LINKS = (
    "from,to,cost,code,owner,km\nA,B,4,007,<b>Ann,1.5\nB,C,3,010,=Bo,\nA,C,2,011,Cy,2\nC,D,5,012,Di,3\nA,D,9,013,Ed,4\n"
)
SITES = "node,lon,lat,mayor\nA,0,0,Al\nB,1,0,Bea\nC,1,1,Col\nD,0,1,Dot\n"


def frame():
    return pd.DataFrame(
        {"u": [1, 2, 1, 3, 1], "v": [2, 3, 3, 4, 4], "cost": [4, 3, 2, 5, 9]}, index=[50, 40, 30, 20, 10]
    )


def essence(instance):
    names = ("weights", "safe", "scenarios", "groups", "installed")
    return list(instance.matroid.ground), instance.matroid.rank(), [getattr(instance, name) for name in names]


@pytest.mark.parametrize("name", ["backbone", "staffing", "sensors", "shift"])
def test_every_way_to_give_a_table_reads_as_its_csv(name, tmp_path):
    path = ROOT / "models" / f"{name}.csv"
    table = pd.read_csv(path)
    table.to_parquet(tmp_path / "table.parquet")
    with open(path, "rb") as binary, open(path, encoding="utf-8") as text:
        given = [
            table,
            binary,
            text,
            io.StringIO(path.read_text()),
            tmp_path / "table.parquet",
            io.BytesIO(table.to_parquet()),
        ]
        assert [essence(ftb.read(each)) for each in given] == [essence(ftb.read(path))] * len(given)


@pytest.mark.parametrize("name", ["growth.gml", "water.geojson", "towns.tsp", "village.inp", "supply.json"])
def test_an_open_file_without_a_name_goes_by_its_first_lines(name):
    path = ROOT / "models" / name
    assert essence(ftb.read(io.BytesIO(path.read_bytes()))) == essence(ftb.read(path))


def test_a_blank_turns_no_id_into_another_node():
    table = frame().astype({"v": float})
    assert ftb.read(table).matroid.nodes == ("1", "2", "3", "4")
    mixed = pd.DataFrame({"from": [1.0, 2.0, "depot"], "to": [2.0, 1.5, 1.0]})
    assert ftb.read(mixed).matroid.nodes == ("1", "2", "1.5", "depot")


def test_an_index_is_no_coordinate_and_columns_keep_their_numbers():
    vectors = pd.DataFrame({"a": [1, 0, 1, 2], "b": [0, 1.5, 1, 1.5], "cost": [1, 2, 1, 2]})
    for table in (vectors.rename_axis("t"), pd.concat({2020: vectors[:2], 2021: vectors[2:]})):
        assert ftb.read(table).matroid.rank() == 2
    numbered = frame().set_axis(range(3), axis=1)
    assert essence(ftb.read(numbered, ends=[0, 1], weight=2)) == essence(ftb.read(frame()))
    assert ftb.read(pd.DataFrame([[0, 1, 2], [1, 0, 3], [2, 3, 0]]), kind="graph").matroid.nodes == ("0", "1", "2")


def test_an_index_with_a_name_is_a_column_and_stays_the_index():
    table = frame().set_axis(pd.Index(list("pqrst"), name="id"))
    answer = ftb.solve(ftb.read(table), 1).to_frame()
    assert (list(answer.element), list(answer.index), "id" in answer) == (list("pqrst"), list("pqrst"), False)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (
            frame().assign(cost=[4, 3, -2, 5, 9], note="a\nb"),
            "DataFrame: row 30, column 'cost': the weight -2 is negative",
        ),
        (frame().assign(v=[2, 3, 3, None, 4]), "DataFrame: row 20, column 'v': missing value"),
        (frame().iloc[:0], "DataFrame: has no rows"),
        (frame().set_axis(["u", "v", "v"], axis=1), "two columns are called 'v'"),
        (frame().cost, "expected a DataFrame, not a Series"),
        (io.StringIO(""), r"has been read to its end; seek\(0\)"),
        (io.BytesIO(frame().to_parquet()[:-20]), "open file: is not a valid Parquet file"),
        ([1, 2], "expected the path of a file, an open file or a DataFrame, not list"),
    ],
)
def test_bad_input_names_the_cause_and_the_row(given, message):
    with pytest.raises(ftb.InputError, match=message):
        ftb.read(given)


@pytest.mark.parametrize(("limit", "size"), [("bytes", 20), ("entries", 10)])
def test_each_has_the_limits_of_a_file(limit, size, monkeypatch):
    given = [frame(), io.BytesIO(frame().to_parquet()), io.StringIO(frame().to_csv())]
    monkeypatch.setitem(LIMITS, limit, size)
    for each in given:
        with pytest.raises(ftb.InputError, match=f"{limit} is over the limit"):
            ftb.read(each)


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    parquet, result = io.BytesIO(frame().to_parquet()), ftb.solve(ftb.read(io.StringIO(LINKS)), 1)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ftb.InputError, match="pip install pandas"):
        ftb.read(parquet)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_frame()
    assert "<table>" in result._repr_html_()


def test_a_frame_comes_back_with_its_index_and_its_types():
    table = frame().assign(built=pd.to_datetime(["2020-01-01"] * 5), owner=pd.Categorical(list("xxyyx")), note='a\n"b"')
    instance, before = ftb.read(table), table.copy()
    table["cost"] = 0
    result = ftb.solve(instance, 1, installed=[("1", "4")])
    answer = result.to_frame()
    pd.testing.assert_frame_equal(answer[list(before)], before)
    assert list(answer.installed) == [False] * 4 + [True]
    assert answer.cost[answer.chosen & ~answer.installed].sum() == result.cost == 12


def test_a_column_that_shares_only_its_name_with_ours_is_kept():
    table = frame().assign(installed=["no", "no", "yes", "no", "no"], chosen=list("abcde"))
    answer = ftb.solve(ftb.read(table), 1, weights=[1] * 5).to_frame()
    assert list(answer.cost) == [1] * 5
    for name in ("cost", "installed", "chosen"):
        assert list(answer[f"input_{name}"]) == list(table[name])


def test_new_links_and_copies_have_the_columns_of_their_own_rows():
    new = pd.DataFrame({"from": ["B"], "to": ["D"], "cost": [7], "quote": ["Q1"]})
    answer = ftb.solve(ftb.read(io.StringIO(LINKS), new_links=new, copies=2), 2).to_frame()
    assert list(answer.owner.fillna("")) == ["<b>Ann", "=Bo", "Cy", "Di", "Ed", ""] * 2
    assert list(answer.quote.fillna("")) == ["", "", "", "", "", "Q1"] * 2


def test_an_element_of_several_rows_lists_what_differs():
    pairs = pd.DataFrame({"worker": list("aabc"), "skill": ["saw", "weld", "weld", "saw"], "phone": [1, 1, 2, 3]})
    answer = ftb.solve(ftb.read(pairs), 1).to_frame()
    assert (list(answer.skill), list(answer.phone)) == (["saw; weld", "weld", "saw"], [1, 2, 3])
    assert sorted(answer.post.dropna()) == ["saw", "weld"]
    meters = pd.DataFrame(
        {"id": list("pqr"), "device": list("mmn"), "x1": [1, 0, 1], "x2": [0, 2, 1], "note": list("sst")}
    )
    assert list(ftb.solve(ftb.read(meters), 0).to_frame().note) == ["s", "t"]


def test_a_stored_result_needs_its_instance():
    instance = ftb.read(io.StringIO(LINKS))
    result = ftb.solve(instance, 1)
    copy = pickle.loads(pickle.dumps(result))
    pd.testing.assert_frame_equal(copy.to_frame(pickle.loads(pickle.dumps(instance))), result.to_frame())
    with pytest.warns(ftb.ModelWarning, match="by which the set costs 21 and not 4"):
        pickle.loads(pickle.dumps(ftb.solve(instance, 1, weights=None))).to_frame(instance)
    with pytest.warns(ftb.ModelWarning, match="knows only its own elements"):
        assert list(copy.to_frame().element) == list(result.elements)


def test_other_answers_have_frames_and_tables():
    instance = ftb.read(io.StringIO(LINKS))
    tree = ftb.solve(instance, 0)
    spots, curve = ftb.audit(instance, tree), ftb.harden(instance, [0, 20], installed=tree, sources=["A"])
    sweep, comparison = ftb.sweep(instance), ftb.compare(instance, 1)
    assert set(spots.to_frame().owner) == {"Cy", "=Bo", "Di"}
    assert list(sweep.to_frame().k) == [0, 1, 2]
    assert set(comparison.to_frame().cost) == {21}
    assert list(curve.to_frame().loss) == [5, 0]
    assert list(curve[1].to_frame().chosen) == [True] * 5
    for answer, rows in (
        (ftb.solve(instance, 1), 4),
        (spots, 3),
        (sweep, 3),
        (comparison, 3),
        (curve, 2),
        (curve[1], 2),
    ):
        assert len(ET.fromstring(answer._repr_html_()).findall("table/tbody/tr")) == rows


def test_a_notebook_gets_text_as_text_and_the_true_count():
    assert "&lt;b&gt;Ann" in ftb.solve(ftb.read(io.StringIO(LINKS)), 1)._repr_html_()
    assert "and 10 more rows" in ftb.solve(ftb.GraphicMatroid(nx.cycle_graph(60)), 1)._repr_html_()


def test_weights_read_as_a_mapping():
    weights = ftb.read(io.StringIO(LINKS)).weights
    assert repr(weights) == repr(dict(weights))
    assert weights | {("B", "A"): 0} == dict(weights) | {("A", "B"): 0}
    assert list(pd.Series(weights)) == list(weights.values()) == [4, 3, 2, 5, 9]
    assert repr(ftb.read(ROOT / "models/towns.tsp").weights).endswith("... and 730 more}")


def records_in(path):
    """Those of the links, and those of the nodes where a format has them."""
    if path.suffix == ".csv":
        return list(csv.DictReader(path.read_text().splitlines())), None
    if path.suffix == ".xlsx":
        header, *rows = openpyxl.load_workbook(path)["Elements"].values
        return [dict(zip(header, row, strict=True)) for row in rows], None
    if path.suffix == ".graphml":
        graph = nx.read_graphml(path)
        return [data for *_, data in graph.edges(data=True)], [data for _, data in graph.nodes(data=True)]
    document = json.loads(path.read_text())
    if path.suffix == ".json":
        return pd.DataFrame(document["columns"]).to_dict("records"), None
    properties = [feature["properties"] for feature in document["features"]]
    return [each for each in properties if "element" in each], [each for each in properties if "element" not in each]


@pytest.mark.parametrize("suffix", [".csv", ".json", ".xlsx", ".geojson", ".graphml"])
def test_every_writer_keeps_the_columns_and_its_file_still_opens(suffix, run, file, tmp_path):
    given = file("links.csv", LINKS), "--nodes", file("sites.csv", SITES)
    out = tmp_path / f"plan{suffix}"
    assert run("solve", *given, "-k", 1, "-o", out)[0] == 0
    links, nodes = records_in(out)
    (first,) = [each for each in links if each["code"] == "007"]
    assert (first["owner"], first["km"]) == ("<b>Ann", "1.5" if suffix == ".csv" else 1.5)
    assert nodes is None or [each["mayor"] for each in nodes] == ["Al", "Bea", "Col", "Dot"]
    assert run("verify", *given, "-k", 1, "--solution", out)[0] == 0
    if suffix in (".csv", ".geojson", ".graphml"):
        assert sum(ftb.read(out).weights.values()) == 21


def test_a_stored_instance_keeps_them_too(tmp_path):
    instance = ftb.read(io.StringIO(LINKS), nodes=io.StringIO(SITES))
    ftb.write_instance(instance, tmp_path / "kept.json")
    again = ftb.read(tmp_path / "kept.json")
    assert (again.own_columns, again.node_columns) == (instance.own_columns, instance.node_columns)
    assert list(ftb.solve(again, 1).to_frame().code) == ["007", "010", "011", "012", "013"]


def test_attributes_of_any_type_can_be_written(tmp_path):
    graph = nx.cycle_graph(3)
    for link, value in zip(graph.edges, ([1, 2], float("nan"), pd.Timestamp("2020-01-02")), strict=True):
        graph.edges[link].update(odd=value, key=value, role="ring")
    matroid = ftb.GraphicMatroid(graph)
    for suffix in (".csv", ".json", ".xlsx", ".graphml"):
        ftb.write_result(ftb.solve(matroid, 1), path := tmp_path / f"plan{suffix}", matroid)
        assert "2020-01-02 00:00:00" in [each.get("odd") for each in records_in(path)[0]]
    assert records_in(tmp_path / "plan.xlsx")[0][0]["input_role"] == "ring"


@pytest.mark.parametrize("suffix", [".xlsx", ".geojson"])
def test_an_audit_is_written_with_the_worst_failure_of_each_link(suffix, run, tmp_path):
    out = tmp_path / f"audit{suffix}"
    assert run("audit", ROOT / "models/village.inp", "-o", out)[0] == 0
    for path in (out, ROOT / f"tests/formats/samples/audit-1{suffix}"):
        links = records_in(path)[0]
        lost = {each["element"]: (each["demand_lost"], each["diameter"]) for each in links if each["weak"]}
        assert (len(links), lost) == (8, {"P5": (9, 100), "P6": (6, 100), "P7": (0.5, 80), "P8": (1, 80)})
        assert len(ftb.read(path, **({"sheet": "Elements"} if suffix == ".xlsx" else {})).matroid) == 8


def test_an_audit_marks_the_nodes_that_are_weak(run, tmp_path):
    run(
        "audit", ROOT / "models/village.inp", "--node-failures", "Mill", "Farm", "-o", out := tmp_path / "audit.geojson"
    )
    assert {each["name"]: each["demand_lost"] for each in records_in(out)[1] if each["weak"]} == {"Mill": 9}
    code, _, error = run("audit", ROOT / "models/staffing.csv", "-o", out)
    assert (code, "GeoJSON is for the result of a graph" in error) == (2, True)
