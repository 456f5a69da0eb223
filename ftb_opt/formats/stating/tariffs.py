"""--price-per-length and --price-per-link: prices from lengths."""

import math
import numbers
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from ftb_opt.formats.graphs.network import link_lengths
from ftb_opt.formats.options import METRICS, Options
from ftb_opt.formats.stating.link_prices import Prices, measure_of_prices
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.units import unit_of
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import ByLabel
from ftb_opt.matroids.unlisted import Unlisted
from ftb_opt.problem.instance import Instance, weights_of
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import Array, without
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import figure


def with_tariff(source: Source, instance: Instance, options: Options) -> Instance:
    """Each link costs a fixed price and one for each unit of its length. Either is 0 if it is not given."""
    per_link, per_length = (_price(source, name) for name in ("price_per_link", "price_per_length"))
    if isinstance(graph := instance.matroid, Unlisted):
        raise graph.refusal("a price per length or per link")
    if not isinstance(graph, GraphicMatroid):
        raise InputError("--price-per-length and --price-per-link apply only to a network of single links")
    if options.unweighted:
        raise InputError("--unweighted contradicts a price per length or per link")
    lengths: Array = np.zeros(len(graph), dtype=np.int64)
    terms = [figure(per_link)] if options.price_per_link is not None else []
    if options.price_per_length is not None:
        lengths, name, unit = _lengths(source, instance, graph)
        graph.ground.attributes = {name: lengths, **graph.ground.attributes}  # Detours are still measured by them.
        terms.append(f"{figure(per_length)} for each {unit} of its length")
    elif instance.weight_name and not options.new_links:
        source.notes.append(f"{instance.weight_name!r} is not used, since no --price-per-length is given")
    source.notes.append(f"a link that is bought costs {' + '.join(terms)}")
    is_whole = lengths.dtype.kind == "i" and isinstance(per_link + per_length, int)
    with np.errstate(over="ignore"):
        prices = per_link + per_length * lengths.astype(object if is_whole else np.float64)
    source.unit = ""
    weights = ByLabel(graph.ground, check_weights(prices.tolist() if is_whole else prices, graph.ground))
    return replace(instance, weights=weights, weight_name="price", unit="")


def _price(source: Source, name: str) -> float:
    value: Any = source.use(name)
    if value is None:
        return 0
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal) or not 0 <= float(value) < math.inf:
        raise InputError(f"--{name.replace('_', '-')} must be a finite number, 0 or more, not {value!r}")
    return int(float(value)) if float(value).is_integer() else float(value)


def _lengths(source: Source, instance: Instance, graph: GraphicMatroid) -> tuple[Array, str, str]:
    """The weights if they are lengths, or else the distances between the ends; their name, and words for their unit."""
    name, unit = instance.weight_name, unit_of(source, instance)
    if instance.weights is None and source.metric:
        name, unit = source.metric, "km" * (source.metric == "great-circle")
        lengths: Array = link_lengths(graph, instance.coordinates, name)
        unplaced = np.flatnonzero(np.isnan(lengths))
        if len(lacking := without(unplaced, graph.ground.positions(instance.installed))):
            raise InputError(
                f"--price-per-length needs a length, and an end of {graph.ground[lacking[0]]!r} has no place"
            )
        source.unpriced |= set(graph.ground.labels(unplaced))
        lengths[unplaced] = 0
    elif instance.weights is None or measure_of_prices(Prices(None, name, unit)) != "length":
        has = f"the weight {name!r} is none" if name else "the links have none"
        raise InputError(f"--price-per-length needs lengths, and {has}; name them with --weight, or pass --metric")
    else:
        lengths = weights_of(instance)
    if name == "euclidean":
        unit = source.map_unit or "unit of the coordinates"
    return lengths, str(name) if name in METRICS else f"length ({unit})" if unit else "length", unit or "unit"
