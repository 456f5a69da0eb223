"""`read`: pick the reader for a file, and name the file in every complaint."""

import os
import pkgutil
import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Literal, NamedTuple

from ftb_opt.formats.options import EDGELIST_SIGNATURE, FORMATS, KINDS, METRICS, Format, Kind, Metric, Options
from ftb_opt.formats.text.source import Source, naming, read_bytes
from ftb_opt.formats.text.units import unit_of
from ftb_opt.matroids.unlisted import element_count
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.support import logging
from ftb_opt.support.checks import collection, one_of, yes_or_no
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import as_written, counted

_log = logging.getLogger(__name__)


class _Reader(NamedTuple):
    """The `function` goes by name, so that a command loads only the reader that it needs.

    A file with none of the known `suffixes` is recognised by the first `signature` that its start matches.
    """

    function: str
    suffixes: str = ""
    signature: str = ""


_READERS: dict[str, _Reader] = {
    "csv": _Reader("tables:read_csv", ".csv .tsv"),
    "xlsx": _Reader("tables:read_workbook", ".xlsx .xlsm"),
    "xls": _Reader("tables:read_workbook", ".xls"),
    "ods": _Reader("tables:read_workbook", ".ods"),
    "npy": _Reader("matrices.bare:read_npy", ".npy"),
    "geojson": _Reader("points.geojson:read", ".geojson"),
    "json": _Reader("stored.instance_json:read", ".json", r"\A\s*\{"),
    "graphml": _Reader("graphs.graphml:read", ".graphml", r"<graphml\b"),
    "sndlib-xml": _Reader("graphs.sndlib:read_xml", "", r"<network\b"),
    "sndlib": _Reader("graphs.sndlib:read_native", "", r"\A\s*\?SNDlib"),
    "steinlib": _Reader("graphs.steinlib:read", ".stp", r"\A(\s*#.*\n)*+\s*(33D32945|SECTION +(Graph|Comment))"),
    "mtx": _Reader("matrices.matrix_market:read", ".mtx", r"\A\s*%%?MatrixMarket"),
    "konect": _Reader("graphs.konect:read", "", r"\A\s*% *(bip|sym|asym)\b"),
    "tsplib": _Reader("points.tsplib:read", ".tsp .hcp .atsp .vrp", r"^[ \t]*DIMENSION *:"),
    "dimacs": _Reader("graphs.dimacs:read", ".col .clq .dimacs", r"^p +(edges?|col|sp) +\d"),
    "gml": _Reader("graphs.gml:read", ".gml", r"^[ \t]*graph\s*\["),
    "matpower": _Reader("grids.questions:read", ".m", r"^[ \t]*mpc\.(version|baseMVA) *="),
    "edgelist": _Reader("graphs.edgelist:read", "", EDGELIST_SIGNATURE),
}
_APPLIES_TO = {
    "field": "a table or a matrix of vectors",
    "polynomial": "a table or a matrix of vectors",
    "metric": "points, and to graphs with coordinates",
    "ends": "a table of links",
    "label": "a table with a row for each element or point",
    "worker": "a table of workers",
    "post": "a table of workers",
    "coordinates": "a table of vectors or of points",
    "ignore": "a table, to the attributes of a graph, and to the switch and ne_branch of a grid",
    "demand": "a file that describes its nodes, such as a table of points or GraphML; a list of links does not",
    "zero_injection": "a MATPOWER case, with --kind pmu or --kind meters",
}


def read(
    path: str | os.PathLike[str],
    *,
    format: Format | None = None,
    kind: Kind | None = None,
    weight: str | None = None,
    unweighted: bool = False,
    field: int | None = None,
    exact: bool = False,
    metric: Metric | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    polynomial: int | None = None,
    tolerance: float | None = None,
    merge_arcs: bool = False,
    ends: Sequence[str] | None = None,
    label: str | None = None,
    worker: str | None = None,
    post: str | Sequence[str] | None = None,
    coordinates: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    zero_injection: bool = False,
    new_links: str | os.PathLike[str] | None = None,
    copies: int | None = None,
    demand: str | None = None,
) -> Instance:
    """Read an instance. Where a file is ambiguous, the `InputError` names the option that settles it.

    The options from `ends` to `ignore` give roles to a table's columns, each named by its header or its number from 1.
    `demand` names the column, or the attribute of nodes, that says what each node draws.
    """
    if not isinstance(new_links, str | os.PathLike | None):
        raise InputError(f'new_links must be "all" or the path of a file, not a {type(new_links).__name__}')
    flags = {"unweighted": unweighted, "exact": exact, "header": header, "merge_arcs": merge_arcs}
    for name, value in {**flags, "zero_injection": zero_injection}.items():
        yes_or_no(value, name)
    options = Options(
        format, kind, weight, unweighted, field, exact, metric, sheet, header, decimal, encoding, polynomial, tolerance,
        merge_arcs or None, _columns(ends, "ends"), label, worker, _columns(post, "post"),
        _columns(coordinates, "coordinates"), _columns(ignore, "ignore"), zero_injection or None,
        None if new_links is None else str(new_links), copies, demand,
    )  # fmt: skip
    return parse(load(path, options))


def _columns(given: str | Sequence[str] | None, option: str) -> list[str] | None:
    return None if given is None else ([given] if isinstance(given, str | int) else collection(given, option)) or None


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
        reader = pkgutil.resolve_name(f"ftb_opt.formats.{_READERS[options.format or format_of(source)].function}")
        if options.new_links:
            from ftb_opt.formats.stating.candidates import with_new_links

            instance = with_new_links(source, reader, parse)
        else:
            instance = reader(source)
        if options.copies is not None:
            from ftb_opt.formats.stating.copies import with_copies

            instance = with_copies(source, instance)
        _report_unused(source, options)
    _log.info("read %s from %s", counted(element_count(instance.matroid), "element"), source.path)
    is_on_globe = "great-circle" in (source.metric, options.metric)
    return replace(
        instance,
        name=instance.name or source.path.stem,
        notes=tuple(dict.fromkeys(map(as_written, source.notes))),
        unit=unit_of(source, instance),
        crs=LONGITUDE_LATITUDE if is_on_globe else instance.crs,
    )


def _report_unused(source: Source, stated: Options) -> None:
    """An option that would change the question is an error where it cannot act, and any other gets a note."""
    for option, value in asdict(stated).items():
        if value is getattr(Options, option) or option in source.used or option in ("format", "weight", "unweighted"):
            continue
        flag = "--no-header" if (option, value) == ("header", False) else f"--{option.replace('_', '-')}"
        if option in _APPLIES_TO:
            raise InputError(f"{flag} applies only to {_APPLIES_TO[option]}")
        source.notes.append(f"{flag} has no effect on this file")


def format_of(source: Source) -> str:
    suffix = source.path.suffix.lower()
    if source.data.startswith(b'{"format":"ftb-opt/certificate"'):
        raise InputError("is a certificate, not an instance; `ftb-opt check` reads it")
    if source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # Any workbook, whatever it is called.
        return "xlsx"
    if suffix == ".xls":  # Many programs export text under this name.
        return "csv"
    for name, reader in _READERS.items():
        if suffix in reader.suffixes.split():
            return name
    if source.data.startswith(b"\x93NUMPY"):
        return "npy"
    for name, reader in _READERS.items():
        if reader.signature and re.search(reader.signature, source.text[:4000], re.IGNORECASE | re.MULTILINE):
            return name
    if suffix in (".txt", ".dat", ".edges", ".edgelist", ".el", ".tab"):
        return "csv"
    raise InputError(f"is in no format that can be recognised; pass --format with one of {', '.join(FORMATS)}")
