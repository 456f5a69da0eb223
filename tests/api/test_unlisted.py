"""Points whose links are too many to list give the answers that the list gives, or a clear refusal."""

import json
import pickle

import pytest

import ftb_opt as ftb
from ftb_opt.cli import main
from ftb_opt.formats.text.limits import LIMITS
from ftb_opt.structures.networks.large import unlisted
from tests.point_files import RULES, point_file


@pytest.fixture
def both(tmp_path, monkeypatch):
    """The same file with its links listed, and without. The first listing lacks even the nearest neighbours."""

    def read(rule="EUC_2D", count=20, seed=0):
        arguments = point_file(tmp_path, rule, count, seed)
        listed = ftb.read(**arguments)
        monkeypatch.setitem(LIMITS, "elements", len(listed.matroid) - 1)
        monkeypatch.setattr(unlisted, "_EXTRA_NEIGHBOURS", -1)
        return listed, ftb.read(**arguments)

    return read


@pytest.mark.parametrize(("rule", "k"), [(rule, k) for at, rule in enumerate(RULES) for k in (0, 1 + at % 3)])
def test_the_optimum_is_that_of_all_pairs(both, rule, k):
    listed, points = both(rule, 18, seed=k)
    assert all(points.weights[link] == length for link, length in listed.weights.items())
    truth, result = ftb.solve(listed, k), ftb.solve(points, k)
    assert (result.status, result.cost, result.unit) == ("optimal", pytest.approx(truth.cost), truth.unit)
    assert result.cost == pytest.approx(sum(listed.weights[link] for link in result.elements))
    assert ftb.verify(listed, result.elements, k)
    assert all(step.lower_bound <= truth.cost * (1 + 1e-9) for step in result.history)


@pytest.mark.parametrize("k", range(7))
def test_a_few_points_against_brute_force(both, k):
    listed, points = both(count=5, seed=k)
    truth, result = ftb.solve(listed, k, method="brute"), ftb.solve(points, k)
    assert (result.status, result.cost) == (truth.status, truth.cost)


@pytest.mark.parametrize("rounds", [1, 3, 50])
def test_without_a_list_of_contenders_there_is_a_true_bound_and_no_proof(both, rounds, monkeypatch):
    listed, points = both("x,y", 60)
    optimum = ftb.solve(listed, 2).cost
    monkeypatch.setattr(unlisted, "_MOST_CONTENDERS", -1)
    monkeypatch.setattr(unlisted, "_CREDIBLE", 0)
    monkeypatch.setattr("ftb_opt.structures.networks.large.network._MOST_ROUNDS", rounds)
    result = ftb.solve(points, 2)
    assert (result.status, result.limit) == ("feasible", "size")
    assert 0.95 * optimum * (rounds == 50) <= result.lower_bound <= optimum <= result.cost * (1 + 1e-9)
    assert ftb.verify(listed, result.elements, 2)


def test_a_start_and_limits(both):
    listed, points = both()
    best = ftb.solve(listed, 1)
    started = ftb.solve(points, 1, start=(link[::-1] for link in best.elements), gap=0.5)
    assert (started.cost, started.lower_bound >= best.cost / 2) == (best.cost, True)
    assert ftb.solve(points, 1, time_limit=0).limit == "time"
    assert ftb.solve(pickle.loads(pickle.dumps(points)), 1).cost == best.cost


def test_a_set_is_examined_as_if_all_links_were_listed(both):
    listed, points = both("lat,lon")
    ring = ftb.solve(listed, 1).elements
    for elements in (ring, ring[1:], ring[5:], ()):
        for k in (0, 1, 2):
            assert bool(ftb.verify(points, elements, k)) == bool(ftb.verify(listed, elements, k))
        assert ftb.audit(points, elements).critical == ftb.audit(listed, elements).critical
        assert str(ftb.explain(points, elements, ring[2:3])) == str(ftb.explain(listed, elements, ring[2:3]))
    assert points.matroid.rank(ring[5:]) == listed.matroid.rank(ring[5:])
    for label in (("s1", "s1"), ("s1", "nowhere"), "s1", ([], [])):
        with pytest.raises(ftb.InputError, match="unknown element"):
            ftb.verify(points, [label], 1)


@pytest.mark.parametrize("suffix", ["json", "csv", "graphml", "xlsx", "geojson"])
def test_the_command_line_writes_a_result_that_it_verifies(both, suffix, tmp_path, capsys):
    both("lat,lon")
    path, output = str(tmp_path / "points.csv"), tmp_path / f"result.{suffix}"
    assert main(["solve", path, "-k", "1", "-o", str(output), "--report", str(tmp_path / "page.html")]) == 0
    printed = capsys.readouterr()
    assert "the 190 links between 20 points are too many to list" in printed.err
    assert "20 nodes, 190 links" in printed.out
    assert [main(["verify", path, "-k", k, "--solution", str(output)]) for k in "12"] == [0, 1]
    if suffix == "geojson":
        summary = json.loads(output.read_text())["summary"]
        assert summary["added"] + summary["unused"] == 190


def test_a_set_of_too_many_links_is_refused(both, monkeypatch):
    monkeypatch.setattr("ftb_opt.matroids.point_pairs._MOST_ENDS", 100)
    with pytest.raises(ftb.InputError, match="at k = 5, a set for 20 points has over 50 links"):
        ftb.solve(both()[1], 5)


LINK = [(1, 2)]
REFUSED = {
    "'safe'": lambda points, path: ftb.solve(points, 1, safe=LINK),
    "'installed'": lambda points, path: ftb.solve(points, 1, installed=LINK),
    "'forbidden'": lambda points, path: ftb.verify(points, LINK, 1, forbidden=LINK),
    "'groups'": lambda points, path: ftb.solve(points, 1, groups={"duct": LINK}),
    "'best_effort'": lambda points, path: ftb.verify(points, LINK, 1, best_effort=True),
    "'terminals'": lambda points, path: ftb.solve(points, 1, terminals=[1, 2]),
    "'node_failures'": lambda points, path: ftb.explain(points, LINK, failed_nodes=[1]),
    "other weight": lambda points, path: ftb.solve(points.matroid, 1),
    "method 'fpt'": lambda points, path: ftb.solve(points, 1, method="fpt"),
    "whole instance": lambda points, path: ftb.audit(points),
    "--unweighted": lambda points, path: ftb.read(path, unweighted=True),
    "--new-links": lambda points, path: ftb.read(path, new_links="all"),
    "--copies": lambda points, path: ftb.read(path, copies=2),
    "--metric": lambda points, path: ftb.read(path, metric="euclidean"),
}
NEED_A_LIST = [
    lambda points, path: ftb.sweep(points),
    lambda points, path: ftb.compare(points, 1),
    lambda points, path: ftb.export(points, 1, path.with_suffix(".lp")),
    lambda points, path: ftb.write_instance(points, path.with_suffix(".json")),
    lambda points, path: ftb.SeparationOracle(points, 1),
    lambda points, path: ftb.solve(points.matroid.dual(), 1),
    lambda points, path: points.matroid.closure(LINK),
    lambda points, path: list(points.weights),
]


@pytest.mark.parametrize(("cause", "call"), [*REFUSED.items(), *(("this", call) for call in NEED_A_LIST)])
def test_what_needs_a_list_is_refused(both, cause, call, tmp_path):
    points = both()[1]
    with pytest.raises(ftb.InputError, match=f"{cause}.* needs a list of all links, and the 190 between 20 points"):
        call(points, tmp_path / "points.tsp")
