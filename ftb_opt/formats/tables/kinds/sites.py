"""A table of the nodes, beside a file that has the links."""

from collections.abc import Mapping
from typing import Any

from ftb_opt.formats.tables.cells.figures import MISSING
from ftb_opt.formats.tables.kinds.points import axis_columns, claim_roles, stated_in_column
from ftb_opt.formats.tables.own_columns import own_block
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.numbers import coordinate
from ftb_opt.formats.text.words import composed
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import exact_label_text, quoted

Places = dict[Any, tuple[float, float]]


class Sites:
    """What the table says of each row. Which column names the nodes is settled once those are known."""

    def __init__(self, table: Table, may_all_be_new: bool) -> None:
        self.table, self._may_all_be_new = table, may_all_be_new
        table.unpack()
        globe, stated = axis_columns(table, "lon", "lat"), table.stated("coordinates")
        axes = (globe or stated or axis_columns(table, "x", "y"))[:2]
        if len(stated) not in (0, 2):
            raise InputError("--coordinates takes two columns of the nodes: x and y, or longitude and latitude")
        self.metric = "great-circle" if globe else "euclidean" if axes else None
        self._points = self._points_in(table.claim("coordinates", axes))
        self._roles = claim_roles(table)
        self._safe = table.claim("safe", table.free(headers.is_safe)[:1])
        self._column: int | None = None
        self.nodes: list[Any] = []
        self.names: dict[Any, str] = {}

    def _points_in(self, columns: list[int]) -> dict[int, tuple[float, float]]:
        """By row. A row may leave both blank."""
        table, points = self.table, {}
        for _, cells in table.rows:
            for at in columns:
                cells[at] = "" if cells[at].lower() in MISSING else cells[at]
        for row, values in enumerate(zip(*table.numbers(columns, blank=0), strict=True)):
            blank = [at for at in columns if not table.rows[row][1][at]]
            if len(blank) == 1:
                raise InputError(f"{table.place(row, blank[0])}: missing value, where the other coordinate has one")
            if not blank:
                x, y = (coordinate(value, table.place(row, at)) for at, value in zip(columns, values, strict=True))
                if self.metric == "great-circle" and (abs(x) > 360 or abs(y) > 90):
                    raise InputError(f"{table.place(row, columns[abs(y) > 90])}: {[x, y]} is no longitude and latitude")
                points[row] = x, y
        return points

    def match(self, graph: GraphicMatroid) -> None:
        """Find each row's node, by label or by name. A row that names none is a node without links."""
        if self._column is not None:
            return
        table = self.table
        known = {composed(name): node for node, name in graph.node_names.items()}
        known |= {composed(exact_label_text(node)): node for node in graph.nodes}
        self._column = column = self._column_of_nodes(known, graph)
        table.claim("node", [column])
        self.nodes = [known.get(text, text) for text in table.names(column, distinct=True)]
        if len(set(self.nodes)) < len(self.nodes):
            raise InputError(f"{table.titles([column])} has a node both by its label and by its name")
        named = table.claim("name", table.called(["name", "label"])[:1] or table.free(_is_name_of_node)[:1])
        self.names = {
            node: name for at in named for node, name in zip(self.nodes, table.texts(at), strict=True) if name
        }
        self.block = own_block(table)

    def _column_of_nodes(self, known: Mapping[str, Any], graph: GraphicMatroid) -> int:
        """Any column of small numbers holds some nodes by chance, so the header counts before the number that match."""
        table = self.table
        if stated := table.stated("label"):
            return stated[0]
        shared = {at: len(known.keys() & set(table.cells(at))) for at in table.free()}
        ranks = {at: rank for at in shared if (rank := _rank_as_nodes(table, at)) is not None}
        matching = sorted((at for at in ranks if shared[at]), key=lambda at: (ranks[at], -shared[at]))
        if not matching:
            if self._may_all_be_new and (worded := [at for at in ranks if ranks[at] == 0]):
                return worded[0]
            advice = 'rename_axis("node") makes an index count' if table.source.frame else "--label names it"
            raise InputError(
                f"no column names nodes of the network, which are called {quoted(graph.nodes, 3)}; {advice}"
            )
        best, *others = matching
        for other in others:
            is_rival = (ranks[other], shared[other]) == (ranks[best], shared[best]) and table.is_numeric(other)
            if shared[other] > 2 * shared[best] or (is_rival and table.cells(other) != table.cells(best)):
                raise InputError(f"{table.titles([best, other])} could each name the nodes; choose with --label")
        return best

    @property
    def places(self) -> Places:
        return {self.nodes[row]: point for row, point in self._points.items()}

    def fields(self) -> Mapping[str, Any]:
        """Those of an instance for which the table has a column."""
        table = self.table
        fields = {field: stated_in_column(table, field, at, self.nodes) for field, at in self._roles.items()}
        for at in self._safe:
            fields["safe_nodes"] = stated_in_column(table, "terminals", at, self.nodes) or ()
        return fields


def _is_name_of_node(header: str) -> bool:
    return headers.is_name(header) and headers.is_about(header, headers.NODES)


def _rank_as_nodes(table: Table, column: int) -> int | None:
    """How likely a column is to name the nodes, from 0 for the likeliest. None for numbers that mean something else."""
    header, frame = table.header[column], table.source.frame
    if headers.is_about(header, headers.NODES):
        return 0
    if set(headers.words(header)) & (headers.SURE_IDS | headers.NAMES):
        return 1
    if not table.is_numeric(column):
        return 2
    return 3 if headers.is_id(header) or (column == 0 and not (frame and frame.hides_its_index)) else None
