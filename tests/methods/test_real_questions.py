"""Random mixtures of all options, on every class, against the definition."""

import contextlib
import os
import random
from collections import Counter

import numpy as np
import pulp
import pytest
from ortools.math_opt.python import mathopt

import ftb_opt as ftb
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.api.pipeline.searches import run_method
from ftb_opt.methods.choice import NotApplicable
from ftb_opt.methods.mip.exported_rows import every_row
from ftb_opt.problem.oracle.interface import Point
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.default import flats
from tests.real_questions import KINDS, real_questions
from tests.rows import satisfied

pytestmark = [pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning"), pytest.mark.parametrize("kind", KINDS)]
SCALE = 40 if os.environ.get("FTB_OPT_FULL") else 1


def solve(question, **options):
    return ftb.solve(question.matroid, question.k, weights=question.weights, **question.options, **options)


def test_every_method(kind):
    statuses = Counter()
    count = 10 if kind.endswith(("network", "grid")) else 32  # The former get several times as many.
    for question in real_questions(kind, count * SCALE):
        for method in ("auto", "mip", "fpt", "brute"):
            question.check(result := solve(question, method=method))
        for options in ({"method": "polynomial"}, {"kernel": "paper"}, {"kernel": "cheapest-first"}):
            with contextlib.suppress(NotApplicable):
                question.check(solve(question, **options))
        statuses[result.status] += 1
    assert statuses["optimal"] > statuses["infeasible"] > 0


def test_every_back_end_alone(kind, backend, no_root):
    """After a root that adds nothing, with no root at all, and as in a comparison."""
    for number, question in enumerate(real_questions(kind, 9 * SCALE)):
        if number % 3 == 0:
            asked = {"weights": question.weights, **question.options}
            question.check(run_method(f"mip:{backend}", question.matroid, question.k, asked, None, 0).result)
        else:
            question.check(solve(question, method="mip", backend=backend, root=number % 3 == 1))


def test_the_roots_rows_hold_for_a_back_end_that_has_all_elements(kind):
    for question in real_questions(kind, 8 * SCALE):
        asked = {"weights": question.weights, **question.options}
        question.check(run_method("mip:scip", question.matroid, question.k, asked, None, 0).result)


def test_verify_and_the_oracle_judge_sets_as_the_definition_does(kind):
    rng = random.Random(0)
    for question in real_questions(kind, 8 * SCALE):
        oracle = ftb.SeparationOracle(question.matroid, question.k, **question.options)
        labels, feasible = list(question.units), question.points[question.feasible]
        for _ in range(8):
            x = [float(rng.random() < 0.8) for _ in labels]
            chosen = [label for label, value in zip(labels, x, strict=True) if value]
            verdict = ftb.verify(question.matroid, chosen, question.k, **question.options)
            assert bool(verdict) == question.feasible[question.mask(chosen)] == (not oracle(dict.fromkeys(chosen, 1)))
            if not verdict and not verdict.description.startswith("the set"):
                question.check_witness(question.mask(chosen) | question.stated("installed"), verdict)
            for point in (x, [value * rng.random() for value in x]):
                for coefficients, rhs in oracle(dict(zip(labels, point, strict=True))):
                    row = [coefficients.get(label, 0) for label in labels]
                    assert np.dot(row, point) < rhs <= (feasible @ row).min(initial=rhs)


def test_all_rows_hold_and_the_whole_model_is_exact(kind):
    rng = np.random.default_rng(0)
    for question in real_questions(kind, 8 * SCALE):
        posed = pose(question.matroid, question.k, question.options)
        problem, order = posed.problem, [list(question.units).index(label) for label in posed.ground]
        points, fixing = question.points[:, order], posed.fixing_rows(with_installed=False)
        assert (satisfied(points, fixing + posed.users_rows(list(every_row(problem)))) == question.feasible).all()
        known = Structure.of(problem).first_rows() if problem.rank and question.optimum is not None else []
        for family in Structure.of(problem).families() * 4 if known else ():
            x = rng.integers(4, size=problem.size) / 3
            known += family(Point(x, x, known[-60:], rng))
        assert satisfied(points[question.feasible], posed.users_rows(known)).all()


def test_compare_sweep_and_own_models(kind):
    for question in real_questions(kind, 3 * SCALE):
        matroid, options, k = question.matroid, question.options, question.k
        assert ftb.compare(matroid, k, weights=question.weights, **options).verdict == "agree"
        swept = ftb.sweep(matroid, weights=question.weights, **options)
        question.check([*swept.results, *[swept.beyond or swept.results[-1]] * 4][k])
        for model, x in own_models(question):
            answer = ftb.solve_model(model, ftb.FaultTolerant(x, matroid, k, **options))
            assert answer.objective == question.optimum
            assert question.optimum is None or question.feasible[question.mask(answer.selections[0])]


def own_models(question):
    model = pulp.LpProblem("own")
    x = {unit: model.add_variable(f"x{at}", cat="Binary") for at, unit in enumerate(question.units)}
    model += pulp.lpDot(question.costs, list(x.values()))
    yield model, x
    model, fixed = mathopt.Model(), {*question.options.get("installed", ()), *question.options.get("forbidden", ())}
    x = {unit: model.add_binary_variable() for unit in question.units if unit not in fixed}
    model.minimize(sum(cost * x[unit] for cost, unit in zip(question.costs, question.units, strict=True) if unit in x))
    yield model, x


def test_rows_from_an_inner_point_hold_and_cut(kind, monkeypatch):
    monkeypatch.setattr(flats, "_HIGH_RANK", 0)
    rng = np.random.default_rng(0)
    for question in real_questions(kind, 4 * SCALE):
        question.check(solve(question, method="mip"))
        oracle = ftb.SeparationOracle(question.matroid, question.k, **question.options)
        for point in rng.random((4, len(question.units))) / 2:
            for coefficients, rhs in oracle(dict(zip(question.units, point, strict=True))):
                row = [coefficients.get(unit, 0) for unit in question.units]
                assert np.dot(row, point) < rhs <= (question.points[question.feasible] @ row).min(initial=rhs)
