"""Local search for networks, in the manner of Lin and Kernighan.

A move walks from a node, dropping and buying edges in turn. Where the ends of each dropped edge are still joined
after every failure that spares it, the network survives all that it did before, since any new light cut holds a
dropped edge.
"""

from typing import NamedTuple

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints, Mask, join
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList
from ftb_opt.support.sets import Sets

_LEAST_GAIN = cython.declare(cython.double, 1e-7)
_BANNED_COST = cython.declare(cython.double, 1e12)
# A walk buys two edges and tries this many for each. Longer walks measured slower for the same result.
_FIRST_BREADTH = cython.declare(cython.longlong, 8)
_SECOND_BREADTH = cython.declare(cython.longlong, 5)
_MAX_DEPTH = cython.declare(cython.longlong, 4)
_STEPS_PER_MOVE = cython.declare(cython.longlong, 60)
_FLOWS_PER_EDGE = cython.declare(cython.longlong, 60)  # An edge that takes more to clear is simply kept.
_LONGEST_CHAIN = cython.declare(cython.longlong, 48)  # A search walks all of a chain that a move has touched.
_STEPS_PER_LAYING = cython.declare(cython.longlong, 20)  # Chains are laid anew after so many steps for each node.
_MOST_KNOWN = cython.declare(cython.longlong, 60)  # Each cut is a bit of an integer.
_WORTH_KNOWING = cython.declare(cython.longlong, 100)  # A cut that took fewer steps to find is forgotten.
_ONE = cython.declare(cython.longlong, 1)
_FREE = cython.declare(cython.longlong, -1)
_STOP = cython.declare(cython.longlong, -2)


class Blows(NamedTuple):
    """Edges that are `lost` together, as one failure of several or, `is_alone`, as the only one.

    A blow that has no more than its `harmless` flow on its edges does no more harm than single edges can.
    Of each of the `kinds`, at `most` so many strike.
    """

    lost: Sets
    harmless: Ints
    is_alone: Mask
    kinds: Ints
    most: Ints


@cython.final
@cython.cclass
class Network:
    """Candidate edges, best first, some of them chosen. Arc a runs from ends[a] to ends[a ^ 1], along edge a // 2.

    A chain is a path whose inner nodes have no other chosen edge. While that lasts, searches take it in one step, as an
    edge that is numbered after the real ones. Cuts that have barred a move are known for a while, to bar the next.
    """

    need: Int
    starts: IntView  # The arcs out of each node.
    arcs: IntView
    ends: IntView
    strength: IntView
    chosen: IntView
    degree: IntView
    held: IntView  # The chosen arcs out of each node, from starts[node] on.
    held_count: IntView
    flow: IntView
    trail: IntList  # The arcs that carry flow.
    stamp: Int  # The current search marks what it has seen from the source with this, and from the sink with one more.
    seen: IntView
    via: IntView
    queue: IntView
    blow_starts: IntView  # The edges of each blow, and the blows of each edge.
    blow_edges: IntView
    edge_starts: IntView
    edge_blows: IntView
    harmless: IntView
    is_alone: IntView
    kind: IntView
    room: IntView  # By kind, how many more may strike.
    load: IntView
    spared: IntView
    heavy: IntList  # The blows still to try, for all depths of the search.
    dead: IntView  # By edge, the blows that have struck it.
    flows_left: Int
    depth: Int
    chain_of: IntView  # By node, the chain that it is inside of.
    entries: IntView  # The two real arcs that lead into each chain.
    changes: IntView  # By chain, how many edges at its inner nodes were toggled since it was laid.
    was_chosen: IntView
    through: IntView  # By real arc, the one that a search takes in its place.
    chain_count: Int
    steps: Int  # Since the chains were laid.
    sides: IntView  # By node, a bit for each known cut.
    across: IntView  # By known cut, the strength of its chosen edges.
    known_count: Int

    def __init__(
        self, node_count: Int, tails: Ints, heads: Ints, strength: Ints, need: Int, chosen: Ints, blows: Blows
    ) -> None:
        starts, _, arcs = adjacency(node_count, tails, heads)
        if (tails == heads).any():
            raise ValueError("local search takes no loops")
        self.need, self.starts, self.arcs = need, int_view(starts), int_view(arcs)
        room: Int = node_count // 2  # Chains that find no room are not laid.
        self.ends = int_view(join([np.stack([tails, heads], axis=1).ravel(), np.zeros(2 * room)]))
        self.strength = int_view(join([strength, np.ones(room)]), len(tails) + room)
        self.chain_of, self.entries, self.changes = ints(node_count, _FREE), ints(2 * room), ints(room)
        self.was_chosen, self.through = ints(len(tails)), int_view(np.arange(len(arcs)))
        self.sides, self.across = ints(node_count), ints(_MOST_KNOWN)
        self.chain_count = self.steps = self.known_count = 0
        self.chosen, self.degree = ints(len(tails)), ints(node_count)
        self.held, self.held_count = ints(len(arcs)), ints(node_count)
        self.flow, self.trail, self.stamp = ints(len(self.ends)), IntList(), 0
        self.seen, self.via, self.queue = ints(node_count), ints(node_count), ints(2 * node_count)
        lost, count = blows.lost, len(blows.lost)
        self.blow_edges, self.blow_starts = index_view(lost.members, len(tails)), int_view(lost.starts, count + 1)
        lost = lost.inverted(len(self.strength))
        self.edge_blows, self.edge_starts = index_view(lost.members, count), int_view(lost.starts)
        self.harmless, self.is_alone = int_view(blows.harmless, count), int_view(blows.is_alone, count)
        self.kind, self.room = index_view(blows.kinds, len(blows.most), count), int_view(blows.most.copy())
        self.load, self.spared, self.heavy, self.depth = ints(count), ints(count), IntList(), 0
        self.dead = ints(len(self.strength))
        edges = index_view(chosen, len(tails))
        for at in range(len(edges)):
            self.toggle(edges[at])

    def selection(self) -> Ints:
        return np.flatnonzero(np.asarray(self.chosen))

    def shed(self, chosen: Ints) -> None:
        """Drop in turn each of these edges that can go."""
        edges, walk = index_view(chosen, len(self.chosen)), ints(1)
        for at in range(len(edges)):
            self.refresh()
            walk[0] = edges[at]
            self.toggle(walk[0])
            if not self.survives(walk, 1):
                self.toggle(walk[0])

    @cython.cfunc
    def toggle(self, edge: Int) -> None:
        self.chosen[edge] ^= 1
        for arc in range(2 * edge, 2 * edge + 2):
            node = self.ends[arc]
            at = self.starts[node]
            if self.chosen[edge]:
                self.held[at + self.held_count[node]] = arc
                self.held_count[node] += 1
                self.degree[node] += self.strength[edge]
            else:
                self.held_count[node] -= 1
                self.degree[node] -= self.strength[edge]
                last = self.held[at + self.held_count[node]]
                while self.held[at] != arc:
                    at += 1
                self.held[at] = last
        self._disturb(edge, -1 if self.chosen[edge] == self.was_chosen[edge] else 1)
        crossed, cut = self.sides[self.ends[2 * edge]] ^ self.sides[self.ends[2 * edge + 1]], 0
        while crossed:
            self.across[cut] += (crossed & 1) * (2 * self.chosen[edge] - 1) * self.strength[edge]
            crossed, cut = crossed >> 1, cut + 1

    @cython.cfunc
    def _disturb(self, edge: Int, change: Int) -> None:
        for arc in range(2 * edge, 2 * edge + 2):
            chain = self.chain_of[self.ends[arc]]
            if chain >= 0:
                self.changes[chain] += change
                self._route(chain, self.changes[chain] == 0)

    @cython.cfunc
    def _route(self, chain: Int, is_whole: cython.bint) -> None:
        for at in range(2 * chain, 2 * chain + 2):
            self.through[self.entries[at]] = len(self.through) + at if is_whole else self.entries[at]

    @cython.cfunc
    def refresh(self) -> None:
        """Lay the chains anew, once the searches have taken long enough to pay for that."""
        if self.steps < _STEPS_PER_LAYING * len(self.degree):
            return
        for chain in range(self.chain_count):
            self._route(chain, False)
        self.chain_count = self.steps = 0
        self.was_chosen[:] = self.chosen
        for node in range(len(self.degree)):
            self.chain_of[node] = _FREE if self._is_passage(node) else _STOP
        for wanted in range(_STOP, _FREE + 1):  # What is still free in the second pass is a bare cycle.
            for node in range(len(self.degree)):
                if self.chain_of[node] == wanted:
                    self.chain_of[node] = _STOP
                    for at in range(self.starts[node], self.starts[node] + self.held_count[node]):
                        self._lay(self.held[at])
        spend(8 * len(self.degree))

    @cython.cfunc
    def _is_passage(self, node: Int) -> cython.bint:
        for at in range(self.starts[node], self.starts[node] + self.held_count[node]):
            edge = self.held[at] >> 1
            if self.strength[edge] != 1 or self.edge_starts[edge] < self.edge_starts[edge + 1]:
                return False
        return self.held_count[node] == 2

    @cython.cfunc
    def _lay(self, arc: Int) -> None:
        """Lay chains from this arc on, as far as the next stop."""
        while self.chain_of[self.ends[arc ^ 1]] == _FREE and self.chain_count < len(self.changes):
            chain, first, length = self.chain_count, arc, 0
            while length < _LONGEST_CHAIN and self.chain_of[self.ends[arc ^ 1]] == _FREE:
                self.chain_of[self.ends[arc ^ 1]] = chain
                arc, length = self._onward(arc), length + 1
            at = len(self.through) + 2 * chain
            self.ends[at], self.ends[at + 1] = self.ends[first], self.ends[arc ^ 1]
            self.entries[2 * chain], self.entries[2 * chain + 1], self.changes[chain] = first, arc ^ 1, 0
            self._route(chain, True)
            self.chain_count += 1
            if self.chain_of[self.ends[arc ^ 1]] == _STOP:
                return
            self.chain_of[self.ends[arc ^ 1]] = _STOP
            arc = self._onward(arc)

    @cython.cfunc
    def _onward(self, arc: Int) -> Int:
        at = self.starts[self.ends[arc ^ 1]]
        return self.held[at + 1] if self.held[at] == arc ^ 1 else self.held[at]

    @cython.cfunc
    def survives(self, walk: IntView, length: Int) -> cython.bint:
        """Whether the network is as robust as before the first edges of `walk` were toggled."""
        for at in range(length):
            if min(self.degree[self.ends[2 * walk[at]]], self.degree[self.ends[2 * walk[at] + 1]]) < self.need:
                return False
            if not self.chosen[walk[at]] and self._is_in_light_cut(walk[at]):
                return False
        while length and (self.chosen[walk[length - 1]] or self._can_go(walk[length - 1])):
            length -= 1
        return length == 0

    @cython.cfunc
    def _is_in_light_cut(self, edge: Int) -> cython.bint:
        crossed, cut = self.sides[self.ends[2 * edge]] ^ self.sides[self.ends[2 * edge + 1]], 0
        while crossed and not (crossed & 1 and self.across[cut] < self.need):
            crossed, cut = crossed >> 1, cut + 1
        return crossed != 0

    @cython.cfunc
    def _learn(self, first: Int, last: Int) -> None:
        """Know the cut around these nodes of the queue."""
        if self.known_count == _MOST_KNOWN:
            self.known_count = 0
            for node in range(len(self.sides)):
                self.sides[node] = 0
        cut, bit = self.known_count, _ONE << self.known_count
        self.known_count, self.across[cut] = cut + 1, 0
        for at in range(first, last):
            self.sides[self.queue[at]] |= bit
        for at in range(first, last):
            node = self.queue[at]
            for entry in range(self.starts[node], self.starts[node] + self.held_count[node]):
                if not self.sides[self.ends[self.held[entry] ^ 1]] & bit:
                    self.across[cut] += self.strength[self.held[entry] >> 1]

    @cython.cfunc
    def _can_go(self, edge: Int) -> cython.bint:
        for at in range(self.edge_starts[edge], self.edge_starts[edge + 1]):
            self.spared[self.edge_blows[at]] += 1
        self.flows_left = _FLOWS_PER_EDGE
        self._disturb(edge, 1)  # A flow from inside a chain must not also take it in one step.
        holds = self._holds(self.ends[2 * edge], self.ends[2 * edge + 1], self.need)
        self._disturb(edge, -1)
        for at in range(self.edge_starts[edge], self.edge_starts[edge + 1]):
            self.spared[self.edge_blows[at]] -= 1
        return holds

    @cython.cfunc
    def _holds(self, source: Int, sink: Int, need: Int) -> cython.bint:
        """Whether the two nodes stay joined after need - 1 failures. Only the blows that a flow leans on can matter."""
        self.flows_left -= 1
        holds, first = self.flows_left >= 0 and self._has_flow(source, sink, need), self.heavy.size
        self._drain(need if holds else 0)
        last = self.heavy.size
        for at in range(first, last):
            blow = self.heavy.items[at]
            self.spared[blow] += 1
            if holds:
                self._strike(blow, 1)
                self.depth += 1
                holds = self._holds(source, sink, 1 if self.is_alone[blow] else need - 1)
                self.depth -= 1
                self._strike(blow, -1)
        while self.heavy.size > first:
            self.spared[self.heavy.pop()] -= 1
        return holds

    @cython.cfunc
    def _strike(self, blow: Int, change: Int) -> None:
        self.room[self.kind[blow]] -= change
        for at in range(self.blow_starts[blow], self.blow_starts[blow + 1]):
            self.dead[self.blow_edges[at]] += change

    @cython.cfunc
    def _drain(self, need: Int) -> None:
        """Take away a flow of this size, and add the blows that could still break it to the `heavy`."""
        for at in range(self.trail.size):
            edge = self.trail.items[at] >> 1
            flow = self.flow[2 * edge]
            for entry in range(self.edge_starts[edge], self.edge_starts[edge + 1]):
                self.load[self.edge_blows[entry]] += abs(flow)
            self.flow[2 * edge] = self.flow[2 * edge + 1] = 0
        for at in range(self.trail.size if len(self.load) else 0):
            edge = self.trail.items[at] >> 1
            for entry in range(self.edge_starts[edge], self.edge_starts[edge + 1]):
                blow = self.edge_blows[entry]
                can_strike = need > 0 and self.depth == 0 if self.is_alone[blow] else need > 1
                is_open = not self.spared[blow] and self.room[self.kind[blow]] > 0
                if can_strike and is_open and self.load[blow] > self.harmless[blow]:
                    self.heavy.append(blow)
                self.load[blow] = 0
        self.trail.size = 0

    @cython.cfunc
    def _has_flow(self, source: Int, sink: Int, need: Int) -> cython.bint:
        for _ in range(need):
            arc = self._meeting_arc(source, sink)
            if arc < 0:
                return False
            self._send(arc)
            for side in range(2):
                node = self.ends[arc ^ side]
                while node != (sink if side else source):
                    self._send(self.via[node])
                    node = self.ends[self.via[node] ^ side]
        return True

    @cython.cfunc
    def _send(self, arc: Int) -> None:
        self.flow[arc] += 1
        self.flow[arc ^ 1] -= 1
        self.trail.append(arc)

    @cython.cfunc
    def _meeting_arc(self, source: Int, sink: Int) -> Int:
        """Search from both ends at once, so that a small side is noticed soon. Gives the arc where they meet."""
        self.stamp += 2
        stamp, half = self.stamp, len(self.degree)
        self.seen[source], self.seen[sink], self.queue[0], self.queue[half] = stamp, stamp + 1, source, sink
        head, tail, other_head, other_tail, side = 0, 1, half, half + 1, 0
        meeting = -1
        while head < tail and meeting < 0:
            node = self.queue[head]
            for at in range(self.starts[node], self.starts[node] + self.held_count[node]):
                arc = self.through[self.held[at]]
                arc, other = arc ^ side, self.ends[arc ^ 1]
                has_room = self.flow[arc] < self.strength[arc >> 1] and not self.dead[arc >> 1]
                if has_room and self.seen[other] != stamp + side:
                    if self.seen[other] == stamp + 1 - side:
                        meeting = arc
                        break
                    self.seen[other], self.via[other], self.queue[tail] = stamp + side, arc, other
                    tail += 1
            head, tail, other_head, other_tail, side = other_head, other_tail, head + 1, tail, 1 - side
        # The queue lacks the nodes inside chains, and a cut that is light only after a blow bars nothing alone.
        if meeting < 0 and tail + other_tail - half >= _WORTH_KNOWING and not (self.chain_count or self.depth):
            self._learn(side * half, tail)
        self.steps += tail + other_tail - half
        spend(4 * (tail + other_tail - half))
        return meeting


@cython.final
@cython.cclass
class Exchanges:
    """Improving moves in a network. `potential` is roughly what a unit of degree is worth at each node."""

    network: Network
    true_cost: FloatView
    cost: FloatView  # The same, but for an edge that is banned.
    potential: FloatView
    walk: IntView  # By depth: the edge toggled, and the node, next arc, edges tried and gain before it.
    tips: IntView
    cursor: IntView
    tried: IntView
    gains: FloatView
    waiting: IntList  # The nodes to move from.
    is_waiting: IntView
    toggled: IntList

    def __init__(self, network: Network, costs: Floats, potential: Floats) -> None:
        self.network, self.potential = network, float_view(potential, len(network.degree))
        self.true_cost, self.cost = float_view(costs, len(network.chosen)), float_view(costs.copy())
        size = _MAX_DEPTH + 2
        self.walk, self.tips, self.cursor, self.tried = ints(size), ints(size), ints(size), ints(size)
        self.gains, self.is_waiting = floats(size), ints(len(network.degree))
        self.waiting, self.toggled = IntList(), IntList()

    def descend(self, origins: Ints) -> None:
        nodes = index_view(origins, len(self.is_waiting))
        for at in range(len(nodes)):
            self._settle(nodes[at], -1)

    def kick(self, targets: Ints) -> None:
        """In turn, ban each edge that is still chosen, descend, lift the ban and descend again."""
        edges = index_view(targets, len(self.cost))
        for at in range(len(edges)):
            if self.network.chosen[edges[at]]:
                self.cost[edges[at]] = _BANNED_COST
                self._settle(self.network.ends[2 * edges[at] + (at & 1)], edges[at])

    @cython.cfunc
    def _settle(self, origin: Int, banned: Int) -> None:
        """Move from `origin`, and from every node that a move touches. It is all undone if it costs more."""
        network, change = self.network, 0.0
        self.toggled.size = 0
        self.waiting.append(origin)
        while self.waiting.size:
            origin = self.waiting.pop()
            self.is_waiting[origin] = 0
            network.refresh()
            length = self._move(origin)
            for at in range(length):
                edge = self.walk[at]
                self.toggled.append(edge)
                change += self.true_cost[edge] if network.chosen[edge] else -self.true_cost[edge]
                for arc in range(2 * edge, 2 * edge + 2):
                    if not self.is_waiting[network.ends[arc]]:
                        self.is_waiting[network.ends[arc]] = 1
                        self.waiting.append(network.ends[arc])
            if banned >= 0 and (not self.waiting.size or network.chosen[banned]):
                self.cost[banned] = self.true_cost[banned]
                if not network.chosen[banned] and change > _LEAST_GAIN:
                    self.waiting.append(network.ends[2 * banned])
                banned = -1
        while change > _LEAST_GAIN and self.toggled.size:
            network.toggle(self.toggled.pop())

    @cython.cfunc
    def _move(self, origin: Int) -> Int:
        """Make one improving move from `origin`, by depth-first search, and give the length of its walk."""
        network, depth, patience = self.network, 0, _STEPS_PER_MOVE
        self.tips[0], self.cursor[0], self.tried[0], self.gains[0] = origin, network.starts[origin], 0, 0.0
        while depth >= 0:
            tip, buying = self.tips[depth], depth & 1
            has_tried_enough = buying and self.tried[depth] == (_FIRST_BREADTH if depth == 1 else _SECOND_BREADTH)
            if self.cursor[depth] == network.starts[tip + 1] or patience < 0 or has_tried_enough:
                depth -= 1
                if depth >= 0:
                    network.toggle(self.walk[depth])
                continue
            arc = network.arcs[self.cursor[depth]]
            self.cursor[depth] += 1
            edge, other = arc >> 1, network.ends[arc ^ 1]
            if network.chosen[edge] == buying:
                continue
            gain = self.gains[depth] - self.cost[edge] if buying else self.gains[depth] + self.cost[edge]
            # Some rotation of an improving cycle gains at every step, under any node potentials.
            owed = self.potential[origin] if network.degree[origin] < network.need else 0.0
            if (buying and gain - owed + self.potential[other] <= _LEAST_GAIN) or self._is_in_walk(edge, depth):
                continue
            self.tried[depth] += 1
            patience -= 1
            network.toggle(edge)
            self.walk[depth] = edge
            length = self._finish(origin, other, depth + 1, gain)
            if length:
                return length
            if depth < _MAX_DEPTH:
                depth += 1
                self.tips[depth], self.cursor[depth] = other, network.starts[other]
                self.tried[depth], self.gains[depth] = 0, gain
            else:
                network.toggle(edge)
        spend(20 * (_STEPS_PER_MOVE - patience))
        return 0

    @cython.cfunc
    def _finish(self, origin: Int, tip: Int, length: Int, gain: float) -> Int:
        """End a walk with a gain: as it is, or by one more edge at `origin`, to `tip` if that is short of edges."""
        network = self.network
        if gain <= _LEAST_GAIN:
            return 0
        if network.degree[origin] >= network.need and network.survives(self.walk, length):
            return length
        is_loose = network.degree[tip] >= network.need
        for at in range(network.starts[origin], network.starts[origin + 1]):
            arc = network.arcs[at]
            edge = arc >> 1
            fits = (is_loose or network.ends[arc ^ 1] == tip) and not network.chosen[edge]
            if fits and self.cost[edge] < gain - _LEAST_GAIN and not self._is_in_walk(edge, length):
                network.toggle(edge)
                self.walk[length] = edge
                if network.survives(self.walk, length + 1):
                    return length + 1
                network.toggle(edge)
        return 0

    @cython.cfunc
    def _is_in_walk(self, edge: Int, length: Int) -> cython.bint:
        while length and self.walk[length - 1] != edge:
            length -= 1
        return length > 0
