"""What is wrong with a result in itself, whoever made it."""

from fractions import Fraction

import numpy as np

from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.problem.oracle.failures import first_failure, spans
from ftb_opt.problem.result import Result, Status
from ftb_opt.support.arrays import without


def _shows_infeasible(posed: Posed, result: Result) -> bool:
    """Whether the witness is an allowed failure, and breaks the set of all allowed elements."""
    problem, risks = posed.problem, [*posed.groups, *(label for label, _ in posed.nodes)]
    try:
        causes = [risks.index(name, 0, len(posed.groups)) for name in result.failed_groups]
        causes += [risks.index(node, len(posed.groups)) for node in result.failed_nodes]
    except ValueError:
        return False
    varied = (outage for outage in problem.variants if outage.scenario == result.scenario and not causes)
    outage = next(varied, None) or problem.risks.outage(problem.k, tuple(causes))
    lost = np.flatnonzero(np.isin(posed.allowed, posed.ground.positions(result.witness or ())))
    alone = without(lost, outage.lost)
    is_scenario = outage.is_bare and any(np.isin(lost, scenario.lost).all() for scenario in problem.losses)
    is_within_k = len(alone) <= outage.k and problem.risks.allow(outage.causes)
    is_allowed = is_scenario or (is_within_k and not problem.safe[alone].any())
    return is_allowed and not spans(problem, problem.elements, np.union1d(lost, outage.lost), outage)


def fault_of(posed: Posed, result: Result) -> str | None:
    ground = posed.ground
    if unknown := [label for label in (*result.elements, *(result.witness or ())) if label not in ground]:
        return f"returned {unknown[0]!r}, which is not an element"
    if result.status == Status.INFEASIBLE:
        return None if _shows_infeasible(posed, result) else "says infeasible, but its witness does not show that"
    if result.status == Status.UNKNOWN:
        return None
    positions = ground.positions(result.elements)
    if breach := posed.breach(positions):
        return f"is wrong, since {breach}"
    if failure := first_failure(posed.problem, selection := posed.selection(positions)):
        return f"returned a set that does not survive the loss of {list(posed.labels(failure.elements))}"
    cost = posed.value(posed.problem.cost(selection))
    slack = Fraction(cost) / 10**12 if isinstance(cost, float) else 0
    wrong = result.cost is None or abs(Fraction(cost) - Fraction(result.cost)) > slack
    return f"reports the cost {result.cost} for a set that costs {cost}" if wrong else None
