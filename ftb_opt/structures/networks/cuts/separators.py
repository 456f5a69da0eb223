"""Light cuts that are made of links, nodes and groups together, from flows in a graph with each node split in two."""

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.problem.oracle.rows import MIN_VIOLATION
from ftb_opt.problem.outages import NODE, UNLIMITED
from ftb_opt.support.arrays import Floats, Ints, Mask
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList
from ftb_opt.support.sets import Sets

_NODE = cython.declare(cython.longlong, NODE)
_NO_FLOW = cython.declare(cython.double, 1e-9)
_ENDLESS = cython.declare(cython.double, 1e18)
_MAX_SIDE_NODES = cython.declare(cython.longlong, 2_000_000)  # In all the cuts of one search, to bound memory.
_CUTS_PER_SOURCE = cython.declare(cython.longlong, 3)  # Those of one source are much alike.
_SEARCHES_PER_SOURCE = cython.declare(cython.longlong, 150)  # Once any cut is known. Until then, there is no limit.


@cython.final
@cython.cclass
class Separators:
    """Finds `cuts` as (side, failed nodes, failed groups), where j failures leave less than k + 1 - j of x.

    Node v is an arc from 2v to 2v + 1, which carries 1 if the node can fail. So one flow of k + 1 rules out all
    failures of links and nodes. It also rules out the groups that carry at most 1 of it, since to lose those takes
    no more than it spends. Only the others are branched on, so the flow `spreads` over the groups while it can.

    A `limit` on the nodes that fail is ignored until a cut has too many. Then those are branched on too.

    Arc a < n is that of node a. Then come two for each link.

    To list every cut, a caller sets the sinks, and then strikes and spares events while it `has_cut`. The events are
    the groups, then the nodes, then the links.
    """

    k: Int
    tolerance: float
    starts: IntView
    targets: IntView
    arcs: IntView  # Twice the arc's number, plus 1 against its direction.
    head_of: IntView  # By arc, as are the next.
    capacity: FloatView
    is_safe: IntView
    flow: FloatView
    dead: IntView  # By arc, the number of failed groups that hold it.
    trail: IntList  # The arcs that have carried flow.
    group_starts: IntView
    group_arcs: IntView
    arc_starts: IntView
    arc_groups: IntView
    load: FloatView
    spreads: cython.bint
    spared: IntView
    failed: IntList
    kind: IntView  # By group.
    room: IntView  # By kind, how many more may fail.
    node_count: Int
    dead_nodes: Int
    held: IntList  # The nodes that are branched on, for all depths of the search.
    sink_of: IntView  # A vertex is a sink while it carries the current `mark`.
    mark: Int
    stamp: Int
    seen: IntView
    before: IntView
    via: IntView
    queue: IntView
    reached: Int
    side_nodes: Int
    searches: Int  # For the present source.
    cuts: list[tuple[Ints, Ints, Ints]]
    only_decides: cython.bint  # The first cut then ends the search, and is not kept.
    is_cut: cython.bint

    def __init__(self, tails: Ints, heads: Ints, x: Floats, safe: Mask, fallible: Mask, groups: Sets, k: Int) -> None:
        count, nodes = len(fallible), np.arange(len(fallible))
        if not len(tails) == len(heads) == len(x) == len(safe):
            raise ValueError("each link needs two ends, a value and a flag")
        leaving, entering = np.stack([tails, heads], axis=1).ravel(), np.stack([heads, tails], axis=1).ravel()
        arc_heads = np.concatenate([2 * nodes + 1, 2 * entering])
        starts, targets, arcs = adjacency(2 * count, np.concatenate([2 * nodes, 2 * leaving + 1]), arc_heads)
        self.head_of = int_view(arc_heads)
        self.k, self.tolerance = k, MIN_VIOLATION
        self.starts, self.targets, self.arcs = int_view(starts), int_view(targets), int_view(arcs)
        self.capacity = float_view(np.concatenate([np.where(fallible, 1, _ENDLESS), np.repeat(x, 2)]))
        self.is_safe = int_view(np.concatenate([np.zeros(count), np.repeat(safe, 2)]))
        size: Int = len(self.capacity)
        self.flow, self.dead, self.trail = floats(size), ints(size), IntList()
        both_ways = count + 2 * groups.members[:, None] + np.arange(2)
        by_arc = Sets(len(groups), np.repeat(groups.owners, 2), both_ways.ravel())
        self.group_arcs, self.group_starts = index_view(by_arc.members, size), int_view(by_arc.starts, len(groups) + 1)
        by_arc = by_arc.inverted(size)
        self.arc_groups, self.arc_starts = index_view(by_arc.members, len(groups)), int_view(by_arc.starts, size + 1)
        self.load, self.spared, self.failed = floats(len(groups)), ints(len(groups)), IntList()
        self.sink_of, self.mark, self.stamp, self.seen = ints(2 * count), 0, 0, ints(2 * count)
        self.before, self.via, self.queue = ints(2 * count), ints(2 * count), ints(2 * count)
        self.kind, self.room, self.held = ints(len(groups)), ints(2, UNLIMITED), IntList()
        self.node_count, self.dead_nodes = count, 0
        self.side_nodes, self.cuts = 0, []
        self.only_decides = self.is_cut = False

    def limit(self, kinds: Ints, most: Ints) -> None:
        """Give each group its kind of risk, and let at most so many of each kind fail."""
        self.kind, self.room = index_view(kinds, 2, len(self.spared)), int_view(most.copy(), 2)

    def found(self) -> list[tuple[Ints, Ints, Ints]]:
        return self.cuts

    def between(self, sources: Ints, sinks: Ints, immune: Sets) -> None:
        """Look for cuts between each source and its sink. Neither of them fails, nor do that pair's `immune` groups."""
        source = index_view(sources, self.node_count)
        sink = index_view(sinks, self.node_count, len(source))
        starts, groups = int_view(immune.starts, len(source) + 1), index_view(immune.members, len(self.spared))
        for pair in range(len(source)):
            for at in range(starts[pair], starts[pair + 1]):
                self.spared[groups[at]] += 1
            self._between(source[pair], sink[pair])
            for at in range(starts[pair], starts[pair + 1]):
                self.spared[groups[at]] -= 1

    def among(self, terminals: Ints) -> None:
        """Look for cuts between any two of these nodes that survive, as Even's algorithm does.

        Once some earlier terminal is sure to survive, it is enough to send flow from each to all earlier ones.
        """
        nodes = index_view(terminals, self.node_count)
        first = 0
        while first < len(nodes) and first <= self.k and (first == 0 or self.capacity[nodes[first - 1]] < _ENDLESS):
            for earlier in range(first):
                self._between(nodes[first], nodes[earlier])
            first += 1
        self.mark += 1
        for at in range(len(nodes)):
            if at >= first:
                self.searches = 0
                self._search(2 * nodes[at] + 1)
            self.sink_of[2 * nodes[at] + 1] = self.mark

    def clear_sinks(self) -> None:
        self.mark += 1

    def add_sink(self, node: Int, can_fail: cython.bint) -> None:
        self.sink_of[self._vertex(node) + can_fail] = self.mark

    def has_cut(self, source: Int) -> bool:
        """Whether the failures that are left can cut this node off from the sinks."""
        self.only_decides, self.is_cut, self.searches = True, False, 0
        self._search(self._vertex(source) + 1)
        return self.is_cut

    def strike(self, events: Ints, change: Int) -> None:
        """Let these events happen, all for the price of one failure; or with a `change` of -1, undo that."""
        chosen = index_view(events, self._event_count())
        for at in range(len(chosen)):
            arcs: IntList = self._arcs_of(chosen[at])
            for entry in range(arcs.size):
                self.dead[arcs.items[entry]] += change
        if change > 0:
            self.failed.append(-1)
        elif self.failed.size:
            self.failed.pop()

    def spare(self, events: Ints, change: Int) -> None:
        """Keep these events from happening; or with a `change` of -1, undo that."""
        chosen = index_view(events, self._event_count())
        for at in range(len(chosen)):
            if chosen[at] < len(self.spared):
                self.spared[chosen[at]] += change
                continue
            arcs: IntList = self._arcs_of(chosen[at])
            for entry in range(arcs.size):
                self.is_safe[arcs.items[entry]] += change

    def route(self, source: Int) -> Ints | None:
        """The events that can break a shortest path to a sink, from the source on. None if there is no path."""
        start, self.spreads = self._vertex(source) + 1, False
        vertex: Int = self._find_sink(start, 1)
        if vertex < 0:
            return None
        events = IntList()
        while vertex != start:
            self._add_events(self.via[vertex] >> 1, events)
            vertex = self.before[vertex]
        return events.array()[::-1]

    def could_all_matter(self, source: Int, struck: Ints) -> bool:
        """Whether each event still closes a way to a sink from what is sure to stay joined to the source."""
        chosen, events = index_view(struck, self._event_count()), IntList()
        self.stamp += 1
        joined: Int = self.stamp
        self.queue[0] = self._vertex(source) + 1
        self.seen[self.queue[0]] = joined
        head, tail = 0, 1
        while head < tail:
            vertex = self.queue[head]
            head += 1
            for at in range(self.starts[vertex], self.starts[vertex + 1]):
                other, step, events.size = self.targets[at], self.arcs[at], 0
                if self.seen[other] != joined and not (step & 1 or self.dead[step >> 1]):
                    self._add_events(step >> 1, events)
                    if not events.size:
                        self.seen[other], self.queue[tail] = joined, other
                        tail += 1
        spend(6 * tail)
        for at in range(len(chosen)):  # noqa: SIM110
            if not self._leads_to_sink(self._arcs_of(chosen[at]), joined):
                return False
        return True

    @cython.cfunc
    def _leads_to_sink(self, arcs: IntList, avoided: Int) -> cython.bint:
        """From the head of one of these arcs, without a vertex that carries the `avoided` stamp."""
        self.stamp += 1
        head, tail = 0, 0
        for at in range(arcs.size):
            vertex = self.head_of[arcs.items[at]]
            if self.seen[vertex] != avoided and self.seen[vertex] != self.stamp:
                self.seen[vertex], self.queue[tail] = self.stamp, vertex
                tail += 1
        while head < tail and self.sink_of[self.queue[head]] != self.mark:
            vertex = self.queue[head]
            head += 1
            for at in range(self.starts[vertex], self.starts[vertex + 1]):
                other, step = self.targets[at], self.arcs[at]
                is_new = self.seen[other] != avoided and self.seen[other] != self.stamp
                if is_new and not (step & 1 or self.dead[step >> 1]):
                    self.seen[other], self.queue[tail] = self.stamp, other
                    tail += 1
        spend(6 * tail)
        return head < tail

    @cython.cfunc
    def _vertex(self, node: Int) -> Int:
        if not 0 <= node < self.node_count:
            raise IndexError(f"there is no node {node}")
        return 2 * node

    @cython.cfunc
    def _event_count(self) -> Int:
        return len(self.spared) + (len(self.capacity) + self.node_count) // 2

    @cython.cfunc
    def _arcs_of(self, event: Int) -> IntList:
        arcs = IntList()
        own: Int = event - len(self.spared)
        if own < 0:
            for at in range(self.group_starts[event], self.group_starts[event + 1]):
                arcs.append(self.group_arcs[at])
        elif own < self.node_count:
            arcs.append(own)
        else:
            arcs.append(2 * own - self.node_count)
            arcs.append(2 * own - self.node_count + 1)
        return arcs

    @cython.cfunc
    def _add_events(self, arc: Int, events: IntList) -> None:
        """Those that take this arc, and are not spared."""
        if not self.is_safe[arc] and self.capacity[arc] < _ENDLESS:
            events.append(len(self.spared) + (arc if arc < self.node_count else (arc + self.node_count) // 2))
        for entry in range(self.arc_starts[arc], self.arc_starts[arc + 1]):
            if not self.spared[self.arc_groups[entry]]:
                events.append(self.arc_groups[entry])

    @cython.cfunc
    def _between(self, source: Int, sink: Int) -> None:
        self.mark += 1
        self.sink_of[2 * sink], self.searches = self.mark, 0
        self._search(2 * source + 1)

    @cython.cfunc
    def _search(self, source: Int) -> None:
        first: Int = self.held.size
        while not self._settle(source):
            pass
        while self.held.size > first:
            self.is_safe[self.held.pop()] -= 1

    @cython.cfunc
    def _settle(self, source: Int) -> cython.bint:
        """False if it has only dealt with the failures of some nodes, and has spared those for the next try."""
        self.searches += 1
        if self.is_cut:
            return True
        if self.side_nodes > _MAX_SIDE_NODES or (self.searches > _SEARCHES_PER_SOURCE and self.side_nodes):
            return True
        need: Int = self.k + 1 - self.failed.size - self.dead_nodes
        missing, self.spreads = float(need), need > 1 and len(self.load) > 0
        while missing > self.tolerance:
            sink = self._find_sink(source, need)
            if sink >= 0:
                missing -= self._send(source, sink, need, missing)
            elif self.spreads:
                self.spreads = False
            else:
                return self._take_cut(source, need)
        heavy: IntList = self._drain(need > 1)
        for at in range(heavy.size):
            group = heavy.items[at]
            self.spared[group] += 1
            self.failed.append(group)
            self._strike(group, 1)
            self._search(source)
            self._strike(self.failed.pop(), -1)
        for at in range(heavy.size):
            self.spared[heavy.items[at]] -= 1
        return True

    @cython.cfunc
    def _take_cut(self, source: Int, need: Int) -> cython.bint:
        """Record the cut at which the flow is stuck; or if it has too many nodes, fail each of those in turn."""
        first: Int = self.held.size
        if self.room[_NODE] < need - 1:
            for at in range(self.reached):
                vertex = self.queue[at]
                if not (vertex & 1 or self.seen[vertex + 1] == self.stamp or self.dead[vertex >> 1]):
                    self.held.append(vertex >> 1)
        last: Int = self.held.size
        if last - first <= self.room[_NODE]:
            self.held.size = first
            self._record()
            self._drain(False)
            return True
        self._drain(False)
        for at in range(first, last):
            node = self.held.items[at]
            self._kill(node, 1)
            self._search(source)
            self._kill(node, -1)
            self.is_safe[node] += 1
        return False

    @cython.cfunc
    def _kill(self, node: Int, change: Int) -> None:
        self.dead[node] += change
        self.dead_nodes += change
        self.room[_NODE] -= change

    @cython.cfunc
    def _strike(self, group: Int, change: Int) -> None:
        self.room[self.kind[group]] -= change
        for at in range(self.group_starts[group], self.group_starts[group + 1]):
            self.dead[self.group_arcs[at]] += change

    @cython.cfunc
    def _drain(self, branches: cython.bint) -> IntList:
        """Take the flow away, and give the groups that carried more than 1 of it."""
        heavy = IntList()
        while self.trail.size:  # Backwards, so those nearest to the source come first.
            arc = self.trail.pop()
            self.flow[arc] = 0
            for entry in range(self.arc_starts[arc], self.arc_starts[arc + 1]):
                group = self.arc_groups[entry]
                if branches and self.load[group] > 1 + self.tolerance and self._can_fail(group):
                    heavy.append(group)
                self.load[group] = 0
        return heavy

    @cython.cfunc
    def _can_fail(self, group: Int) -> cython.bint:
        return not self.spared[group] and self.room[self.kind[group]] > 0

    @cython.cfunc
    def _room(self, step: Int, need: Int) -> float:
        arc = step >> 1
        if step & 1:
            return self.flow[arc]
        is_safe: cython.bint = self.is_safe[arc] != 0 or (arc < self.node_count and self.room[_NODE] <= 0)
        room = 0.0 if self.dead[arc] else self.capacity[arc] * (need if is_safe else 1) - self.flow[arc]
        for entry in range(self.arc_starts[arc], self.arc_starts[arc + 1] if self.spreads else 0):
            if self._can_fail(self.arc_groups[entry]):
                room = min(room, 1 - self.load[self.arc_groups[entry]])
        return room

    @cython.cfunc
    def _find_sink(self, source: Int, need: Int) -> Int:
        """The nearest sink, or -1. Then the first `reached` vertices of `queue` are all that can be reached."""
        self.stamp += 1
        self.queue[0], self.seen[source] = source, self.stamp
        head, tail = 0, 1
        while head < tail:
            vertex = self.queue[head]
            head += 1
            for at in range(self.starts[vertex], self.starts[vertex + 1]):
                other = self.targets[at]
                if self.seen[other] != self.stamp and self._room(self.arcs[at], need) > _NO_FLOW:
                    self.seen[other], self.before[other], self.via[other] = self.stamp, vertex, self.arcs[at]
                    self.queue[tail] = other
                    tail += 1
                    if self.sink_of[other] == self.mark:
                        spend(6 * tail)
                        return other
        self.reached = tail
        spend(6 * tail)
        return -1

    @cython.cfunc
    def _send(self, source: Int, sink: Int, need: Int, most: float) -> float:
        amount, vertex = most, sink
        while vertex != source:
            amount, vertex = min(amount, self._room(self.via[vertex], need)), self.before[vertex]
        while sink != source:
            arc, change = self.via[sink] >> 1, -amount if self.via[sink] & 1 else amount
            self.flow[arc] += change
            for entry in range(self.arc_starts[arc], self.arc_starts[arc + 1]):
                self.load[self.arc_groups[entry]] += change
            self.trail.append(arc)
            sink = self.before[sink]
        return amount

    @cython.cfunc
    def _record(self) -> None:
        if self.only_decides:
            self.is_cut = True
            return
        side, nodes = IntList(), IntList()
        for at in range(self.reached):
            vertex = self.queue[at]
            if vertex & 1:
                side.append(vertex >> 1)
            elif self.seen[vertex + 1] != self.stamp:
                nodes.append(vertex >> 1)
        self.cuts.append((side.array(), nodes.array(), self.failed.array()))
        self.side_nodes += side.size
        self.searches += _SEARCHES_PER_SOURCE // _CUTS_PER_SOURCE
