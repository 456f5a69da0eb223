"""Line outages, channels and listed buses, against ranks of admittance matrices that the package has no part in."""

import functools
import io
import itertools
import json
import os
import random
from dataclasses import dataclass

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline.posing import pose_weighted
from ftb_opt.cli import main
from ftb_opt.methods.mip import rounds
from ftb_opt.methods.mip.rounds import scip_rounds
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.grids import Grids
from tests.data import DATA, ROOT, needs_data, rows

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
SEEDS = 1000 if os.environ.get("FTB_OPT_FULL") else 40
CASE = ROOT / "models" / "pmu.m"


def case_text(count, branches, shunts=()):
    """Each branch is its ends, its reactance and its charging. Every bus has a load."""
    buses = [f"{bus} 1 5 0 0 {10 * (bus in shunts)} 1 1 0 1 1 1 1;" for bus in range(1, count + 1)]
    rows = [f"{u} {v} 0 {x} {charging} 0 0 0 0 0 1;" for u, v, x, charging in branches]
    tables = {"bus": buses, "gen": ["1 0 0 0 0 1 100 1 0 0;"], "branch": rows}
    return "mpc.baseMVA = 100;\n" + "".join(f"mpc.{name} = [{' '.join(own)}];\n" for name, own in tables.items())


def read_case(*arguments, **options):
    return ftb.read(io.StringIO(case_text(*arguments)), format="matpower", kind="pmu", **options)


@dataclass(eq=False)
class Placement:
    """A unit is its bus and the numbers of its lines. Sets of units are sets of their places in `units`."""

    count: int
    branches: list
    shunts: list
    quiet: list
    channels: int | None
    line_outages: bool

    def lines_at(self, bus, out=None):
        return [line for line, branch in enumerate(self.branches) if bus in branch[:2] and line != out]

    @functools.cached_property
    def units(self):
        at = {bus: self.lines_at(bus) for bus in range(1, self.count + 1)}
        most = len(self.branches) if self.channels is None else self.channels
        return [(bus, own) for bus in at for own in itertools.combinations(at[bus], min(most, len(at[bus])))]

    def read(self):
        options = {"zero_injection": self.quiet, "channels": self.channels, "line_outages": self.line_outages}
        return read_case(self.count, self.branches, self.shunts, **options)

    def equations(self, out):
        matrix = np.diag([0.1j * (bus in self.shunts) for bus in range(self.count + 1)])
        for line, (u, v, x, charging) in enumerate(self.branches):
            if line != out:
                matrix[np.ix_([u, v], [u, v])] += np.array([[1, -1], [-1, 1]]) / (1j * x) + np.eye(2) * 0.5j * charging
        return matrix[[bus for bus in self.quiet if self.lines_at(bus, out) or not self.lines_at(bus)], 1:]

    @functools.cache  # noqa: B019
    def rank(self, buses, out):
        known = np.eye(self.count)[[bus - 1 for bus in buses]]
        return np.linalg.matrix_rank(np.vstack([self.equations(out), known, np.zeros(self.count)]), tol=1e-8)

    def level(self, chosen, out, targets):
        units = [self.units[at] for at in chosen]
        ends = (end for _, lines in units for line in lines if line != out for end in self.branches[line][:2])
        seen = frozenset([*(bus for bus, _ in units), *ends])
        if targets is None:
            return self.rank(seen, out)
        return sum(self.rank(seen | {bus}, out) == self.rank(seen, out) for bus in targets)


@dataclass(eq=False)
class Question:
    grid: Placement
    k: int
    weights: list
    options: dict

    def keywords(self, instance):
        labels, keywords = instance.matroid.ground, {"weights": self.weights, **self.options}
        for name in keywords.keys() & {"safe", "forbidden", "installed"}:
            keywords[name] = [labels[at] for at in keywords[name]]
        return keywords | {"groups": [[labels[at] for at in group] for group in self.options.get("groups", ())]}

    @functools.cached_property
    def allowed(self):
        return frozenset(range(len(self.grid.units))).difference(self.options.get("forbidden", ()))

    def breaks(self, chosen, lost, out):
        targets = self.options.get("targets")
        needed = self.grid.count if targets is None else len(targets)
        if self.options.get("best_effort"):
            needed = self.grid.level(self.allowed - lost, out, targets)
        return self.grid.level(chosen - lost, out, targets) < needed

    def fatal_lines(self, chosen):
        lines = range(len(self.grid.branches) * self.grid.line_outages)
        return [line for line in lines if self.breaks(chosen, set(), line)]

    def survives(self, chosen):
        events = [*([at] for at in chosen), *self.options.get("groups", ())]
        failures = (each for count in range(self.k + 1) for each in itertools.combinations(events, count))
        losses = (set(itertools.chain(*each)).difference(self.options.get("safe", ())) for each in failures)
        return not any(self.breaks(chosen, lost, None) for lost in losses) and not self.fatal_lines(chosen)

    @functools.cached_property
    def optimum(self):
        installed = frozenset(self.options.get("installed", ()))
        free = sorted(self.allowed - installed)
        sets = [frozenset(each) for count in range(len(free) + 1) for each in itertools.combinations(free, count)]
        costs = sorted(((sum(self.weights[at] for at in each), each) for each in sets), key=lambda pair: pair[0])
        return next((cost for cost, each in costs if self.survives(each | installed)), None)


def random_grid(rng, count, extra):
    """Few distinct reactances, one of them negative, make for terms that cancel."""
    ends = [(bus, rng.randint(max(1, bus - 3), bus - 1)) for bus in range(2, count + 1) if rng.random() < 0.97]
    ends += [rng.choice(ends) if rng.random() < 0.3 else rng.sample(range(1, count + 1), 2) for _ in range(extra)]
    branches = [(*pair, rng.choice([0.1, 0.1, 0.1, 0.2, -0.1]), rng.choice([0, 0, 0.02])) for pair in ends]
    buses = range(1, count + 1)
    return count, branches, rng.sample(buses, 1), rng.sample(buses, rng.randint(0, count // 2 + 1))


def random_question(seed):
    rng, grid = random.Random(seed), None
    while not grid or len(grid.units) > 10:
        drawn = random_grid(rng, rng.randint(4, 8), rng.randint(0, 4))
        grid = Placement(*drawn, [None, None, 1, 2][seed % 4], line_outages=rng.random() < 0.85)
    shuffled = rng.sample(range(len(grid.units)), len(grid.units))
    possible = {
        "forbidden": shuffled[: rng.randint(1, 3)],
        "installed": shuffled[3:4],
        "safe": rng.sample(shuffled, 2),
        "groups": [rng.sample(shuffled, 2) for _ in range(2)],
        "targets": rng.sample(range(1, grid.count + 1), 2),
        "best_effort": True,
    }
    options = {name: value for name, value in possible.items() if rng.random() < 0.3}
    return Question(grid, rng.choice([0, 0, 0, 1, 1, 2]), [rng.randint(1, 9) for _ in shuffled], options)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_method_a_certificate_and_an_audit(seed, tmp_path):
    question, path = random_question(seed), tmp_path / "grid.proof"
    ftb.write_instance(question.grid.read(), tmp_path / "grid.json")
    instance = ftb.read(tmp_path / "grid.json") if seed % 3 == 0 else question.grid.read()
    keywords, ground = question.keywords(instance), instance.matroid.ground
    for how in ({"certificate": path}, {"method": "fpt"}, {"method": "brute"}, {"backend": "native", "root": False}):
        result = ftb.solve(instance, question.k, **keywords, **how)
        assert (result.cost, result.status == "infeasible") == (question.optimum, question.optimum is None)
        assert result.cost is None or question.survives(frozenset(ground.positions(result.elements).tolist()))
    checked = ftb.check(path)
    assert (bool(checked), checked.lower_bound) == (True, question.optimum)
    del keywords["weights"]
    rng = random.Random(seed)
    for _ in range(4):
        chosen = frozenset(
            at for at in question.allowed if rng.random() < 0.7 or at in question.options.get("installed", ())
        )
        labels = [ground[at] for at in chosen]
        assert bool(ftb.verify(instance, labels, question.k, **keywords)) == question.survives(chosen)
        if not question.breaks(chosen, set(), None):
            listed = [spot.scenario for spot in ftb.audit(instance, labels, **keywords).weak_spots if not spot.size]
            assert sorted(listed) == sorted(instance.matroid.variants[line] for line in question.fatal_lines(chosen))


@pytest.mark.parametrize("seed", range(SEEDS // 10))
def test_the_local_search_for_outages_agrees_with_a_rank_for_each_line(seed, monkeypatch):
    rng = random.Random(seed)
    instance = Placement(*random_grid(rng, 22, 9), [None, 2][seed % 2], line_outages=True).read()
    weights = [rng.randint(5, 9) for _ in instance.matroid.ground]
    asked = {"weights": weights, "best_effort": seed % 3 == 0, "targets": range(1, 9) if seed % 6 == 1 else None}
    cost = ftb.solve(instance, 0, **asked).cost
    monkeypatch.setattr(Grids, "has_local_outages", False)
    assert ftb.solve(instance, 0, **asked).cost == cost


@pytest.mark.parametrize("seed", range(2, SEEDS, 4))
def test_the_first_rows_hold_for_every_set_that_survives(seed):
    """These questions have one channel, and so summed rows too."""
    question = random_question(seed)
    instance = question.grid.read()
    posed = pose_weighted(instance, question.k, question.keywords(instance))
    rows = Structure.of(posed.problem).first_rows() if question.optimum is not None else []
    for point in itertools.product((0, 1), repeat=len(posed.allowed)):
        if any(row.violation(np.array(point)) > 0 for row in rows):
            assert not question.survives(frozenset(itertools.compress(posed.allowed.tolist(), point)))


def test_a_parallel_circuit_keeps_its_neighbour_and_an_isolated_bus_needs_its_own_unit():
    line = (1, 2, 0.1, 0)
    assert ftb.solve(read_case(2, [line, line], line_outages=True), 0).cost == 1
    assert ftb.solve(read_case(2, [line, line], line_outages=True, channels=1), 0).cost == 2
    with_shunt = read_case(2, [line], [2], line_outages=True, zero_injection=[2])
    result = ftb.solve(with_shunt, 0, forbidden=[2])
    assert (result.scenario, result.description) == ("line 1-2", "losing line 1-2 leaves 1 bus unobserved: 2")
    assert ftb.compare(with_shunt, 0, forbidden=[2]).verdict == "agree"
    assert ftb.solve(with_shunt, 0, forbidden=[2], best_effort=True).description == "line 1-2"


def test_a_bus_that_is_out_of_reach_in_any_case_is_not_blamed_on_the_lines():
    ring = [(bus, bus % 7 + 1, 0.1, 0) for bus in range(1, 8)]
    result = ftb.solve(read_case(7, ring, line_outages=True), 0, forbidden=[1, 2, 3], best_effort=True)
    assert ("1 bus unobserved: 2" in result.shortfall, result.description) == (True, "line 3-4; line 7-1")


def test_a_bus_stands_for_all_its_units_only_where_that_is_plain(capsys):
    grid = ftb.read(CASE, kind="pmu", channels=2)
    assert not any(unit.startswith("2:") for unit in ftb.solve(grid, 0, forbidden=[2]).elements)
    assert ftb.solve(grid, 0, weights=dict.fromkeys(range(1, 11), 3)).cost == 3 * ftb.solve(grid, 0).cost
    assert ftb.solve(grid, 0, installed=[10]).installed == ("10:9",)
    with pytest.raises(ftb.InputError, match="2 in installed could be any of '2:"):
        ftb.solve(grid, 0, installed=[2])
    command = ["solve", str(CASE), "--kind", "pmu", "--channels", "2", "-k", "0"]
    assert (main([*command, "--forbid", "2", "--installed", "10"]), main([*command, "--installed", "2"])) == (0, 2)
    assert "'2' in --installed could be any of 2:" in capsys.readouterr().err
    frame = ftb.solve(grid, 0).to_frame().set_index("element")
    assert (frame.bus["9:8+10"], frame.lines["9:8+10"]) == (9, "8-9; 9-10")


@pytest.mark.parametrize(
    ("flags", "says"),
    [("--zero-injection 3 6 FILE", "fails: 3, 6"), ("--zero-injection FILE", "fails: 3, 6, 8"),
     ("FILE --zero-injection 3,2", "though with a load or generator: 2"), ("FILE --zero-injection=8", "fails: 8"),
     ("FILE --zero-injection 11", "11, which is no bus"), ("FILE --zero-injection=a", "numbers of buses, not 'a'"),
     ("FILE --channels -1", "--channels must be a whole number")],
)  # fmt: skip
def test_the_flags(flags, says, capsys):
    main(["solve", *(str(CASE) if flag == "FILE" else flag for flag in flags.split()), "--kind", "pmu", "-k", "0"])
    assert says in capsys.readouterr().err


def test_what_does_not_go_with_line_outages():
    grid = ftb.read(CASE, kind="pmu", line_outages=True)
    star = [(1, bus, 0.1, 0) for bus in range(2, 41)]
    for call, message in (
        (lambda: ftb.read(CASE, kind="meters", line_outages=True), "--line-outages applies only"),
        (lambda: ftb.read(CASE, kind="graph", channels=2), "--channels applies only"),
        (lambda: ftb.read(CASE, kind="pmu", zero_injection=7), "True, False or a list of buses, not 7"),
        (lambda: grid.matroid.delete([3]), "forbid a unit instead"),
        (lambda: ftb.Devices(grid.matroid, {"pair": [1, 2]}), "grid with line outages"),
        (lambda: ftb.solve(grid, 0, scenarios={"line 1-2": [1]}), "rename it"),
        (lambda: read_case(40, star, channels=9), "most of them at bus 1, which has 39 lines"),
    ):
        with pytest.raises(ftb.InputError, match=message):
            call()


def test_the_checker_holds_a_set_to_each_variant(tmp_path):
    grid, path = ftb.read(CASE, kind="pmu", line_outages=True), tmp_path / "grid.proof"
    ftb.solve(grid, 0, certificate=path)
    first, *steps = path.read_text().splitlines()
    fewer = grid.matroid.ground.positions(ftb.solve(ftb.read(CASE, kind="pmu"), 0).elements).tolist()
    claim = {"elements": fewer, "cost": len(fewer), "lower_bound": 0}
    leaf = json.dumps({"step": "leaf", "rows": [], "multipliers": [], "denominator": 1})
    path.write_text(f"{json.dumps(json.loads(first) | claim)}\n{leaf}\n")
    assert "the set, in the variant" in ftb.check(path).reason
    unchanged = [{"devices": [], "vectors": []}] * len(grid.matroid.variants)
    path.write_text("\n".join([json.dumps(json.loads(first) | {"variants": unchanged}), *steps]))
    assert "the corank is lower" in ftb.check(path).reason


def test_a_round_that_is_stopped_keeps_its_set(monkeypatch):
    """SCIP's last word is that the time is up, though it has the optimum."""
    instance = Placement(*random_grid(random.Random(1), 40, 25)[:3], [], 2, line_outages=True).read()
    optimum, optimize = ftb.solve(instance, 0).cost, scip_rounds.optimize
    monkeypatch.setattr(rounds, "narrow_by_lp", lambda *_: None)
    monkeypatch.setattr(scip_rounds, "optimize", lambda *arguments: optimize(*arguments) and "timelimit")
    result = ftb.solve(instance, 0)
    assert result.cost == optimum < result.history[0].cost
    assert result.backend == "scip"
    assert result.proved_by in (None, "scip")


@needs_data
def test_the_reference_counts():
    for row in rows("expected/pmu-lines.csv"):
        result = ftb.solve(ftb.read(DATA / row["file"], kind="pmu", line_outages=True), 0)
        assert (result.status, result.cost) == ("optimal", int(row["optimum"]))
