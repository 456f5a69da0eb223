"""From users' arguments to a problem: the one place where labels become positions and the structure is looked up."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ftb_opt.matroids.oracle import as_matroid
from ftb_opt.problem.goals import BEST_EFFORT, FULL_RANK
from ftb_opt.problem.problem import Problem, Threat
from ftb_opt.problem.question import named_scenarios
from ftb_opt.structures import structure_of
from ftb_opt.support.arrays import mask_of
from ftb_opt.support.checks import whole_number


def pose(matroid: Any, k: Any, safe: Iterable[Any] = (), scenarios: Any = (), best_effort: bool = False) -> Problem:
    """Check users' arguments and turn labels into positions. Every element costs 1."""
    checked = as_matroid(matroid)
    ground = checked.ground
    is_safe = mask_of(ground.positions(() if safe is None else safe, "safe"), len(ground))
    threats = []
    for name, members in named_scenarios(scenarios):
        lost = ground.positions(members, f"scenario {name!r}")
        threats.append(Threat(0, lost[~is_safe[lost]], name))
    k = min(whole_number(k, "k"), len(ground))  # No more can fail than there are.
    return Problem(
        checked,
        structure_of(checked),
        k,
        np.ones(len(ground), dtype=np.int64),
        is_safe,
        tuple(threats),
        BEST_EFFORT if best_effort else FULL_RANK,
    )
