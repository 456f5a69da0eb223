"""Rows and reasons on their way to another process."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason, Rule, parts_first
from ftb_opt.support.arrays import Array, Ints, join, offsets, runs

_Packed = tuple[Array, list[int]]


class TravellingReasons(list[Reason]):
    """They are pickled as one flat list with all that they rest on, which can be nested deeper than pickle can go.

    Once they have arrived, `stand_ins` are those that stand for reasons which the receiver has kept.
    """

    stand_ins: Sequence[Reason] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        number = parts_first(self)
        fields = [(each.rule, each.names, each.data, each.outage, each.cutoff, each.scope) for each in number]
        parts = [[number[part] for part in each.parts] for each in number]
        members = _packed([each.members for each in number])
        return _unpacked_reasons, (members, fields, parts, [number[reason] for reason in self])


class TravellingRows(list[Row]):
    """They are pickled as a few narrow arrays."""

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
        columns = _packed([row.elements for row in self]), _packed([row.coefficients for row in self])
        facts = [(row.rhs, row.surviving_rank) for row in self]
        return _unpacked_rows, (*columns, facts, TravellingReasons(row.reason for row in self))


def _packed(arrays: list[Ints]) -> _Packed:
    steps = np.diff(join(arrays), prepend=0)  # They repeat far more than the values do, and so compress better.
    narrow = steps.astype(np.min_scalar_type(-int(np.abs(steps).max(initial=0)) - 1))
    return narrow, list(map(len, arrays))


def _arrays(steps: Array, lengths: list[int]) -> list[Ints]:
    # Copies, or one row that stays in a pool would keep the whole array alive.
    return [each.copy() for each in runs(np.cumsum(steps, dtype=np.int64), offsets(lengths))]


def _unpacked_reasons(
    members: _Packed, fields: list[Any], parts: list[list[int]], sent: list[int]
) -> TravellingReasons:
    known: list[Reason] = []
    for own, (rule, names, data, outage, cutoff, scope), numbers in zip(_arrays(*members), fields, parts, strict=True):
        known.append(Reason(rule, own, names, data, outage, [known[at] for at in numbers], cutoff))
        known[-1].scope = scope
    reasons = TravellingReasons(known[at] for at in sent)
    reasons.stand_ins = [reason for reason in known if reason.rule is Rule.SAME and not reason.parts]
    return reasons


def _unpacked_rows(elements: _Packed, values: _Packed, facts: list[Any], reasons: TravellingReasons) -> TravellingRows:
    entries = zip(_arrays(*elements), _arrays(*values), facts, reasons, strict=True)
    rows = TravellingRows(Row(columns, factors, rhs, reason, rank) for columns, factors, (rhs, rank), reason in entries)
    rows.stand_ins = reasons.stand_ins
    return rows
