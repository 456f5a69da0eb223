"""Workers and posts in words, and the end points and sources of a gammoid."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ftb_opt.matroids.gammoid import Gammoid
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.words.accounts import Loss, Move, Plan, Roster, Step
from ftb_opt.problem.words.presenter import Presenter, Reach
from ftb_opt.structures.matchings.stand_ins import RESERVE, Standing
from ftb_opt.support.arrays import Ints, as_ints, join
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import counted, label_text, several


class MatchingPresenter(Presenter):
    matroid: TransversalMatroid
    noun, job = "worker", "fill every post"
    has_roster = True

    def summary(self) -> str:
        return f"transversal, {self.inventory()}"

    def inventory(self) -> str:
        posts, heads = len(self.matroid.posts), sum(self.matroid.headcounts.values())
        return f"{self.size}, {counted(posts, 'post')}" + f" for {heads:,} people" * (heads != posts)

    def post(self, slot: int) -> str:
        return label_text(self.matroid.post_name(slot))

    def lost_name(self, label: Any) -> str:
        return self.post(self.matroid.posts.index(label))

    def loss(self, left: Ints) -> Loss:
        """A post that nobody at all can fill is no loss."""
        matching, held = self.matroid.matching_at(left), {slot for slots in self.matroid.choices for slot in slots}
        short = [slot for slot in matching.short_slots() if slot in held]
        posts, missing = [self.matroid.posts[slot] for slot in short], sum(matching.room[slot] for slot in short)
        shared = " between them" * (len(posts) > 1)
        return Loss(
            f"leaves {several('post', list(map(self.post, short)))} short by {missing:,}{shared}", posts, missing
        )

    def assignment(self, selection: Ints) -> list[Step]:
        return self._steps(Standing(self.matroid, selection).post_of)

    def _steps(self, post_of: dict[int, int]) -> list[Step]:
        holders: dict[int, list[int]] = {slot: [] for slot, room in enumerate(self.matroid.room) if room}
        for worker, slot in sorted(post_of.items()):
            holders.get(slot, []).append(worker)
        return [Step(self.matroid.posts[slot], self.post(slot), as_ints(team)) for slot, team in holders.items()]

    def move(self, worker: int, leaves: int, takes: int) -> Move:
        """Between the posts in these slots."""
        posts = self.matroid.posts
        if leaves == RESERVE:
            return Move(worker, None, posts[takes], f"from the reserve to {self.post(takes)}")
        return Move(worker, posts[leaves], posts[takes], f"from {self.post(leaves)} to {self.post(takes)}")

    def roster(self, selection: Ints, assignment: Mapping[Any, Sequence[Any]], most: int) -> list[Roster]:
        if not assignment:
            return []
        busy = {label for team in assignment.values() for label in team}
        spare = [label for label in self.matroid.ground.labels(selection) if label not in busy]
        posts = [
            *((label_text(post), team) for post, team in assignment.items()),
            *[("in reserve", spare)] * bool(spare),
        ]
        rows = [(post, ", ".join(map(self.element, team)) or "nobody") for post, team in posts]
        return [Roster("assignment", ("Post", "Workers"), rows)]

    def plan(self, left: Ints, lost: Ints) -> Plan:
        """From the assignment with nobody absent, so that few have to move."""
        standing, absent = Standing(self.matroid, np.union1d(left, lost)), dict.fromkeys(lost.tolist())
        moved = standing.moves(absent)
        steps = self._steps(
            {worker: slot for worker, slot in (standing.post_of | moved).items() if worker not in absent}
        )
        moves = [self.move(worker, standing.post_of[worker], slot) for worker, slot in moved.items()]
        return Plan(join(step.elements for step in steps), "who fills which post", steps, moves)

    def reach(self) -> Reach:
        posts = list(map(self.post, range(len(self.matroid.posts))))
        return Reach("post", posts, Sets.of(list(map(as_ints, self.matroid.choices))))


class GammoidPresenter(Presenter):
    matroid: Gammoid
    noun, job = "end point", "keep a separate route from every source"

    def caveat(self, rank: int) -> str | None:
        if rank == sum(self.matroid.room):
            return None
        return f"even the set of all end points {self.loss(np.arange(len(self.matroid))).words}"

    def loss(self, left: Ints) -> Loss:
        matching, vertices = self.matroid.matching_at(left), self.matroid.vertices
        short = [vertices[slot] for slot in matching.short_slots() if self.matroid.room[slot]]
        names, missing = several("source", list(map(label_text, short))), sum(matching.room)
        return Loss(f"leaves {names} short by {counted(missing, 'route')}", short, missing)

    def plan(self, left: Ints, lost: Ints) -> Plan:
        """From a source's slot, each holder names the next vertex of the route: a resident by its own slot."""
        matching, vertices, steps = self.matroid.matching_at(left), self.matroid.vertices, []
        for source in np.flatnonzero(np.greater(self.matroid.room, matching.room)).tolist():
            path = [source]
            while (holder := matching.holders[path[-1]][0])[0] < 0:
                path.append(holder[1][0])
            names = [label_text(vertices[slot]) for slot in path]
            steps.append(Step(vertices[source], names[0], as_ints([holder[0]]), " → ".join(names)))
        return Plan(as_ints(matching.elements), "routes", steps)
