"""Why a row holds, an element is fixed or a problem may be reduced, and for which sets.

Whoever makes a deduction names its rule and gives the data that it was made from. Nothing checks that during a solve.
But the reason is enough to make the deduction again, and its scope says where it may be used.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from typing import Any

from ftb_opt.problem.outages import Outage
from ftb_opt.problem.weights import Cost
from ftb_opt.support.arrays import NOTHING, Array, Ints


class Scope(IntEnum):
    """The sets of which a deduction is true, from the widest to the narrowest."""

    FEASIBLE = 0
    """Every feasible set, whatever the costs."""
    BELOW_CUTOFF = 1
    """Every feasible set that costs less than the cutoff."""
    SOME_OPTIMUM = 2
    """At least one optimal set, if the optimum is below the cutoff."""
    SUPPOSED = 3
    """None for certain. It is a case that a search is trying."""


class Rule(Enum):
    """Each has its scope, and says what the `members` and the `data` of its reasons are."""

    # Rows.
    FLAT = Scope.FEASIBLE, "All elements but the members fall short of the job by data[0] elements or more."
    SHIFT = Scope.FEASIBLE, "Without the members, who fill one place each, the shift data[1] lacks data[0] or more."
    CUT = Scope.FEASIBLE, "The members are the nodes on one side of a cut that the job must cross."
    PARTITIONS = Scope.FEASIBLE, "Runs of data[0] nodes fall into the parts data[1]. The runs' rows are added up."
    FEEDING = Scope.FEASIBLE, "The members are nodes that a branch must enter, unless two backbone links do."
    SAFE_PARTITION = Scope.FEASIBLE, "The members are the nodes of the parts data[0], which safe links may join."
    TREE = Scope.FEASIBLE, "A tree from the first member enters each later run of data[0] nodes, data[1] times over."
    CODE_LENGTH = Scope.FEASIBLE, "What lies outside the flat of the one part is a code over data[0] symbols."
    ROUNDED_SUM = Scope.FEASIBLE, "The parts times data[1], with x <= 1 for the members, are divided by data[0]."
    SAME = Scope.FEASIBLE, "The reason is that of the one part, which another process may hold."
    STATED = Scope.FEASIBLE, "The question installs, requires or forbids the members."
    HOPELESS = Scope.FEASIBLE, "Even all elements fall short of the job."
    BREAKS_MODEL = Scope.FEASIBLE, "The members, with no other element, break a row of the user's own model."
    FED_OR_PAID = Scope.FEASIBLE, "One of the members feeds the piece data[0] after its failure, or its loss is paid."
    COMPARED = Scope.BELOW_CUTOFF, "The members are a set that is no cheaper than the best, and nor is any superset."
    DEPARTURE = (Scope.BELOW_CUTOFF, "Any set that beats the old optimum adds from data[0] or drops from data[1].")
    TWIN_ORDER = Scope.SOME_OPTIMUM, "The members are two twins, and the first is no dearer."
    FIXED_BASIS = Scope.SOME_OPTIMUM, "The members are a basis of a geometry in which all bases are alike."
    JUNCTION = Scope.SOME_OPTIMUM, "The member is a node that is no terminal, so a tree need not begin or end there."

    # Elements that are fixed, which are the members.
    TOO_DEAR = Scope.BELOW_CUTOFF, "Each reaches the cutoff together with the data[0] cheapest elements."
    PRICED_OUT = Scope.BELOW_CUTOFF, "With the duals data[1] on the parts, in the unit data[0], none is worth buying."
    PRICED_IN = Scope.BELOW_CUTOFF, "With the duals data[1] on the parts, in the unit data[0], none can be spared."
    CHAIN = Scope.BELOW_CUTOFF, "Each costs too much more than the flats along the cheapest basis data[0] ask for."
    SURPLUS_TWINS = Scope.SOME_OPTIMUM, "Each is a loop, or has enough twins that are no dearer."
    KERNEL = Scope.SOME_OPTIMUM, "The kernel data[0] drops them, when it watches flats up to the rank data[1]."
    TREE_ROOT = Scope.SOME_OPTIMUM, "The duals data[0] on the parts give them reduced costs data[1], above data[2]."
    COVERING = Scope.SOME_OPTIMUM, "Each gets the value data[0]: the row data[1] needs it, or that column is better."

    # Reductions, which keep the members.
    ALLOWED = Scope.FEASIBLE, "The question forbids the others."
    NO_LOOPS = Scope.SOME_OPTIMUM, "The other elements are loops, which no set needs."
    COMPONENT = Scope.SOME_OPTIMUM, "They are a component, so an optimum has an optimum of theirs as its share."
    UNFIXED = Scope.SOME_OPTIMUM, "Earlier deductions, or a search that has closed those branches, leave no others."
    CORE = Scope.BELOW_CUTOFF, "With the duals data[1] on the parts, in the unit data[0], any other is too dear."
    CUT_PRICES = Scope.BELOW_CUTOFF, "As CORE, but the duals begin with one for each node of data[2]."
    DUAL_ASCENT = Scope.SOME_OPTIMUM, "Dual ascent from the first of the terminals data[0] rules the others out."
    BYPASSED = Scope.SOME_OPTIMUM, "The ends of each other edge are linked by steps between terminals, none dearer."
    ORIENTED = Scope.SOME_OPTIMUM, "They are the edges of the arcs data[0], which may point away from the root."
    LAYERED = Scope.SOME_OPTIMUM, "Each is a link of the backbone, or a branch that points away from that."

    TRIED = Scope.SUPPOSED, "A search is trying just these members."

    def __init__(self, scope: Scope, meaning: str) -> None:
        self.scope = scope
        self.meaning = meaning


@dataclass(slots=True, eq=False)
class Reason:
    """A rule and what it was applied to.

    The `members` are elements or nodes, as places in `names`. The names are those of the whole question, and all
    reasons of one problem share them, so a reason stays true when its row is renumbered. A row of a flat or a cut holds
    once the `outage` has struck. `parts` are the reasons of other rows, and the narrowest of them limits the scope.
    """

    rule: Rule
    members: Ints = field(default_factory=lambda: NOTHING)
    names: Sequence[Any] | Array = ()
    data: tuple[Any, ...] = ()
    outage: Outage | None = None
    parts: Sequence["Reason"] = ()
    cutoff: Cost = math.inf
    scope: Scope = field(init=False)

    def __post_init__(self) -> None:
        self.scope = max(self.rule.scope, *[part.scope for part in self.parts]) if self.parts else self.rule.scope


def parts_first(reasons: list[Reason]) -> dict[Reason, int]:
    """A number for these reasons and all that they rest on, which is higher than those of its parts."""
    number: dict[Reason, int] = {}
    stack = list(reasons)
    while stack:
        if waiting := [part for part in stack[-1].parts if part not in number]:
            stack += waiting
        else:
            number.setdefault(stack.pop(), len(number))
    return number
