"""The unknowns of a sparse linear system, such as the voltages of a power grid."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.fields.gaussian import PRIME, SMALL_PRIME, Gaussian, exact_rank
from ftb_opt.matroids.fields.sparse import SparseElimination
from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.matroids.ground import Label
from ftb_opt.support.arrays import Ints, Mask, as_ints, mask_of
from ftb_opt.support.deadline import oracle_call
from ftb_opt.support.errors import SolverError
from ftb_opt.support.sets import Sets

Equation = Mapping[int, Gaussian]
_NEAR = 24  # Most circuits lie among so many unknowns, and are found without a walk through all that are tied up.


class Unknowns(Matroid):
    """Some unknowns span another when their values and the `equations` determine it.

    Each equation maps positions to coefficients. A cocircuit is a smallest set of unknowns that can change while all
    others stay: a circuit of the system's columns. Those are local, so no dense matrix is ever formed.
    """

    def __init__(self, ground: Iterable[Label], equations: Sequence[Equation]) -> None:
        super().__init__(ground)
        self.equations: list[dict[int, Gaussian]] = [{} for _ in equations]
        self.columns: list[dict[int, int]] = [{} for _ in range(len(self))]
        for row, equation in enumerate(equations):
            self._write(row, equation)
        self._confirmed: set[frozenset[int]] = set()

    def _write(self, row: int, equation: Equation) -> None:
        self.equations[row] = {at: value for at, value in equation.items() if value}
        for at, value in self.equations[row].items():
            self.columns[at][row] = value.residue()
            if not self.columns[at][row]:
                raise _unlucky()

    def with_equations(self, changed: Mapping[int, Equation]) -> "Unknowns":
        """The system with other equations under these numbers. It shares all that they leave as it is."""
        other = Unknowns.__new__(Unknowns)
        other.ground, other._confirmed = self.ground, set()
        other.equations, other.columns = list(self.equations), list(self.columns)
        for row, equation in changed.items():
            for at in self.equations[row].keys() | equation.keys():
                other.columns[at] = {own: value for own, value in other.columns[at].items() if own != row}
            other._write(row, equation)
        return other

    @cached_property
    def small_residues(self) -> tuple[Sets, Ints]:
        """The unknowns that each equation has or may get, and their coefficients as `residues_of` gives them."""
        unknowns = list(map(self.possible_unknowns, range(len(self.equations))))
        residues = [value for pair in zip(self.equations, unknowns, strict=True) for value in residues_of(*pair)]
        return Sets.of(list(map(as_ints, unknowns))), as_ints(residues)

    def possible_unknowns(self, row: int) -> list[int]:
        return list(self.equations[row])

    def around(self, start: int, is_unknown: Callable[[int], bool], border: set[int]) -> Iterator[int]:
        """The unknowns that equations tie to `start`, nearest first. The known values met on the way join `border`."""
        queue, seen = [start], {start}
        rows: set[int] = set()
        for at in queue:
            yield at
            for row in self.columns[at].keys() - rows:
                rows.add(row)
                for other in self.equations[row].keys() - seen:
                    seen.add(other)
                    (queue.append if is_unknown(other) else border.add)(other)

    def circuits(self, order: Iterable[int]) -> Iterator[list[int]]:
        """For each column that earlier ones span, its circuit among those that are not spanned.

        Columns that are independent modulo a prime are so in truth, and every dependency is confirmed.
        """
        elimination = SparseElimination(lambda key: key >= 0, PRIME)  # The keys ~column record what was added up.
        for column in order:
            if added_up := elimination.add({**self.columns[column], ~column: 1}):
                yield self._confirm([~key for key in added_up])

    def _confirm(self, circuit: list[int]) -> list[int]:
        """More columns than rows are dependent whatever their entries. Others are so by a symmetry, or by chance."""
        rows = {row for column in circuit for row in self.columns[column]}
        if len(rows) >= len(circuit) and frozenset(circuit) not in self._confirmed:
            table = [[self.equations[row].get(column, Gaussian()) for column in circuit] for row in rows]
            if exact_rank(table) == len(circuit):
                raise _unlucky()
            self._confirmed.add(frozenset(circuit))
        return circuit

    def circuit_through(self, start: int, is_unknown: Callable[[int], bool], border: set[int]) -> list[int] | None:
        """A circuit of unknowns that holds `start`. If there is none, any that holds it must reach into `border`."""
        if not self.columns[start]:
            return [start]
        for row in self.columns[start]:
            if not any(map(is_unknown, others := self.equations[row].keys() - {start})):
                border.update(others)
                return None
        nearest = self.around(start, is_unknown, set())
        tied = list(itertools.islice(nearest, _NEAR))
        if circuit := next((found for found in self.circuits(tied) if start in found), None):
            return circuit
        solved, needed = self._substituted([*tied, *nearest], start), {start}
        if start not in solved:
            needed.clear()
            tied_up = self.around(start, lambda at: at not in solved and is_unknown(at), needed)
            if circuit := next((found for found in self.circuits(tied_up) if start in found), None):
                return circuit
        # The start stays determined while the known values of the equations that determine it stay known.
        queue = list(needed)
        for at in queue:
            if at in solved:
                queue += self.equations[solved[at]].keys() - needed
                needed.update(self.equations[solved[at]])
            else:
                border.add(at)
        return None

    def _substituted(self, unknowns: list[int], wanted: int = -1) -> dict[int, int]:
        """Solve each equation that has one unknown left, until `wanted` is found. Gives the equation of each."""
        open_in: dict[int, set[int]] = {}
        for at in unknowns:
            for row in self.columns[at]:
                open_in.setdefault(row, set()).add(at)
        solved: dict[int, int] = {}
        ready = [row for row, left in open_in.items() if len(left) == 1]
        for row in ready:
            if open_in[row] and wanted not in solved:
                solved[at := open_in[row].pop()] = row
                for other in self.columns[at]:
                    open_in[other].discard(at)
                    ready += [other] * (len(open_in[other]) == 1)
        return solved

    @cached_property
    def _is_tied(self) -> Mask:
        """Whether each is in an equation. Any other is a circuit by itself while it is unknown."""
        return np.fromiter(map(bool, self.columns), dtype=bool, count=len(self))

    def _tied_circuits(self, is_known: Mask) -> Iterator[list[int]]:
        oracle_call()
        is_unknown = (~is_known).tolist()
        for start in np.flatnonzero(self._is_tied & ~is_known).tolist():
            if is_unknown[start]:
                tied = list(self.around(start, is_unknown.__getitem__, set()))
                solved = self._substituted(tied)
                yield from self.circuits(at for at in tied if at not in solved)
                for at in tied:
                    is_unknown[at] = False

    @cached_property
    def _freedom(self) -> int:
        """The dimension of all solutions. It is found on the equations, which are fewer and seldom dependent."""
        rows = self._entangled_equations()
        turned: dict[int, dict[int, Gaussian]] = {}
        for number, row in enumerate(rows):
            for at, value in self.equations[row].items():
                turned.setdefault(at, {})[number] = value
        by_length = sorted(turned.values(), key=len, reverse=True)  # Pivots come from the end; rare ones cause no fill.
        redundant = sum(1 for _ in Unknowns(range(len(rows)), by_length).circuits(range(len(rows)))) if rows else 0
        return len(self) - len(self.equations) + redundant

    def _entangled_equations(self) -> list[int]:
        """Those that may depend on others. One with an unknown of its own does not, and is set aside, and so on."""
        left = set(range(len(self.equations)))
        uses = list(map(len, self.columns)) if left else []
        own = [at for at, count in enumerate(uses) if count == 1]
        for at in own:
            for row in left.intersection(self.columns[at]):
                left.remove(row)
                for other in self.equations[row]:
                    uses[other] -= 1
                    if uses[other] == 1:
                        own.append(other)
        return sorted(left)

    def rank_at(self, positions: Ints) -> int:
        if not len(positions):
            return 0
        is_known = mask_of(positions, len(self))
        alone = int(np.count_nonzero(~(is_known | self._is_tied)))
        return self._freedom - alone - sum(1 for _ in self._tied_circuits(is_known))

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        is_known = mask_of(subset, len(self))
        loose = as_ints([at for circuit in self._tied_circuits(is_known) for at in circuit])
        return ((is_known | self._is_tied) & ~mask_of(loose, len(self)))[candidates]

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        oracle_call()
        is_unknown = [True] * len(self)
        basis: list[int] = []
        for at in order.tolist():
            if len(basis) != limit and self.circuit_through(at, is_unknown.__getitem__, set()):
                basis.append(at)
            is_unknown[at] = False
        return as_ints(basis)

    def component_ids(self) -> Ints:
        """By the equations that tie unknowns together, which may be coarser than the true components."""
        ends = as_ints([end for equation in self.equations for at in equation for end in (at, min(equation))])
        return grow_forest(np.arange(len(self)), ends[0::2], ends[1::2], len(self))[1]


def residues_of(equation: Equation, unknowns: list[int]) -> list[int]:
    """Coefficients modulo a small prime, or -1 for none. If one has no residue, all are 0, which proves nothing."""
    try:
        return [equation[at].residue(SMALL_PRIME) if equation.get(at) else -1 for at in unknowns]
    except ValueError:
        return [0 if equation.get(at) else -1 for at in unknowns]


def _unlucky() -> SolverError:
    return SolverError("a coefficient or a determinant is a multiple of the 64-bit prime that ranks are found with")
