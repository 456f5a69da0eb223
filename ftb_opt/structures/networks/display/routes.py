"""The routes that keep a network connected after a failure, and the longest of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.words.accounts import Step
from ftb_opt.structures.networks.cuts.forest import DepthFirstForest
from ftb_opt.structures.networks.display.distances import Distances
from ftb_opt.support.arrays import Floats, Ints, Mask, as_ints, groups_of, growing_chunks, join, places_in_group
from ftb_opt.support.deadline import checkpoint

_FIRST_CHUNK = 16


def within_pieces(nodes: Ints, roots: Ints) -> list[tuple[int, int]]:
    """Of these nodes, the first of each connected piece with each of the others there."""
    return [
        (nodes.item(places[0]), other) for places in groups_of(roots[nodes]) for other in nodes[places[1:]].tolist()
    ]


class Router:
    """Shortest routes over some links. Without `lengths` for all links of the graph, each counts as one."""

    def __init__(self, graph: GraphicMatroid, links: Ints, lengths: Floats | None, text: Callable[[int], str]) -> None:
        self.graph, self.links, self.text = graph, links, text
        self.lengths = np.ones(len(links)) if lengths is None else lengths[links]
        self.distances = Distances(len(graph.nodes), graph.tails[links], graph.heads[links], self.lengths)

    def between(self, pairs: Iterable[tuple[int, int]]) -> list[Step]:
        """A route for each pair of nodes that has one."""
        roots = self.graph.roots_at(self.links)
        destinations: dict[int, list[int]] = defaultdict(list)
        for origin, destination in dict.fromkeys(pairs):
            if roots[origin] == roots[destination]:
                destinations[origin].append(destination)
        return [step for origin, ends in destinations.items() for step in self.from_nearest(as_ints([origin]), ends)]

    def from_nearest(self, origins: Ints, destinations: list[int]) -> list[Step]:
        """A route to each destination that has one, and is no origin."""
        found = zip(destinations, self.distances.routes(origins, as_ints(destinations)), strict=True)
        return [self._step(destination, route) for destination, route in found if route is not None and len(route)]

    def _step(self, destination: int, route: Ints) -> Step:
        graph, used, nodes = self.graph, self.links[route], [destination]
        for ends in (graph.tails[used] + graph.heads[used])[::-1].tolist():
            nodes.append(ends - nodes[-1])
        subject, names = (graph.nodes[nodes[-1]], graph.nodes[destination]), list(map(self.text, nodes[::-1]))
        return Step(subject, f"{names[0]} to {names[-1]}", used, " → ".join(names), float(self.lengths[route].sum()))


def longest_detours(graph: GraphicMatroid, links: Ints, lengths: Floats, can_fail: Mask) -> Iterator[tuple[int, float]]:
    """Among these links, ever longer detours: a link's place, and the shortest other route between its ends.

    Links in a row, with no junction between them, lie on the same rings. So only the shortest of each row is tried.
    """
    is_on_ring = ~np.isin(links, DepthFirstForest(graph, links).bridges) & (graph.tails[links] != graph.heads[links])
    (places,) = np.nonzero(is_on_ring)
    tails, heads, lengths = graph.tails[links[places]], graph.heads[links[places]], lengths[places]
    ends, owners = join([tails, heads]), np.tile(np.arange(len(places)), 2)
    order = np.argsort(ends, kind="stable")
    neighbours = owners[order[np.bincount(ends)[ends[order]] == 2]]
    rows = grow_forest(np.arange(len(places)), neighbours[0::2], neighbours[1::2], len(places))[1]
    tried = np.flatnonzero(can_fail[places])
    tried = tried[np.argsort(lengths[tried], kind="stable")]
    distances, longest = Distances(len(graph.nodes), tails, heads, lengths), -1.0
    for chunk in growing_chunks(tried[places_in_group(rows[tried]) == 0], _FIRST_CHUNK):
        checkpoint()
        around = distances.around(chunk)
        if around.max() > longest:
            longest = float(around.max())
            yield int(places[chunk[around.argmax()]]), longest
