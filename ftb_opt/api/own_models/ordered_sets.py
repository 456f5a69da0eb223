"""A PuLP model's special ordered sets as plain rows. PuLP hands them to none of its free solvers."""

import math
from dataclasses import dataclass
from typing import Any

from ftb_opt.support.errors import InputError, SolverError

_ZERO = 1e-6


@dataclass(frozen=True)
class OrderedSet:
    """At most `width` of the `members` are nonzero, and those are neighbours."""

    name: str
    width: int
    members: list[Any]

    def add_rows(self, problem: Any, prefix: str) -> None:
        """A binary for each window of neighbours says that it is the one that may be nonzero."""
        import pulp

        count = len(self.members) - self.width + 1
        if count < 2:
            return
        windows = [problem.add_variable(f"{prefix}_{at}", 0, 1, "Integer") for at in range(count)]
        problem += pulp.lpSum(windows) <= 1
        for at, member in enumerate(self.members):
            if not all(bound is not None and math.isfinite(bound) for bound in (member.lowBound, member.upBound)):
                raise InputError(f"variable {member.name!r} of {self.name} needs a lower and an upper bound")
            allowed = pulp.lpSum(windows[max(0, at - self.width + 1) : at + 1])
            problem += member <= max(member.upBound, 0) * allowed
            problem += member >= min(member.lowBound, 0) * allowed

    def check(self, values: dict[str, float]) -> None:
        """A binary that is 0 only within the solver's tolerance lets a member with a wide bound through."""
        used = [at for at, member in enumerate(self.members) if abs(values.get(member.name, 0)) > _ZERO]
        if used and used[-1] - used[0] >= self.width:
            raise SolverError(f"the solver's answer breaks {self.name}; tighten the bounds of its variables")


def take_ordered_sets(problem: Any) -> list[OrderedSet]:
    """Remove the sets from a problem, and give them."""
    listed: list[tuple[Any, ...]]
    if hasattr(problem, "clear_sos"):  # PuLP 4
        if not problem.has_sos():
            return []
        by_name, data = {variable.name: variable for variable in problem.variables()}, problem.toDict()
        listed = [
            (width, number, {by_name[name]: order for name, order in members.items()})
            for width in (1, 2)
            for number, members in enumerate(data[f"sos{width}"])
        ]
        problem.clear_sos()
    else:
        listed = [(width, *entry) for width in (1, 2) for entry in getattr(problem, f"sos{width}").items()]
        problem.sos1, problem.sos2 = {}, {}
    return [
        OrderedSet(f"SOS{width} constraint {name!r}", width, sorted(members, key=members.__getitem__))
        for width, name, members in listed
    ]
