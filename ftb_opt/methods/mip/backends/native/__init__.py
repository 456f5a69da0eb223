"""Branch-and-cut on our own simplex code. Each node's bound is proven from its duals, whatever their accuracy."""

from ftb_opt.methods.mip.backends.native.sharing import SharedTree
from ftb_opt.methods.mip.backends.native.tree import Tree
from ftb_opt.methods.mip.formulation import Formulation


def solve(formulation: Formulation) -> None:
    tree, context = Tree.planted(formulation), formulation.context
    with context.phase():
        if context.team and formulation.elsewhere:
            SharedTree(tree, context.team).solve()
        while tree.has_nodes:
            tree.grow()
            tree.prune()
            formulation.bounded(tree.bound)
