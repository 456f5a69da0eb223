"""Proofs in VIPR's format, under the rules of its checker. `benchmarks.certificates` runs the real one."""

import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import pytest

import ftb_opt as ftb
from tests.proof.examples import EXAMPLES, larger_question
from tests.proof.truth import lines_of, question_of, surviving_sets

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")


class Line(NamedTuple):
    """sign * terms >= sign * side, if the lines `supposed` hold."""

    sign: int
    side: Fraction
    terms: dict
    supposed: frozenset = frozenset()

    @property
    def is_false(self):
        return not self.terms and self.sign * self.side > 0

    def implies(self, other):
        is_alike = (self.sign, self.terms) == (other.sign, other.terms)
        return self.is_false or (is_alike and self.sign * self.side >= other.sign * other.side)


class Vipr:
    def __init__(self, path):
        self.words = iter(" ".join(line for line in path.read_text().splitlines() if line[:1] != "%").split())
        assert self.take(3) == ["VER", "1.0", "VAR"]
        self.size = len(self.take(self.whole()))
        assert self.take(self.size + 4) == ["INT", *map(str, [self.size, *range(self.size)]), "OBJ", "min"]
        self.objective = self.sparse()
        count = int(self.take(3)[1])
        self.constraints = [self.line() for _ in range(count)]
        self.range = None if self.take(2) == ["RTP", "infeas"] else self.take(2)
        self.solutions = [self.take(1) and self.sparse() for _ in range(int(self.take(2)[1]))]
        self.lines = list(self.constraints)
        for _ in range(int(self.take(2)[1])):
            self.lines.append(self.derived(self.line()))
        assert (next(self.words, None), self.lines[-1].supposed) == (None, frozenset())
        assert self.lines[-1].implies(
            Line(1, Fraction(self.range[0]), self.objective) if self.range else Line(1, 1, {})
        )

    def take(self, count):
        return [next(self.words) for _ in range(count)]

    def whole(self):
        return int(next(self.words))

    def sparse(self):
        if (count := next(self.words)) == "OBJ":
            return self.objective
        terms = {self.whole(): Fraction(next(self.words)) for _ in range(int(count))}
        assert len(terms) == int(count)
        return terms

    def line(self):
        _, sense, side = self.take(3)
        return Line({"G": 1, "L": -1}[sense], Fraction(side), self.sparse())

    def derived(self, line):
        _, rule = self.take(2)
        if rule == "asm":
            supposed = {len(self.lines)}
        elif rule == "uns":
            first, fewer, second, more = (self.whole() for _ in range(4))
            low, high = self.lines[fewer], self.lines[more]
            assert (low.sign, high.sign, low.terms, low.side + 1) == (-1, 1, high.terms, high.side)
            assert all(value.denominator == 1 for value in [low.side, *low.terms.values()])
            assert self.lines[first].implies(line) and self.lines[second].implies(line)
            supposed = (self.lines[first].supposed - {fewer}) | (self.lines[second].supposed - {more})
        else:
            total, side, supposed = Counter(), 0, set()
            for number, multiplier in self.sparse().items():
                part = self.lines[number]
                assert part.sign * multiplier > 0
                total.update({at: multiplier * value for at, value in part.terms.items()})
                side, supposed = side + multiplier * part.side, supposed | part.supposed
            terms = {at: value for at, value in total.items() if value}
            assert rule == "lin" or all(value.denominator == 1 for value in terms.values())
            assert Line(1, math.ceil(side) if rule == "rnd" else side, terms).implies(line)
        assert self.take(2) == ["}", "-1"]
        return line._replace(supposed=frozenset(supposed))


def written(matroid, k, options, folder):
    for name in ("plan.proof", "plan.vipr"):
        ftb.solve(matroid, k, certificate=folder / name, **options)
    first, vipr = lines_of(folder / "plan.proof")[0], Vipr(folder / "plan.vipr")
    assert vipr.range == (None if first["cost"] is None else [str(first["lower_bound"]), str(first["cost"])])
    assert [list(solution) for solution in vipr.solutions] == [first["elements"]] * bool(vipr.range)
    return first, vipr


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_proof_follows_and_its_constraints_hold_for_every_feasible_set(name, tmp_path):
    first, vipr = written(*EXAMPLES[name], tmp_path)
    question = question_of(first)
    points = surviving_sets(question)
    assert [vipr.objective.get(at, 0) for at in question.units] == question.costs
    for line in vipr.constraints:
        assert (line.sign * (points @ [line.terms.get(at, 0) for at in question.units] - line.side) >= 0).all()


@pytest.mark.parametrize("seed", range(12))
def test_larger_proofs_follow(seed, tmp_path):
    matroid, k, options = larger_question(seed)
    written(matroid, k, options | {"gap": 0.2 * (seed % 4 == 0)}, tmp_path)


def test_a_wrong_multiplier_does_not_follow(tmp_path):
    written(*EXAMPLES["prism"], tmp_path)
    path = tmp_path / "plan.vipr"
    path.write_text(path.read_text().replace(" 1/2 ", " 1/3 ", 1))
    with pytest.raises(AssertionError):
        Vipr(path)


def test_our_own_checker_says_whose_file_it_is(tmp_path):
    written(*EXAMPLES["staff"], tmp_path)
    with pytest.raises(ftb.InputError, match="viprchk"):
        ftb.check(tmp_path / "plan.vipr")
