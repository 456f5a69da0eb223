"""What a file states."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.ground import ByLabel, Ground
from ftb_opt.matroids.oracle import as_matroid
from ftb_opt.matroids.unlisted import Unlisted
from ftb_opt.problem.columns import NO_COLUMNS, Block, Columns
from ftb_opt.problem.question import Option, Shape
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import Array, Floats, Ints

LONGITUDE_LATITUDE = "OGC:CRS84"


class Copies(Mapping[Any, tuple[Any, ...]]):
    """The `extra` copies of each element at the rising positions `copied`. They end the ground set, in that order."""

    def __init__(self, ground: Ground, copied: Ints, extra: int) -> None:
        self._ground, self._copied, self._extra = ground, copied, extra
        self._start = len(ground) - len(copied) * extra

    def __getitem__(self, label: Any) -> tuple[Any, ...]:
        position = self._ground.find(label)
        at = len(self) if position is None else int(self._copied.searchsorted(position))
        if at == len(self) or self._copied[at] != position:
            raise KeyError(label)
        return tuple(self._ground[self._start + at * self._extra : self._start + (at + 1) * self._extra])

    def __iter__(self) -> Iterator[Any]:
        return map(self._ground.__getitem__, self._copied.tolist())

    def __len__(self) -> int:
        return len(self._copied)

    def __repr__(self) -> str:
        return repr(dict(self))

    def originals_of(self, labels: Iterable[Any]) -> tuple[Any, ...]:
        """The elements of which some of these are copies."""
        places = (position - self._start for position in map(self._ground.find, labels) if position is not None)
        return self._ground.labels(self._copied[sorted({place // self._extra for place in places if place >= 0})])


def inherited(option: Option, stated: Any, copies: Mapping[Any, tuple[Any, ...]]) -> Any:
    """What an option states, once it covers the copies that inherit it."""
    if option.shape is Shape.SETS and option.is_inherited:
        return {name: and_copies(members, copies) for name, members in stated.items()}
    return and_copies(stated, copies) if option.is_inherited else stated


def and_copies(labels: Iterable[Any], copies: Mapping[Any, tuple[Any, ...]]) -> tuple[Any, ...]:
    return tuple(each for label in labels for each in (label, *copies.get(label, ())))


@dataclass(frozen=True, eq=False)
class Instance:
    """A matroid with what else its file states. Entry points take it in place of the matroid, and use all that.

    `weights` maps labels to weights, and is None when elements are counted. `coordinates` places a graph's
    nodes. `notes` say what each column of a table became, and what the reader assumed or left out.
    `marked_terminals` count only where `terminals=True` asks for them, and `marked_sources` likewise. `copies` lists
    each element's further copies.
    `unit` is that of the weights, `crs` the system of the coordinates, and `paths` has the course of each link, all
    where they are known. `node_failures=True` spares the `safe_nodes`. `own_columns` and `node_columns` are internal:
    they keep the input's columns for the tables of answers.
    """

    matroid: Matroid
    weights: Mapping[Any, Any] | None = None
    safe: tuple[Any, ...] = ()
    scenarios: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    k: int | None = None
    name: str = ""
    weight_name: str | None = None
    coordinates: Mapping[Any, tuple[float, float]] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = ()
    installed: tuple[Any, ...] = ()
    required: tuple[Any, ...] = ()
    forbidden: tuple[Any, ...] = ()
    groups: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    node_failures: bool | tuple[Any, ...] = False
    terminals: tuple[Any, ...] | None = None
    targets: tuple[Any, ...] | None = None
    marked_terminals: tuple[Any, ...] | None = field(default=None, repr=False)
    copies: Mapping[Any, tuple[Any, ...]] = field(default_factory=dict, repr=False)
    unit: str = ""
    crs: str | None = field(default=None, repr=False)
    paths: Mapping[Any, Floats] = field(default_factory=dict, repr=False)
    sources: tuple[Any, ...] | None = None
    survive: Mapping[Any, int] | None = None
    demand: Mapping[Any, Any] | None = field(default=None, repr=False)
    marked_sources: tuple[Any, ...] | None = field(default=None, repr=False)
    safe_nodes: tuple[Any, ...] = field(default=(), repr=False)
    own_columns: Columns = field(default_factory=lambda: NO_COLUMNS, repr=False)
    node_columns: Columns = field(default_factory=lambda: NO_COLUMNS, repr=False)
    max_failed_groups: int | None = None
    max_failed_nodes: int | None = None


def marked_nodes(instance: Instance, name: str) -> tuple[Any, ...] | None:
    """The terminals or the sources that a file states, whether or not they count unasked."""
    return getattr(instance, name) or getattr(instance, f"marked_{name}")


def as_instance(source: Any) -> Instance:
    return source if isinstance(source, Instance) else Instance(as_matroid(source))


def listed_around(source: Any, labels: Iterable[Any]) -> Instance:
    """The instance; or if its elements are too many to list, one with these and few others."""
    instance = as_instance(source)
    if not isinstance(whole := instance.matroid, Unlisted):
        return instance
    matroid, weights = whole.listing(labels)
    is_weighted = instance.weights is whole.weights
    return replace(instance, matroid=matroid, weights=ByLabel(matroid.ground, weights) if is_weighted else None)


def weights_of(instance: Instance) -> Array:
    """In ground order, with 0 for what is never paid for and has none."""
    ground = instance.matroid.ground
    return check_weights(instance.weights, ground, ground.positions([*instance.installed, *instance.forbidden]))


def own_columns_of(instance: Instance) -> Columns:
    """Those of its input, or for a graph that was made in Python the attributes of its links."""
    ground = instance.matroid.ground
    if len(instance.own_columns.labels):
        return instance.own_columns
    return Columns(ground, (Block(ground.attributes, np.arange(len(ground))),))
