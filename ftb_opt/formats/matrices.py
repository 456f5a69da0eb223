"""Bare matrices: Matrix Market files and numpy's .npy."""

import io
import math
from decimal import Decimal
from typing import Any

import numpy as np

from ftb_opt.arrays import Array
from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import assemble
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.limits import within_limit
from ftb_opt.formats.network import graph_instance
from ftb_opt.formats.source import Source
from ftb_opt.matroids.fields.entries import as_table
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.matroids.transversal import TransversalMatroid


def read_matrix_market(source: Source) -> Instance:
    import scipy.io

    data = source.text.lstrip().encode() + b"\n"
    try:
        height, width, stored, _, entries, _ = scipy.io.mminfo(io.BytesIO(data))
        if entries == "complex":
            raise InputError("holds a complex matrix; only real and integer entries are supported")
        within_limit(max(height, width), "nodes")
        if stored > 2 * len(data):
            raise InputError(f"declares {stored:,} entries, more than its {len(data):,} bytes can hold")
        matrix = scipy.io.mmread(io.BytesIO(data), spmatrix=False)
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"is not a valid Matrix Market file: {error}") from None
    if source.options.kind is None:
        raise InputError(
            f"a {height} × {width} matrix does not say what its elements are; pass --kind vectors (its rows), "
            "--kind columns, --kind transversal (rows are workers) or --kind graph (an adjacency matrix)"
        )
    return _instance(source, matrix.astype(np.int64) if entries == "pattern" else matrix, 1, entries != "pattern")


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
    if source.options.kind is None:
        source.notes.append("each row is taken as a vector; --kind columns takes the columns")
    return _instance(source, np.load(io.BytesIO(source.data), allow_pickle=False), 0, dtype.kind != "b")


def _instance(source: Source, matrix: Any, first: int, has_values: bool) -> Instance:
    """Rows and columns are numbered from `first`."""
    from scipy.sparse import coo_array, csr_array, triu

    kind = source.options.kind or "vectors"
    if kind in ("vectors", "columns"):
        table = as_table(matrix.T if kind == "columns" else matrix)
        table = _exactly(table) if source.options.exact and table.dtype.kind == "f" else table
        return assemble(source, LinearMatroid(table, source.options.field, range(first, first + len(table))))
    sparse = csr_array(matrix.astype(np.float64) if matrix.dtype.kind == "f" else matrix)
    if kind == "transversal":
        sparse.eliminate_zeros()
        rows = np.split(sparse.indices + first, sparse.indptr[1:-1])[: sparse.shape[0]]
        return assemble(source, TransversalMatroid(dict(enumerate(rows, first))))
    if kind != "graph":
        raise InputError(f"holds a matrix, so --kind {kind} does not apply")
    if sparse.shape[0] != sparse.shape[1] or (sparse != sparse.T).nnz:
        raise InputError("--kind graph needs a square, symmetric matrix")
    links = coo_array(triu(sparse, k=1))
    nodes = range(first, first + sparse.shape[0])
    return graph_instance(source, nodes, links.row, links.col, {"weight": links.data} if has_values else {}, {})


def _exactly(table: Array) -> Array:
    return np.array([Decimal(str(entry)) for entry in table.flat], dtype=object).reshape(table.shape)
