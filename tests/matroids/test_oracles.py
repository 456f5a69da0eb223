"""Matroids that users give by a function."""

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt.matroids import oracle

WHEEL = ftb.GraphicMatroid(nx.wheel_graph(6))
WEIGHTS = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3]


def recorded(keyword):
    asked = []

    def answer(chosen):
        asked.append(chosen)
        graph = nx.Graph(list(chosen))
        rank = len(graph) - nx.number_connected_components(graph)
        return rank if keyword == "rank" else rank == len(chosen)

    return ftb.OracleMatroid(WHEEL.ground, **{keyword: answer}), asked


@pytest.mark.parametrize("keyword", ["is_independent", "rank"])
@pytest.mark.parametrize("method", ["mip", "fpt", "brute"])
def test_a_solve_asks_no_set_twice(keyword, method):
    matroid, asked = recorded(keyword)
    result = ftb.solve(matroid, 1, weights=WEIGHTS, method=method)
    assert result.cost == ftb.solve(WHEEL, 1, weights=WEIGHTS).cost
    assert len(asked) == len(set(asked)) == result.stats.oracle_calls


@pytest.mark.parametrize(
    "call",
    [ftb.audit, ftb.sweep, lambda m: ftb.verify(m, m.ground, 2), lambda m: ftb.why(m, 1, (0, 1), weights=WEIGHTS)],
)
def test_nor_does_any_other_call(call):
    matroid, asked = recorded("is_independent")
    call(matroid)
    assert len(asked) == len(set(asked)) > 0


def test_each_method_of_a_comparison_pays_for_its_own_answers():
    matroid, _ = recorded("is_independent")
    alone, second = (ftb.compare(matroid, 1, methods=names).results["fpt"] for names in (["fpt"], ["mip", "fpt"]))
    assert alone.stats.oracle_calls == second.stats.oracle_calls > 0


def test_the_answers_that_were_not_used_for_longest_are_forgotten(monkeypatch):
    monkeypatch.setattr(oracle, "_MOST_BYTES", 2 * (oracle._BYTES_PER_ANSWER + 4))
    matroid, asked = recorded("is_independent")
    a, b, c = WHEEL.ground[:3]
    with oracle.remembering_answers():
        for label in (a, b, a, c, a, b):
            matroid.is_independent([label])
    assert asked == [{a}, {b}, {c}, {b}]


@pytest.mark.parametrize("answer", [-1, 9, 0.5, None, "1", True])
def test_what_is_no_rank_is_refused(answer):
    with pytest.raises(ftb.NotAMatroidError, match="a rank must be a whole number from 0 to 3"):
        ftb.OracleMatroid(range(3), rank=lambda chosen: answer).rank()


def test_one_function_is_needed_and_a_misplaced_one_gets_a_hint():
    with pytest.raises(ftb.InputError, match="not both"):
        ftb.OracleMatroid(range(3), bool, rank=len)
    with pytest.raises(ftb.InputError, match="is_independent must be a function"):
        ftb.OracleMatroid(range(3))
    with pytest.raises(ftb.NotAMatroidError, match="pass a rank function as rank="):
        ftb.OracleMatroid(range(3), len).rank()


def test_the_axioms_cover_the_ranks_of_dependent_sets():
    ftb.check_axioms(recorded("rank")[0])
    with pytest.raises(ftb.NotAMatroidError, match=r"\[0, 1, 2\] has the rank 2"):
        ftb.check_axioms(ftb.OracleMatroid(range(3), rank=lambda chosen: [0, 1, 1, 2][len(chosen)]))
