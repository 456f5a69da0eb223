"""What a family of rows is asked about."""

from typing import NamedTuple

import numpy as np

from ftb_opt.arrays import Floats
from ftb_opt.separation.rows import Row


class Point(NamedTuple):
    """A fractional `x`, the mean of `recent` points, rows `known` to be valid, and whether new rows need a lift."""

    x: Floats
    recent: Floats
    known: list[Row]
    rng: np.random.Generator
    lifts: bool = False
