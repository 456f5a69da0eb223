"""Small questions whose proofs have every kind of step between them."""

import itertools
import random

import networkx as nx

import ftb_opt as ftb
from ftb_opt.matroids.rota import Rota, ShiftTeam

PRISM = nx.Graph([(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4), (2, 5)])
BOW_TIE = nx.MultiGraph([(0, 1), (1, 2), (0, 2), (0, 1), (2, 3), (3, 4), (2, 4), (3, 4), (4, 5)])
STAR = nx.Graph([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3), (2, 4), (4, 0)])

DESK, GATE, NIGHT = ("day", "desk"), ("day", "gate"), ("night", "gate")


def _links(graph):
    return ftb.GraphicMatroid(dict(enumerate(ends[:2] for ends in graph.edges)))


def _prices(graph, cheap):
    return [1 if ends in cheap else 4 for ends in graph.edges]


EXAMPLES = {
    "prism": (_links(PRISM), 1, {"weights": _prices(PRISM, [(0, 3), (1, 4), (2, 5)])}),
    "dear links": (_links(nx.complete_graph(5)), 1, {"weights": [5, 13, 37, 15, 16, 10, 35, 29, 6, 6], "safe": [0, 9]}),
    "joint failures": (
        _links(nx.wheel_graph(5)),
        1,
        {"weights": [3, 5, 2, 7, 4, 6, 1, 8], "groups": [[0, 6]], "scenarios": [[2, 4, 6]], "node_failures": [0, 2]},
    ),
    "blocks": (_links(BOW_TIE), 1, {"weights": [2, 5, 3, 4, 6, 2, 3, 1, 7], "best_effort": True}),
    "bought": (
        _links(nx.wheel_graph(5)),
        1,
        {"weights": [3, 5, 2, 7, 4, 6, 1, 8], "installed": [3], "required": [1], "forbidden": [2], "safe": [0]},
    ),
    "steiner": (_links(STAR), 0, {"weights": [5, 5, 3, 4, 5, 3, 3, 4], "terminals": [0, 1, 2], "best_effort": True}),
    "sources": (
        _links(nx.wheel_graph(5)),
        1,
        {"weights": [3, 5, 2, 7, 4, 6, 1, 8], "sources": [1, 2], "node_failures": [1], "best_effort": True},
    ),
    "backbone": (
        _links(nx.wheel_graph(5)),
        0,
        {"weights": [3, 5, 2, 7, 4, 6, 1, 8], "sources": [1], "survive": {3: 1}, "required": [2], "safe": [5]},
    ),
    "safe members": (ftb.UniformMatroid(3, 8), 2, {"weights": [28, 13, 25, 29, 14, 2, 9, 17], "safe": [0, 3, 6]}),
    "infeasible": (_links(PRISM), 3, {}),
    "code": (
        ftb.LinearMatroid([[1, 0], [0, 1], [1, 1], [1, 2], [1, 3], [2, 3]], field=4),
        2,
        {"weights": [0.5, 1.25, 2, 3, 4, 1], "safe": [3]},
    ),
    "targets": (
        ftb.Devices(ftb.LinearMatroid([[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1], [1, -1, 1]]), {
            "a": [0], "b": [1, 3], "c": [2], "d": [4], "e": [0, 4],
        }),
        1,
        {"weights": [4, 3, 2, 1, 5], "targets": [[1, 0, 0]]},
    ),
    "staff": (
        ftb.TransversalMatroid(dict(enumerate([[0], [0, 1], [1], [1, 2], [2], [0, 2], [0]])), headcounts={0: 2}),
        1,
        {"weights": [2, 5, 2, 6, 3, 7, 1]},
    ),
    "rota": (
        Rota(ShiftTeam({0: [DESK, GATE, NIGHT], 1: [DESK], 2: [GATE, NIGHT], 3: [DESK, GATE], 4: [NIGHT]}, None)),
        1,
        {"weights": [7, 2, 5, 3, 1]},
    ),
    "limits": (
        ftb.UniformMatroid(2, 7),
        2,
        {"weights": [1, 2, 3, 4, 5, 6, 7], "groups": [[0, 1], [2, 3]], "max_failed_groups": 1},
    ),
}  # fmt: skip


def larger_question(seed):
    """Blocks that hang together, with random options. Most are too large for brute force, and some need a tree."""
    rng, graph = random.Random(seed), nx.MultiGraph()
    for _ in range(rng.choice([1, 1, 2, 4])):
        nodes = [rng.choice([*graph] or [0]), *range(len(graph) + 1, len(graph) + rng.randint(3, 14))]
        nx.add_path(graph, nodes)
        graph.add_edges_from(rng.sample(nodes, 2) for _ in range(rng.randint(1, 4 * len(nodes))))
    links = list(graph.edges(keys=True))
    shuffled = iter(rng.sample(links, len(links)))
    possible = {
        "terminals": rng.sample(list(graph), max(2, len(graph) // 2)),
        "node_failures": rng.sample(list(graph), 2),
        "safe": rng.sample(links, len(links) // 6),
        "groups": [rng.sample(links, 3) for _ in range(3)],
        "scenarios": [rng.sample(links, 3) for _ in range(3)],
        **{name: list(itertools.islice(shuffled, len(links) // 8)) for name in ("installed", "required", "forbidden")},
    }
    options = {name: value for name, value in possible.items() if rng.random() < 0.2}
    options["best_effort"] = "terminals" not in options and rng.random() < 0.7
    options["weights"] = [rng.randint(10, 14) if seed % 3 else rng.random() for _ in links]
    return ftb.GraphicMatroid(graph), rng.choice([0, 1, 1, 2, 2]), options
