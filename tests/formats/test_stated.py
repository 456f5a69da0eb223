"""What files state beside weights: marks, groups, devices and terminals; and new links and copies."""

import json

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.support.text import label_text
from tests.data import ROOT
from tests.real_questions import KINDS, real_questions

GROWTH = ROOT / "models" / "growth.gml"
LINKS = """from,to,cost,Installed?,required,forbidden,group
a,b,,yes,,,duct|bridge
b,c,2,no,x,,duct
c,a,3,no,,,
c,d,n/a,no,,1,
"""


def test_columns_state_the_question(file):
    stated = ftb.read(file("links.csv", LINKS))
    assert (stated.installed, stated.required, stated.forbidden) == ((("a", "b"),), (("b", "c"),), (("c", "d"),))
    assert stated.groups == {"duct": (("a", "b"), ("b", "c")), "bridge": (("a", "b"),)}
    assert "installed 'Installed?'; required 'required'; forbidden 'forbidden'; groups 'group'" in stated.notes[-1]
    assert ftb.read(file("links.csv", LINKS), ignore="group").groups == {}
    with pytest.raises(ftb.InputError, match="line 4, column 'cost': missing"):
        ftb.read(file("links.csv", LINKS.replace("a,3", "a,")))
    with pytest.raises(ftb.InputError, match=r"line 3, column 'Installed\?': expected yes or no"):
        ftb.read(file("links.csv", LINKS.replace("2,no", "2,nope")))


def test_columns_that_only_sound_alike_keep_their_roles(file):
    assert ftb.read(file("pipes.csv", "from,to,cost,installed\na,b,1,1998\nb,c,1,2004\n")).installed == ()
    posts = ftb.read(file("crew.csv", "worker,cost,device,group\nAnn,1,x,\nBo,2,x,x\n")).matroid.posts
    assert posts == ("device", "group")
    pairs = ftb.read(file("pairs.csv", "worker,post,required,group\nAnn,desk,2,in\nAnn,gate,1,out\nBo,desk,2,in\n"))
    assert (pairs.matroid.headcounts, pairs.required, pairs.groups) == ({"desk": 2, "gate": 1}, (), {})
    assert ftb.read(file("v.csv", "device,cost,u,w\np,1,2,0\nq,1,0,3\n")).matroid.ground == ["p", "q"]


def test_workers_come_in_groups(file):
    for text in (
        "worker,group,desk\nAnn,car,x\nBo,car,x\nCy,,x\n",
        "worker,post,group\nAnn,desk,car\nBo,desk,car\nCy,desk,\n",
    ):
        assert ftb.read(file("crew.csv", text)).groups == {"car": ("Ann", "Bo")}


@pytest.mark.parametrize(("costs", "prices"), [("5 5 2 1", [5, 2, 1]), ("5  2 1", [5, 2, 1]), ("5 4 2 1", [9, 2, 1])])
@pytest.mark.parametrize("names", ["A A B ", "1 1 2 "])
def test_a_device_column_makes_devices(costs, prices, names, file):
    cells = zip(names.split(" "), costs.split(" "), ["1,0", "0,2", "3,1", "1,1"], strict=True)
    stated = ftb.read(file("meters.csv", "device,cost,u,w\n" + "".join(f"{d},{c},{v}\n" for d, c, v in cells)))
    assert list(stated.matroid.ground) == [names[0], names[4], 3]
    assert (list(stated.weights.values()), ftb.solve(stated, 1).cost) == (prices, sum(prices))


def test_a_device_is_installed_as_a_whole(file):
    with pytest.raises(ftb.InputError, match="device 'A' is installed in some of its rows"):
        ftb.read(file("meters.csv", "id,device,installed,u,w\np,A,yes,2,0\nq,A,no,0,2\n"))


@pytest.mark.parametrize("suffix", ["gml", "graphml", "json"])
def test_attributes_state_the_question(suffix, tmp_path):
    graph, path = nx.cycle_graph("abcd"), tmp_path / f"ring.{suffix}"
    graph.add_nodes_from("ac", terminal=1)
    graph.edges["a", "b"].update(installed=1, group="duct")
    if suffix == "json":
        path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    else:
        getattr(nx, f"write_{suffix}")(graph, path)
    stated = ftb.read(path)
    assert (stated.terminals, stated.groups) == (("a", "c"), {"duct": (("a", "b"),)})
    assert ftb.solve(stated, 0).added == (("b", "c"),)
    ignoring = ftb.read(path, ignore=["terminal", "Installed"])
    assert (ignoring.terminals, ignoring.installed) == (None, ())


def test_points_mark_terminals_and_fixed_edges_are_required(file):
    points = ftb.read(file("sites.csv", "name,terminal,lat,lon\nA,x,50,8\nB,,51,9\nC,x,52,8\n"))
    assert points.terminals == ("A", "C")
    tour = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nFIXED_EDGES_SECTION\n3 1\n-1\n"
    tour += "NODE_COORD_SECTION\n1 0 0\n2 1 0\n3 5 0\n"
    assert ftb.solve(ftb.read(file("a.tsp", tour)), 0).cost == 6


def test_a_node_without_coordinates_keeps_its_links_and_gets_no_new_ones(file):
    path = file("net.gml", GROWTH.read_text().replace("Longitude 10.14 Latitude 54.32", ""))
    with pytest.raises(ftb.InputError, match="'Kiel' has none"):
        ftb.read(path, metric="great-circle")
    network = ftb.read(path, new_links="all", metric="great-circle", copies=2)
    assert [link for link in network.matroid.ground if "Kiel" in link] == [("Kiel", "Hamburg")]
    assert "1 node without coordinates: 'Kiel'" in network.notes[0]
    assert ftb.solve(network, 1).description == "losing link Kiel–Hamburg cuts off 1 node: Kiel"
    assert ftb.solve(network, 1, best_effort=True).unprotected == ((("Kiel", "Hamburg"),),)


def test_new_links_from_a_table(file):
    offers = "from,to,price,group\nHamburg,Kiel,5,tunnel\nKiel,Rostock,9,tunnel\n"
    network = ftb.read(GROWTH, new_links=file("offers.csv", offers))
    assert network.groups == {"tunnel": (("Hamburg", "Kiel", 1), ("Kiel", "Rostock"))}
    assert ftb.solve(network, 1, terminals=["Kiel", "Hamburg"]).added == (("Hamburg", "Kiel", 1),)
    with pytest.raises(ftb.InputError, match=r"offers\.csv: unknown node 'Kile'"):
        ftb.read(GROWTH, new_links=file("offers.csv", offers.replace("Kiel,R", "Kile,R")))
    with pytest.raises(ftb.InputError, match="takes its prices from --metric"):
        ftb.read(GROWTH, new_links="all")
    assert ftb.solve(ftb.read(GROWTH, new_links="all", unweighted=True), 1).cost == 2


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("from,to,cost,installed\na,b,4,yes\nb,c,5,no\n", 14),
        ("id,from,to,cost\nL1,a,b,4\n", 8),
        ("id,cost,u,w\np,1,2,0\nq,2,0,3\n", 6),
        ("id,device,cost,u,w\np,D,7,2,0\nq,D,7,0,3\n", 14),
        ("worker,cost,desk,gate\nAnn,3,x,x\nBo,5,x,x\n", 11),
    ],
)
def test_copies(text, cost, file):
    assert ftb.solve(ftb.read(file("a.csv", text)), 1).status == "infeasible"
    assert ftb.solve(ftb.read(file("a.csv", text), copies=2), 1).cost == cost


def test_a_copy_shares_its_groups(file):
    network = ftb.read(file("a.csv", "from,to,cost,group\na,b,4,duct\n"), copies=3)
    assert ftb.solve(network, 1).witness == (("a", "b"), ("a", "b", 1), ("a", "b", 2))


@pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_questions_and_their_results_survive_json(kind, tmp_path):
    for question in real_questions(kind, 3):
        options = {name: value for name, value in question.options.items() if name != "best_effort"}
        ftb.write_instance(
            ftb.Instance(question.matroid, question.weights, k=question.k, **options), tmp_path / "i.json"
        )
        result = ftb.solve(ftb.read(tmp_path / "i.json"), best_effort="best_effort" in question.options)
        assert result.cost == question.optimum
        ftb.write_result(result, tmp_path / "r.json")
        assert ftb.read_result(tmp_path / "r.json") == result


def test_a_list_of_pairs_states_a_worker_once_or_rules_out_one_pair(file):
    text = "worker,post,wage,{}\nAnn,crane,1,{}\nAnn,fork,1,{}\nBob,crane,12,\nCy,fork,9,\n"
    assert ftb.solve(ftb.read(file("a.csv", text.format("forbidden", "yes", "no"))), 0).elements == ("Ann", "Bob")
    assert ftb.read(file("a.csv", text.format("forbidden", "yes", "yes"))).forbidden == ("Ann",)
    assert ftb.solve(ftb.read(file("a.csv", text.format("installed", "yes", ""))), 0).added == ("Cy",)
    assert ftb.read(file("a.csv", text.format("group", "", "car"))).groups == {"car": ("Ann",)}
    with pytest.raises(ftb.InputError, match="'Ann' has installed False here, but True"):
        ftb.read(file("a.csv", text.format("installed", "yes", "no")))


def test_new_links_leave_unbuilt_what_the_file_calls_so(file):
    path = file("net.csv", "from,to,cost,installed\nA,B,,yes\nB,C,1,yes\nA,C,50,no\n")
    for price, cost in ((7, 7), (70, 50)):
        assert ftb.solve(ftb.read(path, new_links=file("new.csv", f"from,to,cost\nA,C,{price}\n")), 1).cost == cost
    with pytest.raises(ftb.InputError, match="weights in both or in neither"):
        ftb.read(path, new_links=file("new.csv", "from,to\nA,C\n"))


@pytest.mark.parametrize(
    ("cell", "groups"),
    [
        ("NA", "x"),
        ("nan", "x"),
        ("-", "x"),
        ("[]", "x"),
        ("\"['y', 'x']\"", "yx"),
        ("y; x", "yx"),
        ('"y, z"', ["y, z", "x"]),
    ],
)
def test_how_a_cell_lists_groups(cell, groups, file):
    assert list(ftb.read(file("a.csv", f"from,to,cost,group\na,b,1,{cell}\nb,c,1,x\n")).groups) == list(groups)


def test_a_comma_between_groups_is_not_guessed_at(file):
    with pytest.raises(ftb.InputError, match="could be one group or several"):
        ftb.read(file("a.csv", 'from,to,cost,group\na,b,1,"y, x"\nb,c,1,x\n'))


@pytest.mark.parametrize("name", ["backbone.csv", "staffing.csv"])
def test_more_copies_than_can_matter_are_refused_before_any_is_made(name):
    with pytest.raises(ftb.InputError, match=r"--copies 1000000 would make .* only k \+ 1"):
        ftb.read(ROOT / "models" / name, copies=10**6)


@pytest.mark.parametrize("rows", ["from,to\nb,a\nc,d\nd,d", "from,to\nb,a\nc,d\nc,d", "id,from,to\nP,b,a\nQ,c,d"])
@pytest.mark.parametrize("copies", [1, 3])
def test_all_new_links_are_those_of_a_list_and_need_no_index_of_labels(rows, copies, file):
    path, listed = file("a.csv", rows), file("new.csv", "from,to\nb,c\nb,d\na,c\na,d\n")
    own, expected = (ftb.read(path, new_links=new, unweighted=True, copies=copies) for new in ("all", listed))
    ground, reader = own.matroid.ground, LabelReader(own.matroid)
    assert (ground, dict(own.copies)) == (expected.matroid.ground, dict(expected.copies))
    assert [ground.find(label) for label in ground] == list(range(len(ground)))
    assert [reader(label_text(label), "") for label in ground] == list(ground)
    assert not any(label in ground for label in [("a", "a"), ("a", "x"), ("b", "c", 3), "b–c#4", ("b", [])])
    assert "_index" not in vars(ground)
    assert ftb.solve(own, 2).elements == ftb.solve(expected, 2).elements
