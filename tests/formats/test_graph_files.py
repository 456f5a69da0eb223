"""Graph and matrix formats, against their own specifications."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import ftb_opt as ftb
from tests.formats.examples import NETWORKS
from tests.formats.test_faults import FAULTS

MARKET = "%%MatrixMarket matrix "
ARCS = [(1, 2, 5), (2, 1, 5), (2, 3, 1), (3, 2, 4), (3, 1, 7)]


def directed():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(ARCS)
    return graph


def lines(template):
    return "".join(template.format(*arc) for arc in ARCS)


def weights(instance):
    return sorted(instance.weights.values())


DIRECTED = {
    "a.gml": "\n".join(nx.generate_gml(directed())),
    "a.graphml": "\n".join(nx.generate_graphml(directed())),
    "a.json": str(nx.node_link_data(directed(), edges="edges")).replace("'", '"').lower(),
    "a.gr": "p sp 3 5\n" + lines("a {} {} {}\n"),
    "a.stp": "SECTION Graph\nNodes 3\nArcs 5\n" + lines("A {} {} {}\n"),
    "out.a": "% asym posweighted\n" + lines("{} {} {}\n"),
    "a.mtx": MARKET + "coordinate integer general\n3 3 5\n" + lines("{} {} {}\n"),
    "a.edgelist": "\n".join(nx.generate_edgelist(directed())),
    "a.csv": "from,to,cost\n" + lines("{},{},{}\n"),
    "b.csv": ",1,2,3\n1,0,5,0\n2,5,0,1\n3,7,4,0\n",
    "a.atsp": "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    "EDGE_WEIGHT_SECTION\n99 5 7 5 99 1 7 4 99\n",
}


@pytest.mark.parametrize("name", DIRECTED)
def test_opposite_arcs_become_one_link(name, file):
    instance = ftb.read(file(name, DIRECTED[name]), merge_arcs=True, kind="graph" if name == "b.csv" else None)
    assert weights(instance) == [4, 5, 7]
    assert any("unequal weights" in note for note in instance.notes)


@pytest.mark.parametrize("name", ["a.gml", "a.graphml", "a.json", "a.stp", "out.a"])
def test_kind_graph_keeps_each_arc_apart(name, file):
    with pytest.raises(ftb.InputError, match=r"directed.*--merge-arcs.*--kind graph"):
        ftb.read(path := file(name, DIRECTED[name]))
    assert weights(ftb.read(path, kind="graph")) == [1, 4, 5, 5, 7]


def test_a_merged_link_fails_when_either_arc_does(file):
    content = "id,from,to,safe,scenario\np,a,b,yes,\nq,b,a,no,duct\nr,b,c,yes,\ns,c,b,yes,\n"
    instance = ftb.read(file("a.csv", content), merge_arcs=True)
    assert (instance.matroid.ground, instance.safe, instance.scenarios) == (["p", "r"], ("r",), {"duct": ("p",)})


def test_streets(file):
    graph = nx.MultiDiGraph()
    for u, v, length, oneway in [
        (1, 2, 123.705, False), (1, 2, 9.0, False), (2, 1, 9.0, False), (2, 1, 123.70500000000001, False),
        (2, 3, 5.0, True), (3, 2, 5.0, True), (3, 3, 7.0, False), (3, 3, 7.0, False),
    ]:  # fmt: skip
        graph.add_edge(u, v, osmid="1", length=str(length), oneway=str(oneway))
    path = file("streets.graphml", "\n".join(nx.generate_graphml(graph)))
    assert weights(ftb.read(path)) == pytest.approx([5, 5, 7, 9, 123.705])
    assert len(ftb.read(path, kind="graph").matroid) == 8


@pytest.mark.parametrize(("text", "value"), [("2e-05", 2e-5), ("1E3", 1000), ("+4e+1", 40), ("1.5e2", 150)])
def test_gml_exponents(text, value, file):
    content = f'graph [ node [ id 1 label "1e5" ] node [ id 2 a1e5 3 ] edge [ source 1 target 2 weight {text} ] ]'
    assert dict(ftb.read(file("a.gml", content)).weights) == {("1e5", 2): value}


@pytest.mark.parametrize("domain", ['for="all"', 'for="edge"', ""])
def test_graphml_defaults(domain, file):
    content = NETWORKS["square.graphml"].replace('<data key="w">9</data>', "").replace('for="edge"', domain)
    content = content.replace('attr.type="int"/>', 'attr.type="int"><default>77</default></key>')
    assert weights(ftb.read(file("a.graphml", content))) == [1, 2, 3, 4, 77]


def test_a_yed_drawing_without_arrows_is_undirected(file):
    line = '><data key="d0"><y:PolyLineEdge><y:Arrows source="none" target="none"/><y:EdgeLabel>7</y:EdgeLabel>'
    content = (FAULTS / "yed.graphml").read_text().replace('"undirected"', '"directed"')
    for node in ("n0", "n1", "n2"):
        content = content.replace(f'target="{node}"/>', f'target="{node}"{line}</y:PolyLineEdge></data></edge>')
    instance = ftb.read(file("a.graphml", content), weight="label")
    assert (weights(instance), instance.coordinates["West"]) == ([7, 7, 7], (20, 4))


@pytest.mark.parametrize("delimiter", [" ", "\t", ","])
@pytest.mark.parametrize("name", ["a.edgelist", "a.txt", "a.csv", "a"])
def test_networkx_edge_lists(name, delimiter, file):
    graph = nx.Graph([("A", "B", {"weight": np.float64(1.5), "safe": True}), ("B", "C", {"weight": 2, "safe": False})])
    instance = ftb.read(file(name, "\n".join(nx.generate_edgelist(graph, delimiter))))
    assert (dict(instance.weights), instance.safe) == ({("A", "B"): 1.5, ("B", "C"): 2}, (("A", "B"),))


def test_konect_counts_nodes_and_replays_events(file):
    graph = ftb.read(file("out.a", "% sym dynamic\n% 4 5 5\n1 2 -1 30\n2 1 +1 10\n2 3 +1 5\n3 4 +1 5\n")).matroid
    assert (graph.ground, sorted(graph.nodes)) == ([(2, 3), (3, 4)], [1, 2, 3, 4, 5])
    with pytest.warns(ftb.ModelWarning, match="nobody can fill 2"):
        ftb.solve(ftb.read(file("out.b", "% bip unweighted\n% 2 2 3\n1 1\n2 3\n")).matroid, 0)


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("layout", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize("dtype", [int, float])
def test_matrix_market_as_scipy_writes_it(symmetry, layout, dtype, file):
    table = np.random.default_rng(0).integers(-2, 3, (5, 5)).astype(dtype)
    table = {"general": table[:, :4], "symmetric": table + table.T, "skew-symmetric": table - table.T}[symmetry]
    scipy.io.mmwrite(stream := io.BytesIO(), layout(table), symmetry=symmetry)
    vectors = ftb.read(file("a.mtx", stream.getvalue()), kind="vectors").matroid.vectors
    assert (vectors.tolist(), vectors.dtype) == (table.tolist(), table.dtype)


def test_both_triangles_count_once(file):
    assert weights(
        ftb.read(file("a.mtx", MARKET + "coordinate real symmetric\n2 2 2\n2 1 3\n1 2 3\n"), kind="graph")
    ) == [3]


@pytest.mark.parametrize(("name", "content", "message"), [
    ("a.mtx", MARKET + "coordinate real symmetric\n2 2 2\n2 1 3\n1 2 4\n", "break the symmetry"),
    ("a.mtx", MARKET + "coordinate real symmetric\n2 2 2\n2 1 3\n2 1 4\n", "more than once"),
    ("a.mtx", MARKET + "coordinate real symmetric\n2 2 1\n2 1 1,500\n", "line 3: '1,500'"),
    ("a.mtx", MARKET + "coordinate real symmetric\n2 2 1\n2 1 3x\n", "line 3: '3x'"),
    ("a.mtx", MARKET + "coordinate integer symmetric\n2 2 1\n2 1 1.5\n", "line 3.*not an integer"),
    ("a.mtx", MARKET + "coordinate real symmetric\n2 2 1\n3 1 1\n", "line 3.*from 1 to 2"),
    ("a.mtx", MARKET + "coordinate real symmetric\n2 2 2\n2 1 1\n", "declares 2 entries but lists 1"),
    ("a.mtx", MARKET + "coordinate real symmetric\n2 2 1\n2 1\n", "line 3.*a value"),
    ("out.a", "% sym unweighted\n% 3 3 3\n1 2\n", "declares 3 edges"),
    ("a.hcp", "TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n3\n-1\n", "only one end"),
    ("a.edgelist", "A B {}\nNew York B {}\n", "line 2.*two nodes"),
    ("a.edgelist", "A B {}\nA C {'weight': f(1)}\n", "line 2.*plain values"),
])  # fmt: skip
def test_a_bad_file_names_the_cause_and_the_place(name, content, message, file):
    with pytest.raises(ftb.InputError, match=message):
        ftb.read(file(name, content), kind="graph")


@pytest.mark.parametrize(("name", "options"), [
    ("square.gml", {"sheet": "a"}), ("square.gml", {"exact": True}), ("square.tsp", {"decimal": ","}),
    ("square.stp", {"merge_arcs": True}), ("links.json", {"header": False}), ("edges.csv", {"tolerance": 0.1}),
    ("edges.csv", {"sheet": "a"}), ("own.json", {"kind": "vectors"}),
])  # fmt: skip
def test_a_flag_without_effect_gets_a_note(name, options, file):
    assert sum("has no effect" in note for note in ftb.read(file(name, NETWORKS[name]), **options).notes) == 1


@pytest.mark.parametrize("options", [{"field": 2}, {"polynomial": 7}, {"ends": ["a", "b"]}, {"zero_injection": True}])
def test_a_flag_that_would_change_the_question_is_refused(options, file):
    with pytest.raises(ftb.InputError, match="applies only to"):
        ftb.read(file("a.gml", NETWORKS["square.gml"]), **options)


@pytest.mark.parametrize(("name", "old", "new"), [
    ("links.json", '"weight"', '"open": false, "weight"'), ("square.gml", "cost", "open 0 cost"),
])  # fmt: skip
def test_attributes_that_are_not_used_get_a_note(name, old, new, file):
    assert not ftb.read(file(name, NETWORKS[name])).notes
    notes = ftb.read(file(name, NETWORKS[name].replace(old, new))).notes
    assert notes == ("attributes that are not used: 'open' of the links",)


def test_node_link_json_that_lists_a_link_from_both_ends(file):
    text = '{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}, {"source": 2, "target": 1}]}'
    path = file("a.json", text)
    assert "linked in both directions" in ftb.read(path).notes[0]
    assert len(ftb.read(path, merge_arcs=True).matroid) == 1


@pytest.mark.parametrize(("name", "old", "new", "note"), [
    ("square.stp", "EOF", "SECTION NodeWeights\nNW 1\nEND", "without the section NodeWeights"),
    ("square.stp", "EOF", "Section Presolve\nFixed 12\nEnd", "without the section Presolve"),
    ("square.stp", "T 1", "TP 1 20", "without the prizes"),
    ("square.stp", "T 1", "Groups 1\nTG 1 1", "and the groups of terminals"),
    ("square.stp", "Edges 5", "Edges 5 # five\nHopLimit 2", "without the HopLimit"),
    ("square.gr", "a 1 2", "n 1 7\na 1 2", "the values of nodes"),
    ("square.tsp", "EOF", "GTSP_SET_SECTION\n1 1 2 -1", "not used: GTSP_SET"),
    ("square.tsp", "TSP\n", "TSP\nSCALE: 100\n", "not used: SCALE"),
    ("sndlib.txt", "LINKS (", "DEMANDS (\n d ( n1 n2 ) 1 5 UNLIMITED\n)\nLINKS (", "demands and capacities"),
    ("sndlib.xml", "</network>", "<demands><demand/></demands></network>", "demands and capacities"),
])  # fmt: skip
def test_what_would_change_the_question_gets_a_note(name, old, new, note, file):
    assert note not in " ".join(ftb.read(file(name, NETWORKS[name])).notes)
    assert note in " ".join(ftb.read(file(name, NETWORKS[name].replace(old, new))).notes)


def test_a_terminal_after_the_end_of_its_section(file):
    with pytest.raises(ftb.InputError, match="line 15: 'T 2' stands in no section"):
        ftb.read(file("a.stp", NETWORKS["square.stp"].replace("EOF", "T 2")))


def street_map(file, *streets, **options):
    graph = nx.MultiDiGraph()
    for u, v, attributes in streets:
        graph.add_edge(u, v, osmid="1", oneway="True", length="1", **attributes)
    return ftb.read(file("streets.graphml", "\n".join(nx.generate_graphml(graph))), **options)


def test_streets_have_their_shapes_and_names(file):
    streets = street_map(
        file,
        (1, 2, {"geometry": "LINESTRING (0 0, 1 2.5, 3 0)", "name": "Rose Avenue"}),
        (3, 2, {"geometry": "LINESTRING Z (5 5 9, 3 0 9)", "name": """['Mill Lane', "King's Road"]"""}),
        (3, 4, {}),
    )
    assert [path.tolist() for path in streets.paths.values()] == [[[0, 0], [1, 2.5], [3, 0]], [[5, 5], [3, 0]]]
    assert streets.coordinates == {"1": (0, 0), "2": (3, 0), "3": (5, 5)}
    found = ftb.audit(streets)
    names = sorted(spot.description.partition(" cuts")[0] for spot in found.weak_spots)
    assert names == ["losing link 1–2 (Rose Avenue)", "losing link 3–2 (Mill Lane / King's Road)", "losing link 3–4"]
    assert not [note for note in streets.notes if "'geometry'" in note or "'name'" in note]
    mill = (1, 2, {"geometry": "LINESTRING (0 0, 3 0)", "name": "Mill Lane"})
    grown = street_map(file, mill, new_links="all", metric="euclidean")
    assert "(Mill Lane)" in ftb.audit(grown).weak_spots[0].description


@pytest.mark.parametrize(
    "shape", ["POINT (1 2)", "LINESTRING (1 2)", "LINESTRING (1 2, 3)", "LINESTRING (1, 3)", "LINESTRING (0 0, nan 1)"]
)
def test_a_street_whose_shape_is_no_line_is_noted(shape, file):
    streets = street_map(file, (1, 2, {"geometry": shape}))
    assert (streets.paths, streets.coordinates) == ({}, {})
    assert any("of 1 street is no LINESTRING" in note for note in streets.notes)
