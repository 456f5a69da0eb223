"""The 0/1 program that a back end is given, and the calls through which it reports."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from ftb_opt.arrays import Floats
from ftb_opt.search import Run
from ftb_opt.separation.rows import Row


@dataclass
class Formulation:
    """Minimise costs @ x over binary x >= lower, subject to `rows` and to every row that `needed` gives.

    Only values below `cutoff` are of interest. A back end calls `found` with each feasible point it meets and
    `bounded` with its lower bound as that rises. When it ends, its last bound is the optimum or the cutoff.
    """

    run: Run
    costs: Floats
    lower: Floats
    rows: list[Row]
    needed: Callable[[Floats], list[Row]]
    found: Callable[[Floats], None]
    bounded: Callable[[float], None]
    cutoff: float = math.inf
    stronger: Callable[[Floats], list[Row]] = field(default=lambda x: [])
    rounded: Callable[[Floats], Floats | None] = field(default=lambda x: None)
