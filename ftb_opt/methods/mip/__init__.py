"""The lazy-constraint MIP: a shared root, then branch-and-cut in the tree of a back end."""

import functools
from dataclasses import replace

from ftb_opt.methods.mip.backends import Backend, load_backend
from ftb_opt.methods.mip.cores.handover import Aid, solve_tree, solve_whole
from ftb_opt.methods.mip.root.phases import solve_root
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.methods.reductions import fully_protected, solve_by_components, useful_parallels
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure


def solve_mip(incumbent: Incumbent, backend: str, solver: object = None, aid: Aid = Aid.FULL) -> None:
    """Prove the optimum. `solver` names or is the solver that the pulp back end calls."""
    tree, problem = load_backend(backend, solver), incumbent.problem
    if aid is Aid.NONE:
        solve_whole(incumbent, tree, aid)
    elif aid is Aid.ROWS_AND_START:
        is_no_loop = problem.matroid.parallel_ids() >= 0
        solve_by_components(incumbent, functools.partial(_leave_proof_to_tree, backend=tree), is_no_loop)
    else:
        solve_by_components(incumbent, functools.partial(_solve_connected, backend=tree), useful_parallels(problem))


def _solve_connected(incumbent: Incumbent, backend: Backend) -> None:
    incumbent.context.credit("root")
    incumbent = fully_protected(incumbent)
    structure = Structure.of(incumbent.problem)
    structure.head_start(incumbent)
    if not incumbent.is_proven:
        incumbent = structure.restated(incumbent)
    if incumbent.is_proven:
        return
    if structure.tuning().solves_in_rounds:
        solve_whole(incumbent, backend, Aid.FULL)
        return
    relaxation = Relaxation(incumbent)
    relaxation.add_earlier_flats()
    solve_root(relaxation)
    relaxation.leave_binding_flats()
    solve_tree(relaxation, backend)


def _leave_proof_to_tree(incumbent: Incumbent, backend: Backend) -> None:
    """The root runs on a scout, whose sets count for the incumbent and whose bounds do not."""

    def pass_on_set() -> None:
        incumbent.insist(scout.best)

    scout = Incumbent(incumbent.problem, incumbent.context, incumbent.best, pass_on_set)
    structure, root = Structure.of(incumbent.problem), None
    structure.head_start(scout)
    if scout.cost and not structure.tuning().solves_in_rounds:
        relaxation = Relaxation(scout, keeps_all_columns=True)
        solve_root(relaxation)
        root = replace(relaxation.snapshot(), rows=relaxation.binding_rows)
    if not incumbent.is_proven:
        solve_whole(incumbent, backend, Aid.ROWS_AND_START, root)
