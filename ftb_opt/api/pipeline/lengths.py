"""How long links are. Their prices need not say, and an installed link may have none."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.formats.options import METRICS
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.formats.text.units import measure_of, unit_in
from ftb_opt.formats.text.words import LENGTH_NAMES, plain_name
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import Array, Floats, Ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import amount, label_text


class Lengths(NamedTuple):
    """Of some links, by the `measure` that people know them by. Without one, links are counted."""

    values: Floats
    measure: str = ""
    unit: str = ""

    def words(self, length: float, written: Callable[[float, str], str] = amount) -> str:
        if not self.measure:
            return f"{length:,.0f} link" + "s" * (length != 1)
        return f"{self.measure.removesuffix(f' ({self.unit})')} {written(length, self.unit)}"


class Ruler(NamedTuple):
    """`weights` are in ground order, also for what is installed, with their name and unit if those are known."""

    ground: Ground
    weights: Array | None = None
    name: str | None = None
    unit: str = ""
    instance: Instance | None = None

    def measure(self, links: Ints, installed: Ints) -> Lengths:
        """By the first that all these links have: weights that are lengths, an attribute that is one, a course on a
        map, and any other weights.
        """
        priced = self._weights(links, installed)
        if priced is not None and (measure_of(self.unit) == "length" if self.unit else _is_length(self.name)):
            return Lengths(priced, "length", self.unit or unit_in(str(self.name)))
        for name in filter(_is_length, self.ground.attributes):
            if (stated := self._attribute(name, links)) is not None:
                return Lengths(stated, "length", unit_in(str(name)))
        if self.instance and self.instance.crs:
            from ftb_opt.formats.points.drawn import drawn_lengths

            if drawn := drawn_lengths(self.instance, links):
                return Lengths(drawn[0], "length", drawn[1])
        if self.weights is None and "weight" in self.ground.attributes:
            priced = self._attribute("weight", links)
        if priced is None:
            return Lengths(np.ones(len(links)))
        return Lengths(priced, label_text(self.name or "weight"), self.unit)

    def _weights(self, links: Ints, installed: Ints) -> Floats | None:
        """An installed link of weight 0 is free, which says nothing of its length."""
        if self.weights is None:
            return None
        values = _as_floats(self.weights[links])
        return None if values is None or not values[np.isin(links, installed)].all() else values

    def _attribute(self, name: Any, links: Ints) -> Floats | None:
        column = self.ground.attributes[name]
        cells = list(map(column.__getitem__, links.tolist()))
        try:
            numbers = [to_number(cell.strip()) if isinstance(cell, str) else cell for cell in cells]
            return _as_floats(check_weights(numbers, Ground(range(len(links)))))
        except InputError:
            return None


def _as_floats(values: Any) -> Floats | None:
    return values.astype(np.float64) if values.max(initial=0) < 1e300 else None


def _is_length(name: Any) -> bool:
    plain = plain_name(name).removesuffix(plain_name(unit_in(str(name))))
    return name in METRICS or plain in LENGTH_NAMES
