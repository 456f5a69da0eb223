"""`read`: pick the reader for a file, and name the file in every complaint."""

import os
import pkgutil
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, Literal, NamedTuple

from ftb_opt.formats.options import (
    EDGELIST_SIGNATURE,
    FORMATS,
    KINDS,
    METRICS,
    WORKBOOKS,
    Format,
    Kind,
    Metric,
    Options,
)
from ftb_opt.formats.text.source import Source, source_of
from ftb_opt.formats.text.units import unit_of
from ftb_opt.matroids.unlisted import element_count
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.support import logging
from ftb_opt.support.checks import collection, one_of, whole_number, yes_or_no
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
    "parquet": _Reader("tables:read_parquet", ".parquet .pq"),
    "npy": _Reader("matrices.bare:read_npy", ".npy"),
    "geojson": _Reader("points.geojson:read", ".geojson"),
    "json": _Reader("stored.instance_json:read", ".json", r"\A\s*\{"),
    "pandapower": _Reader("utilities.pandapower:read"),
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
    "epanet": _Reader("utilities.epanet:read", "", r"^[ \t]*\[(TITLE|JUNCTIONS|RESERVOIRS|TANKS|PIPES|OPTIONS)\]"),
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
    "demand": "a file that describes its nodes, such as a table of points or GraphML; a list of links needs --nodes",
    "snap": "a drawing of lines, in GeoJSON",
    "zero_injection": "a MATPOWER case, with --kind pmu or --kind meters",
    "line_outages": "a MATPOWER case, with --kind pmu",
    "all_shifts": "a table of workers with a column of shifts",
    "level": "a table of workers",
    "channels": "a MATPOWER case, with --kind pmu",
}


def read(
    path: Any,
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
    zero_injection: bool | Iterable[int] = False,
    new_links: Any = None,
    copies: int | None = None,
    demand: str | None = None,
    nodes: Any = None,
    price_per_length: float | None = None,
    price_per_link: float | None = None,
    snap: float | str | None = None,
    line_outages: bool = False,
    channels: int | None = None,
    all_shifts: bool = False,
    level: float | None = None,
) -> Instance:
    """Read an instance from a path, an open file or a DataFrame. Where that is ambiguous, the `InputError` names the
    option that settles it.

    The options from `ends` to `ignore` give roles to a table's columns, each named by its header or its number from 1.
    `nodes` is a table of the nodes beside one of links, and `demand` names the column that says what each draws.
    `new_links` is "all", "nearest:N", "within:D" or a table of candidates. Both tables are given as the first is.

    In a grid, `zero_injection` is True or lists buses. With `line_outages`, the loss of each line is a scenario, and
    a unit measures the currents of at most `channels` lines. In a table of workers, each takes `all_shifts` that they
    list if that is set, and else one. Its cells may be levels of skill, of which every post asks for this `level`.
    """
    keywords = {name: value for name, value in locals().items() if name != "path"}
    options, attachments = checked_options(keywords)
    return parse(replace(load(path, options), attachments=attachments))


def checked_options(keywords: Mapping[str, Any]) -> tuple[Options, dict[str, Source]]:
    """Keywords of `read` as options, and the tables among them that have no path."""
    stated, attachments = dict(keywords), dict[str, Source]()
    switches = {"merge_arcs", "zero_injection", "line_outages", "all_shifts"}
    if isinstance(buses := stated.get("zero_injection"), Iterable):
        stated["zero_injection"] = [whole_number(bus, "a bus") for bus in collection(buses, "zero_injection")]
        switches.remove("zero_injection")
    elif buses not in (None, False, True):
        raise InputError(f"zero_injection must be True, False or a list of buses, not {buses!r}")
    for name in stated.keys() & {"unweighted", "exact", "header", *switches}:
        yes_or_no(stated[name], name)
    for name in stated.keys() & switches:
        stated[name] = stated[name] or None
    for name in stated.keys() & {"ends", "post", "coordinates", "ignore"}:
        stated[name] = _columns(stated[name], name)
    for name in ("new_links", "nodes"):
        if isinstance(given := stated.get(name), str | os.PathLike):
            stated[name] = str(given)
        elif given is not None:
            try:
                attached = source_of(given, Options(), name)
            except InputError as error:
                raise InputError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None
            stated[name], attachments[str(attached.path)] = str(attached.path), attached
    return Options(**stated), attachments


def _columns(given: str | Sequence[str] | None, option: str) -> list[str] | None:
    return None if given is None else ([given] if isinstance(given, str | int) else collection(given, option)) or None


def load(given: Any, options: Options | None = None) -> Source:
    return source_of(given, options or Options())


def parse(source: Source) -> Instance:
    options = source.options
    for name, choices in {"format": FORMATS, "kind": KINDS, "metric": METRICS, "decimal": (".", ",")}.items():
        if getattr(options, name) is not None:
            one_of(getattr(options, name), choices, name)
    if options.unweighted and options.weight is not None:
        raise InputError("--weight and --unweighted contradict each other")
    with source.reading():
        if not source.data:
            raise InputError("is empty")
        format = "csv" if source.frame and options.format == "parquet" else options.format or format_of(source)
        reader = pkgutil.resolve_name(f"ftb_opt.formats.{_READERS[format].function}")
        if options.nodes is not None or (format in WORKBOOKS and options.sheet is None):
            from ftb_opt.formats.stating.node_tables import with_node_table

            reader = with_node_table(source, reader, format, format_of)
        has_prices = options.price_per_length is not None or options.price_per_link is not None
        if options.new_links:
            from ftb_opt.formats.stating.candidates import with_new_links

            instance = with_new_links(source, reader, parse)
        else:
            instance = reader(source)
        if has_prices:
            from ftb_opt.formats.stating.tariffs import with_tariff

            instance = with_tariff(source, instance, options)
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
    if source.frame:
        return "csv"
    if re.match(rb"PAR1[\0-\x1f]", source.data):
        return "parquet"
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
    if suffix == ".inp":  # Other programs use this suffix too, so it comes last.
        return "epanet"
    if source.is_open_file or suffix in (".txt", ".dat", ".edges", ".edgelist", ".el", ".tab"):
        return "csv"
    raise InputError(f"is in no format that can be recognised; pass --format with one of {', '.join(FORMATS)}")
