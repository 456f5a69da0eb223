"""Chvátal-Gomory rows. Where many elements are alike in cost and rows, branching on one of them gains nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from ftb_opt.methods.fpt.multipliers import table_of
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.support.arrays import Ints, Mask

_MAX_DIVISOR = 24  # Larger ones give rows that cut little.
_MAX_DEMAND = 10**4  # Sums of sums must stay exact, also as floats.


def divided_rows(rows: Sequence[Row], even: Ints, is_taken: Mask, origin: Ints) -> Iterator[Row]:
    """Rows against the point at which `rows` are tight, and all but the elements `even` are taken whole or not at all.

    The point only suggests the sums. Any sum of rows holds, with x <= 1 to round down the coefficients of what
    `is_taken`; and once its left side is a multiple of the divisor, the right side can be rounded up to one.
    """
    table, demands = table_of(rows, len(is_taken)), np.array([row.rhs for row in rows])
    divisors = np.arange(2, _MAX_DIVISOR + 1)
    for shares in np.linalg.pinv(table[:, even]):
        multiples = np.outer(divisors, shares)
        for divisor in divisors[np.abs(multiples - multiples.round()).max(axis=1) < 1e-6][:1].tolist():
            for sign in (1, -1)[: divisor - 1]:
                counts = (sign * divisor * shares).round() % divisor
                coefficients, rests = np.divmod((counts @ table).astype(np.int64), divisor)
                demand = -((int(rests[is_taken].sum()) - int(counts @ demands)) // divisor)
                (elements,) = np.nonzero(coefficients := coefficients + (~is_taken & (rests > 0)))
                if 0 < demand <= _MAX_DEMAND:
                    parts = [row.reason for row, count in zip(rows, counts.tolist(), strict=True) if count]
                    data = divisor, counts[counts > 0].astype(np.int64)
                    reason = Reason(Rule.ROUNDED_SUM, np.flatnonzero(is_taken), origin, data, parts=parts)
                    yield Row(elements, np.minimum(coefficients[elements], demand), demand, reason)
