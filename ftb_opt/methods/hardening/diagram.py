"""Every plan as a path through a decision diagram.

The candidates are decided one at a time. A failure is open from its first candidate to its last, and then its loss is
known. All that the later decisions need to know of the earlier ones is which joins those have made in the open
failures. That is the state. Candidates are short in a real network, so in a good order few failures are open at once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.hardening.candidates import joins_of
from ftb_opt.problem.exposure import FED, Exposure
from ftb_opt.support.arrays import Ints, as_ints
from ftb_opt.support.deadline import checkpoint

MOST_STATES = 400_000  # Beyond this, the MIP is the better search.
_MOST_OPEN_JOINS = 400


class Layer(NamedTuple):
    """For each state before a candidate, in row 0 without it and in row 1 with it: the next state, and the loss of the
    failures that close.
    """

    candidate: int
    successors: Ints
    losses: Ints


class Diagram(NamedTuple):
    """It begins and ends with one state. No candidate can prevent the `lasting_loss`."""

    layers: list[Layer]
    lasting_loss: int


def diagram_of(exposure: Exposure) -> Diagram | None:
    """None if it would be too large. No piece is needed, and each candidate makes some join."""
    cases = _Cases(exposure)
    layers, states, size = [], [0], 0
    for candidate, closing in cases.in_order():
        checkpoint()
        made, reached = cases.bits_of(candidate), dict[int, int]()
        after = states + [state | made for state in states]
        closed = sum(map(cases.mask_of, closing))
        losses = {key: sum(cases.loss(case, key) for case in closing) for key in {state & closed for state in after}}
        successors = [reached.setdefault(state & ~closed, len(reached)) for state in after]
        lost = [losses[state & closed] for state in after]
        layers.append(Layer(candidate, as_ints(successors).reshape(2, -1), as_ints(lost).reshape(2, -1)))
        cases.close(closing)
        states, size = list(reached), size + len(reached)
        if size > MOST_STATES or len(cases.bit_of) > _MOST_OPEN_JOINS:
            return None
    is_lasting = ~np.isin(exposure.cases, list(cases.joins_in))
    return Diagram(layers, int(exposure.losses[is_lasting].sum()))


class _Cases:
    """The failures, and the bit that each join of an open one has in a state."""

    def __init__(self, exposure: Exposure) -> None:
        pairs, joins = joins_of(exposure)
        lows, highs = np.divmod(pairs, len(exposure.losses))
        self.ends, self.losses = list(zip(lows.tolist(), highs.tolist(), strict=True)), exposure.losses.tolist()
        self.joins, case_of = [each.tolist() for each in joins], exposure.cases[highs].tolist()
        self.cases_of = [{case_of[join] for join in each} for each in self.joins]
        self.joins_in: dict[int, list[int]] = {}
        for join, case in enumerate(case_of):
            self.joins_in.setdefault(case, []).append(join)
        self.totals: dict[int, int] = dict.fromkeys(self.joins_in, 0)
        for case, loss in zip(exposure.cases.tolist(), self.losses, strict=True):
            self.totals[case] = self.totals.get(case, 0) + loss
        self.bit_of: dict[int, int] = {}
        self._free_bits: list[int] = []

    def in_order(self) -> Iterator[tuple[int, list[int]]]:
        """Each candidate, with the failures that it closes. It goes on with the open failure that adds the fewest."""
        undecided: dict[int, set[int]] = {case: set() for case in self.joins_in}
        for candidate, cases in enumerate(self.cases_of):
            for case in cases:
                undecided[case].add(candidate)
        opened: set[int] = set()

        def growth(case: int) -> tuple[int, int]:
            own = undecided[case]
            touched = set().union(*(self.cases_of[candidate] for candidate in own))
            return len(touched - opened) - sum(undecided[other] <= own for other in touched), len(own)

        for start in sorted(undecided, key=growth):
            while opened or undecided[start]:
                for candidate in sorted(undecided[min(opened, key=growth) if opened else start]):
                    for case in self.cases_of[candidate]:
                        undecided[case].remove(candidate)
                    closing = [case for case in self.cases_of[candidate] if not undecided[case]]
                    opened = (opened | self.cases_of[candidate]).difference(closing)
                    yield candidate, closing

    def bits_of(self, candidate: int) -> int:
        for join in self.joins[candidate]:
            if join not in self.bit_of:
                self.bit_of[join] = self._free_bits.pop() if self._free_bits else 1 << len(self.bit_of)
        return sum(map(self.bit_of.__getitem__, self.joins[candidate]))

    def mask_of(self, case: int) -> int:
        return sum(map(self.bit_of.__getitem__, self.joins_in[case]))

    def loss(self, case: int, state: int) -> int:
        made, fed = [self.ends[join] for join in self.joins_in[case] if state & self.bit_of[join]], {FED}
        while beside := {end for ends in made if not fed.isdisjoint(ends) for end in ends} - fed:
            fed |= beside
        return self.totals[case] - sum(map(self.losses.__getitem__, fed))

    def close(self, cases: list[int]) -> None:
        self._free_bits += [self.bit_of.pop(join) for case in cases for join in self.joins_in[case]]
