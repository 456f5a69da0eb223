"""A test of the independence axioms, for oracles that users wrote."""

import functools
import itertools
import random
from collections.abc import Callable, Iterator
from typing import Any

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import base_of
from ftb_opt.matroids.oracle import as_matroid, remembering_answers
from ftb_opt.support.arrays import as_ints
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import NotAMatroidError

EXHAUSTIVE_SIZE = 12

_Test = Callable[[frozenset[int]], bool]


def check_axioms(matroid: Any, *, samples: int = 200, seed: int = 0) -> None:
    """Raise `NotAMatroidError`, naming the sets at fault, if the independence axioms fail.

    On up to 12 elements every set is tested, which is a proof. On more, `samples` random sets are.
    """
    checked = as_matroid(base_of(matroid))
    size = len(checked)

    def labels(positions: frozenset[int]) -> list[Any]:
        return list(checked.ground.labels(as_ints(sorted(positions))))

    @functools.lru_cache(maxsize=1 << EXHAUSTIVE_SIZE)
    def independent(positions: frozenset[int]) -> bool:
        return checked.is_independent(labels(positions))

    if getattr(checked, "_gives_ranks", False):
        _check_ranks(checked, whole_number(samples, "samples"), random.Random(seed))
    if not independent(frozenset()):
        raise NotAMatroidError("not a matroid: the empty set must be independent")
    if size <= EXHAUSTIVE_SIZE:
        pairs = _all_pairs(size, independent)
    else:
        pairs = _random_pairs(size, independent, whole_number(samples, "samples"), random.Random(seed))
    for small, large in pairs:
        for element in large:
            if not independent(large - {element}):
                raise NotAMatroidError(
                    f"not a matroid: {labels(large)} is independent, but its subset {labels(large - {element})} is not"
                )
        if len(small) < len(large) and not any(independent(small | {element}) for element in large - small):
            raise NotAMatroidError(
                f"not a matroid: no element of the independent set {labels(large)} extends the smaller "
                f"independent set {labels(small)}"
            )


def _check_ranks(matroid: Matroid, samples: int, rng: random.Random) -> None:
    """A rank function must also agree with the independent sets that it defines."""
    size = len(matroid)
    if size <= EXHAUSTIVE_SIZE:
        subsets = [list(each) for count in range(size + 1) for each in itertools.combinations(range(size), count)]
    else:
        subsets = [rng.sample(range(size), rng.randint(1, size)) for _ in range(samples)]
    with remembering_answers():
        for subset in map(as_ints, subsets):
            if (rank := matroid.rank_at(subset)) != len(basis := matroid.basis_at(subset)):
                raise NotAMatroidError(
                    f"not a matroid: {list(matroid.ground.labels(subset))} has the rank {rank}, but none of its "
                    f"elements extends the independent set {list(matroid.ground.labels(basis))}"
                )


def _all_pairs(size: int, independent: _Test) -> Iterator[tuple[frozenset[int], frozenset[int]]]:
    # Where subsets stay independent, the exchange axiom needs testing only on sets that differ by one and two.
    for count in range(1, size + 1):
        for large in filter(independent, map(frozenset, itertools.combinations(range(size), count))):
            yield large, large
            for dropped, added in itertools.product(itertools.combinations(large, 2), set(range(size)) - large):
                if independent(small := large.difference(dropped) | {added}):
                    yield small, large


def _random_pairs(
    size: int, independent: _Test, samples: int, rng: random.Random
) -> Iterator[tuple[frozenset[int], frozenset[int]]]:
    def greedy(order: list[int]) -> frozenset[int]:
        return functools.reduce(lambda kept, e: kept | {e} if independent(kept | {e}) else kept, order, frozenset())

    rank = len(greedy(list(range(size))))
    for _ in range(samples):
        subset = rng.sample(range(size), rng.randint(1, rng.choice([size, min(size, 2 * rank + 2)])))
        small, large = sorted([greedy(subset), greedy(subset[::-1])], key=len)
        yield small, large
