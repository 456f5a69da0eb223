"""Headcounts, and the warning for a job that even the whole ground set leaves undone."""

import itertools
import random
import warnings

import networkx as nx
import pandas as pd
import pulp
import pytest

import ftb_opt as ftb
from tests.reference import Definition, Question
from tests.samples import EVERY_SOLVER, solver_name

TEAM = {"ann": ["desk"], "bo": ["desk", "gate"], "cy": ["door"], "di": ["door"]}
DOORS = {
    "solve": lambda m, _: ftb.solve(m, 0),
    "verify": lambda m, _: ftb.verify(m, m.ground, 0),
    "sweep": lambda m, _: ftb.sweep(m, max_k=0),
    "compare": lambda m, _: ftb.compare(m, 0),
    "export": lambda m, folder: ftb.export(m, 0, folder / "m.lp", rows="all"),
    "oracle": lambda m, _: ftb.SeparationOracle(m, 0),
    "constraint": lambda m, _: ftb.FaultTolerant([pulp.LpProblem("a").add_variable("x")] * len(m), m, 0),
}


@pytest.mark.parametrize("door", DOORS)
@pytest.mark.parametrize(("matroid", "message"), [
    (ftb.TransversalMatroid(TEAM, headcounts={"crane": 1}), "^nobody can fill 'crane';"),
    (ftb.TransversalMatroid(pd.DataFrame({"desk": [1, 1], "crane": [0, 0]})), "^nobody can fill 'crane';"),
    (ftb.TransversalMatroid(TEAM).delete(["bo"]), "^nobody can fill 'gate';"),
    (ftb.TransversalMatroid(TEAM, headcounts={"desk": 2}), "^only 2 workers can fill the 3 places at 'desk', 'gate';"),
    (ftb.TransversalMatroid(TEAM, headcounts={"door": 10**9}), "^only 2 workers can fill the 1000000000 places at 'do"),
    (ftb.GraphicMatroid(nx.lollipop_graph(3, 1)).delete([(2, 3)]), "nothing joins 3 to"),
    (ftb.GraphicMatroid(nx.lollipop_graph(3, 1)).delete([(2, 3)]).contract([(0, 1)]), "nothing joins 3 to"),
])  # fmt: skip
def test_every_entry_point_names_what_is_left_undone(door, matroid, message, tmp_path):
    with pytest.warns(ftb.ModelWarning, match=message):
        DOORS[door](matroid, tmp_path)


@pytest.mark.filterwarnings("error::ftb_opt.ModelWarning")
def test_a_job_that_is_done_gets_no_warning():
    assert ftb.solve(ftb.TransversalMatroid(TEAM, headcounts={"door": 2, "gate": 0, "crane": 0}), 0).cost == 3
    assert ftb.solve(ftb.GraphicMatroid(nx.lollipop_graph(3, 1)).contract([(2, 3)]), 1).cost == 3


@pytest.mark.parametrize("options", EVERY_SOLVER, ids=solver_name)
@pytest.mark.parametrize("seed", range(8))
def test_headcounts_against_the_definition(seed, options):
    rng = random.Random(seed)
    heads = {post: rng.choice([0, 1, 2, 2, 3]) for post in "abc"}
    team = {worker: rng.sample("abc", rng.randint(1, 2)) for worker in range(9)}

    def can_all_work(workers):
        rotas = itertools.product(*(team[worker] for worker in workers))
        return any(all(rota.count(post) <= heads[post] for post in heads) for rota in rotas)

    truth, wages = Definition(list(team), can_all_work), {worker: rng.randint(1, 9) for worker in team}
    for k in range(3):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = ftb.solve(ftb.TransversalMatroid(team, headcounts=heads), k, weights=wages, **options)
        assert result.cost == Question(truth, k, wages).optimum()
        assert any(w.category is ftb.ModelWarning for w in caught) == (truth.ranks.max() < sum(heads.values()))


@pytest.mark.parametrize("headcounts", [{"desk": -1}, {"desk": 1.5}, {"desk": "2"}, [2]])
def test_bad_headcounts_are_refused(headcounts):
    with pytest.raises(ftb.InputError, match="headcount"):
        ftb.TransversalMatroid(TEAM, headcounts=headcounts)
