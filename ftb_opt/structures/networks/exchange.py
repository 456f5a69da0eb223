"""Local search for (k + 1)-edge-connected subgraphs, in the manner of Lin and Kernighan.

A move walks from a node, dropping and buying edges in turn. It keeps the graph connected enough exactly when
the ends of each dropped edge are still joined by k + 1 paths, since any new light cut holds a dropped edge.
"""

from typing import NamedTuple

import numpy as np

from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled import floats, helper, ints, kernel

_GAIN = 1e-7
_PENALTY = 1e12
_BREADTH = (8, 5)
"""How many edges a walk tries to buy at each step. Longer walks measured slower for the same result."""
_STEPS_PER_MOVE = 60


class _State(NamedTuple):
    need: int
    starts: Ints  # The candidate arcs out of each node, best first.
    arcs: Ints
    ends: Ints  # Arc a runs from ends[a] to ends[a ^ 1], along edge a // 2.
    strength: Ints
    cost: Floats
    potential: Floats
    chosen: Ints
    degree: Ints
    held: Ints  # The chosen arcs out of each node, from starts[node] on.
    held_count: Ints
    flow: Ints
    seen: Ints
    via: Ints
    queue: Ints
    trail: Ints
    counters: Ints  # The last search's stamp, and the work done.


@helper
def _toggle(s: _State, edge: int) -> None:
    s.chosen[edge] ^= 1
    for arc in (2 * edge, 2 * edge + 1):
        node = s.ends[arc]
        at = s.starts[node]
        if s.chosen[edge]:
            s.held[at + s.held_count[node]] = arc
            s.held_count[node] += 1
            s.degree[node] += s.strength[edge]
        else:
            s.held_count[node] -= 1
            s.degree[node] -= s.strength[edge]
            last = s.held[at + s.held_count[node]]
            while s.held[at] != arc:
                at += 1
            s.held[at] = last


@helper
def _meeting_arc(s: _State, source: int, sink: int) -> int:
    """Search from both ends at once, so that a small shore is noticed soon. Gives the arc where they meet."""
    held, ends, seen, queue, flow = s.held, s.ends, s.seen, s.queue, s.flow
    s.counters[0] += 2
    stamp, half = s.counters[0], len(s.degree)
    seen[source], seen[sink], queue[0], queue[half] = stamp, stamp + 1, source, sink
    head, tail, other_head, other_tail, side = 0, 1, half, half + 1, 0
    while head < tail:
        node = queue[head]
        s.counters[1] += 1
        for at in range(s.starts[node], s.starts[node] + s.held_count[node]):
            arc, other = held[at] ^ side, ends[held[at] ^ 1]
            if seen[other] != stamp + side and flow[arc] < s.strength[arc >> 1]:
                if seen[other] == stamp + 1 - side:
                    return arc
                seen[other], s.via[other], queue[tail] = stamp + side, arc, other
                tail += 1
        head, tail, other_head, other_tail, side = other_head, other_tail, head + 1, tail, 1 - side
    return -1


@helper
def _still_joined(s: _State, edge: int) -> bool:
    source, sink = s.ends[2 * edge], s.ends[2 * edge + 1]
    paths, used = 0, 0
    while paths < s.need:
        arc = _meeting_arc(s, source, sink)
        if arc < 0:
            break
        paths += 1
        first = used
        s.trail[used], used = arc, used + 1
        for side in range(2):
            node = s.ends[arc ^ side]
            while node != (sink if side else source):
                s.trail[used], used = s.via[node], used + 1
                node = s.ends[s.via[node] ^ side]
        for step in s.trail[first:used]:
            s.flow[step] += 1
            s.flow[step ^ 1] -= 1
    for step in s.trail[:used]:
        s.flow[step] = s.flow[step ^ 1] = 0
    return paths == s.need


@helper
def _is_feasible(s: _State, walk: Ints, length: int) -> bool:
    for edge in walk[:length]:
        if min(s.degree[s.ends[2 * edge]], s.degree[s.ends[2 * edge + 1]]) < s.need:
            return False
    for at in range(length - 1, -1, -1):  # noqa: SIM110 - Numba compiles no generators.
        if not s.chosen[walk[at]] and not _still_joined(s, walk[at]):
            return False
    return True


@helper
def _in_walk(walk: Ints, length: int, edge: int) -> bool:
    while length and walk[length - 1] != edge:
        length -= 1
    return length > 0


@helper
def _finish(s: _State, origin: int, tip: int, walk: Ints, length: int, gain: float, loose: bool) -> int:
    """End a walk with a gain: as it is, or by one more edge at `origin`, to `tip` unless that is `loose`."""
    if gain <= _GAIN:
        return 0
    if s.degree[origin] >= s.need and _is_feasible(s, walk, length):
        return length
    for arc in s.arcs[s.starts[origin] : s.starts[origin + 1]]:
        edge = arc >> 1
        if (loose or s.ends[arc ^ 1] == tip) and not s.chosen[edge] and s.cost[edge] < gain - _GAIN:
            if _in_walk(walk, length, edge):
                continue
            _toggle(s, edge)
            walk[length] = edge
            if _is_feasible(s, walk, length + 1):
                return length + 1
            _toggle(s, edge)
    return 0


@helper
def _move(s: _State, origin: int, walk: Ints, tips: Ints, cursor: Ints, tried: Ints, gains: Floats) -> int:
    """Make one improving move from `origin`, by depth-first search, and give the length of its walk."""
    depth, tips[0], cursor[0], tried[0], gains[0] = 0, origin, s.starts[origin], 0, 0.0
    patience = _STEPS_PER_MOVE
    while depth >= 0:
        tip, buying = tips[depth], depth & 1
        if cursor[depth] == s.starts[tip + 1] or patience < 0 or (buying and tried[depth] == _BREADTH[depth >> 1]):
            depth -= 1
            if depth >= 0:
                _toggle(s, walk[depth])
            continue
        arc = s.arcs[cursor[depth]]
        cursor[depth] += 1
        edge, other = arc >> 1, s.ends[arc ^ 1]
        if s.chosen[edge] == buying:
            continue
        gain = gains[depth] - s.cost[edge] if buying else gains[depth] + s.cost[edge]
        # Some rotation of an improving cycle gains at every step, under any node potentials.
        owed = s.potential[origin] if s.degree[origin] < s.need else 0.0
        if (buying and gain - owed + s.potential[other] <= _GAIN) or _in_walk(walk, depth, edge):
            continue
        s.counters[1] += 4
        tried[depth] += 1
        patience -= 1
        _toggle(s, edge)
        walk[depth] = edge
        length = _finish(s, origin, other, walk, depth + 1, gain, s.degree[other] >= s.need)
        if length:
            return length
        if depth < 2 * len(_BREADTH):
            depth += 1
            tips[depth], cursor[depth], tried[depth], gains[depth] = other, s.starts[other], 0, gain
        else:
            _toggle(s, edge)
    return 0


@kernel
def improve(
    need: int,
    starts: Ints,
    arcs: Ints,
    ends: Ints,
    strength: Ints,
    cost: Floats,
    potential: Floats,
    start: Ints,
    drops: Ints,
    active: Ints,
    kicks: Ints,
    work: int,
) -> tuple[Ints, int]:
    """From the edges `start`, shed what can go of `drops`, descend from the `active` nodes, then kick.

    A kick bans its edge, if chosen, descends, lifts the ban and descends again; it is undone if that costs more.
    Gives the edges chosen, and how many of `active` and `kicks` were used before `work` ran out.
    """
    nodes, size = len(starts) - 1, 2 * len(_BREADTH) + 3
    s = _State(
        need, starts, arcs, ends, strength, cost.copy(), potential, ints(len(cost)), ints(nodes), ints(len(arcs)),
        ints(nodes), ints(len(ends)), ints(nodes), ints(nodes), ints(2 * nodes), ints(need * nodes), ints(2),
    )  # fmt: skip
    walk, tips, cursor, tried, gains = ints(size), ints(size), ints(size), ints(size), floats(size)
    for edge in start:
        _toggle(s, edge)
    for edge in drops:
        _toggle(s, edge)
        walk[0] = edge
        if not _is_feasible(s, walk, 1):
            _toggle(s, edge)
    waiting, stack, log = ints(nodes), [0][:0], [0][:0]
    done = 0
    while done < len(active) + len(kicks) and s.counters[1] < work:
        banned = -1
        if done < len(active):
            stack.append(active[done])
        elif s.chosen[kicks[done - len(active)]]:
            banned = kicks[done - len(active)]
            s.cost[banned] = _PENALTY
            stack.append(ends[2 * banned + (done & 1)])
        done += 1
        change = 0.0
        log.clear()
        while stack:
            origin = stack.pop()
            waiting[origin] = 0
            for edge in walk[: _move(s, origin, walk, tips, cursor, tried, gains)]:
                log.append(edge)
                change += cost[edge] if s.chosen[edge] else -cost[edge]
                for node in (ends[2 * edge], ends[2 * edge + 1]):
                    if not waiting[node]:
                        waiting[node] = 1
                        stack.append(node)
            if banned >= 0 and (not stack or s.chosen[banned]):
                s.cost[banned] = cost[banned]
                if not s.chosen[banned] and change > _GAIN:
                    stack.append(ends[2 * banned])
                banned = -1
        if change > _GAIN:
            for edge in log[::-1]:
                _toggle(s, edge)
    return np.flatnonzero(np.asarray(s.chosen)), done
