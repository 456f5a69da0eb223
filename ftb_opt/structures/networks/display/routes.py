"""The routes that keep a network connected after a failure."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.words.accounts import Step
from ftb_opt.support.arrays import Ints, as_ints, groups_of
from ftb_opt.support.deadline import checkpoint


def within_pieces(nodes: Ints, roots: Ints) -> list[tuple[int, int]]:
    """Of these nodes, the first of each connected piece with each of the others there."""
    return [
        (nodes.item(places[0]), other) for places in groups_of(roots[nodes]) for other in nodes[places[1:]].tolist()
    ]


def routes(
    graph: GraphicMatroid, links: Ints, pairs: Iterable[tuple[int, int]], text: Callable[[int], str]
) -> list[Step]:
    """A route of the fewest links for each pair of nodes that has one."""
    starts, targets, arcs = (
        each.tolist() for each in adjacency(len(graph.nodes), graph.tails[links], graph.heads[links])
    )
    roots = graph.roots_at(links)
    destinations: dict[int, list[int]] = defaultdict(list)
    for origin, destination in dict.fromkeys(pairs):
        destinations[origin] += [destination] * bool(origin != destination and roots[origin] == roots[destination])
    steps = []
    for origin, wanted in destinations.items():
        checkpoint()
        came_by, queue, missing = {origin: (-1, -1)}, [origin], set(wanted)
        for node in queue:
            for at in range(starts[node], starts[node + 1]):
                if targets[at] not in came_by:
                    came_by[targets[at]] = node, arcs[at] // 2
                    queue.append(targets[at])
                    missing.discard(targets[at])
            if not missing:
                break
        for destination in wanted:
            nodes = [destination]
            while nodes[-1] != origin:
                nodes.append(came_by[nodes[-1]][0])
            used = links[as_ints([came_by[node][1] for node in nodes[-2::-1]])]
            subject, heading = (graph.nodes[origin], graph.nodes[destination]), f"{text(origin)} to {text(destination)}"
            steps.append(Step(subject, heading, used, " → ".join(map(text, nodes[::-1]))))
    return steps
