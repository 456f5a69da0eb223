"""An input's own columns. They play no part in a solve, and come back beside its answer."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.matroids.ground import Ground
from ftb_opt.support.arrays import Ints, as_ints, join


class LazyCells(Mapping[Any, Sequence[Any]]):
    """Columns by name. Most are never written out, so each is made when it is asked for."""

    def __init__(self, names: Iterable[Any], make: Callable[[Any], Sequence[Any]]) -> None:
        self._names, self._make = dict.fromkeys(names), make

    def __getitem__(self, name: Any) -> Sequence[Any]:
        if name not in self._names:
            raise KeyError(name)
        return self._make(name)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Block(NamedTuple):
    """The columns of one input. `rows` has the row of each of the first labels, or -1, and later labels have none.

    An input that was a DataFrame is kept as its `frame`, for its index and its types.
    """

    cells: Mapping[Any, Sequence[Any]]
    rows: Ints
    frame: Any = None

    @classmethod
    def of_records(cls, records: Sequence[Mapping[Any, Any]], names: Iterable[Any]) -> "Block":
        return cls(LazyCells(names, lambda name: [each.get(name) for each in records]), np.arange(len(records)))

    def rows_at(self, positions: Ints) -> Ints:
        return np.append(self.rows, -1)[np.minimum(positions, len(self.rows))]

    def take(self, positions: Ints) -> "Block":
        return self._replace(rows=self.rows_at(positions))

    def merged(self, groups: Callable[[], Iterable[Sequence[int]]], count: int) -> "Block":
        """One row for each of so many groups of positions. Where their values differ, it lists them."""

        def merge(name: Any) -> list[Any]:
            cells, rows = self.cells[name], self.rows.tolist()
            return [_one_value([cells[rows[at]] for at in group]) for group in groups()]

        return Block(LazyCells(self.cells, merge), np.arange(count))


def _one_value(values: list[Any]) -> Any:
    distinct = {str(value): value for value in values if value is not None}
    return "; ".join(distinct) if len(distinct) > 1 else next(iter(distinct.values()), None)


@dataclass(frozen=True, eq=False, repr=False)
class Columns:
    """For the elements or the nodes that have these `labels`. Of several inputs, the last with a value counts."""

    labels: Ground
    blocks: tuple[Block, ...] = ()

    def positions(self, ground: Ground, positions: Ints) -> Ints:
        """Of some labels of another ground set. One that is not here gets a position that has no row."""
        if ground is self.labels:
            return positions
        return as_ints(
            [len(self.labels) if at is None else at for at in map(self.labels.find, ground.labels(positions))]
        )

    def at(self, ground: Ground, positions: Ints) -> dict[Any, list[Any]]:
        """None stands for a blank."""
        own, found = self.positions(ground, positions), dict[Any, list[Any]]()
        for block in self.blocks:
            rows = block.rows_at(own).tolist()
            for name, cells in block.cells.items():
                values = [None if row < 0 else cells[row] for row in rows]
                earlier = found.get(name, values)
                found[name] = [old if new is None else new for old, new in zip(earlier, values, strict=True)]
        return found

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Columns) and self._whole() == other._whole()

    def __repr__(self) -> str:
        return f"Columns({self._whole()})"

    def _whole(self) -> dict[Any, list[Any]]:
        return self.at(self.labels, np.arange(len(self.labels)))

    def followed_by(self, other: "Columns", labels: Ground) -> "Columns":
        """For `labels` that are these and then the other's."""
        skipped = np.full(len(self.labels), -1)
        return Columns(
            labels, (*self.blocks, *(each._replace(rows=join([skipped, each.rows])) for each in other.blocks))
        )

    def with_copies(self, originals: Ints, labels: Ground) -> "Columns":
        order = join([np.arange(len(self.labels)), originals])
        return replace(self, labels=labels, blocks=tuple(block.take(order) for block in self.blocks))


NO_COLUMNS = Columns(Ground(()))
