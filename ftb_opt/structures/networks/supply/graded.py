"""Networks whose nodes must survive different numbers of failures: survivable network design."""

from collections.abc import Iterator

from ftb_opt.problem.oracle.interface import Family
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.networks import Networks
from ftb_opt.structures.networks.cuts.sides import terminal_groups
from ftb_opt.support.arrays import Ints, distinct, join


class GradedNetworks(Networks):
    """What holds in one tier holds in all of them together, so most of it comes from the tiers' own structures."""

    @property
    def _tiers(self) -> list[Structure]:
        """The highest first."""
        return [Structure.of(tier) for tier in reversed(self.problem.tiers)]

    def indispensable(self, selection: Ints, candidates: Ints) -> Ints:
        return distinct(join(tier.indispensable(selection, candidates) for tier in self._tiers))

    def first_rows(self) -> list[Row]:
        return _strongest(row for tier in self._tiers for row in tier.first_rows())

    def rows_again(self, reasons: list[Reason]) -> Iterator[Row]:
        return iter(_strongest(row for tier in self._tiers for row in tier.rows_again(reasons)))

    def families(self) -> list[Family]:
        return [family for tier in self._tiers for family in tier.families()]

    def restated(self, incumbent: Incumbent) -> Incumbent:
        problem = self.problem
        has_branches = not problem.tiers[0].k and len(problem.outages) == 1
        if not (has_branches and self.is_about_cuts and len(terminal_groups(problem, self.matroid)) == 1):
            return incumbent
        from ftb_opt.structures.networks.backbone import with_backbone

        return with_backbone(incumbent)


def _strongest(rows: Iterator[Row]) -> list[Row]:
    """Of the rows of one cut, that of the highest tier, which comes first."""
    strongest: dict[bytes, Row] = {}
    for row in rows:
        strongest.setdefault(row.reason.members.tobytes(), row)
    return list(strongest.values())
