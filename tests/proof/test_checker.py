"""A wrong certificate is never accepted, and a damaged one gets a short answer."""

import ast
import contextlib
import copy
import gzip
import json
import os
import random
import subprocess
import sys
import tracemalloc
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

import ftb_opt as ftb
from ftb_opt.proof import checker
from tests.data import ROOT
from tests.proof.examples import EXAMPLES
from tests.proof.truth import certified, is_true, lines_of, question_of, surviving_sets
from tests.real_questions import real_questions

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
SCALE = 20 if os.environ.get("FTB_OPT_FULL") else 1
SAMPLES = sorted((ROOT / "tests" / "formats" / "samples").glob("certificate-1-*.proof"))
SOURCE = Path(checker.__file__).read_text()


def example(name, folder):
    matroid, k, options = EXAMPLES[name]
    ftb.solve(matroid, k, certificate=folder / "example.proof", **options)
    return lines_of(folder / "example.proof")


@pytest.fixture
def verdict_on(monkeypatch):
    """Without a file, which would take most of the time."""

    def verdict(lines):
        with monkeypatch.context() as patch:
            patch.setattr(checker, "lines_of", lambda path: iter([copy.deepcopy(lines[0]), *lines[1:]]))
            return checker.check("")

    return verdict


def changed(value):
    """Every value that differs from this one in one place."""
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int):
        yield from {value - 1, value + 1, 0, 2 * value + 3} - {value}
    elif isinstance(value, str) and "/" in value and value[0].isdigit():
        yield from (str(Fraction(value) + change) for change in (Fraction(-1, 8), Fraction(1, 8)))
    elif isinstance(value, list):
        yield [*value, 0]
        for at, item in enumerate(value):
            yield value[:at] + value[at + 1 :]
            yield from ([*value[:at], other, *value[at + 1 :]] for other in changed(item))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield {other: value[other] for other in value if other != key}
            yield from (value | {key: other} for other in [None, *changed(item)])


@pytest.mark.parametrize("name", EXAMPLES)
def test_whatever_is_accepted_after_a_change_is_true(name, tmp_path, verdict_on):
    lines = example(name, tmp_path)
    assert verdict_on(lines).exit_code == 0
    assert is_true(lines[0])
    outcomes = Counter()
    for mutant in changed(lines):
        holds = verdict_on(mutant).exit_code == 0
        assert not holds or is_true(mutant[0]), mutant
        outcomes[holds] += 1
    assert outcomes[False] > outcomes[True] > 0


@pytest.mark.parametrize("name", sorted(EXAMPLES.keys() - {"infeasible"}))
def test_no_change_of_the_steps_proves_a_bound_that_is_too_high(name, tmp_path, verdict_on):
    first, *steps = example(name, tmp_path)
    question = question_of(first)
    dearer = [at for at in question.units if question.allowed >> at & 1]
    bound = Fraction(first["cost"]) + Fraction(1, 1000)
    claim = {"elements": dearer, "cost": f"{(cost := sum(question.costs[at] for at in dearer)) * 4}/4"}
    assert cost > bound
    assert verdict_on([first | claim, *steps]).exit_code == 0
    false = first | claim | {"lower_bound": str(bound)}
    assert not any(verdict_on([false, *mutant]).exit_code == 0 for mutant in [steps, *changed(steps)])


EITHER = {"step": "flat", "row": 0, "outside": [0, 1], "corank": 1}
SPLIT = {"step": "split", "elements": [0], "coefficients": [1], "most": 0}


def leaf(row, multiplier):
    return {"step": "leaf", "rows": [row], "multipliers": [multiplier], "denominator": 1}


def copy_of(row):
    return {"step": "sum", "row": 1, "rows": [row], "multipliers": [1], "capped": [], "divisor": 1}


FORGERIES = {
    "a supposition outlives its case": ({}, [EITHER, SPLIT, copy_of(-1), leaf(0, 5), leaf(1, 10)], "line 4"),
    "an element is dropped within a case": (
        {},
        [SPLIT, {"step": "keep", "elements": [1]}, EITHER | {"outside": [1]}, leaf(0, 5), leaf(0, 5)],
        "line 3",
    ),
    "a whole side is rounded up": ({}, [EITHER, copy_of(0), leaf(1, 5)], "line 4"),
    "nothing is excused, without a set": (
        {"k": 2, "best_effort": True, "lower_bound": None},
        [{"step": "full"}, EITHER, leaf(0, 99)],
        "line 2",
    ),
    "a row that was forgotten": ({"lower_bound": 1}, [EITHER, {"step": "forget", "rows": [0]}, leaf(0, 1)], "line 4"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_fails_at_its_false_step(name, verdict_on):
    """Either of two elements will do, so the optimum is 1."""
    changes, steps, place = FORGERIES[name]
    question = {"k": 0, "matroid": {"posts": {"headcounts": [1], "workers": [[0], [0]]}}, "weights": [1, 5]}
    claim = {"format": checker.FORMAT, "version": 1, "elements": None, "cost": None, "lower_bound": 5, "names": None}
    assert verdict_on([question | claim | {"lower_bound": 1}, EITHER, leaf(0, 1)]).exit_code == 0
    assert verdict_on([question | claim | changes, *steps]).words.startswith(f"not proved: {place}: ")


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_frozen_sample_holds_and_no_beginning_of_it_does(sample, verdict_on):
    checked, lines = ftb.check(sample), lines_of(sample)
    assert checked
    assert checked.cost == checked.lower_bound == (lines[0]["cost"] and Fraction(lines[0]["cost"]))
    assert {verdict_on(lines[:count]).exit_code for count in range(1, len(lines))} == {1}
    assert verdict_on([*lines, lines[-1]]).exit_code == 1


def test_the_frozen_samples_have_every_step_and_key():
    lines = [line for sample in SAMPLES for line in lines_of(sample)]
    assert {line.get("step") for line in lines} == {None, *checker.Proof.STEPS}
    page = (ROOT / "docs" / "certificate-format.md").read_text(encoding="utf-8")
    words = {*checker.Proof.STEPS, *(key for line in lines for key in [*line, *line.get("matroid", ())])}
    assert [word for word in words if f"`{word}`" not in page] == []


def random_rows(question, rng):
    """Steps that add a row, most of which should be refused."""
    size, nodes = len(question.units), list(question.job.nodes)
    nodes += [len(nodes)] * ("sources" in question.options)
    threat = rng.choice([{}, {}, {"scenario": 0}, {"groups": [0]}, {"nodes": rng.sample(nodes, min(len(nodes), 1))}])
    threat |= rng.choice([{}, {}, {"k": rng.randrange(4)}])
    outside = rng.sample(range(size), rng.randint(size // 3, size))
    yield (flat := {"step": "flat", "outside": outside, "corank": rng.choice([1, 1, 2, 3])} | threat)
    yield flat | {"parts": [part for at in outside for part in rng.sample(question.units[at] or [0], 1)]}
    if nodes:
        sets = [rng.sample(nodes, rng.randint(1, 2)) for _ in range(rng.randint(1, 3))]
        yield {"step": "partition", "parts": sets} | threat
        yield {"step": "tree", "root": rng.choice(nodes), "sides": sets, "multipliers": [2, 1, 3][: len(sets)]}


@pytest.mark.parametrize(
    "kind", ["network", "supply network", "graphic", "rational", "finite", "transversal", "partition", "rota"]
)
def test_every_row_and_every_verdict_on_a_set_agrees_with_the_definition(kind, tmp_path):
    rng, counts = random.Random(0), Counter()
    for asked in real_questions(kind, 12 * SCALE):
        first = certified(asked, tmp_path / "asked.proof")[1][0]
        truth, stated = question_of(first), dict(first)
        assert truth.optimum == asked.optimum
        checker.split_claim(stated)
        question = checker.Question(stated)
        proof, feasible = checker.Proof(question, 0, has_set=False), surviving_sets(truth)
        for step in (step for _ in range(80) for step in random_rows(truth, rng)):
            with contextlib.suppress(checker.Flaw, LookupError):
                proof.take(row=0, **step)
                coefficients, need = proof.rows[0]
                assert (feasible @ [coefficients.get(at, 0) for at in truth.units]).min(initial=need) >= need, step
                counts[step["step"]] += need > 0 and len(feasible) > 0
        for _ in range(12):
            chosen = question.bought | {at for at in question.allowed if rng.random() < 0.8}
            survives = all(tier.survives(chosen, tier.threat(**threat)) for tier, threat in question.threats())
            assert survives == truth.feasible[truth.mask(chosen)]
            counts[survives] += 1
    assert min(counts[key] for key in [True, False, "flat", *["partition", "tree"] * kind.endswith("network")]) > 5


@pytest.mark.parametrize(
    ("prime", "polynomial", "is_field"),
    [
        (2, [1, 1, 0, 1, 1, 0, 0, 0, 1], True),
        (2**61 - 1, [0, 1], True),
        (3, [1, 0, 1], True),
        (5, [1, 0, 1], False),
        (2, [1, 0, 1, 0, 1], False),
        (2, [1, 0, 0, 0, 1, 1], False),
        (2, [1, 1, 1, 1, 1, 1, 1], False),
        (3, [1, 0, 2], False),
        *[(composite, [0, 1], False) for composite in (4, 9, 561, 2047, 43 * 47, 3825123056546413051)],
    ],
)
def test_only_a_field_is_taken_for_one(prime, polynomial, is_field):
    with contextlib.nullcontext() if is_field else pytest.raises(checker.Flaw):
        field = checker.FiniteField(prime, polynomial)
        assert field.times(2, field.power(2, field.order - 2)) == 1


def damaged(data, rng):
    at, length = rng.randrange(len(data)), rng.choice([0, 1, 1, 3, 40])
    junk = [b"", b"9" * 30, b"9" * 5000, b"-1", b"1e999", b"NaN", b"null", b"true", b'"x"', b"[" * 9999, b"\n", b"\xff"]
    junk += [b"{}", b'"1/0"', b'"\\u001b\\n"', rng.randbytes(2), str(rng.randrange(12)).encode(), data[at - 30 : at]]
    return data[:at] if rng.random() < 0.05 else data[:at] + rng.choice(junk) + data[at + length :]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_damaged_file_gets_one_line(sample, tmp_path):
    rng, path, codes = random.Random(sample.name), tmp_path / "damaged.proof", Counter()
    for _ in range(150 * SCALE):
        is_packed = rng.random() < 0.1
        path.write_bytes(
            damaged(gzip.compress(sample.read_bytes(), mtime=0) if is_packed else sample.read_bytes(), rng)
        )
        verdict = checker.check(str(path))
        assert verdict.words.isprintable()
        assert len(verdict.words) < 400
        assert verdict.exit_code or is_true(next(checker.lines_of(str(path))))
        codes[verdict.exit_code] += 1
    assert min(codes[1], codes[2]) > 0


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (('"version":1', '"version":2'), "knows only version 1"),
        (('"k":1', '"k":1,"k":2'), "a key is given twice"),
        (('"k":1', '"k":1,"sinks":[0]'), "unknown key"),
        (('"k":1', '"k":1,"node_failures":[0,0]'), "listed twice"),
        (('"lower_bound":152', '"lower_bound":"-1/10"'), "negative"),
        (('"k":1', '"k":1.0'), "expected a whole number"),
    ],
)
def test_a_question_that_could_be_misread_is_no_certificate(change, words, file):
    with pytest.raises(ftb.InputError, match=f"no certificate: line 1: .*{words}"):
        ftb.check(file("odd.proof", (ROOT / "models" / "backbone.proof").read_text().replace(*change)))


def test_the_sentence_says_which_vectors_come_free(verdict_on):
    vectors = {"vectors": [[[0, 1]], [[1, 1]]], "field": None, "given": [0, 1]}
    question = {"k": 2, "matroid": {"vectors": vectors}, "weights": [1, 1], "names": None}
    claim = {"format": checker.FORMAT, "version": 1, "elements": [], "cost": 0, "lower_bound": 0}
    verdict = verdict_on([question | claim, {"step": "leaf", "rows": [], "multipliers": [], "denominator": 1}])
    assert verdict.words.endswith("2 vectors over the rationals, of which 2 are always there and never fail.")


def test_a_file_that_an_editor_has_saved_still_holds(file):
    content = (ROOT / "models" / "backbone.proof").read_bytes()
    assert ftb.check(file("saved.proof", b"\xef\xbb\xbf" + content.replace(b"\n", b"\r\n") + b"\r\n")).cost == 152


def test_the_script_stands_alone(run, file):
    code, script, _ = run("check", "--script")
    assert (code, script) == (0, SOURCE)
    good = (ROOT / "models" / "backbone.proof").read_text()
    contents = {0: good, 1: good.replace('"k":1', '"k":2'), 2: "source,target\n"}
    for expected, content in contents.items():
        command = [sys.executable, "-I", "-S", file("check.py", script), file("plan.proof", content)]
        process = subprocess.run(command, capture_output=True, text=True, check=False)
        assert (process.returncode, process.stdout.count("\n"), process.stderr) == (expected, 1, "")


def test_the_checker_is_short_and_exact():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.split(".")[0] for name in modules} <= sys.stdlib_module_names
    assert not [node for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, float)]
    assert "float" not in {node.id for node in nodes if isinstance(node, ast.Name)}
    assert sum(bool(line.strip()) for line in SOURCE.splitlines()) < 600


def test_memory_does_not_grow_with_the_leaves(tmp_path):
    first, *steps = example("code", tmp_path)

    def tree(depth):
        split = {"step": "split", "elements": [0, 1, 2], "coefficients": [1, 1, 1], "most": 1}
        return [split, *tree(depth - 1) * 2] if depth else [step for step in steps if step["step"] != "keep"]

    peaks = []
    for depth in (3, 8):
        (path := tmp_path / "deep.proof").write_text("".join(json.dumps(line) + "\n" for line in [first, *tree(depth)]))
        tracemalloc.start()
        assert checker.check(str(path)).exit_code == 0
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 2 * peaks[0]
