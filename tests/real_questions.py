"""Questions with every option, and their answers straight from the definition. The answers never use the package."""

import functools
import itertools
import random
from dataclasses import dataclass, field
from fractions import Fraction

import networkx as nx
import numpy as np

import ftb_opt as ftb
from ftb_opt.matroids.fields.gaussian import Gaussian
from ftb_opt.matroids.rota import Rota, ShiftTeam
from ftb_opt.matroids.unknowns import Unknowns
from tests.reference import Definition
from tests.samples import CLASSES, sample

KINDS = [*CLASSES, "grid", "rota", "network", "denser network", "supply network"]


class Spanning:
    """What a set of parts keeps: a bit for each of the `wanted` elements that it spans."""

    def __init__(self, truth, wanted):
        self.parts, self.nodes = truth.ground, []
        spans = [truth.ranks[truth.subsets | truth.mask([label])] == truth.ranks for label in wanted]
        self.table = sum((each.astype(int) << bit for bit, each in enumerate(spans)), np.zeros_like(truth.ranks))
        self.everything = 2 ** len(wanted) - 1

    def kept(self, masks, dead):
        return self.table[masks]

    def asked(self, dead, count=0, k=0):
        return self.everything


class Connecting:
    """What a set of links keeps: a bit for each of the `pairs` of surviving nodes that it connects.

    A pair is asked for after as many failures as the smaller of its two k's, which are their `own` or the call's.
    """

    def __init__(self, edges, nodes, pairs, own=None):
        self.parts, self.edges, self.nodes, self.pairs, self.own = list(edges), edges, nodes, pairs, own or {}
        self.table = np.array([self._joined(mask) for mask in range(2 ** len(edges))])

    def _joined(self, mask):
        piece = {node: node for node in self.nodes}
        for at, (u, v) in enumerate(self.edges.values()):
            if mask >> at & 1:
                piece = {node: piece[u] if own == piece[v] else own for node, own in piece.items()}
        return sum((piece[u] == piece[v]) << bit for bit, (u, v) in enumerate(self.pairs))

    def kept(self, masks, dead):
        return self.table[masks & sum(dead.isdisjoint(ends) << at for at, ends in enumerate(self.edges.values()))]

    def asked(self, dead, count=0, k=0):
        is_asked = [dead.isdisjoint(pair) and all(self.own.get(v, k) >= count for v in pair) for pair in self.pairs]
        return sum(each << bit for bit, each in enumerate(is_asked))


class Supplying:
    """What a set of links keeps: a bit for each of the `customers` that reaches a surviving source."""

    def __init__(self, edges, nodes, customers, sources, own=None):
        self.parts, self.edges, self.nodes, self.own = list(edges), edges, nodes, own or {}
        self.customers, self.sources = [node for node in customers if node not in sources], sources
        self.to_source = [Connecting(edges, nodes, [(node, source) for node in self.customers]) for source in sources]

    def kept(self, masks, dead):
        return np.bitwise_or.reduce([each.kept(masks, dead) for each in self.to_source])

    def asked(self, dead, count=0, k=0):
        return sum((v not in dead and self.own.get(v, k) >= count) << bit for bit, v in enumerate(self.customers))


@dataclass
class RealQuestion:
    """`units` maps what is bought to its parts in the `job`. Sets of units are bit masks."""

    matroid: object
    job: object
    units: dict
    k: int
    weights: dict | None = None
    options: dict = field(default_factory=dict)

    def mask(self, labels):
        return sum(1 << list(self.units).index(label) for label in set(labels))

    def stated(self, name):
        return self.mask(self.options.get(name, ()))

    @functools.cached_property
    def subsets(self):
        return np.arange(2 ** len(self.units))

    @functools.cached_property
    def points(self):
        return self.subsets[:, None] >> np.arange(len(self.units)) & 1

    @functools.cached_property
    def parts(self):
        own = [sum(1 << self.job.parts.index(part) for part in set(parts)) for parts in self.units.values()]
        return np.bitwise_or.reduce(self.points * np.array(own, dtype=int), axis=1)

    @property
    def allowed(self):
        return self.subsets[-1] & ~self.stated("forbidden")

    @property
    def fallible(self):
        nodes = self.options.get("node_failures", ())
        return self.job.nodes if nodes is True else nodes

    def failures(self):
        """Each as the units lost, the nodes, and how many failures that is. A scenario counts as none."""
        safe = self.stated("safe")
        sets = [*([unit] for unit in self.units), *self.options.get("groups", {}).values()]
        is_limited = self.options.get("max_failed_groups") is not None
        events = [(self.mask(lost) & ~safe, (), is_limited and at >= len(self.units)) for at, lost in enumerate(sets)]
        events += [(0, (node,), False) for node in self.fallible]
        found = {(0, frozenset(), 0): 0}
        for count in range(1, self.highest_k + 1):
            larger = [(a | b, dead.union(nodes), n + m) for a, dead, n in found for b, nodes, m in events]
            found = {each: count for each in larger if self.is_within_limits(each[2], len(each[1]))} | found
        found |= {(self.mask(lost) & ~safe, frozenset(), 0): 0 for lost in self.options.get("scenarios", ())}
        return list({(lost, dead, count) for (lost, dead, _), count in found.items()})

    def is_within_limits(self, groups, nodes):
        limits = (self.options.get(name) for name in ("max_failed_groups", "max_failed_nodes"))
        return all(most is None or count <= most for count, most in zip((groups, nodes), limits, strict=True))

    @property
    def highest_k(self):
        return max([self.k, *self.options.get("survive", {}).values()])

    def breaks(self, subsets, lost, dead, count=0):
        asked = self.job.asked(dead, count, self.k)
        if self.options.get("best_effort"):
            asked &= self.job.kept(self.parts[self.allowed & ~lost], dead)
        return self.job.kept(self.parts[subsets & ~lost], dead) & asked != asked

    @functools.cached_property
    def feasible(self):
        """For every subset, whether it is an answer once the installed units join it."""
        subsets, required = self.subsets | self.stated("installed"), self.stated("required")
        obeys = (subsets & required == required) & (subsets & self.stated("forbidden") == 0)
        return obeys & ~np.any([self.breaks(subsets, *failure) for failure in self.failures()], axis=0)

    @functools.cached_property
    def costs(self):
        installed = self.options.get("installed", ())
        return [0 if unit in installed else self.weights[unit] if self.weights else 1 for unit in self.units]

    @functools.cached_property
    def optimum(self):
        return min((self.points[self.feasible] @ self.costs).tolist(), default=None)

    def check_witness(self, subset, found):
        safe, dead = self.stated("safe"), frozenset(found.failed_nodes)
        lost, explained = self.mask(found.witness), 0
        for name in found.failed_groups:
            explained |= self.mask(self.options["groups"][name]) & ~safe
        if found.scenario is not None:
            explained |= self.mask(self.options["scenarios"][found.scenario]) & ~safe
        at_dead = [u for u, parts in self.units.items() if dead and all(dead & set(self.job.edges[p]) for p in parts)]
        alone = lost & ~explained & ~self.mask(at_dead)
        count = alone.bit_count() + len(dead) + len(found.failed_groups)
        assert count <= (0 if found.scenario is not None else self.highest_k)
        assert not alone & safe
        assert self.is_within_limits(len(found.failed_groups), len(dead))
        assert dead <= set(self.fallible)
        assert self.breaks(subset, lost, dead, count)

    def check(self, result):
        if self.optimum is None:
            assert result.status == "infeasible"
            self.check_witness(self.allowed, result)
        else:
            assert (result.status, result.cost, result.lower_bound) == ("optimal", self.optimum, self.optimum)
            chosen, installed = self.mask(result.elements), self.stated("installed")
            assert self.feasible[chosen]
            assert self.points[chosen] @ self.costs == self.optimum
            assert (chosen & installed, self.mask(result.added)) == (installed, chosen & ~installed)


def _network(rng, is_dense):
    nodes = list("abcdef"[: rng.randint(3, 5) if is_dense else rng.randint(4, 6)])
    ends = [rng.choice(nodes) * 2 if rng.random() < 0.04 else rng.sample(nodes, 2) for _ in range(rng.randint(8, 10))]
    graph = nx.MultiGraph([tuple(pair) for pair in ends])
    graph.add_nodes_from(nodes if rng.random() < 0.2 else ())
    return ftb.GraphicMatroid(graph), {label: label[:2] for label in graph.edges(keys=True)}, list(graph)


@functools.cache
def _grid(seed):
    """Unknowns are independent when the equations and their values are. Few distinct entries make for symmetries."""
    rng = random.Random(seed)
    table = np.array([[rng.choice([0, 0, 0, 0, 0, 1, 1, -1, 1j, 1 + 1j]) for _ in range(8)] for _ in range(seed % 6)])
    table = table.reshape(-1, 8).astype(complex)
    equations = [
        {at: Gaussian(Fraction(z.real), Fraction(z.imag)) for at, z in enumerate(row)} for row in table.tolist()
    ]

    def rank(chosen):
        return np.linalg.matrix_rank(np.vstack([table, np.eye(8)[list(chosen)], np.zeros(8)]))

    return Unknowns(range(8), equations), Definition(range(8), lambda chosen: rank(chosen) == rank([]) + len(chosen))


def can_be_placed(choices, room):
    """Whether each of these lists of posts can have one of its own."""
    return not choices or any(
        room[post] and can_be_placed(choices[1:], room | {post: room[post] - 1}) for post in choices[0]
    )


def _rota(rng, options):
    """Eight workers have twelve parts between them, one for each shift that they list."""
    posts = {"day": [("day", "a"), ("day", "b")], "night": [("night", "a"), ("night", "b")][: rng.randint(1, 2)]}
    room = {post: rng.choice([1, 1, 1, 1, 2]) for own in posts.values() for post in own}
    shifts = {f"w{at}": list(posts) if at % 2 else [rng.choice(list(posts))] for at in range(8)}
    units = {worker: [(worker, shift) for shift in own] for worker, own in shifts.items()}
    able = {
        part: rng.sample(posts[part[1]], rng.randint(1, len(posts[part[1]]))) for own in units.values() for part in own
    }
    team = ShiftTeam({worker: [post for part in own for post in able[part]] for worker, own in units.items()}, room)
    truth = Definition(able, lambda parts: can_be_placed([able[part] for part in parts], room))
    if rng.random() < 0.1:
        options["targets"] = rng.sample(truth.ground, 2)
    return Rota(team), Spanning(truth, options.get("targets", truth.ground)), units


def _devices(rng, parts):
    count = rng.randint(6, 9)
    return {f"d{at}": rng.sample(parts, min(len(parts), rng.choice([0, 1, 1, 2, 2, 2, 3, 3]))) for at in range(count)}


def _job(kind, seed, rng, options):
    """The matroid, its job and its units, with random terminals, node failures, targets and devices."""
    if kind == "rota":
        return _rota(rng, options)
    if kind.endswith("network"):
        matroid, edges, nodes = _network(rng, kind == "denser network" or (kind == "supply network" and seed % 2))
        parts = list(edges)
    else:
        matroid, truth = _grid(seed % 12) if kind == "grid" else sample(kind, seed % 12)
        parts = wanted = truth.ground
        if rng.random() < 0.5:
            wanted = options["targets"] = rng.sample(parts, rng.randint(1, 3))
            if isinstance(matroid, ftb.LinearMatroid):  # The first target is no element.
                options["targets"], parts = matroid.vectors[wanted].tolist(), [e for e in parts if e != wanted[0]]
                matroid = matroid.delete(wanted[:1])
    units = {part: [part] for part in parts}
    if rng.random() < (0.9 if kind == "grid" else 0.3):
        matroid = ftb.Devices(matroid, units := _devices(rng, parts))
    held = sorted({part for each in units.values() for part in each}, key=str)
    if not kind.endswith("network"):
        return matroid, Spanning(truth, wanted if "targets" in options else held), units
    if kind == "supply network":
        return matroid, _supply(rng, edges, nodes, held, options), units
    if rng.random() < 0.6:
        options["node_failures"] = rng.random() < 0.5 or rng.sample(nodes, rng.randint(1, 3))
    if rng.random() < 0.5:
        options["terminals"] = rng.sample(nodes, rng.choice([1, 2, 2, 3, 3, 3, len(nodes)]))
        pairs = list(itertools.combinations(options["terminals"], 2))
    else:
        pieces = nx.connected_components(nx.MultiGraph([edges[part] for part in held]))
        pairs = [pair for piece in pieces for pair in itertools.combinations(sorted(piece), 2)]
    return matroid, Connecting(edges, nodes, pairs), units


def _supply(rng, edges, nodes, held, options):
    """Sources, own k's or both, with random terminals, node failures and demand."""
    if rng.random() < 0.4:
        options["node_failures"] = rng.random() < 0.4 or rng.sample(nodes, rng.randint(1, 3))
    if rng.random() < 0.6:
        options["sources"] = rng.sample(nodes, min(len(nodes), rng.choice([1, 1, 2, 2, 3])))
    if "sources" not in options or rng.random() < 0.5:
        options["survive"] = {node: rng.choice([0, 0, 1, 1, 2, 3]) for node in rng.sample(nodes, rng.randint(1, 3))}
    if rng.random() < 0.5:
        options["demand"] = {node: rng.choice([0, 1, 2, 5, 0.5, 30]) for node in rng.sample(nodes, len(nodes) - 1)}
    own, together = options.get("survive", {}), [nodes]
    if rng.random() < 0.3:
        options["terminals"] = rng.sample(nodes, rng.randint(1, 3))
        together = [list(dict.fromkeys([*options["terminals"], *own]))]
    elif "sources" not in options:
        together = map(sorted, nx.connected_components(nx.MultiGraph([edges[part] for part in held])))
    if "sources" in options:
        return Supplying(edges, nodes, together[0], options["sources"], own)
    return Connecting(edges, nodes, [pair for piece in together for pair in itertools.combinations(piece, 2)], own)


@functools.cache
def real_question(kind, seed):
    rng, options = random.Random(f"{kind} real {seed}"), {}
    matroid, job, units = _job(kind, seed, rng, options)
    shuffled = rng.sample(list(units), len(units))
    for name, most in (("installed", 2), ("required", 1), ("forbidden", 2)):
        if rng.random() < 0.3:
            options[name] = [shuffled.pop() for _ in range(rng.randint(1, most))]
    if rng.random() < 0.4:
        options["safe"] = rng.sample(list(units), rng.randint(1, 4))
    if rng.random() < 0.5:
        options["groups"] = {f"g{at}": rng.sample(list(units), rng.randint(1, 3)) for at in range(rng.randint(1, 4))}
    if rng.random() < 0.25:
        options["scenarios"] = [rng.sample(list(units), rng.randint(1, 3)) for _ in range(2)]
    if rng.random() < 0.45:
        options["best_effort"] = True
    weights = {unit: rng.choice([0, 1, 2, 3, 5, 8, 13, 40]) for unit in units} if rng.random() < 0.8 else None
    k = rng.choice([0, 1, 1, 1, 2, 2, 3])
    for risks, limit in (("groups", "max_failed_groups"), ("node_failures", "max_failed_nodes")):
        if risks in options and rng.random() < (0.5 if k > 1 else 0.1):
            options[limit] = rng.choice([0, 1, 1, 1, 1, 2])
    return RealQuestion(matroid, job, units, k, weights, options)


def real_questions(kind, count):
    """Networks and grids have routines of their own for the most options, and so get the most questions."""
    share = {"network": 8, "denser network": 4, "supply network": 8, "grid": 4, "rota": 2}.get(kind, 1)
    return [real_question(kind, seed) for seed in range(count * share)]
