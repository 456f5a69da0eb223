"""The prices of a network's own links and of new ones, in one unit, with a note on how each was made."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.formats.graphs.network import link_lengths
from ftb_opt.formats.options import METRICS
from ftb_opt.formats.points.geometry import path_length
from ftb_opt.formats.tables.roles.headers import is_cost, is_length
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.units import is_same_unit, measure_of, unit_of
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import Array, Floats, Ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, quoted


class Prices(NamedTuple):
    weights: Array | None = None
    name: str | None = None
    unit: str = ""


class Offer(NamedTuple):
    """The `grown` network has the links of the `old` one and then the new ones, with the `paths` that are known.

    Of the old links, some are `for_sale`. It `needs_old_prices` for those, and for copies.
    """

    old: Instance
    grown: GraphicMatroid
    paths: Mapping[Any, Floats]
    for_sale: Ints
    needs_old_prices: bool


def measured_prices(source: Source, offer: Offer, metric: str, new: Instance | None) -> Prices:
    """A link costs its length along its course, or without one the distance between its ends."""
    ground, old_count = offer.grown.ground, len(offer.old.matroid)
    lengths = link_lengths(offer.grown, offer.old.coordinates, metric)
    has_course = np.zeros(len(ground), dtype=bool)
    for label, path in offer.paths.items():
        at = ground.position(label, "the paths")
        lengths[at], has_course[at] = path_length(path, metric), True
    unplaced = np.flatnonzero(np.isnan(lengths))
    if len(lacking := unplaced[(unplaced >= old_count) | np.isin(unplaced, offer.for_sale)]):
        raise InputError(f"--metric needs coordinates, and an end of the new link {ground[lacking[0]]!r} has none")
    source.unpriced = set(ground.labels(unplaced))
    made = [_measured("new link", has_course[old_count:])]
    if offer.needs_old_prices:
        made.append(_measured("existing link", has_course[:old_count][~np.isnan(lengths[:old_count])]))
    unit = " in km" if metric == "great-circle" else ""
    subject = f"prices are {metric} lengths" if source.options.price_per_length is None else f"lengths are {metric}"
    source.notes.append(f"{subject}{unit}: {'; '.join(filter(None, made)) or 'no link needs one'}")
    has_tariff = source.options.price_per_length is not None
    priced = [None if has_tariff and not offer.needs_old_prices else offer.old, new]
    if passed_over := [name for each in priced if each for name in _price_names(each)]:
        source.notes.append(
            f"no price comes from {quoted(dict.fromkeys(passed_over))}, since it cannot be added to these lengths; "
            "to use it, list the new links with their prices in a file, and leave out --metric"
        )
    return Prices(np.nan_to_num(lengths, copy=False), metric)


def _measured(noun: str, has_course: Array) -> str:
    along, straight = np.count_nonzero(has_course), np.count_nonzero(~has_course)
    ways = [(along, "along the course that is drawn"), (straight, "in a straight line from end to end")]
    return "; ".join(f"{counted(int(count), noun)} {way}" for count, way in ways if count)


def _price_names(instance: Instance) -> list[str]:
    return [name for name in map(str, instance.matroid.ground.attributes) if is_cost(name) or is_length(name)]


def stated_prices(source: Source, offer: Offer, new: Instance) -> Prices:
    """Each file has its own, which must be alike if both are needed."""
    old, listing = offer.old, source.options.new_links
    if len(offer.for_sale) and (old.weights is None) != (new.weights is None):
        raise InputError(f"its links that are not installed and those of {listing} need weights in both or in neither")
    if new.weights is None:
        if old.weights is not None:
            source.notes.append(f"{listing} has no prices, so links are counted, and {old.weight_name!r} is not used")
        return Prices()
    theirs = Prices(check_weights(new.weights, new.matroid.ground), new.weight_name, new.unit)
    note, unit = f"new links are priced by {_described(theirs)} of {listing}", theirs.unit
    if old.weights is None:
        own = [0] * len(old.matroid)
        source.unpriced |= set(old.matroid.ground)
    else:
        ours = Prices(check_weights(old.weights, old.matroid.ground), old.weight_name, unit_of(source, old))
        if _are_unlike(ours, theirs):
            remedy = "leave out --copies" if not len(offer.for_sale) else "list every link that is for sale there"
            raise InputError(
                f"its links are priced by {_described(ours)} and those of {listing} by {_described(theirs)}, which "
                f"cannot be added up; price both in one unit, or {remedy}"
            )
        note += f", and existing links by {_described(ours)}"
        if not (ours.unit and theirs.unit):
            note += ", which is taken to be in the same unit"
        own, unit = np.asarray(ours.weights).tolist(), theirs.unit or ours.unit
    source.notes.append(note)
    weights = check_weights([*own, *np.asarray(theirs.weights).tolist()], offer.grown.ground)
    return Prices(weights, theirs.name, unit)


def _described(prices: Prices) -> str:
    name = f"their {prices.name} length" if prices.name in METRICS else repr(prices.name or "weight")
    return f"{name} in {prices.unit}" if prices.unit else name


def _are_unlike(one: Prices, other: Prices) -> bool:
    if one.unit and other.unit:
        return not is_same_unit(one.unit, other.unit)
    measures = {measure_of_prices(one), measure_of_prices(other)}
    return {one.name, other.name} == set(METRICS) or measures == {"money", "length"}


def measure_of_prices(prices: Prices) -> str | None:
    """By the unit, or else by the name. A weight may be either."""
    name = str(prices.name or "weight")
    if prices.unit:
        return measure_of(prices.unit)
    if is_cost(name):
        return "money"
    return "length" if name in METRICS or (is_length(name) and "weight" not in name.lower()) else None
