"""Every answer gets a certificate that holds, or is refused by name."""

import gzip
import itertools
import math
import os
import pickle
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pulp
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline import certifying
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.methods.mip.lp.program import PooledProgram, SimplexFailed
from ftb_opt.proof import cases, search, steps
from ftb_opt.support.deadline import Limit, Stopped
from tests.data import DATA, needs_data, rows
from tests.proof.examples import EXAMPLES, larger_question
from tests.proof.truth import certified, is_true, lines_of
from tests.real_questions import real_questions

pytestmark = [
    pytest.mark.filterwarnings("error:.*certificate"),
    pytest.mark.filterwarnings("ignore:(?!.*certificate):ftb_opt.ModelWarning"),
]
SCALE = 20 if os.environ.get("FTB_OPT_FULL") else 1
CERTIFIED = [
    "rota",
    "graphic",
    "rational",
    "finite",
    "transversal",
    "partition",
    "uniform",
    "grid",
    "network",
    "denser network",
    "supply network",
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.proof"


def cities(count, seed):
    rng, graph = random.Random(seed), nx.complete_graph(count)
    places = [(rng.random(), rng.random()) for _ in graph]
    return ftb.GraphicMatroid(graph), [math.dist(places[u], places[v]) for u, v in graph.edges]


def branching_question():
    """Safe members leave a gap in each block, which only a tree closes."""
    rng = random.Random(9)
    options = {"weights": [rng.randint(1, 99) for _ in range(16)], "safe": range(0, 16, 3)}
    return ftb.UniformMatroid(5, 16), 4, options


def proves_optimum(path, result):
    checked = ftb.check(path)
    assert checked, checked.reason
    assert checked.cost == checked.lower_bound
    assert checked.cost == (result.cost and pytest.approx(result.cost, rel=1e-12))
    assert checked.reason.startswith(f"proved {result.status}: ")
    return checked


@pytest.mark.parametrize("kind", CERTIFIED)
def test_every_option(kind, path):
    for number, question in enumerate(real_questions(kind, 8 * SCALE)):
        if kind != "grid" or isinstance(question.matroid, ftb.Devices):
            result, _ = certified(question, path, method=("auto", "mip", "fpt", "brute")[number % 4])
            assert proves_optimum(path, result).cost == question.optimum
            assert ftb.check(path, question.matroid, question.k, weights=question.weights, **question.options)


def test_a_lost_group_lowers_what_best_effort_asks_of_a_post(path):
    team = ftb.TransversalMatroid(
        dict(enumerate(map(list, ["b", "bc", "b", "bc", "c", "a", "ba"]))), headcounts={"a": 2}
    )
    asked = {"weights": [4, 3, 9, 1, 3, 8, 3], "groups": [[1, 6], [2, 6]], "best_effort": True}
    proves_optimum(path, ftb.solve(team, 1, certificate=path, **asked))


def test_larger_networks_use_every_step(path):
    used = Counter()
    for seed in range(50 * SCALE):
        matroid, k, options = larger_question(seed)
        proves_optimum(path, ftb.solve(matroid, k, certificate=path, **options))
        used.update(line.get("step") for line in lines_of(path))
    assert {"partition", "tree", "sum", "forget", "full", "keep", "split", "fix", "leaf"} <= used.keys()


def test_every_back_end(backend, path):
    matroid, k, options = EXAMPLES["prism"]
    result = ftb.solve(matroid, k, method="mip", backend=backend, root=False, certificate=path, **options)
    assert proves_optimum(path, result).cost == 18


def test_rows_that_were_forgotten_or_left_the_pool_come_back(path, monkeypatch):
    monkeypatch.setattr(steps, "_MOST_ROWS", 2)
    monkeypatch.setattr(search, "_POOL_GROWTH", 0)
    matroid, k, options = branching_question()
    proves_optimum(path, ftb.solve(matroid, k, certificate=path, **options))
    assert Counter(line.get("step") for line in lines_of(path))["forget"] > 1


def test_components_add_up_and_do_not_multiply(path):
    _, k, options = branching_question()
    lengths = []
    for count in (1, 8):
        blocks = ftb.PartitionMatroid([range(16 * at, 16 * at + 16) for at in range(count)], 5)
        safe = [at for at in blocks.ground if at % 16 % 3 == 0]
        proves_optimum(path, ftb.solve(blocks, k, weights=options["weights"] * count, safe=safe, certificate=path))
        lengths.append(len(lines_of(path)))
    assert lengths[1] < 16 * lengths[0]


def test_a_steiner_tree_that_directed_cuts_leave_open(path):
    """Each terminal of Skutella's graph hangs on four of seven junctions."""
    pairs = itertools.product(range(1, 8), repeat=2)
    graph = nx.Graph(
        [(f"t{t}", f"j{j}") for t, j in pairs if (t & j).bit_count() % 2] + [("t0", f"j{j}") for j in range(1, 8)]
    )
    result = ftb.solve(ftb.GraphicMatroid(graph), 0, terminals=[f"t{t}" for t in range(8)], certificate=path)
    assert proves_optimum(path, result).cost == 10
    assert {"tree", "split"} <= {line.get("step") for line in lines_of(path)}


@pytest.mark.parametrize("k", [0, 1, 2])
def test_long_floats_are_the_numbers_that_they_are(k, path):
    matroid, weights = cities(14, k)
    result = ftb.solve(matroid, k, weights=weights, certificate=path)
    exact = dict(zip(matroid.ground, map(Fraction, weights), strict=True))
    assert proves_optimum(path, result).cost == sum(exact[link] for link in result.elements)


def test_exact_ties_among_long_floats_need_no_tree(path):
    grid = nx.complete_graph(itertools.product(range(3), range(5)))
    weights = [math.dist(*ends) for ends in grid.edges]
    proves_optimum(path, ftb.solve(ftb.GraphicMatroid(grid), 1, weights=weights, certificate=path))
    assert len(lines_of(path)) < 100


@pytest.mark.parametrize(
    ("weights", "cost"),
    [
        ([0.1, 0.2, 0.3, 0.7], Fraction(3, 5)),
        ([Fraction(1, 3), Fraction(1, 7), 2, 1], Fraction(31, 21)),
        ([10**18 + 2, 10**18, 10**18 + 5, 10**18 + 1], 3 * 10**18 + 3),
        ([10**400, 3, 10**399, 7], 10**399 + 10),
        ([0, 0, 0, 0], 0),
    ],
)
def test_every_kind_of_weight(weights, cost, path):
    ftb.solve(ftb.UniformMatroid(2, 4), 1, weights=weights, certificate=path)
    assert (checked := ftb.check(path)).cost == checked.lower_bound == cost


def claim_the_start(monkeypatch):
    """A solver with a fault: it calls its first set optimal."""
    monkeypatch.setattr("ftb_opt.problem.solve.incumbent.Incumbent.could_gain", lambda incumbent, selection: False)
    monkeypatch.setattr("ftb_opt.api.pipeline.single_solve.first_set", lambda problem, order: problem.elements[:-1])
    monkeypatch.setattr("ftb_opt.api.pipeline.single_solve.tidy", lambda posed, incumbent: None)
    monkeypatch.setattr(MethodChoice, "solve", lambda choice, incumbent: incumbent.declare_optimal())


@pytest.mark.parametrize(
    ("matroid", "k", "options"),
    [
        (ftb.GraphicMatroid(nx.complete_graph(5)), 1, {}),
        (ftb.GraphicMatroid(nx.complete_graph(5)), 0, {}),
        (ftb.GraphicMatroid(nx.complete_graph(5)), 0, {"terminals": [0, 1, 2]}),
        (ftb.PartitionMatroid([[0, 1, 2], [3, 4, 5]]), 1, {}),
    ],
)
def test_a_cheaper_set_is_an_error(matroid, k, options, path, monkeypatch):
    claim_the_start(monkeypatch)
    with pytest.raises(ftb.SolverError, match="the certifying pass found a set that is cheaper"):
        ftb.solve(matroid, k, method="mip", certificate=path, **options)
    assert list(path.parent.iterdir()) == []


def test_a_set_that_is_cheaper_within_the_tolerance_is_reported(path, monkeypatch):
    claim_the_start(monkeypatch)
    with pytest.warns(ftb.ModelWarning, match="make another set cheaper, by less than the solve's tolerance"):
        ftb.solve(ftb.UniformMatroid(1, 3), 1, weights=[1 / 7, 0.1 + 0.2, 0.3], method="mip", certificate=path)
    assert (checked := ftb.check(path)).lower_bound == Fraction(1 / 7) + Fraction(0.3) < checked.cost
    assert "a bound only, not optimality" in checked.reason


def test_near_ties_without_end_lower_the_bound(path, monkeypatch):
    monkeypatch.setattr(cases, "_MOST_NEAR_TIES", 3)
    weights = [10**15 + at * 7 % 11 for at in range(28)]
    with pytest.warns(ftb.ModelWarning, match="some costs differ by less than floats resolve"):
        result = ftb.solve(ftb.GraphicMatroid(nx.complete_graph(8)), 1, weights=weights, certificate=path)
    assert result.cost * (1 - 1e-7) < ftb.check(path).lower_bound < result.cost


def test_a_solve_that_stops_at_a_gap_gets_its_bound(path):
    stopped = 0
    for seed in range(20):
        matroid, k, options = larger_question(seed)
        result = ftb.solve(matroid, k, gap=0.3, certificate=path, **options)
        assert (checked := ftb.check(path)).lower_bound == (result.lower_bound and pytest.approx(result.lower_bound))
        assert ("a bound only" in checked.reason) == (result.status == "feasible")
        stopped += result.status == "feasible"
    assert stopped > 5


def test_a_solve_without_time_gets_a_certificate_without_a_set(path):
    matroid, weights = cities(12, 0)
    assert ftb.solve(matroid, 1, weights=weights, time_limit=0, certificate=path).status == "unknown"
    assert (bool(checked := ftb.check(path)), checked.cost, checked.lower_bound) == (True, None, 0)


@pytest.mark.parametrize(
    ("error", "words"),
    [(Stopped(Limit.TIME), "time limit"), (KeyboardInterrupt(), "interrupted"), (SimplexFailed(), "floats resolve")],
)
def test_a_pass_that_is_stopped_anywhere_proves_what_it_has(error, words, path, monkeypatch):
    matroid, k, options = branching_question()
    solve, bounds = PooledProgram.solve, []
    for count in (0, 1, 2, 4, 7):
        calls = itertools.count()

        def stopping(lp, cutoff, calls=calls, count=count):
            if next(calls) == count:
                raise error
            return solve(lp, cutoff)

        monkeypatch.setattr(PooledProgram, "solve", stopping)
        with pytest.warns(ftb.ModelWarning, match=f"proves only the bound .*{words}"):
            assert ftb.solve(matroid, k, certificate=path, **options).status == "optimal"
        bounds.append(ftb.check(path).lower_bound)
    assert 0 == bounds[0] < bounds[-1]


@pytest.mark.parametrize(
    ("matroid", "words"),
    [
        (ftb.LinearMatroid([[1.0, 0], [0, 1], [0.5, 1]]), "float vectors"),
        (ftb.Devices(ftb.LinearMatroid([[1.0, 0], [0, 1]]), {"a": [0, 1]}), "float vectors"),
        (ftb.OracleMatroid(range(3), lambda chosen: len(chosen) < 2), "oracle"),
        (ftb.Gammoid(nx.DiGraph([(0, 1)]), [0], [0, 1]), "a gammoid"),
        (ftb.GraphicMatroid(nx.complete_graph(4)).dual(), "a dual"),
        (ftb.GraphicMatroid(nx.complete_graph(4)).truncate(2), "a truncation"),
    ],
)
def test_a_refusal_comes_before_the_solve(matroid, words, path):
    with pytest.raises(ftb.InputError, match=f"no certificate can be written for .*{words}"):
        ftb.solve(matroid, 1, certificate=path, progress=lambda now: pytest.fail("the solve began"))
    assert not path.exists()


@pytest.mark.parametrize("name", ["missing/plan.proof", ".", 7])
def test_a_bad_path_comes_before_the_solve(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ftb.InputError, match=r"cannot be written|expected the path"):
        ftb.solve(ftb.UniformMatroid(1, 2), 1, certificate=name, progress=lambda now: pytest.fail("the solve began"))


def test_an_own_model_is_refused(path):
    with pytest.raises(ftb.InputError, match="no certificate can be written for your own model"):
        ftb.solve_model(pulp.LpProblem("own"), certificate=path)


def test_a_bound_from_coding_theory_is_refused_and_the_answer_kept(path, monkeypatch):
    monkeypatch.setattr(certifying, "_CODE_NODES", 10)
    code = ftb.LinearMatroid(list(itertools.product((0, 1), repeat=5))[1:], field=2)
    with pytest.raises(ftb.InputError, match="coding theory") as refusal:
        ftb.solve(code, 2, certificate=path)
    assert pickle.loads(pickle.dumps(refusal.value)).result.cost == 9
    assert not path.exists()


def test_a_check_that_will_be_long_is_announced(path, monkeypatch):
    monkeypatch.setattr(certifying, "_MANY_FAILURES", 2)
    matroid, k, options = EXAMPLES["code"]
    with pytest.warns(ftb.ModelWarning, match="lists up to 6 failures"):
        ftb.solve(matroid, k, weights=options["weights"], certificate=path)


def test_a_compressed_certificate_has_the_same_lines(path):
    matroid, k, options = EXAMPLES["prism"]
    for each in (path, packed := path.with_suffix(".proof.GZ")):
        ftb.solve(matroid, k, certificate=each, **options)
    assert gzip.decompress(packed.read_bytes()) == path.read_bytes()
    assert ftb.check(packed) == ftb.check(path)


@pytest.mark.parametrize(("name", "pattern"), [("plan.proof.gz", "plan-k{}.proof.gz"), ("proofs", "proofs/k{}.proof")])
def test_a_sweep_has_one_for_each_k(name, pattern, tmp_path):
    matroid, _, options = EXAMPLES["prism"]
    swept = ftb.sweep(matroid, certificate=tmp_path / name, **options)
    for result in [*swept.results, swept.beyond]:
        assert proves_optimum(tmp_path / pattern.format(result.k), result)
        assert ftb.check(tmp_path / pattern.format(result.k), matroid, result.k, **options)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"k": 2}, "has 1 for k, where the instance has 2"),
        ({"weights": [3, 5, 2, 7, 4, 6, 1, 9]}, "has 8 for weights[7], where the instance has 9"),
        ({"safe": [4]}, "has 0 for safe[0], where the instance has 4"),
        ({"required": []}, "has a list of 1 for required, where the instance has nothing"),
        ({"best_effort": True}, "has nothing for best_effort, where the instance has True"),
        ({"terminals": []}, "has nothing for terminals, where the instance has a list of 0"),
        ({"matroid": ftb.UniformMatroid(4, 8)}, "for matroid.posts"),
    ],
)
def test_another_question_is_named(change, words, path):
    matroid, k, options = EXAMPLES["bought"]
    ftb.solve(matroid, k, certificate=path, **options)
    assert is_true(lines_of(path)[0])
    assert ftb.check(path, matroid, **options).reason.endswith("That is the question of the given instance.")
    checked = ftb.check(path, **{"matroid": matroid, "k": k} | options | change)
    assert (bool(checked), checked.cost, checked.lower_bound) == (False, None, None)
    assert words in checked.reason


@needs_data
@pytest.mark.parametrize(
    "row", rows("expected/optima.csv")[: -20 : 1 if SCALE > 1 else 23], ids=lambda row: row["file"]
)
def test_reference_optima(row, path):
    kind = "transversal" if row["file"].startswith("bipartite") else None
    instance = ftb.read(DATA / row["file"], weight=row["weight"] or None, kind=kind)
    ftb.solve(instance, int(row["k"]), best_effort=row["best_effort"] == "yes", certificate=path)
    optimum = None if row["optimum"] == "infeasible" else Fraction(row["optimum"])
    assert (bool(checked := ftb.check(path)), checked.cost, checked.lower_bound) == (True, optimum, optimum)


@pytest.mark.parametrize("sources", [None, ["A"]])
def test_a_node_of_a_lower_k_that_no_allowed_link_reaches(sources, tmp_path):
    network, path = ftb.GraphicMatroid({"ab": ("B", "A"), "ac": ("C", "A")}), tmp_path / "it.proof"
    ftb.solve(network, 1, forbidden=["ac"], survive={"C": 0}, sources=sources, certificate=path)
    assert str(ftb.check(path)).startswith("proved infeasible")
