"""Rows on their way to another process."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.support.arrays import Array, Ints, join, offsets, runs

_Packed = tuple[Array, list[int]]


class TravellingRows(list[Row]):
    """They are pickled as a few narrow arrays, with a flat list of all the reasons that they rest on.

    Once they have arrived, `stand_ins` are the reasons that the receiver has held back with `without_reasons`.
    """

    stand_ins: Sequence[Reason] = ()

    @classmethod
    def without_reasons(cls, rows: list[Row]) -> "TravellingRows":
        """A row's reason can rest on thousands of others. So it stays here, and only its row's number travels."""
        sent = cls()
        for at, row in enumerate(rows):
            stand_in = Reason(Rule.SAME, data=(at,))
            stand_in.scope = row.reason.scope
            sent.append(Row(row.elements, row.coefficients, row.rhs, stand_in, row.surviving_rank))
        return sent

    def restore_reasons(self, originals: list[Row]) -> None:
        for stand_in in self.stand_ins:
            stand_in.parts = [originals[stand_in.data[0]].reason]

    def __reduce__(self) -> tuple[Any, ...]:
        number = _parts_first([row.reason for row in self])
        reasons = [
            (each.rule, each.names, each.data, each.outage, [number[part] for part in each.parts], each.scope)
            for each in number
        ]
        facts = [(row.rhs, number[row.reason], row.surviving_rank) for row in self]
        arrays = [row.elements for row in self], [row.coefficients for row in self], [each.members for each in number]
        return _unpacked, (*map(_packed, arrays), facts, reasons)


def _parts_first(reasons: list[Reason]) -> dict[Reason, int]:
    """A number for these reasons and all that they rest on, which is higher than those of its parts."""
    number: dict[Reason, int] = {}
    stack = list(reasons)
    while stack:
        if waiting := [part for part in stack[-1].parts if part not in number]:
            stack += waiting
        else:
            number.setdefault(stack.pop(), len(number))
    return number


def _packed(arrays: list[Ints]) -> _Packed:
    steps = np.diff(join(arrays), prepend=0)  # They repeat far more than the values do, and so compress better.
    narrow = steps.astype(np.min_scalar_type(-int(np.abs(steps).max(initial=0)) - 1))
    return narrow, list(map(len, arrays))


def _arrays(steps: Array, lengths: list[int]) -> list[Ints]:
    # Copies, or one row that stays in a pool would keep the whole array alive.
    return [each.copy() for each in runs(np.cumsum(steps, dtype=np.int64), offsets(lengths))]


def _unpacked(
    elements: _Packed, coefficients: _Packed, members: _Packed, facts: list[Any], listed: list[Any]
) -> TravellingRows:
    reasons: list[Reason] = []
    for own, (rule, names, data, outage, parts, scope) in zip(_arrays(*members), listed, strict=True):
        reasons.append(Reason(rule, own, names, data, outage, [reasons[at] for at in parts]))
        reasons[-1].scope = scope
    entries = zip(_arrays(*elements), _arrays(*coefficients), facts, strict=True)
    rows = TravellingRows(Row(columns, values, rhs, reasons[at], rank) for columns, values, (rhs, at, rank) in entries)
    rows.stand_ins = [reason for reason in reasons if reason.rule is Rule.SAME and not reason.parts]
    return rows
