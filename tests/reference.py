"""The problem straight from its definition. Nothing here uses the package."""

import itertools
from dataclasses import dataclass, field

import numpy as np


class Definition:
    """Sets are bit masks over `ground`, and the rank of every one is tabulated."""

    def __init__(self, ground, is_independent):
        self.ground = list(ground)
        self.whole = 2 ** len(self.ground) - 1
        ranks = [0]
        for subset in range(1, self.whole + 1):
            below = [ranks[subset & ~(1 << at)] for at in range(len(self.ground)) if subset >> at & 1]
            extends = min(below) == len(below) - 1 and is_independent(frozenset(self.labels(subset)))
            ranks.append(len(below) if extends else max(below))
        self.ranks = np.array(ranks)
        self.subsets = np.arange(self.whole + 1)
        self.points = self.subsets[:, None] >> np.arange(len(self.ground)) & 1

    def mask(self, labels):
        return sum(1 << self.ground.index(label) for label in set(labels))

    def labels(self, subset):
        return [label for at, label in enumerate(self.ground) if subset >> at & 1]

    def rank(self, labels):
        return int(self.ranks[self.mask(labels)])


@dataclass
class Question:
    definition: Definition
    k: int
    weights: dict | None = None
    safe: list = field(default_factory=list)
    scenarios: list = field(default_factory=list)
    best_effort: bool = False

    @property
    def failures(self):
        return {"safe": self.safe, "scenarios": self.scenarios, "best_effort": self.best_effort}

    def allowed(self):
        d = self.definition
        exposed = [1 << at for at, label in enumerate(d.ground) if label not in self.safe]
        singles = {
            sum(lost) for n in range(min(self.k, len(exposed)) + 1) for lost in itertools.combinations(exposed, n)
        }
        return singles | {d.mask(scenario) & ~d.mask(self.safe) for scenario in self.scenarios}

    def breaks(self, subsets, lost):
        d = self.definition
        return d.ranks[subsets & ~lost] < d.ranks[d.whole & ~lost if self.best_effort else d.whole]

    def feasible(self):
        """For every subset, whether it survives."""
        return ~np.any([self.breaks(self.definition.subsets, lost) for lost in self.allowed()], axis=0)

    def cost(self, labels):
        return sum(1 if self.weights is None else self.weights[label] for label in labels)

    def optimum(self):
        d = self.definition
        weights = np.array([self.cost([label]) for label in d.ground], dtype=object)
        return min((d.points[self.feasible()] @ weights).tolist(), default=None)

    def check_witness(self, labels, witness):
        d = self.definition
        assert d.mask(witness) in self.allowed()
        assert self.breaks(d.mask(labels), d.mask(witness))

    def check(self, result, optimum=...):
        optimum = self.optimum() if optimum is ... else optimum
        if optimum is None:
            assert result.status == "infeasible"
            self.check_witness(self.definition.ground, result.witness)
        else:
            assert (result.status, result.cost, result.lower_bound) == ("optimal", optimum, optimum)
            assert self.cost(result.elements) == optimum
            chosen = self.definition.mask(result.elements)
            assert not any(self.breaks(chosen, lost) for lost in self.allowed())
