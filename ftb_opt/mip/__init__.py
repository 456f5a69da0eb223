"""The lazy-constraint MIP: a shared root, then branch-and-cut on one of three back ends."""

import contextlib
import functools
from collections.abc import Callable

from ftb_opt.mip.backends import load_backend
from ftb_opt.mip.codes.search import attack_code
from ftb_opt.mip.formulation import Formulation
from ftb_opt.mip.relaxation import Relaxation, SimplexFailed
from ftb_opt.mip.root import solve_root
from ftb_opt.mip.tree import solve_tree
from ftb_opt.reductions import solve_by_components, useful_parallels
from ftb_opt.search import Search


def solve_mip(search: Search, backend: str, solver: object = None) -> None:
    """Close the search. `solver` names or is the solver that the pulp back end calls."""
    method = functools.partial(_solve_connected, backend=load_backend(backend, solver))
    solve_by_components(search, method, useful_parallels(search.problem))


def _solve_connected(search: Search, backend: Callable[[Formulation], None]) -> None:
    attack_code(search)
    if search.closed:
        return
    relaxation = Relaxation(search)
    with contextlib.suppress(SimplexFailed):  # The back end can do without the root, only more slowly.
        solve_root(relaxation)
    solve_tree(relaxation, backend)
