"""Flats carried from one k to the next. A row depends on k, but the flat behind it does not."""

from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.problem.solve.structure import Structure


def add_carried_flats(relaxation: Relaxation) -> None:
    if flats := relaxation.incumbent.context.carried_flats:
        relaxation.add(list({row.key: row for row in Structure.of(relaxation.core).rows_again(flats)}.values()))


def keep_binding_flats(relaxation: Relaxation) -> None:
    binding = relaxation.binding_rows[relaxation.permanent_rows :]
    relaxation.incumbent.context.binding_flats += [row.reason for row in binding if row.surviving_rank is not None]
