"""Flats carried from one k to the next. A row depends on k, but the flat behind it does not."""

import numpy as np

from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.problem.oracle.rows import Row, flat_row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Ints, without
from ftb_opt.support.deadline import checkpoint


def add_carried_flats(relaxation: Relaxation) -> None:
    origin, flats = relaxation.incumbent.origin, relaxation.incumbent.context.carried_flats
    if origin is not None and flats:
        relaxation.add(rows_from(flats, relaxation.core, origin[relaxation.columns]))


def keep_binding_flats(relaxation: Relaxation) -> None:
    incumbent, first = relaxation.incumbent, relaxation.permanent_rows
    if incumbent.origin is not None:
        binding = relaxation.binding_rows[first:]
        incumbent.context.binding_flats += flats_behind(relaxation.core, incumbent.origin[relaxation.columns], binding)


def flats_behind(core: Problem, origin: Ints, rows: list[Row]) -> list[Ints]:
    """For each row of a flat, a set that spans the flat. `origin` gives the core's positions in the whole."""
    everything = core.elements
    of_flats = [row for row in rows if row.surviving_rank is not None]
    return [origin[core.sketch.basis_at(without(everything, row.elements))] for row in of_flats]


def rows_from(flats: list[Ints], core: Problem, origin: Ints) -> list[Row]:
    """The rows of whatever each set still spans in this core."""
    rows, matroid, everything = [], core.matroid, core.elements
    pricing = Structure.of(core).pricing()
    for spanning in flats:
        checkpoint()
        inside = np.flatnonzero(np.isin(origin, spanning))
        outside = np.flatnonzero(~core.sketch.spanned_at(inside, everything))
        corank = core.rank - matroid.rank_at(without(everything, outside))
        if len(inside) and corank:
            extension = pricing.extension_of_flat(inside) if pricing else None
            rows.append(flat_row(core, core.outages[0], outside, corank, extension))
    return list({row.key: row for row in rows}.values())
