"""A rota in words: who stands where in each shift, and who moves when someone is absent."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ftb_opt.matroids.rota import Rota, ShiftTeam
from ftb_opt.problem.words.accounts import Roster, Step
from ftb_opt.structures.devices import DevicePresenter
from ftb_opt.structures.matchings.presenter import MatchingPresenter
from ftb_opt.structures.matchings.stand_ins import RESERVE, Standing
from ftb_opt.support.arrays import Ints
from ftb_opt.support.text import counted, exact_label_text, label_text

_IN_RESERVE = "in reserve"


class _Duties:
    """The rota of a set, whose elements have these names. The reserve serves all shifts, unless each has its own."""

    def __init__(self, team: ShiftTeam, selection: Ints, name: Callable[[int], str], shift_of: Ints | None) -> None:
        self.words, self.team, self.name = MatchingPresenter(team), team, name
        self.standing = Standing(team, selection)
        self.placed = sorted((slot, at) for at, slot in self.standing.post_of.items() if slot != RESERVE)
        spare = (at for at, slot in self.standing.post_of.items() if slot == RESERVE)
        self.spare = sorted((-1 if shift_of is None else shift_of.item(at), at) for at in spare)

    def cover(self, absent: int) -> str:
        moved = self.standing.moves([absent]).items()
        moves = (self.words.move(worker, self.standing.post_of[worker], slot) for worker, slot in moved)
        return "; ".join(f"{self.name(move.worker)} {move.words}" for move in moves) or "nobody can step in"

    def rosters(self, most: int) -> list[Roster]:
        team, by_shift = self.team, dict[int, dict[str, list[str]]]()
        for slot, (_, post) in enumerate(team.posts):
            if team.room[slot]:
                by_shift.setdefault(team.shift_of.item(slot), {})[f"at {label_text(post)}"] = []
        for slot, at in self.placed:
            by_shift[team.shift_of.item(slot)][f"at {label_text(team.posts[slot][1])}"].append(self.name(at))
        for shift, at in self.spare:
            by_shift.setdefault(shift, {}).setdefault(_IN_RESERVE, []).append(self.name(at))
        rows = [
            (
                "in no shift" if shift < 0 else label_text(team.shifts[shift]),
                "; ".join(f"{', '.join(names) or 'nobody'} {post}" for post, names in posts.items()),
            )
            for shift, posts in by_shift.items()
        ]
        rota = Roster("rota", ("Shift", "Who stands where"), rows)
        if not self.spare:
            return [rota]
        cover = [(f"{self.name(at)} at {self.words.post(slot)}", self.cover(at)) for slot, at in self.placed[:most]]
        return [rota, Roster("if one is absent", ("Absent", "Who moves"), cover, len(self.placed) - len(cover))]

    def sheets(self) -> dict[str, dict[str, list[Any]]]:
        team = self.team
        rows = [(*map(exact_label_text, team.posts[slot]), self.name(at), self.cover(at)) for slot, at in self.placed]
        for shift, at in self.spare:
            rows.append(("" if shift < 0 else exact_label_text(team.shifts[shift]), _IN_RESERVE, self.name(at), ""))
        titles = ("shift", "post", "worker", "if absent")
        return {"Rota": {title: [row[at] for row in rows] for at, title in enumerate(titles)}}


def _inventory(team: ShiftTeam, workers: str, each: str) -> str:
    posts, shifts = counted(len({post for _, post in team.posts}), "post"), counted(len(team.shifts), "shift")
    return f"{workers} {each}, {posts} in {shifts} with {counted(sum(team.room), 'place')} in all"


class ShiftTeamPresenter(MatchingPresenter):
    matroid: ShiftTeam
    job = "fill every post in every shift"

    def summary(self) -> str:
        return f"rota, {self.inventory()}"

    def inventory(self) -> str:
        return _inventory(self.matroid, self.size, "with one shift each")

    def _duties(self, selection: Ints) -> _Duties:
        return _Duties(self.matroid, selection, lambda at: self.element(self.matroid.ground[at]), None)

    def roster(self, selection: Ints, assignment: Mapping[Any, Sequence[Any]], most: int) -> list[Roster]:
        return self._duties(selection).rosters(most) if assignment else []

    def sheets(self, selection: Ints) -> dict[str, dict[str, list[Any]]]:
        return self._duties(selection).sheets()


class RotaPresenter(DevicePresenter):
    matroid: Rota
    noun, has_roster = "worker", True

    def summary(self) -> str:
        return f"rota, {self.inventory()}"

    def inventory(self) -> str:
        return _inventory(self.matroid.base, self.size, "with all their shifts")

    def assignment(self, selection: Ints) -> list[Step]:
        members = self.matroid.members
        steps = self.parts.assignment(members.union(selection))
        return [step._replace(elements=members.owners[step.elements]) for step in steps]

    def _duties(self, selection: Ints) -> _Duties:
        rota = self.matroid

        def name(part: int) -> str:
            return self.element(rota.ground[rota.members.owners.item(part)])

        return _Duties(rota.base, rota.members.union(selection), name, rota.shift_of_part)

    def roster(self, selection: Ints, assignment: Mapping[Any, Sequence[Any]], most: int) -> list[Roster]:
        return self._duties(selection).rosters(most) if assignment else []

    def sheets(self, selection: Ints) -> dict[str, dict[str, list[Any]]]:
        return self._duties(selection).sheets()
