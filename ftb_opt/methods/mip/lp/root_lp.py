"""What the root asks of an LP."""

from typing import NamedTuple, Protocol, Self

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.support.arrays import Floats, Ints, Mask


class Vertex(NamedTuple):
    """The columns and the duals of the rows; then the extras and the duals of the model."""

    x: Floats
    duals: Floats
    extras: Floats
    model_duals: Floats


class RootProgram(Protocol):
    """Minimise costs @ x over some rows, with lower <= x <= 1. It stays warm from one solve to the next."""

    def add(self, rows: list[Row]) -> None: ...

    def bound_columns(self, columns: Ints, lower: Floats) -> None: ...

    def solve(self) -> Vertex | None:
        """The optimum, or None if the simplex gives up."""

    def inherit_basis(self, old: Self, kept_columns: Mask, kept_rows: Mask) -> None:
        """Start from the basis of an LP that lost some rows and columns, and gained columns at the end."""

    def basic(self) -> tuple[Mask, Mask]:
        """Which columns and which rows' slacks are in the basis."""
