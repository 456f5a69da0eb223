"""A table of nodes beside a file of links."""

import io

import openpyxl
import pandas as pd
import pytest

import ftb_opt as ftb
from tests.data import ROOT

LINKS = "from,to,cost\n1,2,4\n2,3,3\n1,3,2\n3,4,5\n"
SITES = """row,node,name,x,y,source,terminal,load,survive,safe
4,1,Plant,0,0,yes,yes,,,yes
3,2,Mill,3,0,,yes,5,,
2,3,Dock,3,4,,yes,7,1,x
1,4,Farm,6,8,,no,2,0,
"""


def read(links=LINKS, sites=SITES, **options):
    return ftb.read(io.StringIO(links), nodes=io.StringIO(sites), **options)


def test_each_column_states_its_part():
    instance = read(demand="load")
    assert (instance.sources, instance.terminals, instance.safe_nodes) == (("1",), ("1", "2", "3"), ("1", "3"))
    assert (instance.demand, instance.survive) == ({"2": 5, "3": 7, "4": 2}, {"3": 1, "4": 0})
    assert (instance.coordinates["4"], instance.matroid.node_names["2"]) == ((6, 8), "Mill")
    assert instance.notes[-1].endswith("node 'node'; name 'name'; not used: 'row'")


def test_numbers_that_match_by_chance_do_not_name_the_nodes():
    assert read(sites="priority,node_id,source\n4,1,yes\n3,2,no\n2,3,no\n1,40,no\n").sources == ("1",)
    two_ids = "old_id,new_id,source\n4,1,yes\n1,4,no\n"
    assert read(sites=two_ids, label="new_id").sources == ("1",)
    with pytest.raises(ftb.InputError, match="could each name the nodes; choose with --label"):
        read(sites=two_ids)
    indexed = pd.DataFrame({"customers": [3, 17], "source": [True, False]}, index=[1, 2])
    with pytest.raises(ftb.InputError, match="rename_axis"):
        ftb.read(io.StringIO(LINKS), nodes=indexed)
    assert ftb.read(io.StringIO(LINKS), nodes=indexed.rename_axis("node")).sources == ("1",)


def test_it_may_list_only_sites_that_new_links_are_to_reach():
    instance = ftb.read(ROOT / "models/village.inp", nodes=io.StringIO("site,x,y\nBarn,600,0\n"), new_links="nearest:1")
    assert ftb.solve(instance, 0).added == (("Forge", "Barn"),)


def test_only_the_bare_option_spares_the_safe_nodes(tmp_path):
    ftb.write_instance(read(ignore=["survive", "terminal"]), tmp_path / "kept.json")
    instance = ftb.read(tmp_path / "kept.json")

    def failed(nodes):
        return {node for spot in ftb.audit(instance, node_failures=nodes).weak_spots for node in spot.failed_nodes}

    assert (failed(True), failed(["3"])) == (set(), {"3"})


def test_coordinates_price_the_links_and_reach_a_node_without_any():
    assert list(read(metric="euclidean").weights.values()) == [3, 4, 5, 5]
    assert list(read("u,v\n1,2\n3,4\n", price_per_length=2).weights.values()) == [6, 10]
    instance = read(sites="site,x,y\n1,0,0\n2,3,0\n3,3,4\n9,3,5\n", new_links="nearest:1")
    assert ftb.solve(instance, 0).added == (("3", "9"),)
    assert "the table of nodes has no row for 1 node: '4'" in instance.notes
    assert "no link of the file ends at 1 node of the table: '9'" in instance.notes


def test_it_adds_to_a_graph_that_has_nodes_of_its_own():
    instance = ftb.read(ROOT / "models/village.inp", nodes=io.StringIO("junction,demand,x,y\nFarm,8,1,2\n"))
    assert (instance.sources, instance.coordinates["Farm"]) == (("Tower",), (1, 2))
    assert (instance.demand["Farm"], instance.demand["Mill"]) == (8, 2.5)
    marks = io.StringIO("junction,source\nFarm,yes\nMill,no\n")
    assert ftb.read(ROOT / "models/village.inp", nodes=marks).sources == ("Tower", "Farm")
    with pytest.raises(ftb.InputError, match="other coordinates than this file"):
        ftb.read(ROOT / "models/village.inp", nodes=io.StringIO("junction,lon,lat\nFarm,1,2\n"))


@pytest.mark.parametrize(
    ("sites", "message"),
    [
        (
            "node,demand\nA,1\n",
            "nodes: no column names nodes of the network, which are called '1', '2', '3' and 1 more",
        ),
        ("node,demand\n1,1\n1,2\n", "nodes: line 3, column 'node': duplicate label '1'"),
        ("node,x,y\n1,1,\n2,3,4\n", "nodes: line 2, column 'y': missing value"),
        ("node,lat,lon\n1,120,5\n", "nodes: line 2, column 'lat': .* is no longitude and latitude"),
        ("node,survive\n1,1.5\n", "nodes: line 2, column 'survive': expected a whole number"),
        ("graph [ ]", "nodes: is no table"),
    ],
)
def test_a_fault_names_the_table_and_the_place(sites, message):
    with pytest.raises(ftb.InputError, match=message):
        read(sites=sites)


def test_it_is_only_for_networks():
    with pytest.raises(ftb.InputError, match="applies only to a network"):
        ftb.read(ROOT / "models/sensors.csv", kind="vectors", nodes=io.StringIO(SITES))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(path)
    return path


def test_a_second_sheet_needs_no_flag(tmp_path):
    path = workbook(tmp_path / "both.xlsx", Sites=SITES, Pipes=LINKS, About="made in May")
    for options in ({}, {"nodes": "Sites"}, {"nodes": path, "sheet": "Pipes"}):
        instance = ftb.read(path, **options)
        assert (len(instance.matroid), instance.sources) == (4, ("1",))
        assert "the sheet 'Pipes' is taken as the links, and 'Sites' as the nodes; not used: 'About'" in instance.notes
    alone = ftb.read(path, sheet="Pipes")
    assert (alone.sources, "the sheet 'Sites' is not used" in alone.notes[0]) == (None, True)
    assert ftb.read(io.StringIO(LINKS), nodes=path).sources == ("1",)
    with pytest.raises(ftb.InputError, match="--nodes Towns is neither a file nor one of the sheets"):
        ftb.read(path, nodes="Towns")
    with pytest.raises(ftb.InputError, match="name one of them with --sheet"):
        ftb.read(workbook(tmp_path / "two.xlsx", Old=LINKS, New=LINKS, Sites=SITES))


def test_commands_take_it_and_a_batch_sees_it_change(run, file, tmp_path):
    given = file("links.csv", LINKS), "--nodes", (sites := file("sites.csv", SITES))
    assert "a demand of 14 at 3 nodes" in run("audit", *given, "--demand", "load")[1]
    assert "is an input" in run("solve", *given, "-k", 0, "-o", sites)[2]
    for text in (SITES, SITES.replace("7,1,x", "7,0,x")):
        sites.write_text(text)
        assert run("batch", *given, "-k", 0, "-o", tmp_path / "log.csv")[0] == 0
    assert (tmp_path / "log.superseded.csv").exists()
