"""Workers and posts in several shifts."""

from collections.abc import Iterator

from ftb_opt.matroids.rota import Rota, ShiftTeam
from ftb_opt.problem.oracle.interface import RowFinder
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.solve.structure import LocalSearch, Tuning
from ftb_opt.structures.default.row_search import RowSearch
from ftb_opt.structures.devices import AnyDevices
from ftb_opt.structures.matchings import Matchings
from ftb_opt.structures.rotas.presenter import RotaPresenter, ShiftTeamPresenter
from ftb_opt.structures.rotas.shifts import ShiftRows, post_rows, shift_failures
from ftb_opt.support.arrays import Ints


class ShiftTeams(Matchings):
    presenter = ShiftTeamPresenter
    matroid_class = ShiftTeam


class Rotas(AnyDevices):
    presenter = RotaPresenter
    matroid: Rota
    matroid_class = Rota

    def job_failures(self, selection: Ints) -> Iterator[Failure]:
        return shift_failures(self.problem, self.matroid, selection)

    def row_finder(self, minimal: bool) -> RowFinder:
        return ShiftRows(self.problem, self.matroid)

    def first_rows(self) -> list[Row]:
        return post_rows(self.problem, self.matroid)

    def local_search(self) -> type[LocalSearch] | None:
        return RowSearch

    def tuning(self) -> Tuning:
        return Tuning(prefers_mip=True, has_long_rows=False, core_per_rank=1e9)


STRUCTURES = [ShiftTeams, Rotas]
