"""The lazy-constraint MIP: a shared root, then branch-and-cut on one of three back ends."""

import contextlib
import functools
from collections.abc import Callable

from ftb_opt.methods.mip.backends import load_backend
from ftb_opt.methods.mip.carried_flats import flats_behind, rows_from
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.relaxation import Relaxation, SimplexFailed
from ftb_opt.methods.mip.root import solve_root
from ftb_opt.methods.mip.tree import solve_tree
from ftb_opt.methods.reductions import solve_by_components, useful_parallels
from ftb_opt.problem.incumbent import Search
from ftb_opt.structures.codes.shortening import attack_code


def solve_mip(search: Search, backend: str, solver: object = None) -> None:
    """Close the search. `solver` names or is the solver that the pulp back end calls."""
    method = functools.partial(_solve_connected, backend=load_backend(backend, solver))
    solve_by_components(search, method, useful_parallels(search.problem))


def _solve_connected(search: Search, backend: Callable[[Formulation], None]) -> None:
    attack_code(search)
    if search.closed:
        return
    relaxation = Relaxation(search)
    if search.origin is not None:
        relaxation.add(rows_from(search.run.flats or [], relaxation.core, search.origin[relaxation.columns]))
    with contextlib.suppress(SimplexFailed):  # The back end can do without the root, only more slowly.
        solve_root(relaxation)
    if search.origin is not None:
        first = relaxation.cuts.permanent_rows
        binding = [row for row, dual in zip(relaxation.rows[first:], relaxation.duals[first:], strict=True) if dual > 0]
        search.run.learnt += flats_behind(relaxation.core, search.origin[relaxation.columns], binding)
    solve_tree(relaxation, backend)
