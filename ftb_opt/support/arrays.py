"""Array types and the few array idioms that every layer uses."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]

_FEW_KEYS = 500


def as_ints(values: Sequence[int] | Array = ()) -> Ints:
    return np.asarray(values, dtype=np.int64)


NOTHING = as_ints()


def join(parts: Iterable[Sequence[int] | Array]) -> Ints:
    """Concatenate integer sequences, of which there may be none."""
    return np.concatenate([NOTHING, *parts], dtype=np.int64, casting="unsafe")


def distinct(values: Ints) -> Ints:
    """As `np.unique`, which is several times slower on many integers, and loads `numpy.ma`."""
    ranked = np.sort(values)
    is_first = np.ones(len(ranked), dtype=bool)
    is_first[1:] = ranked[1:] != ranked[:-1]
    return ranked[is_first]


def stable_order(keys: Ints) -> Ints:
    """As a stable `argsort`, which takes several times as long as to sort many small keys with their positions."""
    count = len(keys)
    if count < _FEW_KEYS or max(int(keys.max()), -int(keys.min())) * count >= 2**61:
        return keys.argsort(kind="stable")
    shift = count.bit_length()
    return np.sort((keys.astype(np.int64) << shift) + np.arange(count)) & ((1 << shift) - 1)


def mask_of(positions: Ints, size: int) -> Mask:
    mask = np.zeros(size, dtype=bool)
    mask[positions] = True
    return mask


def without(positions: Ints, removed: Ints) -> Ints:
    """`positions` less `removed`, in their order."""
    if not len(positions) or not len(removed):
        return positions
    return positions[~mask_of(removed, max(positions.max(), removed.max()) + 1)[positions]]


def groups_of(keys: Ints) -> list[Ints]:
    """The positions that share each key, by rising key. Negative keys belong to no group."""
    order = stable_order(keys)
    order = order[keys[order] >= 0]
    ranked = keys[order]
    return runs(order, join([[0], (ranked[1:] != ranked[:-1]).nonzero()[0] + 1, [len(order)]])) if len(order) else []


def runs(values: Array, starts: Ints) -> list[Array]:
    """The slices between `offsets`. `np.split` takes ten times as long for each."""
    return [values[start:end] for start, end in itertools.pairwise(starts.tolist())]


def places_in_group(keys: Ints) -> Ints:
    """For each position, how many earlier positions have the same key."""
    order = stable_order(keys)
    ranked = keys[order]
    places = np.empty(len(keys), dtype=np.int64)
    places[order] = np.arange(len(keys)) - np.searchsorted(ranked, ranked)
    return places


def offsets(sizes: Sequence[int] | Array) -> Ints:
    """Where each run starts when runs of these sizes are laid end to end, and where the last ends."""
    starts = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.add.accumulate(as_ints(sizes), out=starts[1:])
    return starts


def ranges(first: Ints, counts: Ints) -> Ints:
    """So many numbers from each first one on, joined."""
    return np.arange(counts.sum()) + np.repeat(first - offsets(counts)[:-1], counts)


def lengths(starts: Ints) -> Ints:
    """Of the runs between `offsets`. On short arrays, `np.diff` takes several times as long."""
    return starts[1:] - starts[:-1]


def growing_chunks(positions: Ints, first: int) -> Iterator[Ints]:
    """Slices that double in length, so that a scan which ends early touches little."""
    start, length = 0, max(first, 1)
    while start < len(positions):
        yield positions[start : start + length]
        start += length
        length = min(2 * length, max(first, 1 << 16))
