"""Pricing for backbone links, as for any link, and for branches, which count only where they enter."""

from collections import Counter
from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.networks.backbone.layers import Layered, Layers
from ftb_opt.structures.networks.rows.pricing import EdgePricing
from ftb_opt.support.arrays import NOTHING, Floats, Ints, Mask, mask_of


class LayerPricing(EdgePricing):
    graph: Layers

    def __init__(self, problem: Problem, graph: Layers) -> None:
        super().__init__(problem, graph)
        self.plain = cast(Layered, problem.job).plain
        self.extensions.job = self.plain.job
        self._gifts: dict[Reason, dict[Reason, int]] = {}

    def pinned_columns(self) -> Ints:
        return NOTHING

    def starting_columns(self, costs: Floats) -> Mask:
        of_links = np.zeros(self.plain.size)
        of_links[self.graph.links] = costs
        pricing = EdgePricing(self.plain, cast(GraphicMatroid, self.plain.matroid))
        return pricing.starting_columns(of_links)[self.graph.links]

    def _gifts_in(self, reason: Reason) -> dict[Reason, int]:
        """What a branch counts in a row for each side that it enters. Each is rounded up alone, which only weakens."""
        if reason.rule is not Rule.ROUNDED_SUM:
            return {reason: 2} if reason.rule is Rule.FEEDING else {}
        if reason not in self._gifts:
            total: Counter[Reason] = Counter()
            for part in reason.parts:
                total.update(self._gifts_in(part))
            self._gifts[reason] = {side: (gift + 1) // 2 for side, gift in total.items()}
        return self._gifts[reason]

    def dual_load(self, elements: Ints, rows: list[Row], duals: Floats) -> Floats:
        layers, count = self.graph, len(self.graph.nodes)
        prices: dict[Reason, float] = {}
        for row, dual in zip(rows, duals.tolist(), strict=True):
            for side, gift in self._gifts_in(row.reason).items():
                prices[side] = prices.get(side, 0) + dual * gift
        inside = np.array([mask_of(side.members, count) for side in prices], dtype=np.float64).reshape(-1, count)
        entering = (1 - inside).T @ (inside * np.array(list(prices.values()))[:, None])
        of_branches = entering[layers.feeders[elements], layers.heads[elements]]
        return np.where(layers.is_branch[elements], of_branches, super().dual_load(elements, rows, duals))

    def coefficients(self, reason: Reason, elements: Ints) -> Ints:
        layers = self.graph
        values = super().coefficients(reason, elements) * ~layers.is_branch[elements]
        for side, gift in self._gifts_in(reason).items():
            inside = mask_of(side.members, len(layers.nodes))
            values += gift * (
                layers.is_branch[elements] & inside[layers.heads[elements]] & ~inside[layers.feeders[elements]]
            )
        return values
