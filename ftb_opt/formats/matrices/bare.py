"""Bare matrices as vectors, workers or graphs; and numpy's .npy files."""

import io
import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ftb_opt.formats.graphs.network import Network, graph_instance
from ftb_opt.formats.stating.assemble import assemble, vectors_matroid
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import Array, Ints
from ftb_opt.support.errors import InputError


class Entries(NamedTuple):
    """A sparse matrix. A listed zero is a link that costs nothing."""

    shape: tuple[int, int]
    rows: Ints
    columns: Ints
    values: Array

    @property
    def places(self) -> Ints:
        return self.rows * self.shape[1] + self.columns

    def take(self, chosen: Array) -> "Entries":
        return Entries(self.shape, self.rows[chosen], self.columns[chosen], self.values[chosen])

    def nonzero(self) -> "Entries":
        return self.take(self.values != 0)

    def in_order(self) -> "Entries":
        return self.take(np.argsort(self.places))

    def dense(self) -> Array:
        within_limit(math.prod(self.shape), "entries")
        table = np.zeros(self.shape, dtype=self.values.dtype)
        table[self.rows, self.columns] = self.values
        return table


def read_npy(source: Source) -> Instance:
    stream, npy = io.BytesIO(source.data), np.lib.format
    try:
        read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
    except Exception as error:  # numpy's header parser lets tokenizer and syntax errors through.
        raise InputError(f"is not a valid .npy file: {str(error)[:200]}") from None
    if dtype.hasobject:
        raise InputError("holds pickled Python objects, which are never loaded")
    if len(shape) != 2 or min(shape) < 0 or dtype.kind not in "iufb":
        raise InputError(f"expected a two-dimensional array of real numbers, not {dtype} of shape {shape}")
    within_limit(max(shape), "elements")
    if within_limit(math.prod(shape), "entries") * dtype.itemsize > len(source.data) - stream.tell():
        raise InputError(f"is too short for the array of shape {shape} that it declares")
    if source.options.kind is None and not source.options.merge_arcs:
        source.notes.append("each row is taken as a vector; --kind columns takes the columns")
    table = np.load(io.BytesIO(source.data), allow_pickle=False)
    if source.use("exact") and dtype.kind == "f":
        table = np.array([Decimal(str(entry)) for entry in table.flat], dtype=object).reshape(shape)
    return matrix_instance(source, table, 0, dtype.kind != "b")


def matrix_instance(source: Source, matrix: Entries | Array, first: int, has_values: bool) -> Instance:
    """Rows and columns are numbered from `first`."""
    kind = source.use("kind") or ("graph" if source.options.merge_arcs else "vectors")
    if kind in ("vectors", "columns"):
        table = matrix.dense() if isinstance(matrix, Entries) else matrix
        table = table.T if kind == "columns" else table
        labels, axes = (range(first, first + count) for count in table.shape)
        return assemble(source, vectors_matroid(source, table, labels, axes, kind == "vectors"))
    if not isinstance(matrix, Entries):
        rows, columns = np.nonzero(matrix)
        matrix = Entries((len(matrix), matrix.shape[1]), rows, columns, matrix[rows, columns])
    if kind == "graph":
        return _graph(source, matrix.in_order(), first, has_values)
    if kind != "transversal":
        raise InputError(f"holds a matrix, so --kind {kind} does not apply")
    (height, width), rows, columns, _ = matrix.nonzero().in_order()
    posts = np.split(columns + first, np.searchsorted(rows, np.arange(1, height)))[:height]
    every_post = dict.fromkeys(range(first, first + width), 1)
    return assemble(source, TransversalMatroid(dict(enumerate(posts, first)), headcounts=every_post))


def _graph(source: Source, matrix: Entries, first: int, has_values: bool) -> Instance:
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError("--kind graph needs a square matrix")
    nodes = range(first, first + matrix.shape[0])
    if source.use("merge_arcs"):
        network = Network(source)
        network.nodes, network.merges = {node: node - first for node in nodes}, True
        for row, column, value in zip(
            *(part.tolist() for part in matrix.take(matrix.rows != matrix.columns)[1:]), strict=True
        ):
            network.add_link((row + first, column + first), {"weight": value} if has_values else {}, "")
        return network.instance()
    own = matrix.nonzero()
    turned = own._replace(rows=own.columns, columns=own.rows).in_order()
    if (own.places != turned.places).any() or (own.values != turned.values).any():
        raise InputError(
            "the matrix is not symmetric, so its graph is directed; pass --merge-arcs to take opposite arcs as one link"
        )
    links = matrix.take(matrix.rows < matrix.columns)
    graph = GraphicMatroid._from_arrays(nodes, links.rows, links.columns)
    return graph_instance(source, graph, {"weight": links.values} if has_values else {})
