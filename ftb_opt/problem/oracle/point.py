"""What a family of rows is asked about."""

from typing import NamedTuple

import numpy as np

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.support.arrays import Floats


class Point(NamedTuple):
    """A fractional `x`, the mean of `recent` points, rows `known` to be valid, and whether to give extensions."""

    x: Floats
    recent: Floats
    known: list[Row]
    rng: np.random.Generator
    extensions: bool = False
