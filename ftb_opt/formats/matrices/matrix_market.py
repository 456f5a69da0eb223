"""Matrix Market files. They are parsed here, since scipy takes 1.5D+03 for 1.5 and pads a file that was cut short."""

import io
import re
from typing import Any

import numpy as np

from ftb_opt.formats.matrices.bare import Entries, matrix_instance
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.numbers import integer, number
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import Array, Ints, as_ints
from ftb_opt.support.errors import InputError

_BANNER = re.compile(
    r"\s*%%?MatrixMarket +matrix +(coordinate|array) +(real|double|(?:unsigned-)?integer|pattern|complex) +"
    r"(general|symmetric|skew-symmetric|hermitian)\b",
    re.IGNORECASE,
)
_COMMENTS = re.compile(r"(?:[^\S\n]*(?:%.*)?\n)*+")
_Body = tuple[list[Ints], Array]
"""The rows and columns from 0, if the file lists them, and the values."""


def read(source: Source) -> Instance:
    if not (banner := _BANNER.match(" ".join(source.text[:1000].split()))):
        raise InputError("line 1: expected a banner such as '%%MatrixMarket matrix coordinate real general'")
    layout, field, symmetry = (word.lower() for word in banner.groups())
    if (layout, field) == ("array", "pattern"):
        raise InputError("line 1: an array cannot be a pattern")
    if field == "complex":
        raise InputError("holds a complex matrix; only real and integer entries are supported")
    is_sparse, comments = layout == "coordinate", _COMMENTS.match(source.text)
    assert comments
    line, (sizes, _, body) = comments[0].count("\n") + 1, source.text[comments.end() :].partition("\n")
    if len(sizes.split()) != 2 + is_sparse:
        raise InputError(f"line {line}: expected the numbers of rows and columns{', and of entries' * is_sparse}")
    height, width, *stored = (integer(word, f"line {line}") for word in sizes.split())
    within_limit(max(height, width), "nodes")
    if symmetry != "general" and height != width:
        raise InputError(f"line {line}: a {symmetry} matrix must be square")
    bounds = (height, width) if is_sparse else ()
    places, values = _at_once(source, body, bounds, field) or _line_by_line(source, line, bounds, field)
    if is_sparse:
        _check_count(stored[0], len(values))
    rows, columns = places or _array_places(len(values), height, width, symmetry)
    if source.options.kind is None and not source.options.merge_arcs:
        raise InputError(
            f"a {height} × {width} matrix does not say what its elements are; pass --kind vectors (its rows), "
            "--kind columns, --kind transversal (rows are workers) or --kind graph (an adjacency matrix)"
        )
    entries = Entries((height, width), rows, columns, values)
    if is_sparse:
        entries = _without_repeats(source, entries, field)
    if symmetry != "general":
        entries = _mirrored(source, entries, -1 if symmetry == "skew-symmetric" else 1)
    return matrix_instance(source, entries if is_sparse else entries.nonzero(), 1, field != "pattern")


def _check_count(declared: int, listed: int) -> None:
    if declared != listed:
        raise InputError(f"declares {declared:,} entries but lists {listed:,}")


def _at_once(source: Source, body: str, bounds: tuple[int, ...], field: str) -> _Body | None:
    """None if anything is out of the ordinary, and so needs a closer look."""
    if source.options.exact or not body.strip() or re.search(r"[eE]-[0-9]{3}", body):
        return None
    try:  # As floats, since older numpy cuts 1.5 down to an integer.
        table = np.loadtxt(io.StringIO(body), comments=None, ndmin=2)
    except ValueError:
        return None
    is_real = field in ("real", "double")
    if table.shape[1] != len(bounds) + (field != "pattern") or not np.isfinite(table).all():
        return None
    places, whole = table[:, : len(bounds)], table[:, :-1] if is_real else table
    if (whole % 1).any() or (np.abs(whole) > 2**31).any() or ((places < 1) | (places > bounds)).any():
        return None
    values = np.ones(len(table)) if field == "pattern" else table[:, -1]
    return list(places.T.astype(np.int64) - 1), values if is_real else values.astype(np.int64)


def _line_by_line(source: Source, after: int, bounds: tuple[int, ...], field: str) -> _Body:
    lines = [(line, words) for line, words in source.lines() if line > after and not words[0].startswith("%")]
    for line, words in lines if bounds else ():
        if len(words) != 2 + (field != "pattern"):
            raise InputError(f"line {line}: expected a row, a column{' and a value' * (field != 'pattern')}")
    places = [
        as_ints([integer(words[axis], f"line {line}", 1, size) for line, words in lines]) - 1
        for axis, size in enumerate(bounds)
    ]
    return places, _numbers(
        source, [(line, word) for line, words in lines for word in words[len(bounds) :] or ["1"]], field
    )


def _array_places(count: int, height: int, width: int, symmetry: str) -> tuple[Ints, Ints]:
    """An array is listed by columns, and a symmetric one only on and below its diagonal."""
    if symmetry == "general":
        _check_count(height * width, count)
        columns, rows = np.divmod(np.arange(count), max(height, 1))
    else:
        skip = int(symmetry == "skew-symmetric")
        _check_count(height * (height + 1) // 2 - skip * height, count)
        columns, rows = np.triu_indices(height, skip)
    return as_ints(rows), as_ints(columns)


def _numbers(source: Source, values: list[tuple[int, str]], field: str) -> Array:
    exact, is_real = source.use("exact"), field in ("real", "double")
    parsed: list[Any] = []
    for line, text in values:
        if "," in text or "/" in text:
            raise InputError(f"line {line}: {text[:40]!r} is not a number of this format")
        parsed.append(number(text.replace("D", "E").replace("d", "e"), f"line {line}", exact=exact))
        if not is_real and parsed[-1] != int(parsed[-1]):
            raise InputError(f"line {line}: {text[:40]!r} is not an integer, as the first line says")
    if not is_real:
        parsed = list(map(int, parsed))
        return np.array(parsed, dtype=np.int64 if sum(map(abs, parsed)) < 2**63 else object)
    fits = not exact and all(not value or 1e-320 < abs(value) < 1e308 for value in parsed)
    return np.array(parsed, dtype=np.float64 if fits else object)


def _without_repeats(source: Source, entries: Entries, field: str) -> Entries:
    places, first, inverse = np.unique(entries.places, return_index=True, return_inverse=True)
    if len(places) == len(inverse):
        return entries
    repeated = np.flatnonzero(first[inverse] != np.arange(len(inverse)))[0]
    where = f"entry ({entries.rows[repeated] + 1}, {entries.columns[repeated] + 1}) is listed more than once"
    if source.options.kind in (None, "graph") and field != "pattern":
        raise InputError(f"{where}, which could be parallel links or a sum; use an edge list")
    source.notes.append(f"{where}; repeats {'count once' if field == 'pattern' else 'are added up'}")
    values = np.zeros(len(places), dtype=entries.values.dtype)
    np.add.at(values, inverse, entries.values)
    return entries.take(first) if field == "pattern" else entries.take(first)._replace(values=values)


def _mirrored(source: Source, entries: Entries, sign: int) -> Entries:
    """The whole matrix. The format lists one triangle, but some writers list both."""
    mirror = Entries(entries.shape, entries.columns, entries.rows, entries.values if sign > 0 else -entries.values)
    _, own, mirrored = np.intersect1d(entries.places, mirror.places, assume_unique=True, return_indices=True)
    if len(clashes := own[entries.values[own] != mirror.values[mirrored]]):
        row, column = entries.rows[clashes[0]] + 1, entries.columns[clashes[0]] + 1
        raise InputError(
            f"entries ({row}, {column}) and ({column}, {row}) break the symmetry that the first line states"
        )
    if (entries.rows[own] != entries.columns[own]).any():
        source.notes.append("entries that are listed in both triangles count once")
    added = mirror.take(np.delete(np.arange(len(mirror.rows)), mirrored))
    return Entries(entries.shape, *(np.concatenate(parts) for parts in zip(entries[1:], added[1:], strict=True)))
