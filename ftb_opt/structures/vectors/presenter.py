"""Vectors in words: sensors that determine states, or coded blocks that recover data."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.words.accounts import Loss, Plan, Step, loss_of
from ftb_opt.problem.words.presenter import Presenter, Reach
from ftb_opt.structures.vectors.states import States, axis_rows
from ftb_opt.support.arrays import Ints, without
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import counted, label_text, plural

_MOST_STEPS = 150  # With more coordinates, exact elimination is slow, and nobody reads a line for each.


class VectorPresenter(Presenter):
    matroid: LinearMatroid
    noun, job = "measurement", "determine every state"
    part, fate, title = "state", "undetermined", "each state follows from"

    @property
    def axes(self) -> Sequence[Any]:
        return self.matroid.axes or range(self.matroid.vectors.shape[1])

    def axis(self, position: int) -> str:
        """Without names, they count from 1, as a file's columns do."""
        return label_text(self.matroid.axes[position]) if self.matroid.axes else f"#{position + 1}"

    def summary(self) -> str:
        matroid = self.matroid
        entries = f"over GF({matroid.field})" if matroid.field else "floats" if matroid.is_approximate else "exact"
        return f"linear ({entries}), {counted(len(matroid), 'vector')} of length {matroid.vectors.shape[1]}"

    def inventory(self) -> str:
        return f"{self.size} for {counted(len(self.axes), self.part)}"

    def lost_name(self, label: Any) -> str:
        return label_text(label) if self.matroid.axes else self.axis(label)

    def caveat(self, rank: int) -> str | None:
        if rank == len(self.axes):
            return None
        subject, matroid = f"even all {plural(self.noun)} together", self.matroid
        if len(self.axes) > _MOST_STEPS:
            return f"{subject} leave {self._some_lost(rank, len(self.axes))}"
        basis, axes = matroid.basis_at(np.arange(len(matroid)), rank), axis_rows(matroid)
        loose = np.flatnonzero(~matroid.arithmetic.spanned(matroid.rows[basis], axes))
        return loss_of(f"{subject} leave {{}} {self.fate}", self.part, self.axes, loose, self.axis).words

    def _some_lost(self, rank: int, needed: int) -> str:
        """For where it is not known which parts are lost."""
        independent = counted(rank, f"independent {self.noun}")
        return f"some {plural(self.part)} {self.fate}, with {independent} of the {needed:,} that are needed"

    def loss(self, left: Ints) -> Loss:
        everything = np.arange(len(self.matroid))
        return self.losses(everything)(without(everything, left))

    def losses(self, selection: Ints) -> Callable[[Ints], Loss]:
        states = States(self.matroid, selection)

        def loss(failure: Ints) -> Loss:
            if (lost := states.lost(failure)) is None or not len(lost):
                rank, whole = self.matroid.rank_at(without(selection, failure)), self.matroid.rank()
                return Loss(f"leaves {self._some_lost(rank, whole)}", extent=whole - rank)
            relative = " relative to the others" * bool(states.references is not None and len(states.references))
            return loss_of(f"leaves {{}} {self.fate}{relative}", self.part, self.axes, lost, self.axis)

        return loss

    def plan(self, left: Ints, lost: Ints) -> Plan:
        """The sparsest vectors come first, so that a block which is stored as it is gets read as it is."""
        vectors = self.matroid
        order = left[np.argsort(np.count_nonzero(vectors.vectors[left], axis=1), kind="stable")]
        basis = vectors.sketch().basis_at(order)
        if len(basis) < vectors.rank_at(left):
            basis = vectors.basis_at(order)
        if len(self.axes) > _MOST_STEPS or not len(basis):
            return Plan(basis)
        needs = vectors.arithmetic.reduce(np.concatenate([vectors.rows[basis], axis_rows(vectors)]))[1][:, len(basis) :]
        steps = [
            Step(axis, self.axis(at), np.sort(basis[needs[: len(basis), at]]))
            for at, axis in enumerate(self.axes)
            if not needs[len(basis) :, at].any()
        ]
        return Plan(basis, self.title, steps)

    def reach(self) -> Reach:
        return Reach(
            self.part,
            list(map(self.axis, range(len(self.axes)))),
            Sets(len(self.matroid), *self.matroid.vectors.nonzero()),
        )
