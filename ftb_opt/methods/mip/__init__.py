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
from ftb_opt.problem.incumbent import Incumbent


def solve_mip(incumbent: Incumbent, backend: str, solver: object = None) -> None:
    """Prove the optimum. `solver` names or is the solver that the pulp back end calls."""
    method = functools.partial(_solve_connected, backend=load_backend(backend, solver))
    solve_by_components(incumbent, method, useful_parallels(incumbent.problem))


def _solve_connected(incumbent: Incumbent, backend: Callable[[Formulation], None]) -> None:
    incumbent.problem.structure.head_start(incumbent)
    if incumbent.is_proven:
        return
    relaxation = Relaxation(incumbent)
    if incumbent.origin is not None:
        relaxation.add(
            rows_from(incumbent.context.carried_flats or [], relaxation.core, incumbent.origin[relaxation.columns])
        )
    with contextlib.suppress(SimplexFailed):  # The back end can do without the root, only more slowly.
        solve_root(relaxation)
    if incumbent.origin is not None:
        first = relaxation.permanent_rows
        binding = [row for row, dual in zip(relaxation.rows[first:], relaxation.duals[first:], strict=True) if dual > 0]
        incumbent.context.binding_flats += flats_behind(relaxation.core, incumbent.origin[relaxation.columns], binding)
    solve_tree(relaxation, backend)
