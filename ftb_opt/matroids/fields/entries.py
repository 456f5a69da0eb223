"""Users' matrices as checked two-dimensional arrays."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NoReturn

import numpy as np

from ftb_opt.support.arrays import Array, Mask
from ftb_opt.support.checks import collection
from ftb_opt.support.errors import InputError

MAX_DENSE_ENTRIES = 50_000_000


def as_table(vectors: Any) -> Array:
    """A copy of the vectors as one array, in which no integer has been rounded."""
    if hasattr(vectors, "toarray"):
        if math.prod(vectors.shape) > MAX_DENSE_ENTRIES:
            raise InputError(f"a matrix of shape {vectors.shape} is over the limit of {MAX_DENSE_ENTRIES:,} entries")
        vectors = vectors.toarray()
    elif hasattr(vectors, "columns"):
        vectors = vectors.to_numpy(dtype=object if len(set(vectors.dtypes)) > 1 else None)
    if isinstance(vectors, np.ndarray):
        if vectors.ndim != 2 and vectors.size:
            raise InputError(f"vectors must form a two-dimensional array, not one of shape {vectors.shape}")
        if np.ma.is_masked(vectors):
            raise InputError(f"vector {np.argwhere(np.ma.getmaskarray(vectors))[0][0]} has a masked entry")
        return np.array(vectors, order="C") if vectors.ndim == 2 else np.zeros((0, 0), dtype=np.int64)
    rows = [
        row if type(row) in (list, tuple) else collection(row, "a vector") for row in collection(vectors, "vectors")
    ]
    width = len(rows[0]) if rows else 0
    for number, row in enumerate(rows):
        if len(row) != width:
            raise InputError(f"vector {number} has {len(row)} entries, but vector 0 has {width}")
    entries = [entry for row in rows for entry in row]
    kinds = set(map(type, entries))
    if kinds <= {int} and max(map(abs, entries), default=0) < 2**63:
        return np.array(entries, dtype=np.int64).reshape(len(rows), width)
    dtype = np.float64 if kinds == {float} else object
    return np.fromiter(entries, dtype=dtype, count=len(entries)).reshape(len(rows), width)


def holds_floats(table: Array) -> bool:
    if table.dtype == object:
        return any(isinstance(entry, float | np.floating) for entry in table.flat)
    return table.dtype.kind == "f" and table.size > 0


def check_entries(table: Array, labels: Sequence[Any]) -> None:
    if table.dtype.kind == "f":
        bad = ~np.isfinite(table)
    elif table.dtype.kind in "iub":
        return
    else:
        bad = np.array([not _is_finite_real(entry) for entry in table.flat], dtype=bool).reshape(table.shape)
    if bad.any():
        refuse_entry(table, bad, labels, "is not a finite real number")


def refuse_entry(table: Array, bad: Mask, labels: Sequence[Any], reason: str) -> NoReturn:
    row, column = np.argwhere(bad)[0].tolist()
    raise InputError(f"vector {labels[row]!r} (row {row}), column {column}: {table.item(row, column)!r} {reason}")


def _is_finite_real(entry: Any) -> bool:
    if isinstance(entry, Decimal):
        return entry.is_finite()
    return isinstance(entry, numbers.Rational | np.bool_) or (isinstance(entry, numbers.Real) and math.isfinite(entry))
