"""The lazy-constraint MIP: a shared root, then branch-and-cut in the tree of a back end."""

import functools

from ftb_opt.methods.mip.backends import Backend, load_backend
from ftb_opt.methods.mip.carried_flats import add_carried_flats, keep_binding_flats
from ftb_opt.methods.mip.relaxation import Relaxation
from ftb_opt.methods.mip.root import solve_root
from ftb_opt.methods.mip.tree import solve_tree, solve_whole
from ftb_opt.methods.reductions import solve_by_components, useful_parallels
from ftb_opt.problem.incumbent import Incumbent


def solve_mip(incumbent: Incumbent, backend: str, solver: object = None) -> None:
    """Prove the optimum. `solver` names or is the solver that the pulp back end calls."""
    method = functools.partial(_solve_connected, backend=load_backend(backend, solver))
    solve_by_components(incumbent, method, useful_parallels(incumbent.problem))


def _solve_connected(incumbent: Incumbent, backend: Backend) -> None:
    incumbent.context.credit("root")
    structure = incumbent.problem.structure
    structure.head_start(incumbent)
    if not incumbent.is_proven and (restatement := structure.restated(incumbent)):
        incumbent = incumbent.stand_in(*restatement)
    if incumbent.is_proven:
        return
    if structure.tuning().solves_in_rounds:
        solve_whole(incumbent, backend)
        return
    relaxation = Relaxation(incumbent)
    add_carried_flats(relaxation)
    solve_root(relaxation)
    keep_binding_flats(relaxation)
    solve_tree(relaxation, backend)
