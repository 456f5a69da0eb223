"""What can be done with nothing but an independence oracle. Every other structure builds on it."""

from collections.abc import Iterable, Iterator

from ftb_opt.problem.oracle.failures import spans
from ftb_opt.problem.oracle.interface import RowFinder
from ftb_opt.problem.outages import Failure, Outage
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.solve.structure import EasyCase, Structure
from ftb_opt.structures.default.failures import confirmed_failures, small_cocircuits
from ftb_opt.structures.default.flats import FlatRows
from ftb_opt.structures.default.low_rank import cheapest_in_low_rank
from ftb_opt.structures.default.risks import group_failures, support_failures
from ftb_opt.support.arrays import Ints


class AnyMatroid(Structure):
    def failures(self, selection: Ints, owed: Owed) -> Iterator[Ints]:
        return confirmed_failures(self.problem, selection, owed)

    def risk_failures(self, selection: Ints) -> Iterator[Failure]:
        return group_failures(self.problem, selection)

    def job_failures(self, selection: Ints) -> Iterator[Failure]:
        return support_failures(self.problem, selection)

    def fatal_variants(self, selection: Ints) -> Iterable[Outage]:
        return (outage for outage in self.problem.variants if not spans(self.problem, selection, outage.lost, outage))

    def weak_spots(self, selection: Ints) -> list[Ints]:
        return small_cocircuits(self.problem, selection)

    def row_finder(self, minimal: bool) -> RowFinder:
        return FlatRows(self.problem)

    def easy_case(self) -> EasyCase | None:
        is_easy = self.problem.rank <= 2 and not self.problem.safe.any()
        return EasyCase("the rank is at most 2", lambda: cheapest_in_low_rank(self.problem)) if is_easy else None


STRUCTURES = [AnyMatroid]
