"""Branch-and-cut on our own simplex code. Each node's bound is checked outside that code."""

from ftb_opt.methods.mip.backends import load_backend
from ftb_opt.methods.mip.backends.native.tree import Tree
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.simplex.program import SimplexFailed


def solve(formulation: Formulation) -> None:
    try:
        tree = Tree.planted(formulation)
        while tree.has_nodes:
            tree.grow()
            tree.prune()
            formulation.bounded(tree.bound)
    except SimplexFailed:
        load_backend("scip")(formulation)
