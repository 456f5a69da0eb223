"""A lazy covering model, as a baseline hands it to its solver."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ftb_opt.support.arrays import Floats, Ints


class Cover(NamedTuple):
    """The row sum(coefficients * x[elements]) >= rhs. Without coefficients, they are all 1."""

    elements: Ints
    rhs: int
    coefficients: Ints | None = None

    def terms(self) -> Iterable[tuple[int, int]]:
        factors = [1] * len(self.elements) if self.coefficients is None else self.coefficients.tolist()
        return zip(self.elements.tolist(), factors, strict=True)


class LazyModel(NamedTuple):
    weights: Ints
    first: list[Cover]
    separate: Callable[[Floats], list[Cover]]
