"""The job of devices, and of targets. Each element of a matroid with targets is a device of its own."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.jobs import Job, Keeping, Setting, WholeSpan
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.words.accounts import Loss, Plan, Step, loss_of
from ftb_opt.support.arrays import Floats, Ints, Mask, as_ints, distinct, join, mask_of, without
from ftb_opt.support.checks import collection, listed_labels
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import label_text, quoted


class DeviceSpan(WholeSpan):
    """The rank of all devices. They form no matroid, so nothing that rests on a basis holds."""

    needs_basis = False

    def support(self, matroid: Matroid, order: Ints) -> Ints:
        return _confirmed_support(self, cast(Devices, matroid), order, lambda devices, order: devices.basis_at(order))

    def after(self, outage: Outage) -> Job:
        return self if outage.variant is None else InVariant(self, outage.variant)


@dataclass(frozen=True, eq=False)
class Targets(Job):
    """These `positions` of the matroid that the devices are made of stay spanned. They need be in no device."""

    positions: Ints
    names: dict[int, str]

    def _spanned(self, matroid: Matroid, left: Ints) -> Mask:
        devices = cast(Devices, matroid)
        return devices.base.spanned_at(devices.members.union(left), self.positions)

    def level(self, matroid: Matroid, left: Ints) -> int:
        return int(self._spanned(matroid, left).sum())

    def ideal(self, problem: Setting) -> int:
        return len(self.positions)

    def _needs(self, matroid: Matroid, order: Ints) -> dict[int, Ints]:
        """For each target that is spanned, the devices of its fundamental circuit."""
        devices = cast(Devices, matroid)
        parts, owners = devices.parts_at(order)
        columns, owner = join([parts, without(self.positions, parts)]), np.full(len(devices.base), -1)
        owner[parts] = owners
        basis, table = devices.base.cocircuits_at(columns)
        is_target = mask_of(self.positions, len(owner))[columns]
        circuits = {columns.item(at): owner[basis[table[:, at]]] for at in np.flatnonzero(is_target)}
        return {target: circuit for target, circuit in circuits.items() if (circuit >= 0).all()}

    def support(self, matroid: Matroid, order: Ints) -> Ints:
        return _confirmed_support(self, cast(Devices, matroid), order, self._circuits)

    def suspects(self, problem: Setting, left: Ints, lost: Ints, support: Ints) -> Ints:
        return np.intersect1d(support, _hard_to_replace(cast(Devices, problem.matroid), left))

    def _circuits(self, devices: Devices, order: Ints) -> Ints:
        return distinct(join(self._needs(devices, order).values()))

    def after(self, outage: Outage) -> Job:
        return self if outage.variant is None else InVariant(self, outage.variant)

    def attainable(self, matroid: Matroid) -> "Targets":
        return replace(self, positions=self.positions[self._spanned(matroid, np.arange(len(matroid)))])

    def loss(self, matroid: Matroid, left: Ints) -> Loss:
        names = [self.names[at] for at in self.positions.tolist()]
        return loss_of("leaves {} undetermined", "target", names, np.flatnonzero(~self._spanned(matroid, left)))

    def plan(self, matroid: Matroid, left: Ints, lost: Ints, lengths: Floats | None) -> Plan:
        needs = self._needs(matroid, left)
        steps = [Step(name, name, np.unique(needs[at])) for at, name in self.names.items() if at in needs]
        return Plan(np.unique(join(needs.values())), "each target follows from", steps)


@dataclass(frozen=True, eq=False)
class InVariant(Job):
    """A job that is done with the devices as a scenario has changed them."""

    job: Job
    number: int

    def _changed(self, matroid: Matroid) -> Devices:
        return cast(Devices, matroid).variant(self.number)

    def level(self, matroid: Matroid, left: Ints) -> int:
        return self.job.level(self._changed(matroid), left)

    def ideal(self, problem: Setting) -> int:
        """What the devices lack in any case is not held against a variant, unless it takes more."""
        if isinstance(self.job, Targets):
            return self.job.ideal(problem)
        devices, changed = cast(Devices, problem.matroid), self._changed(problem.matroid)
        if problem.rank < devices.base.rank() and not (_spanned_parts(devices) & ~_spanned_parts(changed)).any():
            return changed.rank()
        return changed.base.rank()

    def support(self, matroid: Matroid, order: Ints) -> Ints:
        return self.job.support(self._changed(matroid), order)

    def loss(self, matroid: Matroid, left: Ints) -> Loss | None:
        return self.job.loss(self._changed(matroid), left)

    def plan(self, matroid: Matroid, left: Ints, lost: Ints, lengths: Floats | None) -> Plan | None:
        return self.job.plan(self._changed(matroid), left, lost, lengths)


def _confirmed_support(job: Job, devices: Devices, order: Ints, support: Callable[[Devices, Ints], Ints]) -> Ints:
    """The support in the sketch is far cheaper, and serves if it has the full level in truth."""
    if (sketch := devices.base.sketch()) is not devices.base:
        guess = support(Devices._from_sets(devices.ground, sketch, devices.members), order)
        if job.level(devices, guess) == job.level(devices, order):
            return guess
    return support(devices, order)


def _hard_to_replace(devices: Devices, left: Ints) -> Ints:
    """Of these devices, some that include all without which the rank of the others is lower.

    One is not among them if it has a single element of a basis, which an element of another device can replace.
    """
    parts, owners = devices.parts_at(left)
    basis, table = devices.base.sketch().cocircuits_at(parts)
    if len(basis) < devices.base.rank_at(parts):
        return left
    holders = owners[mask_of(basis, len(devices.base))[parts]]
    is_replaced = (table & (owners != holders[:, None])).any(axis=1)
    return holders[~is_replaced | (np.bincount(holders)[holders] > 1)]


def _spanned_parts(devices: Devices) -> Mask:
    return devices.base.spanned_at(distinct(devices.members.members), np.arange(len(devices.base)))


def keeping_targets(matroid: Matroid, targets: Any) -> Keeping:
    """Targets are elements of the matroid. Among vectors, they are vectors or the names of coordinates too."""
    base, members = matroid, Sets(len(matroid), np.arange(len(matroid)), np.arange(len(matroid)))
    if isinstance(matroid, Devices):
        base, members = matroid.base, matroid.members
    listed = targets.to_dict("records") if hasattr(targets, "columns") else listed_labels(targets, "targets")
    if isinstance(base, LinearMatroid):
        vectors = [_as_vector(base, target) for target in listed]
        names = {len(base) + at: _text(target) for at, target in enumerate(listed)}
        base = base.extended(vectors)
    else:
        names = {at: label_text(base.ground[at]) for at in (base.ground.position(t, "targets") for t in listed)}
    if not (isinstance(matroid, Devices) and matroid.variants):
        matroid = Devices._from_sets(matroid.ground, base, members)
    return Keeping(matroid, Targets(as_ints(list(names)), names), variants=matroid.variants)


def _text(target: Any) -> str:
    if isinstance(target, str | numbers.Number):
        return label_text(target)
    return str(dict(target.items()) if hasattr(target, "items") else collection(target, "a target"))


def _as_vector(matroid: LinearMatroid, target: Any) -> list[Any]:
    length, axes = matroid.vectors.shape[1], list(map(str, matroid.axes))
    if (isinstance(target, str) and target in axes) or (
        isinstance(target, numbers.Integral) and target in matroid.axes
    ):
        return [int(axis == str(target)) for axis in axes]
    if hasattr(target, "items"):  # Names go before order, where the coordinates have any.
        entries = {str(name): entry for name, entry in target.items()}
        if axes and (unknown := [name for name in entries if name not in axes]):
            raise InputError(f"unknown coordinate {unknown[0]!r} in targets; the coordinates are {quoted(axes, 20)}")
        target = [entries.get(axis, 0) for axis in axes] if axes else list(entries.values())
    if isinstance(target, str) and (at := matroid.ground.find(target)) is not None:
        return matroid.vectors[at].tolist()
    if isinstance(target, str) or (isinstance(target, numbers.Integral) and int in map(type, matroid.axes)):
        known = f"; the coordinates are {quoted(matroid.axes, 20)}" if matroid.axes else ""
        raise InputError(f"unknown coordinate {target!r} in targets{known}")
    if isinstance(target, numbers.Number):
        raise InputError(f"targets must list vectors, such as [[1, 0], [0, 1]], and not numbers such as {target!r}")
    if len(vector := collection(target, "a target")) != length:
        raise InputError(f"the target {vector} has {len(vector)} entries, but the vectors have {length}")
    return vector
