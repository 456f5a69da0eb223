"""The exact failure search that needs nothing but an independence oracle.

A failure that breaks a set must hit every basis of it. So take one basis, and branch on the first of its
elements to fail; those before it are protected from then on. Each step spends a failure or a unit of rank,
so there are at most C(r + k - 1, k) leaves, however large the set is: a polynomial where either r or k is
small. Disjoint bases and the fundamental cocircuits prune most of those.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.oracle.failures import first_failure, spans
from ftb_opt.problem.outages import NO_RISKS
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import BEST_EFFORT, Owed
from ftb_opt.support.arrays import Ints, Mask, as_ints, join, mask_of, without
from ftb_opt.support.deadline import checkpoint

_WORTH_HALVING = 4  # With fewer failures left, to branch is as cheap as to look at the cocircuits of several bases.


def confirmed_failures(problem: Problem, selection: Ints, owed: Owed) -> Iterator[Ints]:
    """A set that survives in the sketch survives in truth; a failure found there is only a suspect."""
    for failure in _failures(problem, problem.sketch, selection, owed):
        if not spans(problem, selection, failure):
            yield failure
        elif problem.sketch is problem.matroid:
            raise problem.contradiction("a set spans when met in one order and not in another")
        else:
            yield from _failures(problem, problem.matroid, selection, owed)
            return


def small_cocircuits(problem: Problem, selection: Ints) -> list[Ints]:
    """An element lies in a cocircuit of at most k exactly when k - 1 failures leave the others short of it."""
    if not problem.k:
        return []
    found, covered, matroid = [], problem.safe.copy(), problem.matroid
    fewer = replace(problem, k=problem.k - 1, scenarios=(), risks=NO_RISKS, protection=BEST_EFFORT)
    for element in selection.tolist():
        if not covered[element] and (failure := first_failure(fewer, np.delete(problem.elements, element))):
            lost = join([failure.elements, [element]])
            basis = matroid.basis_at(join([without(problem.elements, lost), lost[::-1]]))
            found.append(np.sort(lost[~matroid.spanned_at(basis[basis != element], lost)]))
            covered[found[-1]] = True
    return found


def _failures(problem: Problem, matroid: Matroid, selection: Ints, owed: Owed) -> Iterator[Ints]:
    """Sets of at most k vulnerable elements whose loss breaks `selection`: at least one if any exists."""
    safe = problem.safe[selection]
    protected, exposed = matroid.basis_at(selection[safe]), selection[~safe]
    if len(exposed) > 2 * (problem.k + 1) * problem.rank:
        exposed = matroid.layers_at(exposed, problem.k + 1, problem.rank)
    targets = as_ints() if owed.is_everything else owed.elements  # The rank alone shows whether all is spanned.
    stack = [(protected, exposed, as_ints())]
    while stack:
        checkpoint()
        protected, exposed, failed = stack.pop()
        budget = problem.k - len(failed)
        if _survives_by_disjoint_bases(matroid, problem.rank, protected, exposed, budget):
            continue
        basis, table = matroid.cocircuits_at(join([protected, exposed, targets]))
        if mask_of(targets, problem.size)[basis].any() or (len(basis) < problem.rank and owed.is_everything):
            yield failed
            continue
        first, last = len(protected), len(protected) + len(exposed)
        basis, cocircuits = basis[first:], table[first:, first:last]
        needed = table[first:, last:].any(axis=1) | owed.is_everything
        small = needed & (cocircuits.sum(axis=1) <= budget)
        for cocircuit in cocircuits[small]:
            yield join([failed, exposed[cocircuit]])
        if small.any() or budget <= 1:
            continue
        if budget == 2:
            needed &= _has_twin(cocircuits[:, ~mask_of(basis, problem.size)[exposed]])
        # Elements that the protected ones span are of no further use, and cannot be worth failing.
        exposed, suspects = exposed[cocircuits.any(axis=0)], basis[needed]
        for i in reversed(range(min(len(suspects), len(basis) - 1))):
            spared = join([protected, suspects[:i]])
            stack.append((spared, without(exposed, suspects[: i + 1]), join([failed, suspects[i : i + 1]])))


def _survives_by_disjoint_bases(matroid: Matroid, rank: int, protected: Ints, exposed: Ints, budget: int) -> bool:
    """Whether greedy finds disjoint ways to complete `protected` that `budget` failures cannot all break.

    They cannot hit `budget` + 1 of them. Of more than half as many, they hit one in a single element at most, and
    lower the rank only if they hold that element's fundamental cocircuit.
    """
    enough = budget // 2 + 1 if budget >= _WORTH_HALVING else budget + 1
    if len(exposed) < enough * (rank - len(protected)):
        return False
    bases, rest = list[Ints](), exposed
    while len(bases) <= budget and len(basis := matroid.basis_at(join([protected, rest]), rank)) == rank:
        bases.append(basis)
        rest = without(rest, basis)
    if len(bases) > budget:
        return True
    if len(bases) < enough:
        return False
    for basis in bases[:enough]:
        _, table = matroid.cocircuits_at(join([basis, without(exposed, basis)]))
        if (table[len(protected) :].sum(axis=1) <= budget).any():
            return False
    return True


def _has_twin(rows: Mask) -> Mask:
    """Two basis elements can form a cocircuit only if the same other elements can replace each."""
    keys = [row.tobytes() for row in rows]
    counts = Counter(keys)
    return np.array([counts[key] > 1 for key in keys], dtype=bool)
