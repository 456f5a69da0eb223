"""`why` against the definition, for every matroid and every option."""

import os
import random
from collections import Counter
from dataclasses import replace

import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.structures.networks import Networks
from tests.real_questions import real_questions
from tests.replay import Replay, dense, implies
from tests.samples import cities

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
COUNT = 100 if os.environ.get("FTB_OPT_FULL") else 6


def reversed_question(question, unit, is_chosen):
    lists = {name: [each for each in question.options.get(name, ()) if each != unit] for name in STATED}
    lists["forbidden" if is_chosen else "required"].append(unit)
    return replace(question, options=question.options | lists)


STATED = ("installed", "required", "forbidden")


@pytest.mark.parametrize("kind", ["network", "supply network", "rational", "transversal"])
def test_every_option(kind):
    seen = Counter()
    for seed, question in enumerate(real_questions(kind, COUNT if kind.endswith("network") else 4 * COUNT)):
        unit = random.Random(seed).choice(list(question.units))
        reason = ftb.why(question.matroid, question.k, unit, weights=question.weights, **question.options)
        other = reversed_question(question, unit, reason.chosen)
        question.check(reason.result)
        other.check(reason.other)
        assert reason.chosen == (unit in reason.result.elements)
        having, lacking = (question, other) if reason.chosen else (other, question)
        bit, price = question.mask([unit]), having.costs[list(question.units).index(unit)]
        free = reversed_question(having, unit, False)
        free = replace(free, options=free.options | {"required": [u for u in free.options["required"] if u != unit]})
        can_do_without = lacking.optimum is not None and (free.feasible & (free.subsets & bit == 0)).any()
        if having.optimum is not None and can_do_without:
            assert reason.break_even == price + lacking.optimum - having.optimum
        else:
            assert reason.break_even is None
        rest = question.mask(reason.result.elements) & ~bit
        assert (reason.witness is not None) == (reason.chosen and not free.feasible[rest])
        if reason.witness is not None:
            question.check_witness(rest, reason)
        seen[reason.chosen, reason.break_even is None] += 1
    assert len(seen) == 4


@pytest.mark.parametrize("options", [{}, {"terminals": range(12)}, {"survive": dict.fromkeys(range(20), 0)}])
def test_the_second_solve_starts_from_the_cuts_of_the_first(options, monkeypatch):
    handed, original = [], Relaxation.add_earlier_flats

    def watched(relaxation):
        before = len(relaxation.rows)
        original(relaxation)
        handed.append(len(relaxation.rows) - before)

    monkeypatch.setattr(Relaxation, "add_earlier_flats", watched)
    network = cities(30, 1)
    link = ftb.solve(network, 1, weights="weight", **options).elements[0]
    reason = ftb.why(network, 1, link, weights="weight", **options)
    assert handed[:2] == [0, 0]
    assert handed[2] > 0
    assert reason.other.cost == ftb.solve(network, 1, weights="weight", forbidden=[link], **options).cost


@pytest.mark.parametrize("seed", [1, 2])
def test_the_rows_that_are_carried_over_hold(seed, monkeypatch):
    """Each is no stronger than the row that its reason gives anew, which `test_reasons` holds to brute force."""
    carried, original = [], Networks.rows_from

    def watched(structure, left):
        rows, replay = original(structure, left), Replay(structure.problem)
        carried.extend(implies(replay(row.reason), dense(row, structure.problem.size)) for row in rows)
        return rows

    monkeypatch.setattr(Networks, "rows_from", watched)
    network, k, options = cities(45, seed), 1 + seed % 2, {"weights": "weight", "node_failures": seed > 1}
    plan = ftb.solve(network, k, **options).elements
    for link, way in (
        (plan[seed], "forbidden"),
        (next(each for each in network.ground if each not in plan), "required"),
    ):
        assert ftb.why(network, k, link, **options).other.cost == ftb.solve(network, k, **options, **{way: [link]}).cost
    assert carried
    assert all(carried)


def test_the_words():
    ring = ftb.GraphicMatroid({"ab": ("a", "b"), "bc": ("b", "c"), "ca": ("c", "a"), "ab2": ("a", "b")})
    assert str(ftb.why(ring, 1, "ab", weights=[2, 3, 4, 7])).splitlines() == [
        "link ab (a–b) is in the optimal set; the set costs 9",
        "if it is just left out: losing link bc (b–c) cuts off 1 node: b",
        "without it, the best set costs 14",
        "  it adds ab2 (a–b)",
        "it costs 2, and both sets would cost the same at a price of 7",
    ]
    assert "without it, no set survives: losing link ca" in str(ftb.why(ring, 1, "bc"))
    assert "do not protect the same" in str(ftb.why(ring, 1, "bc", best_effort=True))
    assert "no set to ask about" in str(ftb.why(ring, 2, "bc"))
    assert "no set was found in time to ask about (unknown" in str(ftb.why(ring, 1, "bc", time_limit=0))
    with pytest.raises(ftb.InputError, match="'zz'"):
        ftb.why(ring, 1, "zz")
