"""Check a certificate of a cheapest fault-tolerant set: python3 -I -S check.py FILE

The file's first line states a question, a set, and a lower bound on the cost of every set that answers the question.
Each further line is a step of the bound's proof. This program builds every row of that proof itself, and tests the set
against the failures. It exits with 0 if all holds, 1 if not, and 2 if the file is no certificate. The format, and why
each step is valid, are in docs/certificate-format.md of ftb_opt, with which this file shares no code.
"""

import copy
import gzip
import itertools
import json
import math
import operator
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

FORMAT, VERSION = "ftb-opt/certificate", 1
HOLDS, FLAWED, NO_CERTIFICATE = 0, 1, 2
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)  # No composite below 2^81 passes Miller's test for all.
Row = tuple[dict[int, int], int]  # A set's elements have coefficients that add up to at least the number.
Threat = tuple[set[int], set[int], int]  # Some elements are lost, some nodes die, and then any so many more fail.


class Flaw(Exception):
    """What keeps a certificate from holding."""


def require(condition: object, flaw: str) -> None:
    if not condition:
        raise Flaw(flaw)


def whole(value: Any, least: int = 0) -> int:
    require(type(value) is int and value >= least, f"expected a whole number of {least} or more, not {value!a:.40}")
    return value


def listed(values: Any) -> list[Any]:
    require(type(values) is list, "expected a list")
    return values


def positions(values: Any, count: int) -> list[int]:
    require(all(type(at) is int and 0 <= at < count for at in listed(values)), f"expected positions below {count}")
    return values


def distinct(values: Any, count: int) -> set[int]:
    require(len(set(positions(values, count))) == len(values), "a position is listed twice")
    return set(values)


def subsets(values: Collection[int], most: int) -> Iterator[list[int]]:
    for count in range(min(most, len(values)) + 1):
        yield from map(list, itertools.combinations(values, count))


def exact(value: Any) -> int | Fraction:
    require(type(value) is int or re.fullmatch("-?[0-9]+/[0-9]+", str(value)), f"{value!a:.40} is no exact number")
    return value if type(value) is int else Fraction(value)


class Pieces(dict[int, int]):
    """Nodes that have been joined. Each points towards the leader of its piece."""

    def leader(self, node: int) -> int:
        while node in self:
            self[node] = node = self.get(self[node], self[node])
        return node

    def join(self, one: int, other: int) -> bool:
        one, other = self.leader(one), self.leader(other)
        if one != other:
            self[one] = other
        return one != other


class Graph:
    def __init__(self, nodes: Any, links: Any) -> None:
        self.nodes = range(len(listed(nodes)))
        self.ends = self.parts = [(one, other) for one, other in listed(links)]
        positions([end for ends in self.parts for end in ends], len(self.nodes))
        self.words = f"a network of {len(self.nodes)} nodes and {len(self.parts)} links"

    def basis(self, links: Iterable[int], pieces: Pieces | None = None) -> list[int]:
        pieces = Pieces() if pieces is None else pieces
        return [link for link in links if pieces.join(*self.parts[link])]

    def has_paths(self, capacities: dict[int, int], pairs: Iterable[tuple[int, int]], count: int) -> bool:
        """Whether so many paths, within the links' capacities, join each pair. By Menger, no smaller cut parts it."""
        room: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for link, capacity in capacities.items():
            for one, other in itertools.permutations(self.parts[link]):
                room[one][other] += capacity
        inseparable = Pieces()
        for start, goal in pairs:
            flow: Counter[tuple[int, int]] = Counter()
            for _ in range(count * (inseparable.leader(start) != inseparable.leader(goal))):
                queue, before = [start], {start: start}
                for node in queue:
                    if inseparable.leader(node) == inseparable.leader(goal):
                        break
                    onward = [to for to in room[node] if to not in before and flow[node, to] < room[node][to]]
                    before.update(dict.fromkeys(onward, node))
                    queue += onward
                else:
                    return False
                while node != start:
                    flow.update({(before[node], node): 1, (node, before[node]): -1})
                    node = before[node]
            inseparable.join(start, goal)
        return True


class FiniteField:
    """The digits of a number, in base `prime`, are the coefficients of a polynomial, modulo the given one."""

    def __init__(self, prime: Any, polynomial: Any) -> None:
        require(whole(prime, 2) < 2**81, "the field's prime is too large")
        halvings = [(prime - 1) >> shift for shift in range(81) if (prime - 1) % 2**shift == 0]
        tests = ([pow(base, exponent, prime) for exponent in halvings] for base in PRIMES)
        require(prime in PRIMES or all(test[-1] == 1 or prime - 1 in test[1:] for test in tests), "no prime field")
        *self.modulus, leading = positions(polynomial, prime)
        self.prime, degree = prime, len(self.modulus)
        require(leading == 1 and 1 <= degree <= 128, "the field's polynomial must be monic, of degree 1 to 128")
        self.order, self.places = prime**degree, [prime**place for place in range(degree)]
        self.minus, self.times = lru_cache(2**16)(self._minus), lru_cache(2**16)(self._times)
        # Rabin's test. The number `prime` stands for the polynomial x.
        gaps = [self.minus(self.power(prime, prime**d), prime) for d in range(1, degree + 1) if degree % d == 0]
        require(not gaps[-1] and all(self.power(gap, self.order - 1) == 1 for gap in gaps[:-1]), "no field")

    def _minus(self, one: int, other: int) -> int:
        return sum((one // place - other // place) % self.prime * place for place in self.places)

    def _times(self, one: int, other: int) -> int:
        digits = [0] * len(self.places)
        for factor in (other // place % self.prime for place in reversed(self.places)):
            terms = zip([0, *digits], self.modulus, self.places, strict=False)
            digits = [(lower - digits[-1] * own + factor * (one // place)) % self.prime for lower, own, place in terms]
        return sum(map(operator.mul, digits, self.places))

    def power(self, base: int, exponent: int) -> int:
        result = 1
        for bit in f"{exponent:b}":
            result = self.times(self.times(result, result), base if bit == "1" else 1)
        return result


class Vectors:
    """Each lists pairs of a coordinate and its entry. The `given` ones are in every set, and never fail."""

    def __init__(self, vectors: Any, field: Any, given: Any) -> None:
        self.field = None if field is None else FiniteField(**field)
        self.parts = list(map(self.vector, listed(vectors)))
        self.given = distinct(given, len(self.parts))
        self.words = f"{len(self.parts)} vectors over " + (f"GF({self.field.order})" if self.field else "the rationals")
        self.words += f", of which {len(self.given)} are always there and never fail" if self.given else ""

    def vector(self, pairs: Any) -> dict[int, Any]:
        entries: dict[int, Any] = {whole(at): exact(entry) for at, entry in pairs}
        require(len(entries) == len(pairs), "a vector has a coordinate twice")
        if self.field:
            positions(list(entries.values()), self.field.order)
        return {at: entry for at, entry in entries.items() if entry}

    def basis(self, vectors: Iterable[int]) -> list[int]:
        field, parts, numbers = self.field, self.parts, dict.fromkeys([*vectors, *self.given])
        minus, times = (field.minus, field.times) if field else (operator.sub, operator.mul)
        # A vector with one entry spans its axis, so the others can do without that coordinate.
        axes = {at: number for number in numbers if len(parts[number]) == 1 for at in parts[number]}
        basis, pivots = list(axes.values()), dict[int, dict[int, Any]]()
        for number in [number for number in numbers if len(parts[number]) > 1]:
            vector = {at: entry for at, entry in parts[number].items() if at not in axes}
            while (vector := {at: entry for at, entry in vector.items() if entry}) and min(vector) in pivots:
                factor = vector[min(vector)]
                for at, entry in pivots[min(vector)].items():
                    vector[at] = minus(vector.get(at, 0), times(factor, entry))
            if vector:
                lead = vector[min(vector)]
                inverse = 1 if lead == 1 else field.power(lead, field.order - 2) if field else 1 / Fraction(lead)
                pivots[min(vector)] = {at: times(inverse, entry) for at, entry in vector.items()}
                basis.append(number)
        return basis


class Posts:
    """Each worker lists the posts that they can fill. A block of a partition is a post too."""

    def __init__(self, headcounts: Any, workers: Any) -> None:
        self.headcounts = Counter(dict(enumerate(map(whole, listed(headcounts)))))
        self.parts = [positions(posts, len(headcounts)) for posts in listed(workers)]
        self.words = f"{len(self.parts)} candidates for {sum(headcounts)} places in {len(headcounts)} posts or blocks"

    def matching(self, workers: Iterable[int], room: Counter[int]) -> dict[int, int]:
        """A post for as many workers as can have one. Each newcomer may move others along."""
        post_of: dict[int, int] = {}
        holders: defaultdict[int, set[int]] = defaultdict(set)
        closed: set[int] = set()  # No chain of moves from these posts ends at a free place.
        for worker in dict.fromkeys(workers):
            entrant = {post: worker for post in self.parts[worker] if post not in closed}
            for post in (queue := list(entrant)):
                if len(holders[post]) < room[post]:
                    while post >= 0:
                        mover, vacated = entrant[post], post_of.get(entrant[post], -1)
                        holders[vacated].discard(mover)
                        holders[post].add(mover)
                        post_of[mover], post = post, vacated
                    break
                moves = {to: who for who in holders[post] for to in self.parts[who] if to not in entrant}
                entrant.update(moves)
                queue += moves.keys() - closed
            else:
                closed.update(queue)
        return post_of

    def basis(self, workers: Iterable[int]) -> list[int]:
        return list(self.matching(workers, self.headcounts))

    def are_apart(self, devices: list[list[int]]) -> bool:
        """Whether no two parts of a device compete for posts, even by way of others, and no part is in two devices."""
        pieces, every = Pieces(), [part for parts in devices for part in parts]
        for posts in self.parts:
            for post in posts:
                pieces.join(post, posts[0])
        homes = ([pieces.leader(post) for part in parts for post in self.parts[part][:1]] for parts in devices)
        return len(set(every)) == len(every) and all(len(set(own)) == len(own) for own in homes)

    def has_spares(self, safe: set[int], others: set[int], owed: set[int], count: int) -> bool:
        """Whether some of these workers surely span the `owed` ones after so many others fail, by Hall's theorem."""
        posts = {post for worker in owed for post in self.parts[worker]}
        team = [worker for worker in [*safe, *others] if posts.issuperset(self.parts[worker])]
        filled = self.matching(team, self.headcounts)
        exposed = Counter(post for worker, post in filled.items() if worker not in safe)
        team = [worker for worker in team if worker not in safe]
        sizes = (len(self.matching(team, exposed + Counter({post: count}))) for post in exposed)
        return len(self.basis([*filled, *owed])) == len(filled) and set(sizes) <= {exposed.total() + count}


class Question:
    """Elements are bought. Element i is part i of the matroid, or else a device that is made of some parts."""

    def __init__(self, stated: dict[str, Any]) -> None:
        lists = [name for name in sorted(stated) if name != "weights" and type(stated[name]) is list]
        options = "".join(f", {name.replace('_', ' ')}: {len(stated[name])}" for name in lists)
        ((kind, fields),) = stated.pop("matroid").items()
        self.matroid: Any = {"graph": Graph, "vectors": Vectors, "posts": Posts}[kind](**fields)
        self.weights = list(map(exact, listed(stated.pop("weights"))))
        require(min(self.weights, default=0) >= 0, "a weight is negative")
        size, count = len(self.weights), len(self.matroid.parts)
        devices, targets, terminals = (stated.pop(name, None) for name in ("devices", "targets", "terminals"))
        self.devices = None if devices is None else [positions(parts, count) for parts in listed(devices)]
        self.targets = None if targets is None else distinct(targets, count)
        has_all_weights = size <= count and set(range(size, count)) <= set(targets or ())
        require(has_all_weights if devices is None else size == len(devices), "each element needs one weight")
        sets = (distinct(stated.pop(name, []), size) for name in ("safe", "installed", "required", "forbidden"))
        self.safe, self.installed, required, forbidden = sets
        self.bought, self.allowed = self.installed | required, set(range(size)) - forbidden
        require(self.bought <= self.allowed, "a forbidden element is installed or required")
        self.groups = [set(positions(lost, size)) - self.safe for lost in listed(stated.pop("groups", []))]
        self.scenarios = [set(positions(lost, size)) - self.safe for lost in listed(stated.pop("scenarios", []))]
        self.variants = [self.changes(**variant) for variant in listed(stated.pop("variants", []))]
        self.connects = kind == "graph" and targets is None
        self.has_links = self.connects and devices is None
        require(self.connects or terminals is None, "terminals need a graph without targets")
        nodes = self.matroid.nodes if self.connects else range(0)
        self.fallible = distinct(stated.pop("node_failures", []), len(nodes))
        limits = {kind: stated.pop(f"max_failed_{kind}", None) for kind in ("groups", "nodes")}
        self.limits = {kind: whole(most) for kind, most in limits.items() if most is not None}
        sources, own = distinct(stated.pop("sources", []), len(nodes)), listed(stated.pop("survive", []))
        kept = distinct([node for node, _ in own], len(nodes)) | set(nodes if terminals is None else ())
        kept, self.hub = kept | distinct(terminals or [], len(nodes)), len(nodes) if sources else None
        if sources:  # They act as one more node, which never fails. The links of one that dies still stop working.
            self.matroid.nodes, kept = range(len(nodes) + 1), kept - sources | {len(nodes)}
            self.matroid.parts = [[self.hub if end in sources else end for end in ends] for ends in self.matroid.ends]
        k, self.best_effort = whole(stated.pop("k")), stated.pop("best_effort", False)
        most, own_ks = size + len(self.groups) + len(self.fallible), {node: whole(number) for node, number in own}
        self.ks = {node: most if node == self.hub else min(own_ks.get(node, k), most) for node in kept}
        self.k = min(self.ks.values(), default=min(k, most))  # All kept nodes must survive so many failures.
        require(type(self.best_effort) is bool and not stated, "the question has an unknown key or value")
        # The job is what all elements do. Best effort asks only for what the allowed ones do.
        self.counted = self.allowed if self.best_effort else range(size)
        pieces, every = Pieces(), self.parts_of(self.counted)
        basis = self.matroid.basis(every, pieces) if self.connects else self.matroid.basis(every)
        self.rank = len(basis)
        if self.best_effort and self.targets:
            self.targets = {target for target in self.targets if len(self.matroid.basis([*basis, target])) == self.rank}
        are_one = (terminals is not None or sources) and not self.best_effort
        kept = {node for node in kept if are_one or not sources or pieces.leader(node) == pieces.leader(len(nodes))}
        self.labels = {node: 0 if are_one else pieces.leader(node) for node in kept}  # Equal ones stay connected.
        self.linked = {end for link in basis for end in self.matroid.parts[link]} if self.connects else set()
        is_simple = not (own or devices or self.groups or self.scenarios or self.fallible)
        self.keeps_all = targets is None and self.linked <= kept and (is_simple or not (sources and self.best_effort))
        job = f"the rank {self.rank}" if targets is None else "the targets spanned"
        job = "the terminals connected" if terminals is not None else "all nodes connected" if self.connects else job
        job += " to a living source" if sources else ""
        job += f" within each of {apart} separate pieces" if (apart := len(set(self.labels.values()))) > 1 else ""
        job += ", as far as all allowed elements would," * self.best_effort
        failures = f"any k = {k} failures" + " (or a node's own k)" * bool(own)
        failures += "".join(f" with at most {most} of the {kind}" for kind, most in self.limits.items())
        failures += " or any one scenario" * bool(self.scenarios) + " or in any one variant" * bool(self.variants)
        self.words = f"to keep {job} after {failures}, given {self.matroid.words}{options}"

    def facing(self, k: Any) -> "Question":
        """What k failures ask. They may cut off the nodes whose own k is lower."""
        require(whole(k) == self.k or self.connects, "only the nodes of a graph have a k of their own")
        tier, labels = copy.copy(self), {node: label for node, label in self.labels.items() if self.ks[node] >= k}
        tier.k, tier.labels, tier.keeps_all = k, labels, self.keeps_all and self.linked <= labels.keys()
        return tier

    def changes(self, devices: Any, vectors: Any) -> tuple[dict[int, list[int]], dict[int, dict[int, Any]]]:
        require(isinstance(self.matroid, Vectors) and self.devices is not None, "variants need devices of vectors")
        count = len(self.matroid.parts)
        distinct([at for at, _ in listed(devices)], len(self.weights))
        distinct([at for at, _ in listed(vectors)], count)
        changed_devices = {at: positions(parts, count) for at, parts in devices}
        return changed_devices, {at: self.matroid.vector(pairs) for at, pairs in vectors}

    def in_variant(self, number: Any) -> "Question":
        """Some devices have other parts, some parts are other vectors, and nothing else fails."""
        (devices, vectors), varied = self.variants[whole(number)], copy.copy(self)
        varied.k, varied.scenarios, varied.matroid = 0, [], copy.copy(self.matroid)
        varied.devices = [devices.get(at, parts) for at, parts in enumerate(self.devices or ())]
        varied.matroid.parts = [vectors.get(at, vector) for at, vector in enumerate(self.matroid.parts)]
        varied.rank = len(varied.matroid.basis(varied.parts_of(self.counted)))
        return varied

    def parts_of(self, elements: Iterable[int], dead: Collection[int] = ()) -> list[int]:
        parts = list(elements) if self.devices is None else [part for at in elements for part in self.devices[at]]
        return [link for link in parts if not any(end in dead for end in self.matroid.ends[link])] if dead else parts

    def missing(self, parts: list[int], dead: set[int]) -> int:
        """How far these parts fall short of the job: by so many pieces, targets or units of rank."""
        if self.connects:
            self.matroid.basis(parts, pieces := Pieces())
            living = self.labels.keys() - dead
            if self.hub is not None and self.best_effort and not self.keeps_all:
                return sum(pieces.leader(node) != pieces.leader(self.hub) for node in living)
            return len(set(map(pieces.leader, living))) - len({self.labels[node] for node in living})
        basis = self.matroid.basis(parts)
        if self.targets is None:
            return self.rank - len(basis)
        return sum(len(self.matroid.basis([*basis, target])) > len(basis) for target in self.targets)

    def excused(self, lost: set[int], dead: set[int]) -> int:
        return self.missing(self.parts_of(self.allowed - lost, dead), dead) if self.best_effort else 0

    def threat(self, scenario: Any = None, groups: Any = (), nodes: Any = ()) -> Threat:
        if scenario is not None:
            require(not groups and not nodes, "a scenario strikes alone")
            return self.scenarios[whole(scenario)], set(), 0
        dead, more = set(map(whole, nodes)), self.k - len(groups) - len(nodes)
        room = min(self.limits.get("groups", self.k) - len(groups), self.limits.get("nodes", self.k) - len(nodes))
        require(dead <= self.fallible and min(more, room) >= 0, "the question allows no such failure")
        return {element for group in groups for element in self.groups[whole(group)]}, dead, more

    def threats(self) -> Iterator[tuple["Question", dict[str, Any]]]:
        """Each with the question that it poses. The highest k asks for nothing unless a second node has it too."""
        yield from ((self, {"scenario": number}) for number in range(len(self.scenarios)))
        for tier in map(self.facing, set(sorted(self.ks.values())[:-1]) if self.connects else [self.k]):
            for groups in subsets(range(len(self.groups)), min(tier.k, self.limits.get("groups", tier.k))):
                for nodes in subsets(self.fallible, min(tier.k - len(groups), self.limits.get("nodes", tier.k))):
                    yield tier, {kind: struck for kind, struck in (("groups", groups), ("nodes", nodes)) if struck}

    def survives(self, chosen: set[int], threat: Threat) -> bool:
        lost, dead, more = threat
        left = chosen - lost
        # An element that is bought either fails or spans itself. So best effort owes only the others.
        owed = self.allowed - lost - left if self.best_effort else left
        if self.best_effort and not owed:
            return True
        if more and self.has_links and (self.keeps_all or not self.best_effort):
            hubs = {label: node for node, label in self.labels.items() if node not in dead}
            pairs = [(node, hubs[label]) for node, label in self.labels.items() if node not in dead]
            pairs = [self.matroid.parts[link] for link in self.parts_of(owed, dead)] if self.best_effort else pairs
            capacities = {link: more + 1 if link in self.safe else 1 for link in self.parts_of(left, dead)}
            return self.matroid.has_paths(capacities, pairs, more + 1)
        # Where its parts are apart, a device that fails takes one at most from any posts that share their workers.
        if more and isinstance(self.matroid, Posts) and self.keeps_all and self.matroid.are_apart(self.devices or []):
            safe, others, missed = (set(self.parts_of(each)) for each in (left & self.safe, left - self.safe, owed))
            has_spares = self.matroid.has_spares(safe, others, missed, more)
            if has_spares or not (self.best_effort or left & self.safe):
                return has_spares and self.outlasts(left, (lost, dead, 0), self.safe)
        return self.outlasts(left, threat, self.safe)

    def outlasts(self, left: set[int], threat: Threat, spared: set[int]) -> bool:
        """List the failures that take no `spared` element. Only one that hits a basis of what is left can matter."""
        lost, dead, more = threat
        basis = self.matroid.basis(self.parts_of([*(left & spared), *(left - spared)], dead))
        if len(basis) < self.rank or self.connects or self.targets:
            missing = self.missing(basis, dead)
            if missing and missing > self.excused(lost, dead):
                return False
        exposed = set(basis) - set(self.parts_of(left & spared))
        suspects = [element for element in left - spared if more and exposed.intersection(self.parts_of([element]))]
        return all(
            self.outlasts(left - {element}, (lost | {element}, dead, more - 1), spared.union(suspects[:place]))
            for place, element in enumerate(suspects)
        )

    def flat_row(self, live: set[int], threat: Threat, outside: set[int], corank: int, parts: Any = None) -> Row:
        """The other live elements fall short of the job, so `corank` of those outside must outlive the failures.

        With `parts`, each element has one of those outside the flat, and its others inside.
        """
        lost, dead, more = threat
        require(outside <= live - lost, "an element outside the flat is lost or ruled out")
        beyond = {element: self.parts_of([element], dead) for element in outside}
        inside = self.parts_of(live - lost - outside, dead)
        if parts is not None:
            apart = distinct(parts, len(self.matroid.parts))
            inside += [part for own in beyond.values() for part in own if part not in apart]
            beyond = {element: list(apart.intersection(own)) for element, own in beyond.items()}
            require(all(len(own) == 1 for own in beyond.values()), "an element has not one part outside the flat")
        basis = self.matroid.basis(inside)
        missing = self.missing(basis, dead)
        adds_one_each = self.keeps_all and (self.devices is None or parts is not None)
        adds_one_each |= self.has_links and not self.best_effort
        require(corank <= missing - self.excused(lost, dead) and (corank == 1 or adds_one_each), "the corank is lower")
        if self.best_effort:
            gains = (self.missing([*basis, *own], dead) < missing for own in beyond.values())
            require(all(gains), "an element outside the flat adds nothing to it")
            coefficients = {element: more + 1 if element in self.safe else 1 for element in outside}
            return coefficients, min(more + corank, sum(coefficients.values()))
        unit = corank // math.gcd(corank, more) if outside & self.safe else 1
        need = unit * (more + corank)
        return {element: need // corank if element in self.safe else unit for element in outside}, need

    def partition_row(self, links_at: dict[int, list[tuple[int, int]]], threat: Threat, parts: Any) -> Row:
        """Each part needs a safe link or more + 1 others, if it must stay connected to the other parts and the rest."""
        lost, dead, more = threat
        require(self.has_links, "a partition needs a graph without devices or targets")
        part_of = {node: at for at, part in enumerate(parts) for node in positions(part, len(self.matroid.nodes))}
        coefficients: dict[int, int] = {}
        for node in part_of:
            for link, other in links_at[node]:
                if (
                    part_of.get(other) != part_of[node]
                    and link not in lost
                    and dead.isdisjoint(self.matroid.ends[link])
                ):
                    coefficients[link] = more + 1 if link in self.safe or not more else 1 + (other in part_of)
        if self.best_effort:
            require(self.keeps_all and len(parts) == 1, "under best effort, a partition is a cut and all nodes matter")
            return coefficients, min(more + 1, sum(coefficients.values()))
        homes = {(self.labels[node], part_of[node]) for node in part_of if node in self.labels and node not in dead}
        parts_with = Counter(label for label, _ in homes)
        rest = (label for node, label in self.labels.items() if node not in part_of and node not in dead)
        return coefficients, (more + 1) * len(parts) * any(parts_with[label] == len(parts) for label in rest)


class Proof:
    """Refutes that a set answers the question for less than the bound, or at all if there is none.

    Such a set has only `live` elements and meets all `rows`. In the case at hand, it has the `fixed` values. Each split
    on the way there has an entry in `waiting`: its second case, or None once that has begun.
    """

    STEPS = ("flat", "partition", "tree", "layers", "feed", "sum", "forget", "full", "keep", "split", "fix", "leaf")

    def __init__(self, question: Question, bound: int | Fraction | None, has_set: bool) -> None:
        self.question, self.has_set = question, has_set
        prices = {at: 0 if at in question.installed else question.weights[at] for at in question.allowed}
        scale = math.lcm(*{price.denominator for price in prices.values()})
        divisor = math.gcd(*{int(price * scale) for price in prices.values()}) or 1
        self.unit = Fraction(divisor, scale)  # Every set costs a whole number of these, and at `most` so many.
        self.costs = {at: price * scale // divisor for at, price in prices.items()}
        self.most = sum(self.costs.values()) if bound is None else math.ceil(bound / self.unit) - 1
        self.fixed = dict.fromkeys(question.bought, 1)
        self.rows: dict[int, Row] = {}
        self.waiting: list[tuple[Row, dict[int, int]] | None] = []
        self.is_finished = False
        self.root: Any = None  # Of the backbone, once there are layers.
        self.live = question.allowed
        self.keep(list(self.live))

    def take(self, step: str, **fields: Any) -> None:
        require(step in self.STEPS and not self.is_finished, "this is no step of the proof")
        getattr(self, step)(**fields)

    def among_live(self, elements: Any) -> set[int]:
        require(self.live.issuperset(positions(elements, 3 * len(self.question.weights))), "an element is ruled out")
        return set(elements)

    def flat(
        self, row: Any, outside: Any, corank: Any, k: Any = None, variant: Any = None, parts: Any = None, **threat: Any
    ) -> None:
        require(self.root is None, "layers have no flats")
        tier = self.question if k is None else self.question.facing(k)
        tier = tier if variant is None else tier.in_variant(variant)
        arguments = tier.threat(**threat), self.among_live(outside), whole(corank, 1), parts
        self.rows[whole(row)] = tier.flat_row(self.live, *arguments)

    def partition(self, row: Any, parts: Any, k: Any = None, **threat: Any) -> None:
        require(self.root is None or (k and "scenario" not in threat), "a backbone serves only those that survive")
        tier = self.question if k is None else self.question.facing(k)
        self.rows[whole(row)] = tier.partition_row(self.links_at, tier.threat(**threat), parts)

    def layers(self, root: Any) -> None:
        """Link e now stands for the root's backbone alone. As a branch that leads away from that, it is e + m from its
        first end, and e + 2m from its second, where m counts all links. What must be bought is paid for here.
        """
        asked, count = self.question, len(self.question.weights)
        is_fresh = self.root is None and not (self.rows or self.waiting) and self.live == asked.allowed
        is_root = asked.ks[root] > 0 and set(map(asked.labels.get, asked.linked)) <= {asked.labels[root], None}
        require(is_fresh and is_root and asked.has_links and not asked.best_effort, "layers cannot begin here")
        self.most -= sum(self.costs[at] for at in asked.bought)
        self.costs = {at + n * count: self.costs[at] * (at not in asked.bought) for at in self.live for n in range(3)}
        self.root, self.fixed, self.live = root, {}, set(self.costs)

    def feed(self, row: Any, side: Any) -> None:
        """A branch enters these nodes, or else the backbone does, with two links or a safe one."""
        asked, count, inside = self.question, len(self.question.weights), set(side)
        require(
            self.root not in inside and asked.labels[self.root] in map(asked.labels.get, inside), "it needs no feed"
        )
        entering = [(link, to) for to in inside for link, at in self.links_at[to] if at not in inside]
        branches = {link + count * (1 + (asked.matroid.parts[link][0] == to)): 2 for link, to in entering}
        self.rows[whole(row)] = branches | {link: 1 + (link in asked.safe) for link, _ in entering}, 2

    def tree(self, row: Any, root: Any, sides: Any, multipliers: Any) -> None:
        """A set holds a tree that points away from the root. It enters each side, and uses each link one way only."""
        labels, loads = self.question.labels, Counter[tuple[int, int]]()
        require(self.question.has_links and not self.question.best_effort and self.root is None, "a tree needs a graph")
        for side, multiplier in zip(map(set, sides), map(whole, multipliers), strict=True):
            require(root not in side and labels[root] in map(labels.get, side), "a tree need not enter this side")
            loads.update({(link, to): multiplier for to in side for link, at in self.links_at[to] if at not in side})
        coefficients = {link: load for (link, _), load in reversed(loads.most_common())}  # The higher load stays.
        self.rows[whole(row)] = coefficients, sum(multipliers)

    def added(self, rows: Any, multipliers: Any) -> Row:
        total: defaultdict[int, int] = defaultdict(int)
        need = 0
        for name, multiplier in zip(listed(rows), map(whole, multipliers), strict=True):
            require(type(name) is int and name in self.rows, f"there is no row {name!a:.40}")
            need += multiplier * self.rows[name][1]
            for element, coefficient in self.rows[name][0].items():
                total[element] += multiplier * coefficient
        return total, need

    def sum(self, row: Any, rows: Any, multipliers: Any, capped: Any, divisor: Any) -> None:
        """Add rows, and -x >= -1 for the capped elements. Divide, and round all numbers up."""
        total, need = self.added(list(map(whole, rows)), multipliers)
        for element in self.among_live(capped):
            total[element] -= 1
            need -= 1
        rounded_need = -(-need // whole(divisor, 1))
        self.rows[whole(row)] = {at: -(-value // divisor) for at, value in total.items() if value}, rounded_need

    def forget(self, rows: Any) -> None:
        for name in rows:
            self.rows.pop(whole(name), None)

    def full(self) -> None:
        """If the set does the whole job after every failure, as is then tested, best effort excuses nothing."""
        require(self.has_set, "only a set can show that nothing is excused")
        self.question.best_effort = False

    def keep(self, elements: Any) -> None:
        kept = self.among_live(elements)
        require(not self.waiting and all(self.fixed.get(at) == 0 for at in self.live - kept), "an element is not fixed")
        self.live, self.fixed = kept, {at: value for at, value in self.fixed.items() if at in kept}
        for name, (coefficients, need) in self.rows.items():
            self.rows[name] = {at: coefficients[at] for at in kept.intersection(coefficients)}, need
        self.links_at: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        if self.question.has_links:
            for link in {at % len(self.question.weights) for at in kept}:
                one, other = self.question.matroid.parts[link]
                self.links_at[one].append((link, other))
                self.links_at[other].append((link, one))

    def split(self, elements: Any, coefficients: Any, most: Any) -> None:
        """A set's coefficients add up to at `most` so much, or to more. The case at depth d has the row -d."""
        self.among_live(elements)
        terms = dict(zip(elements, map(whole, coefficients), strict=True))
        self.waiting.append(((terms, whole(most, -1) + 1), self.fixed.copy()))
        self.suppose({at: -coefficient for at, coefficient in terms.items()}, -most)

    def suppose(self, terms: dict[int, int], need: int) -> None:
        self.rows[-len(self.waiting)] = terms, need
        if (*terms.values(), need) in ((-1, 0), (1, 1)):
            self.fixed.update(dict.fromkeys(terms, need))

    def priced(self, rows: Any, multipliers: Any, denominator: Any) -> tuple[dict[int, int], int]:
        """The reduced costs, and by how much the duals' bound exceeds `most`, all times the denominator."""
        load, earned = self.added(rows, multipliers)
        whole(denominator, 1)
        reduced = {at: self.costs[at] * denominator - load[at] for at in self.live}
        least = sum(cost * self.fixed.get(at, cost < 0) for at, cost in reduced.items())
        return reduced, earned + least - self.most * denominator

    def fix(self, zeros: Any, ones: Any, **duals: Any) -> None:
        reduced, excess = self.priced(**duals)
        for elements, value, sign in ((zeros, 0, 1), (ones, 1, -1)):
            for at in self.among_live(elements):
                require(at not in self.fixed and excess + max(sign * reduced[at], 0) > 0, "a fixing is not proved")
                self.fixed[at] = value

    def leaf(self, **duals: Any) -> None:
        require(self.priced(**duals)[1] > 0, "the duals prove less than is claimed")
        while self.waiting and self.waiting[-1] is None:
            del self.rows[-len(self.waiting)]
            self.waiting.pop()
        self.is_finished = not self.waiting
        if self.waiting and (second := self.waiting[-1]):
            (row, self.fixed), self.waiting[-1] = second, None
            self.suppose(*row)


class Verdict(NamedTuple):
    exit_code: int
    words: str
    cost: int | Fraction | None = None
    lower_bound: int | Fraction | None = None


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is given twice")
    return dict(pairs)


def lines_of(path: str) -> Iterator[Any]:
    with open(path, "rb") as file:
        lines = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
        yield from (json.loads(line, object_pairs_hook=without_repeats) for line in lines if line.strip())


def shown(amount: int | Fraction) -> str:
    decimal = "{}.{:09}".format(*divmod(math.floor(amount * 10**9), 10**9)).rstrip("0").rstrip(".")
    return decimal if 10**9 % amount.denominator == 0 else f"{amount} (about {decimal})"


def split_claim(stated: Any) -> tuple[Any, Any, Any]:
    """Take the set, its cost and the bound out of a first line, and leave the question."""
    require(type(stated) is dict and stated.pop("format", None) == FORMAT, f"it does not name the format {FORMAT!r}")
    require(whole(stated.pop("version")) == VERSION, f"this checker knows only version {VERSION}")
    elements, cost, bound, _ = (stated.pop(key) for key in ("elements", "cost", "lower_bound", "names"))
    require(bound is None or exact(bound) >= 0, "the bound is negative")
    return elements, None if cost is None else exact(cost), None if bound is None else exact(bound)


def check(path: str) -> Verdict:
    lines, exit_code, place = lines_of(path), NO_CERTIFICATE, "line 1"
    try:
        stated: Any = next(lines, None)
        elements, cost, bound = split_claim(stated)
        question, exit_code = Question(stated), FLAWED
        claim = "no set survives" if bound is None else f"no set that survives costs less than {shown(bound)}"
        if has_set := elements is not None or cost is not None:
            chosen = distinct(elements, len(question.weights))
            require(question.bought <= chosen <= question.allowed, "the set lacks an element, or has a forbidden one")
            require(cost == sum(question.weights[at] for at in chosen - question.installed), "the set has another cost")
            require(bound is not None and bound <= cost, "the bound is above the set's cost")
            claim = f"the set of {len(chosen)} elements survives and costs {shown(cost)}, and {claim}"
        proof, place = Proof(question, bound, has_set), "line 2"
        for number, step in enumerate(lines, 3):
            proof.take(**step)
            place = f"line {number}"
        require(proof.is_finished, "the file ends before the proof does")
        for tier, threat in question.threats() if has_set else ():
            place = "the set" + "".join(f", without the {kind} {struck}" for kind, struck in threat.items())
            require(tier.survives(chosen, tier.threat(**threat)), "it does not survive every failure")
        for number in range(len(question.variants)) if has_set else ():
            place = f"the set, in the variant {number}"
            require(question.in_variant(number).survives(chosen, (set(), set(), 0)), "it does not do the job")
        title = "infeasible" if bound is None else "optimal" if bound == cost else "a bound only, not optimality"
        return Verdict(HOLDS, f"proved {title}: {claim}. To survive is {question.words}.", cost, bound)
    except Exception as error:  # Damage can show as any error, and none of them lets a file pass.
        flaw = str(error) if isinstance(error, Flaw) else f"it cannot be read ({type(error).__name__}: {error!s:.99})"
        words = f"{'not proved' if exit_code == FLAWED else 'no certificate'}: {place}: {flaw}"
        return Verdict(exit_code, words.encode("unicode_escape").decode())


if __name__ == "__main__":
    verdict = check(sys.argv[1]) if len(sys.argv) == 2 else Verdict(NO_CERTIFICATE, "usage: python3 check.py FILE")
    print(verdict.words)
    sys.exit(verdict.exit_code)
