"""A ground set: the users' labels, their positions, and the attributes that came with them."""

import numbers
from collections.abc import Callable, Hashable, ItemsView, Iterable, Iterator, Mapping, Sequence, ValuesView
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ftb_opt.support.arrays import Array, Ints, as_ints, distinct
from ftb_opt.support.checks import HoldsSet, as_set, collection, warn_of_values
from ftb_opt.support.errors import InputError, UnknownElement, warn
from ftb_opt.support.text import quoted

Label: TypeAlias = Hashable
_FEW_VALUES = 50_000
_MOST_SHOWN = 50


class Ground(Sequence[Any]):
    """Distinct labels in a fixed order.

    `attributes` maps a name to one value per element, None where an element lacks it. With `undirected`,
    the label (v, u, ...) also names the element (u, v, ...).

    A reader may add other ways to name an element: `names` by label, for labels that are mere ids; `aliases`,
    which give a position or None; and the `former` labels, in the same order, of an earlier release.
    `choices` has the labels that stand for several elements, as a bus does for the units that it could take.
    """

    def __init__(
        self, labels: Sequence[Any], attributes: Mapping[Any, Any] | None = None, undirected: bool = False
    ) -> None:
        self._labels = labels
        self.attributes = attributes or {}
        self.undirected = undirected
        self.names: Mapping[Any, str] = {}
        self.remarks: Mapping[Any, str] = {}  # They are shown as names are, but may repeat, and so find no element.
        self.aliases: list[Callable[[Any], int | None]] = []
        self.former: Ground | None = None
        self.choices: Mapping[Any, Sequence[Any]] = {}

    @classmethod
    def of(cls, labels: Iterable[Label], name: str = "the ground set") -> "Ground":
        """Copy users' labels, and refuse any that repeat or cannot be hashed."""
        if isinstance(labels, Ground):
            return labels
        if isinstance(labels, range):
            return cls(labels)
        members = tuple(collection(labels, name))
        try:
            count = len(set(members))
        except TypeError as error:
            raise InputError(f"labels in {name} must be hashable: {error}") from None
        ground = cls(members)
        if count < len(members):
            repeated = next(label for at, label in enumerate(members) if ground._index[label] != at)
            raise InputError(f"duplicate label {repeated!r} in {name}")
        return ground

    def __len__(self) -> int:
        return len(self._labels)

    def __getitem__(self, position: Any) -> Any:
        return self._labels[position]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._labels)

    def __contains__(self, label: object) -> bool:
        return self.find(label) is not None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)

    def __repr__(self) -> str:
        return f"Ground({', '.join(map(repr, self[:8]))}{', ...' if len(self) > 8 else ''})"

    @property
    def listed(self) -> Sequence[Any]:
        """The labels alone, for an alias to keep without a cycle of references."""
        return self._labels

    @property
    def more_than_ends(self) -> Sequence[Any]:
        """At least the labels that cannot be found as the two ends of a link."""
        return self

    @cached_property
    def _index(self) -> dict[Label, int]:
        return {label: position for position, label in enumerate(self._labels)}

    def find(self, label: Any) -> int | None:
        """The position of a label or an alias, or None."""
        position = self.find_label(label)
        for alias in self.aliases:
            position = alias(label) if position is None else position
        return position

    def find_label(self, label: Any) -> int | None:
        """As `find`, without the aliases."""
        if isinstance(self._labels, range) and type(label) is int:
            return self._labels.index(label) if label in self._labels else None
        try:
            position = self._index.get(label)
        except TypeError:
            return None
        if position is None and self.undirected and isinstance(label, tuple) and len(label) >= 2:
            return self._index.get((label[1], label[0], *label[2:]))
        return position

    def position(self, label: Any, name: str) -> int:
        position = self.find(label)
        if position is None and self.former is not None and (position := self.former.find(label)) is not None:
            self.warn_of_former_labels()
        if position is None and (choices := self.choices_for(label)):
            raise InputError(f"{label!r} in {name} could be any of {quoted(choices)}; name one")
        if position is None:
            example = f"; labels look like {self[0]!r}" if len(self) else ""
            raise UnknownElement(f"unknown element {label!r} in {name}{example}")
        return position

    def choices_for(self, label: Any) -> Sequence[Any]:
        return self.choices.get(label, ()) if self.choices and isinstance(label, Hashable) else ()

    def all_positions(self, labels: Iterable[Label] | HoldsSet, name: str) -> Ints:
        """As `positions`, where a label with choices stands for all of those."""
        if self.choices and not isinstance(labels, HoldsSet | Mapping):
            labels = [each for label in collection(labels, name) for each in self.choices_for(label) or [label]]
        return self.positions(labels, name)

    def positions_in_order(self, labels: Iterable[Label], name: str) -> Ints:
        return as_ints([self.position(label, name) for label in labels])

    def warn_of_former_labels(self) -> None:
        assert self.former is not None
        message = f"labels are read as an earlier release gave them, in which {self[0]!r} was {self.former[0]!r}"
        warn(message)

    def positions(self, labels: Iterable[Label] | HoldsSet, name: str = "the elements") -> Ints:
        """The distinct positions of some labels, rising."""
        if isinstance(labels, HoldsSet):
            return distinct(self.positions_in_order(as_set(labels, name, self), name))
        if labels is self:
            return np.arange(len(self))
        members = collection(labels, name)
        if self._is_mask(labels, members):
            raise InputError(f"{name} must list labels, but looks like a mask; pass the labels where it is true")
        warn_of_values(labels, name)
        return distinct(self.positions_in_order(members, name))

    def _is_mask(self, given: Any, members: list[Any]) -> bool:
        """Flags would pass for the labels 0 and 1, and a mapping's keys would count whatever their flags say."""
        if isinstance(given, Mapping):
            return any(isinstance(flag, numbers.Real | np.bool_) and not flag for flag in given.values())
        if not all(isinstance(member, numbers.Real | np.bool_) and member in (0, 1) for member in members):
            return False
        if any(isinstance(member, bool | np.bool_) for member in members):
            return not any(isinstance(label, bool | np.bool_) for label in self)
        return len(members) == len(self) > 2

    def arrange(self, pairs: Iterable[tuple[Any, Any]], name: str) -> list[Any]:
        """Values given by label, in ground order; None for an element that is not mentioned."""
        values: list[Any] = [None] * len(self)
        if self.choices:
            pairs = [(each, value) for label, value in pairs for each in self.choices_for(label) or [label]]
        for label, value in pairs:
            at = self.position(label, name)
            if values[at] is not None and not _same(values[at], value):
                raise InputError(f"{name} name the element {self[at]!r} twice, as {values[at]!r} and {value!r}")
            values[at] = value
        return values

    def labels(self, positions: Ints) -> tuple[Any, ...]:
        return tuple(map(self._labels.__getitem__, positions.tolist()))

    def take(self, positions: Ints) -> "Ground":
        """The ground set of these positions, made without touching each label."""
        attributes = {name: _pick(values, positions) for name, values in self.attributes.items()}
        return Ground(_pick(self._labels, positions), attributes, self.undirected)


class ByLabel(Mapping[Any, Any]):
    """An array in ground order, seen as a mapping from labels."""

    def __init__(self, ground: Ground, array: Array) -> None:
        self.ground = ground
        self.array = array

    def __getitem__(self, label: Any) -> Any:
        position = self.ground.find(label)
        if position is None:
            raise KeyError(label)
        return self.array.item(position)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.ground)

    def __len__(self) -> int:
        return len(self.ground)

    def __repr__(self) -> str:
        """As a dict, cut short if it is long."""
        shown = [f"{label!r}: {self.array.item(at)!r}" for at, label in enumerate(self.ground[:_MOST_SHOWN])]
        more = [f"... and {len(self) - _MOST_SHOWN:,} more"] * (len(self) > _MOST_SHOWN)
        return "{" + ", ".join(shown + more) + "}"

    def items(self) -> ItemsView[Any, Any]:
        return _Items(self)

    def values(self) -> ValuesView[Any]:
        return _Values(self)

    def copy(self) -> dict[Any, Any]:
        return dict(self.items())

    def __or__(self, other: Mapping[Any, Any]) -> dict[Any, Any]:
        """A dict with some values changed. An element keeps its own label, however `other` names it."""
        if not isinstance(other, Mapping):
            return NotImplemented
        places = map(self.ground.find, other)
        labels = [label if at is None else self.ground[at] for label, at in zip(other, places, strict=True)]
        return self.copy() | dict(zip(labels, other.values(), strict=True))

    def __ror__(self, other: Mapping[Any, Any]) -> dict[Any, Any]:
        return dict(other) | self.copy() if isinstance(other, Mapping) else NotImplemented


class _Items(ItemsView[Any, Any]):
    """These two spare each label a look-up."""

    _mapping: ByLabel

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return zip(self._mapping.ground, self._mapping.array.tolist(), strict=True)


class _Values(ValuesView[Any]):
    _mapping: ByLabel

    def __iter__(self) -> Iterator[Any]:
        return iter(self._mapping.array.tolist())


class Computed(Sequence[Any]):
    """The sequence `function(key)` over `keys`, computed on demand: half a million edge labels cost nothing."""

    def __init__(self, function: Callable[[int], Any], keys: Ints | range) -> None:
        self.function = function
        self.keys = keys

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return tuple(self.function(int(key)) for key in self.keys[position])
        return self.function(int(self.keys[position]))

    def __reduce__(self) -> tuple[Any, ...]:
        """The function holds the whole of which this may be a small part, so a few values travel by themselves."""
        if isinstance(self.keys, np.ndarray) and len(self.keys) <= _FEW_VALUES:
            return tuple, (self[:],)
        return Computed, (self.function, self.keys)


def _same(first: Any, second: Any) -> bool:
    return first is second or (isinstance(first, numbers.Number) and first == second)


def _pick(values: Any, positions: Ints) -> Any:
    if isinstance(values, np.ndarray):
        return values[positions]
    if isinstance(values, Computed) and isinstance(values.keys, np.ndarray):
        return Computed(values.function, values.keys[positions])
    return Computed(values.__getitem__, positions)
