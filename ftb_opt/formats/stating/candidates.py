"""--new-links: a file's links are installed, and others may be added."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.formats.options import Options
from ftb_opt.formats.stating.growing import with_links, with_unlinked_pairs
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.stating.link_prices import Offer, Prices, measured_prices, stated_prices
from ftb_opt.formats.stating.near_pairs import nodes_within_reach, unlinked_pairs
from ftb_opt.formats.text.source import Source, naming
from ftb_opt.formats.text.words import MARK_NAMES, SET_NAMES, mostly_marks, named
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import ByLabel, Ground
from ftb_opt.problem.columns import NO_COLUMNS
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, mask_of, without
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import label_text

_Reader = Callable[[Source], Instance]
_FOR_A_TABLE = ("ends", "label", "header", "decimal", "sheet", "merge_arcs", "exact")
"""These go to the file of new links, if the first file has no use for them."""


def with_new_links(source: Source, reader: _Reader, parse: _Reader) -> Instance:
    options, metric, rule = source.options, source.use("metric"), source.options.rule_of_new_links
    if options.price_per_link is not None and options.price_per_length is None:  # Lengths then play no part.
        options = replace(options, unweighted=True, weight=None)
    earlier_notes = list(source.notes)
    source.options = replace(options, metric=None, weight=None, unweighted=True)
    old, is_measured = reader(source), metric or options.unweighted or rule
    if not isinstance(graph := old.matroid, GraphicMatroid):
        raise InputError("--new-links applies only to a network of single links")
    installed = _installed(old)
    for_sale = without(np.arange(len(graph)), graph.ground.positions([*installed, *old.forbidden]))
    needs_old_prices = len(for_sale) > 0 or (options.copies or 1) > 1
    if needs_old_prices and not is_measured:
        source.options, source.notes = replace(options, metric=None), earlier_notes
        old = reader(source)
    source.use("new_links")
    if rule:
        metric = metric or source.metric
        if options.weight is not None or not (metric or (options.unweighted and rule == "all")):
            remedy = "; or pass --unweighted to count links" if rule == "all" else ", which also says what is near"
            raise InputError(f"--new-links {options.new_links} takes its prices from --metric{remedy}")
        metric, new = None if options.unweighted and rule == "all" else metric, None
        grown = with_unlinked_pairs(source, graph, *unlinked_pairs(source, old, graph, metric))
    else:
        new, tails, heads = _listed_links(source, options, old, graph, parse)
        grown = with_links(source, graph, tails, heads, new.matroid.ground)
        if options.price_per_length is not None and new.weights is None:
            metric = metric or source.metric
    offer = Offer(old, grown, _paths(source, old, new, grown.ground, metric), for_sale, needs_old_prices)
    prices = Prices()
    if metric and not options.unweighted:
        prices = measured_prices(source, offer, metric, new)
    elif new:
        prices = stated_prices(source, offer, new)
    return replace(
        old,
        matroid=grown,
        weights=None if prices.weights is None else ByLabel(grown.ground, prices.weights),
        weight_name=prices.name,
        unit=prices.unit,
        paths=offer.paths,
        own_columns=old.own_columns.followed_by(new.own_columns if new else NO_COLUMNS, grown.ground),
        **_stated_by_both(replace(old, installed=installed), new, grown.ground),
    )


def _paths(
    source: Source, old: Instance, new: Instance | None, ground: Ground, metric: str | None
) -> dict[Any, Floats]:
    """The courses of the old links, and of the new ones if those are drawn in the same coordinates."""
    if not (new and new.paths):
        return dict(old.paths)
    is_on_globe = (source.metric or metric) == "great-circle"
    if is_on_globe != (new.crs == LONGITUDE_LATITUDE) or (not is_on_globe and len({old.crs, new.crs} - {None}) > 1):
        if metric:
            raise InputError(
                f"the lines of {source.options.new_links} are in other coordinates than this file's, so --metric "
                "cannot measure both; put them in one system"
            )
        return dict(old.paths)
    own = new.matroid.ground
    added = {ground[len(old.matroid) + own.position(label, "the paths")]: path for label, path in new.paths.items()}
    return {**old.paths, **added}


def _installed(old: Instance) -> tuple[Any, ...]:
    """All of the file's links, but for what the file itself says."""
    ground = old.matroid.ground
    if not any(mostly_marks(ground.attributes[name]) for name in named(ground.attributes, MARK_NAMES["installed"])):
        return ground.labels(without(np.arange(len(ground)), ground.positions(old.forbidden)))
    return old.installed


def _listed_links(
    source: Source, options: Options, old: Instance, graph: GraphicMatroid, parse: _Reader
) -> tuple[Instance, Ints, Ints]:
    passed = {name: source.use(name) for name in _FOR_A_TABLE if name not in source.used}
    pricing: dict[str, Any] = (
        {"unweighted": True} if options.metric or options.unweighted else {"weight": options.weight}
    )
    listing = source.attached(str(options.new_links), Options(kind="graph", **pricing, **passed))
    new, labels = parse(listing), LabelReader(graph)
    source.notes += [f"{listing.path.name}: {note}" for note in new.notes]
    with naming(listing.path):
        if not isinstance(links := new.matroid, GraphicMatroid):
            raise InputError("must list single links")
        number = {node: at for at, node in enumerate(graph.nodes)}
        used = mask_of(join([links.tails, links.heads]), len(links.nodes)).tolist()
        snapped = nodes_within_reach(source, old, new) if options.snap is not None else {}

        def found(node: Any) -> Any:
            is_snapped = node in snapped and label_text(node) not in labels.nodes
            return snapped[node] if is_snapped else labels.node(label_text(node), "the new links")

        own = as_ints([number[found(node)] if used[at] else -1 for at, node in enumerate(links.nodes)])
    return new, own[links.tails], own[links.heads]


def _stated_by_both(old: Instance, new: Instance | None, ground: Ground) -> dict[str, Any]:
    """Scenarios and groups of one name are one."""
    fields: dict[str, Any] = {field: getattr(old, field) for field in MARK_NAMES}
    fields |= {field: dict(getattr(old, field)) for field in SET_NAMES}
    if new:

        def relabelled(labels: Sequence[Any]) -> tuple[Any, ...]:
            return ground.labels(new.matroid.ground.positions(labels) + len(old.matroid))

        for field in MARK_NAMES:
            fields[field] += relabelled(getattr(new, field))
        for field in SET_NAMES:
            for name, members in getattr(new, field).items():
                fields[field][name] = fields[field].get(name, ()) + relabelled(members)
    return fields
