"""Hall surplus: sets of posts whose neighbours carry too little weight."""

import cython
import numpy as np

from ftb_opt.problem.oracle.rows import MIN_VIOLATION
from ftb_opt.support.arrays import NOTHING, Floats, Ints, Mask, offsets
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

_NO_FLOW = cython.declare(cython.double, 1e-9)
_TOLERANCE = cython.declare(cython.double, MIN_VIOLATION)


def short_post_sets(serves: Mask, needs: Ints, supply: Floats, surplus: Int) -> list[Ints]:
    """Sets T of rows of `serves` whose columns supply less than their needs + surplus: some, if there are any."""
    return Staffing(serves, needs, supply).short_sets(np.arange(len(serves)), NOTHING, surplus)


@cython.final
@cython.cclass
class Staffing:
    """A fractional assignment of workers to posts. An arc joins a post to a worker who serves it.

    Posts arrive one by one. Each draws its need + surplus by augmenting paths, then hands the surplus back.
    A post that cannot is the last of a short set: the posts that its search reached.
    """

    post_start: IntView  # Arcs are numbered post by post.
    post_of: IntView
    worker_of: IntView
    worker_start: IntView
    arcs_by_worker: IntView
    need: IntView
    supply: FloatView
    flow: FloatView
    spare: FloatView
    stamp: Int  # What the current search has seen carries its stamp.
    post_seen: IntView
    worker_seen: IntView
    takes: IntView  # The arc by which the search reached each worker,
    gives_up: IntView  # and each post.
    reached: IntList

    def __init__(self, serves: Mask, needs: Ints, supply: Floats) -> None:
        if serves.shape[1:] != supply.shape:
            raise ValueError(f"a table of shape {serves.shape} does not fit {len(supply)} workers")
        used = np.flatnonzero(supply > 0)
        posts, places = np.divmod(np.flatnonzero(serves.take(used, axis=1)), max(len(used), 1))
        workers = used[places]
        self.post_start = int_view(offsets(np.bincount(posts, minlength=len(serves))))
        self.post_of, self.worker_of = int_view(posts), int_view(workers)
        self.worker_start = int_view(offsets(np.bincount(workers, minlength=len(supply))))
        self.arcs_by_worker = int_view(np.argsort(workers, kind="stable"))
        self.need, self.supply = int_view(needs, len(serves)), float_view(supply)
        self.flow, self.spare = floats(len(posts)), float_view(supply.copy())
        self.stamp, self.post_seen, self.worker_seen = 0, ints(len(serves)), ints(len(supply))
        self.takes, self.gives_up, self.reached = ints(len(supply)), ints(len(serves)), IntList()

    def short_sets(self, order: Ints, lost: Ints, surplus: Int) -> list[Ints]:
        """Without the `lost` workers, when the posts arrive in this order at an empty assignment."""
        posts, short = index_view(order, len(self.need)), []
        for post in range(len(self.need)):
            self.hand_back(post, self.need[post])
        self.excuse(lost)
        for at in range(len(posts)):
            if not self.fills(posts[at], surplus):
                short.append(self.reached.array())
        self.recall(lost)
        return short

    def has_surplus(self, lost: Ints, surplus: Int) -> bool:
        """Whether no set is short without the `lost` workers. It mends the last assignment, which is quicker."""
        post: Int = 0
        self.excuse(lost)
        while post < len(self.need) and self.fills(post, surplus):
            post += 1
        self.recall(lost)
        return post == len(self.need)

    @cython.cfunc
    def excuse(self, lost: Ints) -> None:
        workers = index_view(lost, len(self.supply))
        for each in range(len(workers)):
            worker = workers[each]
            self.spare[worker] = 0
            for at in range(self.worker_start[worker], self.worker_start[worker + 1]):
                self.flow[self.arcs_by_worker[at]] = 0

    @cython.cfunc
    def recall(self, lost: Ints) -> None:
        workers = int_view(lost)
        for each in range(len(workers)):
            self.spare[workers[each]] = self.supply[workers[each]]

    @cython.cfunc
    def fills(self, post: Int, surplus: Int) -> cython.bint:
        missing: cython.double = self.need[post] + surplus
        for arc in range(self.post_start[post], self.post_start[post + 1]):
            missing -= self.flow[arc]
        while missing > _TOLERANCE:
            drawn = self.search(post, missing)
            if not drawn:
                break
            missing -= drawn
        self.hand_back(post, surplus)
        return missing <= _TOLERANCE

    @cython.cfunc
    def search(self, post: Int, missing: float) -> float:
        """Draw up to so much along the paths of one breadth-first search, and give the amount."""
        drawn: cython.double = 0
        self.stamp += 1
        self.reached.size, self.post_seen[post] = 0, self.stamp
        self.reached.append(post)
        head = 0
        while head < self.reached.size:
            own = self.reached.items[head]
            head += 1
            spend(self.post_start[own + 1] - self.post_start[own])
            for arc in range(self.post_start[own], self.post_start[own + 1]):
                worker = self.worker_of[arc]
                if self.worker_seen[worker] == self.stamp:
                    continue
                self.worker_seen[worker], self.takes[worker] = self.stamp, arc
                if self.spare[worker] > _NO_FLOW:
                    drawn += self.draw(post, worker, missing - drawn)
                    if missing - drawn <= _TOLERANCE:
                        return drawn
                for at in range(self.worker_start[worker], self.worker_start[worker + 1]):
                    back = self.arcs_by_worker[at]
                    other = self.post_of[back]
                    if self.flow[back] > _NO_FLOW and self.post_seen[other] != self.stamp:
                        self.post_seen[other], self.gives_up[other] = self.stamp, back
                        self.reached.append(other)
        return drawn

    @cython.cfunc
    def draw(self, post: Int, worker: Int, most: float) -> float:
        """Augment along the path just found, as far as earlier paths leave room, and give the amount."""
        amount, at = min(most, self.spare[worker]), self.post_of[self.takes[worker]]
        while at != post and amount > 0:
            amount = min(amount, self.flow[self.gives_up[at]])
            at = self.post_of[self.takes[self.worker_of[self.gives_up[at]]]]
        if amount <= 0:
            return 0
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
