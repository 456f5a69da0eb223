"""Links by their ends, names beside ids, and the labels of release 0.1 in what users stored."""

import json

import pytest

import ftb_opt as ftb
from ftb_opt.cli import main
from tests.formats.examples import NETWORKS
from tests.formats.test_faults import FAULTS

TOWNS = ["Aachen", "Bonn", "Celle", "Dessau"]
NAMED = json.dumps(
    json.loads(NETWORKS["links.json"]) | {"nodes": [{"id": n, "name": t} for n, t in enumerate(TOWNS, 1)]}
)


@pytest.fixture
def run(capsys):
    return lambda *arguments: (main(list(map(str, arguments))), "".join(capsys.readouterr()))


@pytest.mark.parametrize(("name", "content", "ends", "shown"), [
    ("a.json", NAMED, ("Bonn", "Aachen"), "Aachen–Bonn"),
    ("a.txt", NETWORKS["sndlib.txt"], ("n2", "n1"), "l1 (n1–n2)"),
    ("a.gml", NETWORKS["square.gml"].replace('1 label "same"', '1 name "Ulm"'), ("Ulm", "same#2"), "Ulm–same#2"),
    ("a.csv", "id,from,to\nL1,a,b\nL2,b,c\nL3,c,b\n", ("b", "a"), "L1 (a–b)"),
    ("a.csv", "link_id,from,to\nL1,a,b\nL2,b,c\nL3,c,b\n", ("b", "a"), "a–b[0] (L1)"),
])  # fmt: skip
def test_a_link_goes_by_its_ends(name, content, ends, shown, file, run, tmp_path):
    instance = ftb.read(path := file(name, content))
    assert instance.matroid.ground.position(ends, "") == 0
    ftb.write_instance(instance, stored := tmp_path / "stored.json")
    for each in (path, stored):
        assert f"chosen: {shown}" in run("solve", each, "-k", 1, "--best-effort", "--safe", "-".join(ends))[1]


def test_parallel_links_must_be_told_apart(file, run):
    path = file("a.csv", "id,from,to\nL2,b,c\nL3,c,b\n")
    assert "could be 'L2' or 'L3'" in run("solve", path, "-k", 1, "--safe", "b-c")[1]
    assert "chosen: L3" in run("solve", path, "-k", 1, "--safe", "b-c[1]")[1]


def test_a_name_never_hides_an_id(file):
    instance = ftb.read(file("a.json", NAMED.replace("Aachen", "2")))
    assert "only ids" in instance.notes[0]
    assert ("2", "Bonn") not in instance.matroid.ground


def test_a_worker_goes_by_id_or_name(run):
    assert "chosen: 1 (W1), 2 (W2)" in run("solve", FAULTS / "id-and-name.csv", "-k", 1, "--safe", "W1", "2")[1]


@pytest.mark.parametrize(("header", "labels"), [
    ("link_id,source,target", [("a", "b")]), ("id,source,target", ["7"]), ("name,source,target", ["7"]),
    ("link_id,from_node_id,to_node_id", ["7"]),
])  # fmt: skip
def test_links_that_were_read_rightly_keep_their_labels(header, labels, file):
    assert ftb.read(file("a.csv", f"{header}\n7,a,b\n")).matroid.ground == labels


@pytest.mark.parametrize(("name", "elements"), [
    ("site-ids.csv", [(0, 1), (0, 2), (1, 3), (2, 4), (3, 4)]),
    ("out.multiplicities", [(1, 2), (2, 3)]),
    ("yed.graphml", [("n0", "n1"), ("n0", "n2"), ("n1", "n2")]),
])  # fmt: skip
def test_former_labels_are_accepted_in_stored_results(name, elements, file, run):
    with pytest.warns(ftb.ModelWarning, match="earlier release"):
        assert ftb.verify(ftb.read(FAULTS / name).matroid, elements, 0)
    result = {"format": "ftb-opt/result", "version": 1, "status": "optimal", "k": 1, "elements": elements}
    table = "element,source,target\n" + "".join(f"{u}–{v},{u},{v}\n" for u, v in elements)
    for stored in (file("r.json", json.dumps(result)), file("r.csv", table)):
        code, text = run("verify", FAULTS / name, "-k", 0, "--solution", stored)
        assert (code, text.count("earlier release")) == (0, 1)


@pytest.mark.parametrize(("stored", "code"), [("1,20\n2,30\n", 0), ("1,10\n2,20\n", 1)])
def test_stored_weights_tell_row_numbers_from_ids(stored, code, file, run):
    path = file("a.csv", "sensor_id,cost,a,b\n1,10,2,0\n2,20,2,0\n3,30,0,2\n")
    assert run("verify", path, "-k", 0, "--solution", file("r.csv", "element,weight\n" + stored))[0] == code
