"""Which search proves a claim, and how a claim falls into those of its components."""

from dataclasses import replace
from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.methods.reductions import basis_bound
from ftb_opt.proof.cases import Claim, Prover
from ftb_opt.proof.duals import adding_up
from ftb_opt.proof.search import CuttingSearch
from ftb_opt.proof.trees import SteinerSearch, prove_spanning_forest
from ftb_opt.structures.networks.backbone import has_backbone, layered_problem
from ftb_opt.structures.networks.backbone.layers import Layered, in_layers
from ftb_opt.structures.networks.cuts.sides import terminal_groups
from ftb_opt.support.arrays import Ints, groups_of, mask_of


def prove_bound(claim: Claim, prover: Prover) -> int:
    """Write the steps of a proof, and give its bound. That is the claim's aim, unless a limit came first."""
    problem, graph = claim.problem, claim.problem.matroid
    if isinstance(graph, GraphicMatroid) and problem.keeps_full_rank and not (problem.k or problem.has_joint_failures):
        if problem.job.needs_basis:
            return prove_spanning_forest(claim, prover)
        if len(terminal_groups(problem, graph)) == 1:
            return SteinerSearch(claim, prover).prove()
    if prover.can_add_elements and has_backbone(problem):
        return CuttingSearch(_in_layers(claim, prover), prover).prove()
    components: list[Ints] = []
    with prover.context.deadline.stopping():
        components = groups_of(problem.matroid.component_ids()) if problem.job.needs_basis else []
    if sum(len(elements) > 1 for elements in components) > 1:
        return _prove_shares(claim, sorted(components, key=len), prover)
    return CuttingSearch(claim, prover).prove()


def _in_layers(claim: Claim, prover: Prover) -> Claim:
    """As the solve restates it. What is bought costs nothing here, and may take any role."""
    layered = layered_problem(claim.problem)
    root = cast(GraphicMatroid, layered.matroid).nodes[cast(Layered, layered.job).terminals[0]]
    layered = replace(layered, places=prover.steps.layers(root))
    best = mask_of(in_layers(layered, np.flatnonzero(claim.best)), layered.size)
    return Claim(layered, np.tile(claim.costs, 3), best, np.zeros(layered.size, dtype=bool), claim.aim)


def _prove_shares(claim: Claim, components: list[Ints], prover: Prover) -> int:
    """One tree over all components would have the product of their trees' sizes. This way, it has the sum.

    Where a solve was stopped, the small components are proved optimal first, as it did, until the aim is in reach.
    """
    parts = [claim.on(elements) for elements in components if claim.costs[elements][claim.best[elements]].any()]
    easy_bounds = [int(basis_bound(replace(part.problem, costs=part.costs))) for part in parts]
    spare = claim.cost(claim.best) - claim.aim  # By so much may better sets of the components undercut the best.
    short = claim.aim - sum(easy_bounds)
    rows = []
    for part, easy_bound in zip(parts, easy_bounds, strict=True):
        cheaper: list[int] = []
        cost = part.cost(part.best)
        aim = min(cost, easy_bound + max(short, 0))
        search = CuttingSearch(replace(part, aim=aim), replace(prover, undercut=cheaper.append))
        rows.append(prover.steps.share(part.problem.origin, part.costs, search.prove, claim.aim))
        short -= rows[-1].rhs - easy_bound
        if cheaper and (spare := spare - (cost - aim + sum(cheaper))) < 0:
            prover.undercut(-spare)
    prover.steps.leaf(adding_up(rows))
    return min(sum(row.rhs for row in rows), claim.aim)
