"""Rotas from tables, against a search for each worker's place. tests/real_questions.py adds the other options."""

import io
import itertools
import random
from collections import Counter

import numpy as np
import openpyxl
import pytest

import ftb_opt as ftb
from benchmarks.rota_cases import rota_table
from ftb_opt.api.pipeline.posing import pose_weighted
from ftb_opt.cli import main
from ftb_opt.problem.oracle.rows import end_to_end
from ftb_opt.structures import devices, rotas
from ftb_opt.structures.default.cover_walk import CoverWalk
from ftb_opt.structures.default.row_search import RowSearch
from tests.data import ROOT
from tests.real_questions import can_be_placed
from tests.rows import row_of

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
POSTS, SHIFTS = ("Crane", "Desk"), ("early", "late")
WARD = ROOT / "models" / "ward.csv"


class Staff:
    def __init__(self, seed):
        rng, self.all_shifts = random.Random(seed), seed % 2 == 0
        self.wages = {f"W{at}": rng.randint(1, 9) for at in range(9)}
        self.levels = {worker: [rng.randint(1, 4) for _ in POSTS] for worker in self.wages}
        self.shifts = {worker: rng.choice([SHIFTS, SHIFTS, SHIFTS[:1], SHIFTS[1:]]) for worker in self.wages}
        self.least = {shift: [rng.randint(1, 3) for _ in POSTS] for shift in SHIFTS}
        self.needs = {shift: [rng.choice([0, 1, 1, 1, 2]) for _ in POSTS] for shift in SHIFTS}
        self.places = [(s, post) for s in SHIFTS for at, post in enumerate(POSTS) for _ in range(self.needs[s][at])]

    def read(self):
        rows = [("name", "wage", "shift", *POSTS)]
        rows += [
            (worker, wage, ";".join(self.shifts[worker]), *self.levels[worker]) for worker, wage in self.wages.items()
        ]
        rows += [("Minimum level", "", shift, *self.least[shift]) for shift in SHIFTS]
        rows += [("Required", "", shift, *self.needs[shift]) for shift in SHIFTS]
        text = "\n".join(",".join(map(str, row)) for row in rows)
        return ftb.read(io.StringIO(text), format="csv", all_shifts=self.all_shifts)

    def can(self, worker, shift, post):
        at = POSTS.index(post)
        return shift in self.shifts[worker] and self.levels[worker][at] >= self.least[shift][at]

    def turn(self, worker, shift):
        """What a worker can spend on one place."""
        return (worker, shift) if self.all_shifts else worker

    def covers(self, present):
        choices = [[self.turn(w, place[0]) for w in present if self.can(w, *place)] for place in self.places]
        return can_be_placed(choices, dict.fromkeys(itertools.chain(*choices), 1))

    def optimum(self, k):
        teams = (team for count in range(10) for team in itertools.combinations(self.wages, count))
        for cost, team in sorted((sum(map(self.wages.get, team)), team) for team in teams):
            if all(map(self.covers, itertools.combinations(team, max(len(team) - k, 0)))):
                return cost
        return None

    def check_rota(self, holders, present):
        assert Counter(place for place, team in holders.items() for _ in team) == Counter(self.places)
        assert all(worker in present and self.can(worker, *place) for place, team in holders.items() for worker in team)
        assert len({self.turn(worker, place[0]) for place, team in holders.items() for worker in team}) == len(
            self.places
        )


@pytest.mark.parametrize("seed", range(24))
def test_the_cheapest_rota_and_who_moves(seed, tmp_path):
    staff, k, path = Staff(seed), 1 + (seed % 3 == 0), tmp_path / "rota.proof"
    instance, optimum = staff.read(), staff.optimum(k)
    if not staff.covers(staff.wages):
        assert ftb.solve(instance, 0).shortfall
        return
    for how in ({"certificate": path}, {"method": "mip"}, {"method": "fpt"}):
        result = ftb.solve(instance, k, **how)
        assert result.cost == optimum
    checked = ftb.check(path)
    assert (bool(checked), checked.lower_bound) == (True, optimum)
    for absent in itertools.combinations(result.elements, k):
        staff.check_rota(result.assignment, result.elements)
        told = ftb.explain(instance, result.elements, absent)
        staff.check_rota(told.how, set(result.elements).difference(absent))
        holders = {place: set(team).difference(absent) for place, team in result.assignment.items()}
        for worker, leaves, takes in told.moves:
            holders.get(leaves, {worker}).remove(worker)
            holders[takes].add(worker)
        assert holders == {place: set(team) for place, team in told.how.items()}


def test_the_answer_is_a_rota_on_screen_and_in_a_workbook(tmp_path, capsys):
    assert main(["solve", str(WARD), "--all-shifts", "-k", "1", "-o", str(tmp_path / "rota.xlsx")]) == 0
    result = ftb.solve(ftb.read(WARD, all_shifts=True), 1)
    header, *rows = openpyxl.load_workbook(tmp_path / "rota.xlsx")["Rota"].values
    placed = {(*place, worker) for place, team in result.assignment.items() for worker in team}
    assert header == ("shift", "post", "worker", "if absent")
    assert {row[:3] for row in rows if row[3]} == placed
    assert not any("nobody" in (row[3] or "") for row in rows)
    assert main(["solve", str(WARD), "--all-shifts", "-k", "1"]) == 0
    assert "if one is absent" in capsys.readouterr().out


def test_a_copy_of_a_worker_is_another_person():
    asked = {"all_shifts": True, "copies": 4}
    instance = ftb.read(io.StringIO("worker,shifts,posts\nAnn,early;late,Crane;Desk"), format="csv", **asked)
    assert len(ftb.solve(instance, 1).elements) == 3


def test_a_rota_is_verified_and_searched_shift_by_shift(monkeypatch):
    for name in ("job_failures", "row_finder"):
        monkeypatch.setattr(devices.AnyDevices, name, lambda *_: pytest.fail("the routine for any devices ran"))
    instance = ftb.read(rota_table("fixed teams", 0, workers=90, posts=5, shifts=9), format="csv", all_shifts=True)
    problem = pose_weighted(instance, 1, {}).problem
    search = RowSearch(problem, problem.costs.astype(float), problem.costs, np.zeros(0))
    start = search.rounded(np.zeros(problem.size), problem.elements, descend=True)
    found = search.kicked(start, np.zeros(problem.size), 200, np.random.default_rng(0))
    monkeypatch.setattr(rotas.Rotas, "local_search", lambda _: None)
    assert problem.cost(found) == ftb.solve(instance, 1).cost
    assert ftb.verify(instance, instance.matroid.ground.labels(found), 1)


@pytest.mark.parametrize("seed", range(10))
def test_the_walk_reaches_the_optimum_of_its_rows_and_nothing_below(seed):
    rng = np.random.default_rng(seed)
    table, costs = rng.integers(0, 4, (8, 10)), rng.integers(1, 9, 10).astype(float)
    sides = table.sum(axis=1) // 3
    rows = end_to_end([row_of(np.flatnonzero(row), row[row > 0], side) for row, side in zip(table, sides, strict=True)])
    points = np.array(list(itertools.product((0, 1), repeat=10)))
    optimum = (points[(points @ table.T >= sides).all(axis=1)] @ costs).min()
    walk, dice = CoverWalk(costs, rows, np.ones(8, dtype=int), costs < 0), rng.integers(1000, size=500)
    assert walk.reaches(optimum + 0.5, dice)
    assert (walk.chosen() @ costs, (table @ walk.chosen() >= sides).all()) == (optimum, True)
    assert not walk.reaches(optimum, dice)
