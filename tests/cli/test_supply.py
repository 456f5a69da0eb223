"""Sources, own k's and demand from flags, columns and attributes, and the commands harden and why."""

import json

import networkx as nx
import pytest

import ftb_opt as ftb
from tests.data import ROOT
from tests.formats.test_faults import FAULTS

WATER, HEAT = ROOT / "models" / "water.geojson", FAULTS / "heat.csv"
STATED = {"sources": ("Plant",), "survive": {"H1": 1}, "demand": {"H1": 5, "H2": 2.5}}
SITES = "name,x,y,source,survive,demand\nPlant,0,0,yes,,\nH1,3,0,no,1,5\nH2,3,4,,,2.5\n"


def attributed(**attributes):
    graph = nx.cycle_graph(["Plant", "H1", "H2"])
    for name, values in attributes.items():
        nx.set_node_attributes(graph, values, name)
    return graph


def written(graph, path):
    if path.suffix == ".json":
        path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    else:
        (nx.write_gml if path.suffix == ".gml" else nx.write_graphml)(graph, path)
    return path


@pytest.mark.parametrize("suffix", [".csv", ".json", ".gml", ".graphml"])
def test_columns_and_attributes_state_the_question(suffix, file, tmp_path):
    graph = attributed(source={"Plant": True, "H1": False}, survive={"H1": 1}, demand={"H1": 5.0, "H2": 2.5})
    path = file("sites.csv", SITES) if suffix == ".csv" else written(graph, tmp_path / f"sites{suffix}")
    instance = ftb.read(path)
    assert {name: getattr(instance, name) for name in STATED} == STATED
    assert not any("not used" in note for note in instance.notes)
    assert ftb.read(path, ignore="source").sources is None
    ftb.write_instance(instance, tmp_path / "stored.json")
    assert {name: getattr(ftb.read(tmp_path / "stored.json"), name) for name in STATED} == STATED


def test_a_frozen_instance_of_version_3_opens():
    instance = ftb.read(ROOT / "tests" / "formats" / "samples" / "instance-3-supply.json")
    assert {name: getattr(instance, name) for name in STATED} == STATED
    assert (instance.marked_sources, ftb.solve(instance, 0).cost) == (("H2",), 12)


def test_attributes_that_mean_something_else_are_said_to_be_unused(tmp_path):
    graph = attributed(source={"Plant": "survey", "H1": "OSM"}, demand={"H1": "high"}, load={"H1": 4})
    instance = ftb.read(written(graph, tmp_path / "sites.json"))
    assert (instance.sources, instance.demand) == (None, None)
    assert sum("is not used" in note for note in instance.notes) == 2
    assert ftb.read(tmp_path / "sites.json", demand="load").demand == {"H1": 4}
    assert ftb.audit(ftb.GraphicMatroid(graph), sources=["Plant"], demand="load").weak_spots[0].demand == 4


def test_the_generators_of_a_grid_are_its_sources(run):
    code, out, _ = run(
        "audit", ROOT / "models" / "pmu.m", "--kind", "graph", "--unweighted", "--sources", "--demand", "Pd"
    )
    assert (code, " source" in out, "with a demand of" in out) == (0, True, True)


def test_the_only_plant_is_the_worst_spot(run):
    spots = json.loads(run("audit", HEAT, "--sources", "Plant", "--node-failures", "--json")[1])["weak_spots"]
    assert [spot["extent"] for spot in spots[:3]] == [7, 7, 6]
    assert [spot["description"].endswith("the source itself is the weak spot") for spot in spots[:3]] == [
        True,
        True,
        False,
    ]
    assert "the source itself" in run("explain", HEAT, "--sources", "Plant", "--fail-node", "Plant")[1]


def test_every_command_takes_them(run, tmp_path):
    flags = WATER, "--survive", "2", "Hospital", "--survive", "1", "School"
    assert "cost 550000 EUR" in run("solve", *flags, "-k", "0", "--certificate", tmp_path / "plan.proof")[1]
    assert run("check", tmp_path / "plan.proof", *flags)[0] == 0
    assert run("check", tmp_path / "plan.proof", WATER)[0] == 1
    assert "Hospital" in run("verify", *flags, "-k", "0", "--installed-only")[1]
    assert "agree" in run("compare", *flags, "-k", "0")[1]
    assert [row["cost"] for row in json.loads(run("sweep", *flags, "-k", "0", "--json")[1])["rows"]] == [550000]
    assert run("export", *flags, "-k", "0", "-o", tmp_path / "model.lp")[0] == 0
    assert run("batch", *flags, "-k", "0", "-o", tmp_path / "runs.csv")[0] == 0
    assert "550000" in (tmp_path / "runs.csv").read_text()
    assert run("audit", WATER, "--installed-only", "--csv")[1].splitlines()[1].startswith("1,Market–Hospital,3,405,")
    assert run("solve", *flags, "-k", "0", "--report", tmp_path / "plan.html")[0] == 0
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert all(
        words in page
        for words in ("to a source", "2 sites held to a number of failures", "with a demand of", "worst detour")
    )


def test_a_sweep_ends_where_only_own_ks_are_left():
    ring = ftb.GraphicMatroid(nx.complete_graph(4))
    swept = ftb.sweep(ring, sources=[0], survive={1: 2, 2: 1, 3: 0})
    assert (swept.is_final, len(swept.results), len({result.cost for result in swept.results})) == (True, 3, 1)


def test_harden_gives_a_plan_a_table_and_a_picture(run, file, tmp_path):
    assert (
        "add 1 link for 165000 EUR, which leaves a loss of 545 of 950\nadd: Hospital–Church"
        in run("harden", WATER, "--budget", "2e5")[1]
    )
    rates = file("rates.csv", "element,rate\nMarket-Mill,0\nMarket–Hospital,2\n")
    flags = (
        "--rates",
        rates,
        "--rate",
        "0.5",
        "Harbour-Farm",
        "--plot",
        tmp_path / "curve.png",
        "-o",
        tmp_path / "curve.json",
    )
    assert run("harden", WATER, "--budget", "0", "9e9", *flags)[0] == 0
    plans = json.loads((tmp_path / "curve.json").read_text())["plans"]
    assert [(plan["loss"], len(plan["added"])) for plan in plans] == [(950 - 275 + 405 - 7.5, 0), (0, 2)]
    assert (tmp_path / "curve.png").stat().st_size
    code, out, err = run("harden", HEAT, "--sources", "Plant", "--budget", "5")
    assert (code, "to serve all demand, with what is required, costs 27" in out, "nothing is installed" in err) == (
        1,
        True,
        True,
    )


def test_why(run):
    code, out, _ = run("why", WATER, "Hospital-Church", "-k", "0", "--survive", "1", "Hospital", "--json")
    reason = json.loads(out)
    assert (code, reason["chosen"], reason["break_even"]) == (0, True, reason["other"]["cost"])
    assert reason["witness"] == [["Market", "Hospital"]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", HEAT, "-k", "0", "--sources", "Well"], "unknown node 'Well' in --sources"),
        (["solve", HEAT, "-k", "0", "--sources"], "marks no sources"),
        (["solve", HEAT, "-k", "0", "--survive", "H1"], "takes a whole number"),
        (["solve", HEAT, "-k", "0", "--survive", "1", "H1", "--survive", "2", "H1"], "both 1 and 2"),
        (["audit", HEAT, "--demand", "length"], "--demand applies only to a file that describes its nodes"),
        (["audit", WATER, "--demand", "flow"], "no attribute 'flow' for --demand"),
        (["audit", WATER, "--demand", "name"], "'name' of node 'Works': expected a finite number"),
        (["solve", ROOT / "models" / "staffing.csv", "-k", "0", "--sources", "A"], "which is for networks"),
        (["harden", WATER, "--budget", "-5"], "expected a number, 0 or more"),
        (["harden", WATER, "--budget", "5", "--rate", "-1", "Market-Mill"], "the rate of 'Market-Mill' must be"),
        (
            ["harden", WATER, "--budget", "5", "--rate", "2", "Nowhere"],
            "unknown link, group, node or scenario 'Nowhere'",
        ),
        (["harden", HEAT, "--budget", "5"], "harden needs sources"),
        (["why", HEAT, "A-B", "-k", "0"], "unknown element 'A-B'"),
    ],
)
def test_bad_flags_are_named(arguments, words, run):
    code, _, err = run(*arguments)
    assert code == 2
    assert words in err


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"sources": []}, "at least one node"),
        ({"sources": True}, "no file marks any sources"),
        ({"survive": {"Z": 1}}, "unknown node 'Z' in survive"),
        ({"survive": {"H1": -1}}, "the k of node 'H1' in survive must be a whole number"),
        ({"survive": ["H1"]}, "survive must map nodes to numbers"),
        ({"demand": {"H1": -1}}, "the demand of node 'H1' must be a finite number, 0 or more, not -1"),
        ({"demand": "load"}, "no node has an attribute 'load'"),
        ({"sources": ["H1"], "targets": [("H1", "H2")]}, "targets do not go with sources"),
    ],
)
def test_bad_keywords_are_named(keywords, words):
    with pytest.raises(ftb.InputError, match=words):
        ftb.solve(ftb.GraphicMatroid(attributed()), 0, **keywords)


def test_demand_that_is_not_served_or_not_counted_is_named(file):
    islands = ftb.GraphicMatroid({"a": ("Plant", "H1"), "b": ("H2", "H3")})
    result = ftb.solve(islands, 0, sources=["Plant"], demand={"H3": 7})
    assert str(result).endswith("cuts off 2 nodes with a demand of 7 from the source: H3, H2")
    with pytest.warns(ftb.ModelWarning, match="the demand of 1 other node is not counted: 'H3'"):
        ftb.audit(islands, sources=["Plant"], terminals=["H1"], demand={"H3": 7})
    with pytest.raises(ftb.InputError, match=r"line 3, column 'survive': expected a whole number"):
        ftb.read(file("sites.csv", SITES.replace("no,1,", "no,1.5,")))
    assert "so no demand is used" in " ".join(ftb.read(file("sites.csv", SITES.replace("2.5", "-2"))).notes)
    with pytest.raises(ftb.InputError, match=r"harden needs the demand; .*line 4"):
        ftb.harden(ftb.read(file("sites.csv", SITES.replace("2.5", "-2").replace("no,1,", "no,,"))), 100)


@pytest.mark.parametrize("suffix", [".geojson", ".graphml"])
def test_a_written_result_keeps_what_its_nodes_are(suffix, file, tmp_path):
    instance, path = ftb.read(file("sites.csv", SITES)), tmp_path / f"plan{suffix}"
    ftb.write_result(ftb.solve(instance, 0), path, instance)
    assert {name: getattr(ftb.read(path), name) for name in STATED} == STATED


def test_an_audit_holds_each_node_to_its_own_k_and_says_so():
    mains = ftb.read(WATER)
    found = ftb.audit(mains, mains.installed, survive=dict.fromkeys(mains.demand, 0))
    assert found.headline.endswith("(a node with a k of its own is held to that alone)")
    assert (found.upper_bound, found.weak_spots) == (None, ())
