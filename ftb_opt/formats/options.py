"""The options that say how to read a file."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

Format = Literal[
    "csv", "xlsx", "xls", "ods", "json", "edgelist", "tsplib", "gml", "graphml", "sndlib", "sndlib-xml", "steinlib",
    "dimacs", "konect", "mtx", "npy", "matpower", "geojson", "parquet", "epanet", "pandapower",
]  # fmt: skip
Kind = Literal["graph", "vectors", "columns", "transversal", "pairs", "points", "pmu", "meters"]
Metric = Literal["euclidean", "great-circle"]
FORMATS, KINDS, METRICS = get_args(Format), get_args(Kind), get_args(Metric)
WORKBOOKS = ("xlsx", "xls", "ods")
TABLE_KINDS = tuple(kind for kind in KINDS if kind not in ("pmu", "meters"))
EDGELIST_SIGNATURE = r"\A(?:\s*#.*\n)*\s*[^{\n]+[ \t,;]\{(?:\}|'[^\n]*\})[ \t]*$"


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read`. Each is also a command-line flag, by which error messages name it.

    A new one defaults to None, which keeps the fingerprints of stored batch logs.
    """

    format: str | None = None
    kind: str | None = None
    weight: str | None = None
    unweighted: bool = False
    field: int | None = None
    exact: bool = False
    metric: str | None = None
    sheet: str | None = None
    header: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    polynomial: int | None = None
    tolerance: float | None = None
    merge_arcs: bool | None = None
    ends: Sequence[str] | None = None
    label: str | None = None
    worker: str | None = None
    post: Sequence[str] | None = None
    coordinates: Sequence[str] | None = None
    ignore: Sequence[str] | None = None
    zero_injection: bool | Sequence[int] | None = None
    new_links: str | None = None
    copies: int | None = None
    demand: str | None = None
    nodes: str | None = None
    price_per_length: float | None = None
    price_per_link: float | None = None
    snap: float | str | None = None
    line_outages: bool | None = None
    channels: int | None = None
    all_shifts: bool | None = None
    level: float | None = None

    @property
    def rule_of_new_links(self) -> str | None:
        """Which pairs are candidates, unless a file lists them: "all", "nearest" or "within"."""
        rule, colon, _ = (self.new_links or "").partition(":")
        return rule if (rule in ("nearest", "within") if colon else rule == "all") else None

    @property
    def files(self) -> list[str]:
        """Those that the options name. `nodes` may name a sheet instead."""
        listed = [self.new_links] if self.new_links and not self.rule_of_new_links else []
        return listed + ([self.nodes] if self.nodes and os.path.exists(self.nodes) else [])


ROLES_NOTE = ("columns: ", "rows: ", "columns of the nodes: ")
"""How the note starts that gives the role of each column: in a table, in one on its side, and in that of --nodes."""
UNUSED = "not used:"
TERMINALS_NOTE = "the file marks "
"""How the note starts that says that a file's terminals are not used."""
