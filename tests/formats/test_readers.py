import io
import itertools

import numpy as np
import openpyxl
import pytest

import ftb_opt as ftb
from tests.formats.examples import NETWORKS, OPTIONS

TABLE = "source,target,cost\nZürich,007,1.5\n007,7,2.25\n7,Zürich,1000\n"


def cost(instance, k=1):
    return ftb.solve(
        instance.matroid, k, weights=instance.weights, safe=instance.safe, scenarios=instance.scenarios
    ).cost


@pytest.mark.parametrize("name", NETWORKS)
@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")]
)
def test_every_network_format(name, encoding, newline, file):
    instance = ftb.read(file(name, NETWORKS[name].replace("\n", newline).encode(encoding)), **OPTIONS.get(name, {}))
    assert (cost(instance), instance.matroid.rank()) == (10, 3)


@pytest.mark.parametrize("content", [
    TABLE.encode("cp1252"),
    TABLE.replace(",", ";").replace(".", ",").replace("1000", "1.000"),
    "sep=;\n" + TABLE.replace(",", ";"),
    TABLE.replace(",", "\t"),
    TABLE.replace(",", "   "),
    TABLE.replace(",", " , ").replace("source", " SOURCE").replace("cost", "Cost (EUR)"),
    TABLE.replace("\n", "\n\n,,\n"),
    TABLE.replace("\n", ",,\n"),
    "Links, north region\n\n" + TABLE.replace("\n", ",note\n"),
    "Links,,\n# exported\n" + TABLE,
    TABLE.replace("1000", '"1,000"'),
    TABLE.replace("source,target", "from_bus,to_bus"),
    TABLE.replace("ü", "u\u0308", 1),
    TABLE.replace("1000", "1\xa0000"),
])  # fmt: skip
def test_a_table_however_it_was_saved(content, file):
    instance = ftb.read(file("links.csv", content))
    assert dict(instance.weights) == {("Zürich", "007"): 1.5, ("007", "7"): 2.25, ("7", "Zürich"): 1000}


def test_a_pasted_space_does_not_split_a_scenario(file):
    instance = ftb.read(file("links.csv", "u,v,scenario\na,b,old duct\na,b,old\xa0duct\na,b,\n"))
    assert {name: len(links) for name, links in instance.scenarios.items()} == {"old duct": 2}


@pytest.mark.parametrize(("content", "note"), [
    ("from,to\nBern,Chur\nChur,BERN\n", "'Bern' and 'BERN' look alike"),
    ("from,to,scenario\na,b,duct\nb,a,Duct.\n", "'duct' and 'Duct.' look alike"),
    ("from,to\na,b\nb,a\n", "both directions"),
    ("a,b,cost\n1,2,3\n2,3,4\n", "taken as a vector (a, b)"),
    ("no,cost,p\n1,2,3\n2,3,4\n", "taken as a vector (p)"),
    ('worker,skill\nA,"crane, desk"\n', "'crane, desk' is taken as one post"),
    ("id,p,q\na,2,0\nb,0,2\nTotal,2,2\n", "the last row, 'Total'"),
])  # fmt: skip
def test_a_likely_slip_gets_a_note(content, note, file):
    assert any(note in text for text in ftb.read(file("table.csv", content)).notes)


@pytest.mark.parametrize(("content", "rank"), [
    ("id,p,Remarks\na,2,checked\nb,3,\n", 1),
    ("worker,crane,Remarks\na,x,checked\nb,x,\n", 1),
    ("worker,crane,notes\na,x,x\nb,x,\n", 2),
])  # fmt: skip
def test_remarks_are_passed_over_unless_they_hold_data(content, rank, file):
    assert ftb.read(file("table.csv", content)).matroid.rank() == rank


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(file):
    with pytest.raises(ftb.InputError, match="line 5: a stray byte"):
        ftb.read(file("links.csv", TABLE.encode() + b"7,\xa0007,1\n"))


def test_sheets(file):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["Links"], [], ["from", "to", "cost"], ["007", 7, 1.5], [7, "007", 2]):
        book.active.append(row)
    book.save(stream)
    assert cost(ftb.read(file("one.xlsx", stream.getvalue()))) == 3.5
    book.create_sheet("notes").append(["hello"])
    book.save(stream := io.BytesIO())
    with pytest.raises(ftb.InputError, match="--sheet"):
        ftb.read(path := file("two.xlsx", stream.getvalue()))
    assert ftb.read(path, sheet="Sheet").matroid.rank() == 1


@pytest.mark.parametrize(("content", "flag", "options", "expected"), [
    ("source,target,weight,cost\na,b,1,5\na,b,1,5\n", "--weight", {"weight": "cost"}, 10),
    ("source,target,km\na,b,1\na,b,4\n", "--weight", {"weight": "KM"}, 5),
    ("source,target,km\na,b,1\na,b,4\n", "--unweighted", {"unweighted": True}, 2),
    ("source;target;cost\na;b;1,500\na;b;2,500\n", "--decimal", {"decimal": ","}, 4),
    (",p,q\na,1,1\nb,1,1\nc,1,1\n", "--kind transversal", {"kind": "transversal"}, 3),
    (",p,q\na,1,1\nb,1,1\nc,1,1\n", "--kind vectors", {"kind": "vectors"}, 2),
    ("name,x,y\na,0,0\nb,3,0\nc,3,4\n", "--kind points", {"kind": "points"}, 12),
    ("1,2,5\n2,1,6\n", "--kind", {"kind": "graph", "weight": "3"}, 11),
    ("1,0,1\n0,1,1\n", "--kind", {"kind": "columns"}, 3),
    (",A,B,C\nA,0,3,4\nB,3,0,5\nC,4,5,0\n", "--kind graph", {"kind": "graph"}, 12),
    ("km,A,B,C\nA,,,\nB,3,,\nC,4,5,\n", "--kind graph", {"kind": "graph"}, 12),
    ("id,cost_eur,cost_usd,p\na,1,2,2\nb,3,4,2\nc,9,9,2\n", "--weight",
     {"weight": "cost_eur", "ignore": "cost_usd"}, 4),
    ("a,b\nb,a\n", "--no-header", {"kind": "graph", "header": False}, 2),
])  # fmt: skip
def test_ambiguity_names_the_flag_that_settles_it(content, flag, options, expected, file):
    with pytest.raises(ftb.InputError, match=flag):
        ftb.read(path := file("table.csv", content))
    assert cost(ftb.read(path, **options)) == expected


@pytest.mark.parametrize(("content", "options", "expected"), [
    ("worker,post,cost\nann,gate,3\nann,desk,3\ngate,gate,4\ncy,desk,5\n", {}, 12),
    ("Employee,Wage,gate,desk\nann,3,yes,yes\nbo,4,x,\ncy,5,0,1\n", {}, 12),
    ("city,lat,lon\nA,0,0\nB,0,90\nC,90,0\n", {}, pytest.approx(3 * 10007.557)),
    ("id,cost,a,b\np,1,1,1\nq,1,1,-1\nr,1,1,0\ns,5,0,1\n", {}, 3),
    ("id,cost,a,b\np,1,1,1\nq,1,1,-1\nr,1,1,0\ns,5,0,1\n", {"field": 2}, 7),
    ("id,a,b\np,1,1.00000000000000000001\nq,1,1\nr,1,0\n", {"exact": True}, 3),
    (",p,q,r,s\ncost,1,1,1,5\nx,1,1,1,0\ny,1,2,0,1\n", {"kind": "columns"}, 3),
    ("link,u,v,cost,safe,scenario\n1,a,b,9,yes,\n2,a,b,1,no,duct\n3,a,b,1,,duct|pole\n4,a,b,5,0,\n", {}, 6),
])  # fmt: skip
def test_kinds_of_table(content, options, expected, file):
    assert cost(ftb.read(file("table.csv", content), **options)) == expected


@pytest.mark.parametrize(
    "layout",
    ["FULL_MATRIX", *map("_".join, itertools.product(["UPPER", "LOWER", "UPPER_DIAG", "LOWER_DIAG"], ["ROW", "COL"]))],
)
def test_every_tsplib_layout(layout, file):
    def listed(row, column):
        return "FULL" in layout or ("DIAG" in layout if row == column else (row < column) == ("UPPER" in layout))

    cells = [pair[::-1] if "COL" in layout else pair for pair in itertools.product(range(1, 5), repeat=2)]
    numbers = " ".join(str(10 * min(cell) + max(cell)) for cell in cells if listed(*cell))
    text = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
    assert dict(ftb.read(file("m.tsp", text)).weights) == {
        (u, v): 10 * u + v for u, v in itertools.combinations(range(1, 5), 2)
    }


def test_npy(file):
    np.save(stream := io.BytesIO(), np.array([[1, 0, 1], [0, 1, 1]]))
    path = file("m.npy", stream.getvalue())
    assert (len(ftb.read(path).matroid), len(ftb.read(path, kind="columns").matroid)) == (2, 3)
    assert "--kind columns" in ftb.read(path).notes[0]


def test_terminals_are_not_silently_ignored(file):
    assert "all nodes are connected" in ftb.read(file("s.stp", NETWORKS["square.stp"])).notes[0]


@pytest.mark.parametrize(("name", "content", "message"), [
    ("a.csv", "source,target,cost\na,b,-1\n", "line 2, column 'cost'.*negative"),
    ("a.csv", "source,target,cost\na,b,1\na,b,NaN\n", "line 3, column 'cost'.*not a finite"),
    ("a.csv", "source,target,cost\na,b,1\na,b,\n", "line 3, column 'cost': missing"),
    ("a.csv", "source,target,cost\na,b,1\na,b,1,5\n", "line 3: has 4 cells"),
    ("a.csv", "id,cost,a\np,1,2\np,1,3\n", "line 3.*duplicate label 'p'"),
    ("a.csv", "", "empty"),
    ("a.json", '{"nodes": [{"id": 1}], "edges": [{"source": 1, "target": "1"}]}', r"edges\[0\].*'1'"),
    ("a.json", NETWORKS["links.json"].replace(', "weight": 9', ""), r"\(1, 3\) has no weight"),
    ("a.json", NETWORKS["own.json"].replace('"version": 1', '"version": 99'), "upgrade"),
    ("a.json", NETWORKS["own.json"].replace("weights", "wieghts"), "unknown key"),
    ("a.gml", NETWORKS["square.gml"].replace("[\n", "[ directed 1\n"), "--kind graph"),
    ("a.stp", NETWORKS["square.stp"].replace("E 1 3 9\n", ""), "declares 5"),
    ("a.tsp", NETWORKS["square.tsp"].replace("3\nEOF", ""), "6 entries, but 5"),
    ("a.mtx", NETWORKS["square.mtx"], "--kind columns"),
    ("a.bin", b"\xff\x00\x01", "text"),
])  # fmt: skip
def test_a_bad_file_names_the_cause_and_the_place(name, content, message, file):
    with pytest.raises(ftb.InputError, match=f"{name}: .*{message}"):
        ftb.read(file(name, content))
