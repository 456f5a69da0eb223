"""The matroid contract, and the three constructions that it gives every matroid: minors, truncations and the dual.

Calls on labels are checked, and are for users. Calls on positions are unchecked, and are for the solvers.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np

from ftb_opt.matroids.ground import Ground, Label
from ftb_opt.support.arrays import Ints, Mask, as_ints, join, mask_of, without
from ftb_opt.support.checks import whole_number
from ftb_opt.support.deadline import checkpoint

_LEAST_WINDOW = 2000


class Matroid(ABC):
    """A matroid on a ground set of labels.

    A subclass passes its labels to `__init__` and defines `rank_at`. The other `_at` methods have defaults
    built on it, to be overridden for speed. They all take arrays of distinct positions in the ground set,
    and check nothing.
    """

    def __init__(self, ground: Iterable[Label]) -> None:
        self.ground = Ground.of(ground)

    def __len__(self) -> int:
        return len(self.ground)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {len(self)} elements>"

    def rank(self, elements: Iterable[Label] | None = None) -> int:
        """The size of a largest independent subset of `elements`, by default of the whole ground set."""
        return self.rank_at(np.arange(len(self)) if elements is None else self.ground.positions(elements))

    def is_independent(self, elements: Iterable[Label]) -> bool:
        positions = self.ground.positions(elements)
        return self.rank_at(positions) == len(positions)

    def closure(self, elements: Iterable[Label]) -> frozenset[Any]:
        """All elements that add nothing to the rank of `elements`."""
        spanned = self.spanned_at(self.ground.positions(elements), np.arange(len(self)))
        return frozenset(self.ground.labels(np.flatnonzero(spanned)))

    def truncate(self, rank: int) -> "Matroid":
        """The matroid whose independent sets are those of this one with at most `rank` elements."""
        return Truncation(self, whole_number(rank, "the rank of a truncation"))

    def dual(self) -> "Matroid":
        """The matroid whose bases are the complements of this one's."""
        return Dual(self)

    def delete(self, elements: Iterable[Label]) -> "Matroid":
        """This matroid without `elements`."""
        return self.restrict_at(without(np.arange(len(self)), self.ground.positions(elements)))

    def contract(self, elements: Iterable[Label]) -> "Matroid":
        """What is left to span once `elements` are given for free."""
        return self.contract_at(self.ground.positions(elements))

    @abstractmethod
    def rank_at(self, positions: Ints) -> int:
        """The rank of a set."""

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        """The greedy basis of `order`: each element that those before it do not span, up to `limit` of them."""
        basis: list[int] = []
        for element in order.tolist():
            if len(basis) == limit:
                break
            if self.extends_at(basis, element):
                basis.append(element)
        return as_ints(basis)

    def extends_at(self, independent: list[int], element: int) -> bool:
        """Whether an independent set stays so with one more element."""
        checkpoint()
        return self.rank_at(as_ints([*independent, element])) > len(independent)

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        """Which candidates lie in the closure of `subset`."""
        basis, members = self.basis_at(subset).tolist(), set(subset.tolist())
        spanned = [e in members or not self.extends_at(basis, e) for e in candidates.tolist()]
        return np.array(spanned, dtype=bool)

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        """The greedy basis of `order`, and its fundamental cocircuits within `order`.

        Entry (i, j) says that `order[j]` lies outside the closure of the basis less its i-th element.
        """
        basis = self.basis_at(order)
        rows = [~self.spanned_at(np.delete(basis, i), order) for i in range(len(basis))]
        return basis, np.array(rows, dtype=bool).reshape(len(basis), len(order))

    def layers_at(self, order: Ints, count: int, rank: int) -> Ints:
        """The union of `count` greedy bases of `order`, each taken from what those before it leave.

        `rank` is any upper bound on the rank of `order`. Each basis is looked for in a window of the first elements,
        which doubles when that falls short. So a thousand bases need not pass over a million elements each.
        """
        layers: list[Ints] = []
        seen = _LEAST_WINDOW + 4 * count * rank
        window = order[:seen]
        while len(layers) < count:
            layer = self.basis_at(window, rank)
            if len(layer) < rank and seen < len(order):
                window = join([window, order[seen : 2 * seen]])
                seen *= 2
            elif len(layer):
                layers.append(layer)
                window, rank = without(window, layer), len(layer)
            else:
                break
        return join(layers)

    def shortfall(self) -> str | None:
        """What even the whole ground set leaves undone, in words. Full rank then means less than users expect."""
        return None

    def columns_at(self, positions: Ints) -> dict[str, list[Any]]:
        """What a table of these elements should show beside their labels."""
        return {}

    def is_same_as(self, other: "Matroid") -> bool:
        """Whether the two are known to agree position by position. A user's function may have changed its answers."""
        return False

    def sketch(self) -> "Matroid":
        """A faster matroid in which no set has a higher rank, and nearly always every set has the same."""
        return self

    def restrict_at(self, positions: Ints) -> "Matroid":
        """The matroid on these elements alone, in this order."""
        return Minor(self, positions, as_ints())

    def contract_at(self, positions: Ints) -> "Matroid":
        return Minor(self, without(np.arange(len(self)), positions), positions)

    def component_ids(self) -> Ints:
        """A number for each element, equal within a connected component, and -1 for loops."""
        everything = np.arange(len(self))
        basis = self.basis_at(everything)
        sample = join([basis, without(everything[: 4 * len(basis) + 8], basis)])
        if len(basis) and 2 * len(sample) < len(self) and self._components_within(sample).max() == 0:
            # A connected set spans everything, so all but the loops share its component.
            return -self.spanned_at(as_ints(), everything).astype(np.int64)
        return self._components_within(everything)

    def _components_within(self, order: Ints) -> Ints:
        # Components are the classes of fundamental cocircuits that overlap.
        ids = np.full(len(order), -1)
        for number, cocircuit in enumerate(self.cocircuits_at(order)[1]):
            met = np.unique(ids[cocircuit])
            met = met[met >= 0]
            ids[cocircuit | np.isin(ids, met)] = met[0] if len(met) else number
        return ids

    def parallel_ids(self) -> Ints:
        """A number for each element, equal within a parallel class, and -1 for loops."""
        ids = np.full(len(self), -1)
        left = np.flatnonzero(~self.spanned_at(as_ints(), np.arange(len(self))))
        while len(left):
            parallel = self.spanned_at(left[:1], left)
            ids[left[parallel]] = left[0]
            left = left[~parallel]
        return ids


class GreedyMatroid(Matroid):
    """A matroid whose natural algorithm builds a basis, so that rank is derived from it."""

    @abstractmethod
    def basis_at(self, order: Ints, limit: int | None = None) -> Ints: ...

    def rank_at(self, positions: Ints) -> int:
        return len(self.basis_at(positions))


class Minor(GreedyMatroid):
    """The elements `kept` of `base`, after those `contracted` are contracted and the rest deleted."""

    def __init__(self, base: Matroid, kept: Ints, contracted: Ints) -> None:
        super().__init__(base.ground.take(kept))
        self.base = base
        self.kept = kept
        self.contracted = base.basis_at(contracted)
        self._local = np.full(len(base), -1)
        self._local[kept] = np.arange(len(kept))

    def _in_base(self, positions: Ints) -> Ints:
        return join([self.contracted, self.kept[positions]])

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        given = len(self.contracted)
        return self._local[self.base.basis_at(self._in_base(order), None if limit is None else limit + given)[given:]]

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        return self.base.spanned_at(self._in_base(subset), self.kept[candidates])

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        given = len(self.contracted)
        basis, cocircuits = self.base.cocircuits_at(self._in_base(order))
        return self._local[basis[given:]], cocircuits[given:, given:]

    def restrict_at(self, positions: Ints) -> Matroid:
        return Minor(self.base, self.kept[positions], self.contracted)


class Truncation(GreedyMatroid):
    """The independent sets of `base` with at most `max_rank` elements."""

    def __init__(self, base: Matroid, max_rank: int) -> None:
        super().__init__(base.ground)
        if isinstance(base, Truncation):
            max_rank = min(max_rank, base.max_rank)
            base = base.base
        self.base: Matroid = base
        self.max_rank: int = min(max_rank, len(base))

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        return self.base.basis_at(order, self.max_rank if limit is None else min(limit, self.max_rank))

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        basis = self.basis_at(subset)
        if len(basis) == self.max_rank:
            return np.ones(len(candidates), dtype=bool)
        return self.base.spanned_at(basis, candidates)

    def restrict_at(self, positions: Ints) -> Matroid:
        return Truncation(self.base.restrict_at(positions), self.max_rank)


class Dual(GreedyMatroid):
    """The matroid whose bases are the complements of the bases of `base`."""

    def __init__(self, base: Matroid) -> None:
        super().__init__(base.ground)
        self.base = base

    def dual(self) -> Matroid:
        return self.base

    def _mirror(self, order: Ints) -> Ints:
        # The greedy basis of the dual is what the base's greedy basis leaves when it meets `order` last.
        return join([without(np.arange(len(self)), order), order[::-1]])

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        return without(order, self.base.basis_at(self._mirror(order)))[:limit]

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        # An element is spanned in the dual when it is a coloop of the base without `subset`.
        basis, cocircuits = self.base.cocircuits_at(without(np.arange(len(self)), subset))
        return mask_of(join([subset, basis[cocircuits.sum(axis=1) == 1]]), len(self))[candidates]

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        # Fundamental cocircuits of the dual are fundamental circuits of the base: the transposed table.
        cobasis, table = self.base.cocircuits_at(self._mirror(order))
        in_basis = ~mask_of(cobasis, len(self))[order]
        circuits = np.zeros((in_basis.sum(), len(self)), dtype=bool)
        circuits[:, cobasis] = table[:, ::-1][:, : len(order)][:, in_basis].T
        circuits[np.arange(len(circuits)), order[in_basis]] = True
        return order[in_basis], circuits[:, order]
