"""Under best effort, every single failure that cannot be protected is listed, the worst first."""

from collections import Counter
from dataclasses import replace

import networkx as nx
import pulp
import pytest

import ftb_opt as ftb
from ftb_opt.reports.wording import describe_result
from tests.formats.test_faults import FAULTS
from tests.real_questions import KINDS, real_questions

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
HEAT = ftb.read(FAULTS / "heat.csv")
CUSTOMERS = {"terminals": ["Plant", "H1", "H2", "H3"], "best_effort": True}


def fatal_alone(question):
    """What each single failure or scenario takes, if all allowed units then keep less than they did."""
    job, allowed, safe = question.job, question.allowed, question.stated("safe")
    groups = question.options.get("groups", {}).values() if question.is_within_limits(1, 0) else ()
    sets = [*([unit] for unit in question.units), *groups]
    events = [(question.mask(lost) & ~safe, frozenset(), 1) for lost in sets]
    events += [(0, frozenset([node]), 1) for node in question.fallible if question.is_within_limits(0, 1)]
    events += [(question.mask(lost) & ~safe, frozenset(), 0) for lost in question.options.get("scenarios", ())]
    before, found = job.kept(question.parts[allowed], frozenset()), []
    for lost, dead, count in events:
        if before & job.asked(dead, count, question.k) & ~job.kept(question.parts[allowed & ~lost], dead):
            at_dead = [
                u
                for u, parts in question.units.items()
                if dead and parts and all(dead & set(job.edges[p]) for p in parts)
            ]
            found.append((lost | question.mask(at_dead)) & allowed)
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_against_the_definition_under_every_option(kind):
    listed = 0
    for question in real_questions(kind, 8 if kind.endswith(("network", "grid")) else 24):
        question = replace(question, k=question.k or 1, options=question.options | {"best_effort": True})
        expected = Counter(fatal_alone(question))
        spots = ftb.solve(question.matroid, question.k, **question.options).unprotected
        assert Counter(map(question.mask, spots[: expected.total()])) == expected
        assert question.highest_k > 1 or len(spots) == expected.total()
        found = ftb.audit(question.matroid, **question.options)
        assert sum(spot.size <= 1 for spot in found.unprotected) == expected.total()
        listed += expected.total()
    assert listed


def test_the_links_that_feed_several_customers_are_listed_too():
    result = ftb.solve(HEAT, 1, **CUSTOMERS)
    assert ["-".join(link) for (link,) in result.unprotected] == ["M2-D", "Plant-M1", "D-H1", "D-H2", "M3-H3"]
    assert str(result).endswith("; 5 failures cannot be protected")


def test_a_list_that_is_cut_or_partial_says_so():
    path = ftb.Instance(ftb.GraphicMatroid(nx.path_graph(1502)))
    result = ftb.solve(path, 1, best_effort=True, terminals=range(1, 1502))
    assert (len(result.unprotected), result.unprotected[0]) == (1500, ((750, 751),))
    assert "and 1,488 more" in describe_result(path, result)
    said = describe_result(HEAT, ftb.solve(HEAT, 2, **CUSTOMERS))
    assert ("at least" in said, "some larger failures" in said) == (True, True)
    assert "is not known" in str(replace(result, unprotected=None))


def test_an_audit_at_best_effort_says_what_is_lost_all_the_same():
    found = ftb.audit(HEAT, **CUSTOMERS)
    assert "survives" not in found.headline
    assert found.headline.endswith("whatever is bought, losing link M2–D cuts off 2 terminals: H1, H2")
    assert [spot.extent for spot in found.unprotected] == [2, 1, 1, 1, 1]
    ring = ftb.audit(ftb.GraphicMatroid(nx.cycle_graph(4)), best_effort=True)
    assert ("survives" in ring.headline, [spot.size for spot in ring.unprotected]) == (False, [2] * 6)


def test_an_audit_at_best_effort_says_survives_where_that_is_so():
    ring = ftb.audit(ftb.GraphicMatroid(nx.complete_graph(4)), nx.cycle_graph(4).edges, best_effort=True)
    assert (ring.headline, ring.unprotected) == (
        "survives any 1 failure, but 2 together can break it (at best effort)",
        (),
    )


def test_an_own_model_lists_them_too():
    model = pulp.LpProblem("own")
    x = [model.add_variable(f"x{at}", cat="Binary") for at in range(len(HEAT.matroid))]
    model.setObjective(pulp.lpSum(x))
    (result,) = ftb.solve_model(model, ftb.FaultTolerant(x, HEAT, 1, **CUSTOMERS)).results
    assert result.unprotected == ftb.solve(HEAT, 1, **CUSTOMERS).unprotected
