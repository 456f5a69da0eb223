"""Whether several methods agree, for `compare` and for batches."""

import itertools
from collections.abc import Collection, Mapping
from enum import StrEnum
from fractions import Fraction

from ftb_opt.problem.result import Status
from ftb_opt.problem.weights import Number

WITNESS = "witness"
"""In place of a search: a failure that breaks every set, or a set that costs nothing, is a proof in itself."""


class Agreement(StrEnum):
    AGREE = "agree"
    DISAGREE = "disagree"
    NOT_DECIDED = "not decided"


def repeats(searches: Mapping[str, str]) -> list[str]:
    """Notes on the methods, by name, whose proof came from the search of an earlier one."""
    first: dict[str, str] = {}
    return [
        f"{name} is the same search as {first[search]}, so it is no second proof"
        for name, search in searches.items()
        if search not in ("", WITNESS) and first.setdefault(search, name) != name
    ]


def agreement(searches: Collection[str], conflicts: list[str]) -> Agreement:
    """From the search behind each method's proof, which is empty where it has none."""
    if conflicts:
        return Agreement.DISAGREE
    proofs = [search for search in searches if search]
    if len(set(proofs)) > 1 or proofs.count(WITNESS) > 1:
        return Agreement.AGREE
    return Agreement.NOT_DECIDED


def contradictions(claims: Mapping[str, tuple[str, Number | None, Number | None]], tolerance: float) -> list[str]:
    """Where one method's status, cost and bound rule out a set that another has found."""
    found = []
    for (name, (status, own_cost, bound)), (other, (_, cost, _)) in itertools.permutations(claims.items(), 2):
        bound = own_cost if status == Status.OPTIMAL else bound
        if cost is not None and status == Status.INFEASIBLE:
            found.append(f"{name} says infeasible, but {other} found a set")
        elif cost is not None and bound is not None and Fraction(bound) > Fraction(cost) * (1 + Fraction(tolerance)):
            found.append(f"{name} has the bound {bound}, above the cost {cost} that {other} found")
    return found
