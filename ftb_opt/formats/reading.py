"""`read`: pick the reader for a file, and name the file in every complaint."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ftb_opt.checks import one_of
from ftb_opt.errors import InputError
from ftb_opt.formats import dimacs, gml, graphml, instance_json, konect, matrices, sndlib, steinlib, tables, tsplib
from ftb_opt.formats.instance import FORMATS, KINDS, METRICS, Instance, Options
from ftb_opt.formats.source import Source, read_bytes
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.linear import LinearMatroid

_READERS: dict[str, Callable[[Source], Instance]] = {
    "csv": tables.read_csv,
    "xlsx": tables.read_xlsx,
    "json": instance_json.read,
    "tsplib": tsplib.read,
    "gml": gml.read,
    "graphml": graphml.read,
    "sndlib": sndlib.read_native,
    "sndlib-xml": sndlib.read_xml,
    "steinlib": steinlib.read,
    "dimacs": dimacs.read,
    "konect": konect.read,
    "mtx": matrices.read_matrix_market,
    "npy": matrices.read_npy,
}
_SIGNATURES = {
    "json": r"\A\s*\{",
    "graphml": r"<graphml\b",
    "sndlib-xml": r"<network\b",
    "sndlib": r"\A\s*\?SNDlib",
    "steinlib": r"\A\s*33D32945",
    "mtx": r"\A\s*%%MatrixMarket",
    "konect": r"\A\s*% *(bip|sym|asym)\b",
    "tsplib": r"^[ \t]*DIMENSION *:",
    "dimacs": r"^p +(edges?|col|sp) +\d",
    "gml": r"^[ \t]*graph\s*\[",
}


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    kind: str | None = None,
    weight: str | None = None,
    unweighted: bool = False,
    field: int | None = None,
    exact: bool = False,
    metric: str | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance. Where a file is ambiguous, the `InputError` names the option that settles it."""
    options = Options(format, kind, weight, unweighted, field, exact, metric, sheet, header, decimal, encoding)
    return parse(load(path, options))


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None


def load(path: str | os.PathLike[str], options: Options | None = None) -> Source:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    with naming(path):
        return Source(read_bytes(path), Path(path), options or Options())


def parse(source: Source) -> Instance:
    options = source.options
    for name, choices in {"format": FORMATS, "kind": KINDS, "metric": METRICS, "decimal": (".", ",")}.items():
        if getattr(options, name) is not None:
            one_of(getattr(options, name), choices, name)
    if options.unweighted and options.weight is not None:
        raise InputError("--weight and --unweighted contradict each other")
    with naming(source.path):
        if not source.data:
            raise InputError("is empty")
        instance = _READERS[options.format or _format_of(source)](source)
        matroid = instance.matroid
        if options.field is not None and not (isinstance(matroid, LinearMatroid) and matroid.field == options.field):
            raise InputError("--field applies only to a table or a matrix of vectors")
        if options.metric is not None and not isinstance(matroid, GraphicMatroid):
            raise InputError("--metric applies only to points, and to graphs with coordinates")
    return replace(instance, name=instance.name or source.path.stem, notes=tuple(source.notes))


def _format_of(source: Source) -> str:
    suffix = source.path.suffix.lower()
    for name, suffixes in FORMATS.items():
        if suffix in suffixes:
            return name
    for name, magic in (("npy", b"\x93NUMPY"), ("xlsx", b"PK\x03\x04")):
        if source.data.startswith(magic):
            return name
    for name, pattern in _SIGNATURES.items():
        if re.search(pattern, source.text[:4000], re.IGNORECASE | re.MULTILINE):
            return name
    if suffix in (".txt", ".dat", ".edges", ".edgelist"):
        return "csv"
    raise InputError(f"is in no format that can be recognised; pass --format with one of {', '.join(FORMATS)}")
