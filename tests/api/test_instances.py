"""Every entry point takes the same keywords, and an instance in place of a matroid."""

from dataclasses import replace

import pulp
import pytest

import ftb_opt as ftb
from ftb_opt import paper

# Each of the weights, the safe element and the scenario changes the answer.
PAIRS = ftb.PartitionMatroid([["a", "b", "c"], ["x", "y", "z"]])
STATED = {
    "weights": {"a": 1, "b": 2, "c": 4, "x": 8, "y": 16, "z": 20},
    "safe": ("z",),
    "scenarios": {"flood": ("a", "b")},
}
INSTANCE = ftb.Instance(PAIRS, k=1, **STATED)
BEST = ("a", "c", "z")


def test_solve_uses_all_that_an_instance_states():
    assert (
        ftb.solve(INSTANCE).elements
        == ftb.solve(INSTANCE, 1).elements
        == BEST
        == ftb.solve(PAIRS, 1, **STATED).elements
    )


@pytest.mark.parametrize(
    ("override", "cost"),
    [({"weights": None}, 3), ({"safe": ()}, 29), ({"safe": ["c"]}, 28), ({"scenarios": ()}, 23), ({"k": 0}, 12)],
)
def test_a_keyword_overrides_the_instance(override, cost):
    assert ftb.solve(INSTANCE, **override).cost == cost


def test_sweep_and_compare_use_it():
    assert [result.cost for result in ftb.sweep(INSTANCE, max_k=1).results] == [12, 25]
    seen = []

    def own(matroid, k, *, weights, safe, scenarios, best_effort, time_limit, seed):
        seen.append((matroid, k))
        return ftb.solve(matroid, k, weights=weights, safe=safe, scenarios=scenarios)

    comparison = ftb.compare(INSTANCE, methods=["mip", "brute", own])
    assert (comparison.verdict, comparison.results["own"].elements, seen) == ("agree", BEST, [(PAIRS, 1)])


@pytest.mark.parametrize("rows", ["proof", "all"])
def test_export_uses_it(tmp_path, rows):
    ftb.export(INSTANCE, None, tmp_path / "instance.lp", rows=rows)
    ftb.export(PAIRS, 1, tmp_path / "keywords.lp", rows=rows, **STATED)
    assert (tmp_path / "instance.lp").read_text() == (tmp_path / "keywords.lp").read_text()


def test_verify_and_the_oracle_use_it():
    assert ftb.verify(INSTANCE, BEST)
    assert not ftb.verify(INSTANCE, BEST, safe=())
    assert ftb.verify(INSTANCE, ["a", "b", "z"]).scenario == "flood"
    assert ftb.SeparationOracle(INSTANCE)(dict.fromkeys(BEST, 1)) == []
    assert ({"c": 1}, 1) in ftb.SeparationOracle(INSTANCE)(dict.fromkeys("abz", 1))


def test_an_own_model_uses_it():
    model = pulp.LpProblem("own")
    x = {label: model.add_variable(label, cat="Binary") for label in PAIRS.ground}
    model += pulp.lpSum(INSTANCE.weights[label] * x[label] for label in x)
    assert ftb.solve_model(model, ftb.FaultTolerant(x, INSTANCE)).selections == (BEST,)


def test_the_papers_parts_use_it_or_refuse_it():
    assert paper.exists(INSTANCE)
    assert not paper.exists(replace(INSTANCE, scenarios={"all": ("a", "b", "c")}))
    assert "z" in paper.cheapest_first(replace(INSTANCE, scenarios={}), 0)
    with pytest.raises(ftb.InputError, match="scenarios"):
        paper.cheapest_first(INSTANCE)
    with pytest.raises(ftb.InputError, match=r"\.matroid"):
        paper.important(INSTANCE, 1)


@pytest.mark.parametrize("source", [PAIRS, replace(INSTANCE, k=None)])
def test_k_is_needed_from_somewhere(source):
    with pytest.raises(ftb.InputError, match="pass k"):
        ftb.solve(source)
