"""Rows of the hyperplanes that miss a target, for exact vectors."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.fields.small import SmallField
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.oracle.rows import MIN_VIOLATION, Row, flat_row
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.targets.descent import Descent
from ftb_opt.support.arrays import Floats, Ints, Mask, join
from ftb_opt.support.deadline import oracle_call

_STEPS = 8  # Of a descent. Longer ones give a higher bound at a node, but no sooner.
_NOISE = 0.3  # How far x is perturbed for the first basis.
_CREEP = 0.003  # Each vector weighs about so much more than its x, which favours short rows.


class TargetRows:
    """A hyperplane that misses a target needs k + 1 vectors outside it. `parts` has the vector of each element.

    The hyperplanes of the greedy basis by falling x are seldom the lightest, so each is only the start of a descent.
    """

    is_exact = False

    def __init__(
        self, problem: Problem, vectors: LinearMatroid, parts: Ints, targets: Ints, alphabet: SmallField
    ) -> None:
        self.problem, self.vectors, self.parts, self.field = problem, vectors, parts, alphabet.arithmetic
        self.columns = alphabet.columns(vectors.rows[join([parts, targets])] % alphabet.modulus).copy()

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        for outage in self.problem.outages_at(x):
            for outside in self._light_cocircuits(x * self.problem.strength(outage), outage.k + 1, rng):
                yield flat_row(self.problem, outage, np.flatnonzero(outside))

    def _light_cocircuits(self, supply: Floats, need: int, rng: np.random.Generator) -> Iterator[Mask]:
        """At most one for each target."""
        oracle_call()
        size, weights = len(supply), np.zeros(self.columns.shape[1])
        weights[:size] = supply + _CREEP * (1 + rng.random(size))
        order = np.argsort(-weights[:size] * (1 - _NOISE * rng.random(size)), kind="stable")
        basis, table = self.field.systematic(self.columns, order)
        table = table[: len(basis)]
        row_weights = (table > 0) @ weights
        for target in range(size, len(weights)):
            if len(circuit := np.flatnonzero(table[:, target])):
                rows = np.roll(np.arange(len(basis)), -circuit[np.argmin(row_weights[circuit])])
                met = Descent(self.field, table[rows], basis[rows], target, weights).walk(_STEPS)[:, :size]
                lacking = need - met @ supply
                deepest = np.argmax(lacking / np.sqrt(met.sum(axis=1)))
                if lacking[deepest] > MIN_VIOLATION and self._holds(met[deepest], len(basis)):
                    yield met[deepest]

    def _holds(self, outside: Mask, rank: int) -> bool:
        """Modulo the prime, the target brings the others up to this rank. So they miss it if their own is lower."""
        return self.vectors.field is not None or self.vectors.rank_at(self.parts[~outside]) < rank
