"""Hall surplus: sets of posts whose neighbours carry too little weight."""

import numpy as np

from ftb_opt.problem.rows import MIN_VIOLATION
from ftb_opt.support.arrays import Floats, Ints, Mask, offsets
from ftb_opt.support.compiled import floats, ints, kernel


def short_post_sets(serves: Mask, needs: Ints, supply: Floats, surplus: int) -> list[Ints]:
    """Sets T of rows of `serves` whose columns supply less than their needs + surplus: some, if there are any."""
    used = np.flatnonzero(supply > 0)
    posts, workers = np.nonzero(serves[:, used])
    members, ends = _short_sets(
        offsets(np.bincount(posts, minlength=len(serves))),
        posts,
        workers,
        offsets(np.bincount(workers, minlength=len(used))),
        np.argsort(workers, kind="stable"),
        needs,
        supply[used],
        surplus,
    )
    return np.split(members, ends)[:-1]


@kernel
def _short_sets(
    post_start: Ints,
    post_of: Ints,
    worker_of: Ints,
    worker_start: Ints,
    arcs_by_worker: Ints,
    needs: Ints,
    supply: Floats,
    surplus: int,
) -> tuple[Ints, Ints]:
    """Posts arrive one by one. Each draws its need + surplus by augmenting paths, then hands the surplus back.

    A post that cannot is the last of a short set: the posts that its search reached.
    """
    post_count = len(post_start) - 1
    spare, flow = supply.copy(), floats(len(post_of))
    post_seen, worker_seen = ints(post_count), ints(len(supply))
    gives_up, takes, queue = ints(post_count), ints(len(supply)), ints(post_count)
    members, ends = [0][:0], [0][:0]
    stamp = 0
    for post in range(post_count):
        missing = float(needs[post] + surplus)
        while missing > MIN_VIOLATION:
            stamp += 1
            queue[0], post_seen[post] = post, stamp
            head, tail, found = 0, 1, -1
            while head < tail and found < 0:
                for arc in range(post_start[queue[head]], post_start[queue[head] + 1]):
                    worker = worker_of[arc]
                    if worker_seen[worker] == stamp:
                        continue
                    worker_seen[worker], takes[worker] = stamp, arc
                    if spare[worker] > 1e-9:
                        found = worker
                        break
                    for back in arcs_by_worker[worker_start[worker] : worker_start[worker + 1]]:
                        if flow[back] > 1e-9 and post_seen[post_of[back]] != stamp:
                            post_seen[post_of[back]], gives_up[post_of[back]] = stamp, back
                            queue[tail] = post_of[back]
                            tail += 1
                head += 1
            if found < 0:
                members.extend(queue[:tail])
                ends.append(len(members))
                break
            amount, at = min(missing, spare[found]), post_of[takes[found]]
            while at != post:
                amount = min(amount, flow[gives_up[at]])
                at = post_of[takes[worker_of[gives_up[at]]]]
            spare[found] -= amount
            missing -= amount
            arc = takes[found]
            flow[arc] += amount
            while post_of[arc] != post:
                back = gives_up[post_of[arc]]
                arc = takes[worker_of[back]]
                flow[back] -= amount
                flow[arc] += amount
        excess = float(surplus)
        for arc in range(post_start[post], post_start[post + 1]):
            amount = min(excess, flow[arc])
            flow[arc] -= amount
            spare[worker_of[arc]] += amount
            excess -= amount
    return np.array(members, dtype=np.int64), np.array(ends, dtype=np.int64)
