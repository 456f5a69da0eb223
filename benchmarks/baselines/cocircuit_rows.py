"""Cocircuit rows alone, for vectors. They borrow our fast elimination, so that only the model differs."""

import numpy as np

import ftb_opt as ftb
from benchmarks.baselines.covering import Cover, LazyModel
from benchmarks.cases import Task
from ftb_opt.support.arrays import NOTHING, Floats, Ints, as_ints, mask_of


def vector_model(task: Task) -> LazyModel:
    """A cocircuit needs k + 1 vectors, or a safe one."""
    matroid, ground, need = task.matroid.sketch(), task.matroid.ground, task.k + 1
    strength = np.where(mask_of(as_ints(task.options.get("safe", ())), len(ground)), need, 1)

    def short_cocircuits(x: Floats, failed: Ints) -> list[Cover]:
        supply = x * strength
        weight = supply.copy()
        weight[failed] = 1e-7
        order = np.lexsort((task.weights, -weight))
        found = (order[row] for row in matroid.cocircuits_at(order)[1])
        return [Cover(each, need, strength[each]) for each in found if supply[each].sum() < need - 1e-4]

    def separate(x: Floats) -> list[Cover]:
        rows = short_cocircuits(x, NOTHING)
        if rows or np.abs(x - np.rint(x)).max() > 1e-5:
            return rows
        verdict = ftb.verify(task.matroid, ground.labels(np.flatnonzero(x > 0.5)), task.k, **task.options)
        return [] if verdict else short_cocircuits(x, ground.positions(verdict.witness or ()))

    return LazyModel(task.weights, short_cocircuits(np.zeros(len(ground)), NOTHING), separate)
