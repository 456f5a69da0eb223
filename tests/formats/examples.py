"""One small network in every format. Its links cost 1, 2, 3, 4 around a square and 9 across, so k = 1 costs 10."""

LINKS = [(1, 2, 1), (2, 3, 2), (3, 4, 3), (4, 1, 4), (1, 3, 9)]


def each(template):
    return "".join(template.format(u=u, v=v, w=w) for u, v, w in LINKS)


def each_node(template):
    return "".join(template.format(n=n) for n in (1, 2, 3, 4))


NETWORKS = {
    "edges.csv": "source,target,cost\n" + each("{u},{v},{w}\n"),
    "links.json": '{"nodes": ['
    + each_node('{{"id": {n}}},')[:-1]
    + '], "links": ['
    + each('{{"source": {u}, "target": {v}, "weight": {w}}},')[:-1]
    + "]}",
    "own.json": '{"format": "ftb-opt/instance", "version": 1, "matroid": {"type": "graphic", "edges": ['
    + each("[{u}, {v}],")[:-1]
    + ']}, "weights": [1, 2, 3, 4, 9]}',
    "square.gml": "graph [\n"
    + each_node(' node [ id {n} label "same" ]\n')
    + each(" edge [ source {u} target {v} cost {w} ]\n")
    + "]\n",
    "square.graphml": '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="w" for="edge" attr.name="weight" attr.type="int"/>\n<graph edgedefault="undirected">\n'
    + each_node('<node id="{n}"/>\n')
    + each('<edge source="{u}" target="{v}"><data key="w">{w}</data></edge>\n')
    + "</graph></graphml>\n",
    "square.tsp": "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    "EDGE_WEIGHT_SECTION\n1 9 4\n2 50\n3\nEOF\n",
    "square.stp": "33D32945 STP File\nSECTION Graph\nNodes 4\nEdges 5\n"
    + each("E {u} {v} {w}\n")
    + "END\nSECTION Terminals\nTerminals 1\nT 1\nEND\nEOF\n",
    "square.gr": "c both directions\np sp 4 10\n" + each("a {u} {v} {w}\na {v} {u} {w}\n"),
    "out.square": "% sym posweighted\n" + each("{u} {v} {w}\n"),
    "square.mtx": "%%MatrixMarket matrix coordinate integer general\n4 4 10\n" + each("{u} {v} {w}\n{v} {u} {w}\n"),
    "sndlib.txt": "?SNDlib native format\nNODES (\n"
    + each_node(" n{n} ( {n} 0.5 )\n")
    + ")\nLINKS (\n"
    + each(" l{w} ( n{u} n{v} ) 0 0 0 {w} ( 40 7 )\n")
    + ")\n",
    "sndlib.xml": "<network><networkStructure><nodes>\n"
    + each_node('<node id="{n}"/>\n')
    + "</nodes><links>\n"
    + each('<link id="l{w}"><source>{u}</source><target>{v}</target><setupCost>{w}</setupCost></link>\n')
    + "</links></networkStructure></network>\n",
}
OPTIONS = {
    "stripe.csv": {"field": 256},
    "pmu.m": {"kind": "pmu", "zero_injection": True},
    "growth.gml": {"new_links": "all", "metric": "great-circle", "copies": 2},
    "square.mtx": {"kind": "graph"},
    "sndlib.txt": {"weight": "setup_cost"},
    "sndlib.xml": {"weight": "setup_cost"},
}
