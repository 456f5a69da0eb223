"""All small failures of exact vectors, as the supports of their code's light words, by the cheaper of two searches.

Costs are in rough nanoseconds. They are counted and not timed, so every run takes the same route.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ftb_opt.matroids.fields.field_loops import Dependencies, Sums
from ftb_opt.matroids.fields.small import SmallField
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.oracle.failures import spans
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.structures.vectors.alphabets import alphabets
from ftb_opt.structures.vectors.states import States
from ftb_opt.support.arrays import Ints, join, without
from ftb_opt.support.deadline import checkpoint, oracle_call

_CALL, _ENTRY = 60_000, 4  # The cost of preparing one call of a hot loop, and of one step on an entry.
_ENTRY_IN_PYTHON = 300
_LARGE_FIELD, _SPARE_COORDINATES = 2**24, 3


class _Route(NamedTuple):
    """If it `is_exact`, each support is that of a word. Otherwise one may be there by chance."""

    cost: int
    supports: Iterable[Ints | list[int]]
    is_exact: bool = True


def branchings(problem: Problem) -> int:
    """The most nodes that the search on an oracle can have."""
    return math.comb(problem.rank + problem.k - 2, problem.rank - 1)


def branching_cost(problem: Problem, vectors: LinearMatroid, length: int) -> int:
    return branchings(problem) * (2 * _CALL + _ENTRY_IN_PYTHON * length * vectors.vectors.shape[1])


def light_supports(
    problem: Problem, vectors: LinearMatroid, selection: Ints, owed: Owed, budget: int
) -> Iterator[Ints] | None:
    """Failures that include every minimal one; or None if neither search stays within the budget.

    Modulo a prime, and after a projection, a word may be there by chance and hide others. So each is confirmed, and
    the search starts again in the next alphabet if one is not.
    """
    if 4 * _CALL + _ENTRY * len(selection) * problem.rank**2 > budget:
        return None
    exposed, rng = selection[~problem.safe[selection]], np.random.default_rng(0)
    generators = ((alphabet, _generator(problem, vectors, selection, alphabet)) for alphabet in alphabets(vectors))
    routes = (_cheapest(alphabet, *code, problem.k, rng) for alphabet, code in generators if code)
    if (first := next(routes, None)) is None or first.cost > budget:
        return None

    def confirmed(route: _Route) -> Iterator[Ints]:
        states = States(vectors, selection)
        while True:
            for support in route.supports:
                checkpoint()
                failure, is_sure = exposed[support], route.is_exact and vectors.field is not None
                if not (is_sure or states.is_fatal(failure)):
                    break
                if owed.is_everything or not spans(problem, selection, failure):
                    yield failure
            else:
                return
            route = next(routes)

    return confirmed(first)


def _generator(
    problem: Problem, vectors: LinearMatroid, selection: Ints, alphabet: SmallField
) -> tuple[Ints, Ints] | None:
    """The pivots and the matrix of the words that are zero on all safe elements. None if a prime lowers the rank."""
    oracle_call()
    is_safe = problem.safe[selection]
    order, count = join([selection[is_safe], selection[~is_safe]]), int(is_safe.sum())
    columns = alphabet.columns(vectors.rows[order] % alphabet.modulus)
    pivots, matrix = alphabet.arithmetic.systematic(columns, np.arange(len(order)))
    if len(pivots) < problem.rank:
        return None
    return pivots[pivots >= count] - count, matrix[np.flatnonzero(pivots >= count), count:]


def _cheapest(alphabet: SmallField, pivots: Ints, matrix: Ints, size: int, rng: np.random.Generator) -> _Route:
    if not len(pivots):
        return _Route(0, ())
    by_checks = _by_parity_checks(alphabet, pivots, matrix, size, rng)
    if by_checks.cost <= 2 * (_CALL + _ENTRY * matrix.size * len(matrix)):  # Less than finding information sets.
        return by_checks
    return min(by_checks, _by_information_sets(alphabet, pivots, matrix, size), key=lambda route: route.cost)


def _by_parity_checks(alphabet: SmallField, pivots: Ints, matrix: Ints, size: int, rng: np.random.Generator) -> _Route:
    """A word's support is a dependent set of the parity-check matrix's columns. Those stay so in any projection."""
    length, others = matrix.shape[1], without(np.arange(matrix.shape[1]), pivots)
    width = min(len(others), size + _SPARE_COORDINATES) if alphabet.order > _LARGE_FIELD else len(others)

    def supports() -> Iterator[list[int]]:
        checks = np.empty((length, width), dtype=np.int64)
        if width == len(others):
            checks[others], checks[pivots] = np.eye(width), matrix[:, others]
        else:
            checks[others] = rng.integers(min(2**31 // len(others), alphabet.order), size=(len(others), width))
            checks[pivots] = matrix[:, others] @ checks[others] % alphabet.order
        yield from Dependencies(alphabet.arithmetic, checks, size)

    depth = min(size - 1, width + 1, length // 2)
    cost = _ENTRY * (math.comb(length, depth) * (width - depth + 8) + length * width * size)
    return _Route(cost, supports(), width == len(others))


def _by_information_sets(alphabet: SmallField, pivots: Ints, matrix: Ints, size: int) -> _Route:
    """Brouwer and Zimmermann's search, on disjoint independent sets of columns.

    Once all words with fewer than w_i entries in each set i are listed, any other has at least the sum of the w_i.
    A word is fixed by its entries in a set, but for the rows that are zero there, which are tried in all ways.
    """
    q, (rank, length) = alphabet.order, matrix.shape
    parts, rest = [(len(pivots), matrix)], without(np.arange(length), pivots)
    while len(parts) <= size and len((part := alphabet.arithmetic.systematic(matrix, rest))[0]):
        parts.append((len(part[0]), part[1]))
        rest = without(rest, part[0])
    levels, calls, words = [0] * len(parts), [], 0

    def count(at: int) -> int:
        pivot_count, level = parts[at][0], levels[at]
        return math.comb(pivot_count, level) * (q - 1) ** level * q ** (rank - pivot_count) // (q - 1)

    upcoming = list(map(count, range(len(parts))))
    while sum(levels) <= size and levels[at := upcoming.index(min(upcoming))] <= parts[at][0]:
        words += upcoming[at]
        calls += [(parts[at][1], parts[at][0], levels[at])] * bool(levels[at] or parts[at][0] < rank)
        levels[at] += 1
        upcoming[at] = count(at)  # It is 0 once a set has had every level, and then all words are listed.
    supports = (support for call in calls for support in Sums(alphabet.arithmetic, *call, size))
    return _Route(_CALL * len(calls) + _ENTRY * words * (3 + (length // 62 if q == 2 else length)), supports)
