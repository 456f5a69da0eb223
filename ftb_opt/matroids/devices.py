"""Devices: sets of a matroid's elements that are bought and lost as one."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NoReturn

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.matroids.ground import Ground, Label
from ftb_opt.matroids.oracle import as_matroid
from ftb_opt.support.arrays import Ints, Mask, distinct, lengths, mask_of
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets


class Devices(Matroid):
    """Named sets of a matroid's elements, each bought and lost as one. It stands wherever a matroid does.

    Its ground is the names, and the rank of some devices is that of all their elements. Devices may share elements.

    >>> from ftb_opt import UniformMatroid
    >>> Devices(UniformMatroid(3, 4), {"twin": [0, 1], "single": [1], "other": [2, 3]}).rank(["twin", "single"])
    2
    """

    base: Matroid
    members: Sets

    def __init__(self, matroid: Any, devices: Mapping[Any, Iterable[Label]]) -> None:
        if not hasattr(devices, "items"):
            raise InputError(f"devices must map names to their elements, not be a {type(devices).__name__}")
        if isinstance(matroid, Devices) and matroid.variants:
            raise InputError("devices cannot be made of the units of a grid with line outages")
        base, named = as_matroid(matroid), list(devices.items())
        members = Sets.of([base.ground.positions(elements, f"device {name!r}") for name, elements in named])
        self._assign(Ground.of([name for name, _ in named], "the devices"), base, members)

    def _assign(self, ground: Ground, base: Matroid, members: Sets) -> "Devices":
        if isinstance(base, Devices):
            parts = base.members.take(members.members)
            base, members = base.base, Sets.from_pairs(len(members), members.owners[parts.owners], parts.members)
        self.ground, self.base, self.members = ground, base, members
        return self

    @classmethod
    def _from_sets(cls, ground: Ground, base: Matroid, members: Sets) -> "Devices":
        """Unchecked: the members as positions in `base`."""
        return cls.__new__(cls)._assign(ground, base, members)

    @property
    def variants(self) -> Sequence[str]:
        """The names of the scenarios that change the devices or their matroid."""
        return ()

    def variant(self, number: int) -> "Devices":
        """The same devices in one of those scenarios."""
        raise IndexError(number)

    def parts_at(self, order: Ints) -> tuple[Ints, Ints]:
        """The elements of these devices, each once and in their order, and the first device that has each."""
        taken = self.members.take(order)
        firsts = np.sort(np.unique(taken.members, return_index=True)[1])
        return taken.members[firsts], order[taken.owners[firsts]]

    def is_independent(self, elements: Iterable[Label]) -> bool:
        """Whether the elements of these devices are."""
        parts = self.members.union(self.ground.positions(elements))
        return self.base.rank_at(parts) == len(parts)

    def rank_at(self, positions: Ints) -> int:
        return self.base.rank_at(self.members.union(positions))

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        """The devices that raise the rank. How many they are says nothing of it, so there is no limit."""
        parts, owners = self.parts_at(order)
        raising = owners[mask_of(self.base.basis_at(parts), len(self.base))[parts]]
        return order[mask_of(raising, len(self))[order]]

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        parts = self.members.union(candidates)
        unspanned = parts[~self.base.spanned_at(self.members.union(subset), parts)]
        return self.members.take(candidates).totals(mask_of(unspanned, len(self.base))) == 0

    def restrict_at(self, positions: Ints) -> Matroid:
        part = copy.copy(self)
        part.ground, part.members = self.ground.take(positions), self.members.take(positions)
        return part

    def component_ids(self) -> Ints:
        """Devices that share one of the matroid's components are in one."""
        ids = self.base.component_ids()[self.members.members]
        owners, ids = self.members.owners[ids >= 0], np.unique(ids[ids >= 0], return_inverse=True)[1]
        count = len(self) + len(ids)
        roots = grow_forest(np.arange(count), owners, len(self) + ids, count)[1]
        return np.where(mask_of(owners, len(self)), roots[: len(self)], -1)

    def parallel_ids(self) -> Ints:
        """Equal for devices of the same elements, which can stand in for each other."""
        return np.where(lengths(self.members.starts) > 0, self.members.first_equals(), -1)

    def shortfall(self) -> str | None:
        if len(distinct(self.members.members)) < len(self.base) and self.rank() < self.base.rank():
            share = f"{self.rank():,} of the {self.base.rank():,} independent elements that the job needs"
            return f"all devices together hold only {share}, and only that much is kept"
        return self.base.shortfall()

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("devices have no truncation, dual or contraction; take that of their matroid instead")

    truncate = dual = contract_at = _refuse


def base_of(matroid: Matroid) -> Matroid:
    """The matroid that devices are made of. Any other is its own base."""
    return matroid.base if isinstance(matroid, Devices) else matroid
