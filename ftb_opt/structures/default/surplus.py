"""Hall surplus: sets of posts whose neighbours carry too little weight."""

import cython
import numpy as np

from ftb_opt.problem.oracle.rows import MIN_VIOLATION
from ftb_opt.support.arrays import Floats, Ints, Mask, offsets
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

_NO_FLOW = cython.declare(cython.double, 1e-9)


def short_post_sets(serves: Mask, needs: Ints, supply: Floats, surplus: Int) -> list[Ints]:
    """Sets T of rows of `serves` whose columns supply less than their needs + surplus: some, if there are any.

    Posts arrive one by one. Each draws its need + surplus by augmenting paths, then hands the surplus back.
    A post that cannot is the last of a short set: the posts that its search reached.
    """
    need, tolerance = int_view(needs, len(serves)), float(MIN_VIOLATION)
    staffing = _Staffing(serves, supply)
    short = []
    for post in range(len(need)):
        missing = float(need[post] + surplus)
        while missing > tolerance:
            worker = staffing.find_spare_worker(post)
            if worker < 0:
                short.append(staffing.reached.array())
                break
            missing -= staffing.draw(post, worker, missing)
        staffing.hand_back(post, surplus)
    return short


@cython.final
@cython.cclass
class _Staffing:
    """A fractional assignment of workers to posts. An arc joins a post to a worker who serves it."""

    post_start: IntView  # Arcs are numbered post by post.
    post_of: IntView
    worker_of: IntView
    worker_start: IntView
    arcs_by_worker: IntView
    flow: FloatView
    spare: FloatView
    stamp: Int  # What the current search has seen carries its stamp.
    post_seen: IntView
    worker_seen: IntView
    takes: IntView  # The arc by which the search reached each worker,
    gives_up: IntView  # and each post.
    reached: IntList

    def __init__(self, serves: Mask, supply: Floats) -> None:
        if serves.shape[1:] != supply.shape:
            raise ValueError(f"a table of shape {serves.shape} does not fit {len(supply)} workers")
        used = np.flatnonzero(supply > 0)
        posts, workers = np.nonzero(serves[:, used])
        self.post_start = int_view(offsets(np.bincount(posts, minlength=len(serves))))
        self.post_of, self.worker_of = int_view(posts), int_view(workers)
        self.worker_start = int_view(offsets(np.bincount(workers, minlength=len(used))))
        self.arcs_by_worker = int_view(np.argsort(workers, kind="stable"))
        self.flow, self.spare = floats(len(posts)), float_view(supply[used])
        self.stamp, self.post_seen, self.worker_seen = 0, ints(len(serves)), ints(len(used))
        self.takes, self.gives_up, self.reached = ints(len(used)), ints(len(serves)), IntList()

    @cython.cfunc
    def find_spare_worker(self, post: Int) -> Int:
        """The end of a shortest augmenting path from `post`, or -1."""
        self.stamp += 1
        self.reached.size, self.post_seen[post] = 0, self.stamp
        self.reached.append(post)
        head = 0
        while head < self.reached.size:
            post = self.reached.items[head]
            head += 1
            spend(self.post_start[post + 1] - self.post_start[post])
            for arc in range(self.post_start[post], self.post_start[post + 1]):
                worker = self.worker_of[arc]
                if self.worker_seen[worker] == self.stamp:
                    continue
                self.worker_seen[worker], self.takes[worker] = self.stamp, arc
                if self.spare[worker] > _NO_FLOW:
                    return worker
                for at in range(self.worker_start[worker], self.worker_start[worker + 1]):
                    back = self.arcs_by_worker[at]
                    other = self.post_of[back]
                    if self.flow[back] > _NO_FLOW and self.post_seen[other] != self.stamp:
                        self.post_seen[other], self.gives_up[other] = self.stamp, back
                        self.reached.append(other)
        return -1

    @cython.cfunc
    def draw(self, post: Int, worker: Int, most: float) -> float:
        """Augment along the path just found, and give the amount."""
        amount, at = min(most, self.spare[worker]), self.post_of[self.takes[worker]]
        while at != post:
            amount = min(amount, self.flow[self.gives_up[at]])
            at = self.post_of[self.takes[self.worker_of[self.gives_up[at]]]]
        self.spare[worker] -= amount
        arc = self.takes[worker]
        self.flow[arc] += amount
        while self.post_of[arc] != post:
            back = self.gives_up[self.post_of[arc]]
            arc = self.takes[self.worker_of[back]]
            self.flow[back] -= amount
            self.flow[arc] += amount
        return amount

    @cython.cfunc
    def hand_back(self, post: Int, excess: float) -> None:
        for arc in range(self.post_start[post], self.post_start[post + 1]):
            amount = min(excess, self.flow[arc])
            self.flow[arc] -= amount
            self.spare[self.worker_of[arc]] += amount
            excess -= amount
