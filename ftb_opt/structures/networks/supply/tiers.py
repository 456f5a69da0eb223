"""What holds in one tier of a network holds in all of them together."""

from collections.abc import Iterator

from ftb_opt.problem.oracle.interface import Family
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.networks.cuts.minimum import reasons_of_cuts
from ftb_opt.support.arrays import Ints, distinct, join


class Tiered(AnyMatroid):
    """It asks the tiers' own structures."""

    @property
    def _tiers(self) -> list[Structure]:
        """The highest first."""
        return [Structure.of(tier) for tier in reversed(self.problem.tiers)]

    def indispensable(self, selection: Ints, candidates: Ints) -> Ints:
        return distinct(join(tier.indispensable(selection, candidates) for tier in self._tiers))

    def first_rows(self) -> list[Row]:
        return _strongest(row for tier in self._tiers for row in tier.first_rows())

    def lasting_reasons(self, rows: list[Row]) -> list[Reason]:
        return reasons_of_cuts(rows)

    def rows_again(self, reasons: list[Reason]) -> Iterator[Row]:
        return iter(_strongest(row for tier in self._tiers for row in tier.rows_again(reasons)))

    def families(self) -> list[Family]:
        return [family for tier in self._tiers for family in tier.families()]


def _strongest(rows: Iterator[Row]) -> list[Row]:
    """Of the rows of one cut, that of the highest tier, which comes first."""
    strongest: dict[bytes, Row] = {}
    for row in rows:
        strongest.setdefault(row.reason.members.tobytes(), row)
    return list(strongest.values())
