"""GeoJSON: lines are links, and points name or mark their ends. Points alone may all be linked."""

from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.points.geojson.features import Feature, Link, features_in, labels_of, property_names
from ftb_opt.formats.points.geojson.joining import end_names, join_lines
from ftb_opt.formats.points.geojson.parts import as_links
from ftb_opt.formats.points.geojson.points import describe_nodes, link_all
from ftb_opt.formats.points.geojson.systems import GLOBE, crs_of, metric_of
from ftb_opt.formats.points.geometry import path_length
from ftb_opt.formats.stating.assemble import weight_name
from ftb_opt.formats.stored import result_geojson
from ftb_opt.formats.stored.result_tables import UNUSED
from ftb_opt.formats.text.json_values import expect, parse_json
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError


def read(source: Source) -> Instance:
    return from_document(source, expect(parse_json(source.text), dict, "the top level"))


def from_document(source: Source, document: dict[str, Any]) -> Instance:
    features, crs, options = features_in(source, document), crs_of(document), source.options
    if document.get("format") == result_geojson.FORMAT:
        source.notes.append("the file is a result, so its unused links are left out")
        if not (features := [each for each in features if each.properties.get("role") != UNUSED]):
            raise InputError("has no lines and no points but unused ones")
    lines = [each for each in features if each.is_line]
    points = [each for each in features if not each.is_line]
    is_measured = _costs_its_length(source, lines)
    metric = metric_of(source, crs, features, is_measured)
    source.options = replace(options, metric=None)
    network = Network(source)
    if not lines:
        return replace(link_all(network, points, metric), crs=crs)
    columns = end_names(lines)
    lines = as_links(source, lines, columns, metric)
    ends = join_lines(network, lines, columns, metric)
    naming_nodes = describe_nodes(network, points, metric)
    label, labels = labels_of(lines)
    links = [Link(line, pair, labels and labels[at]) for at, (line, pair) in enumerate(zip(lines, ends, strict=True))]
    if options.snap is not None:
        from ftb_opt.formats.points.geojson.snapping import snapped

        links = snapped(network, links, metric, crs)
    if is_measured:
        source.notes.append(f"each line costs its {metric} length" + " in km" * (metric == GLOBE))
        source.options = replace(source.options, weight=metric)
    elif not options.unweighted and (parts := [line.place for line in lines if ", part" in line.place]):
        raise InputError(
            f"{parts[0]}: the parts of this line form no one path but have one weight; --metric measures each"
        )
    for link, pair, _ in links:
        length = {metric: sum(path_length(np.array(part), metric) for part in link.parts)} if is_measured else {}
        network.add_link(pair, link.properties | length, link.place)
        network.paths.append(np.array([point for part in link.parts for point in part]))
    if {"osmid", "oneway"} <= set(property_names(lines)) and options.kind is None:  # OSMnx lists each direction.
        source.use("merge_arcs")
        network.merges = True
    else:
        network.take_as_listed()
    instance = network.instance(labels and [link.label for link in links])
    network.note_unused(instance, [*columns, label], naming_nodes)
    return replace(instance, crs=crs)


def _costs_its_length(source: Source, lines: list[Feature]) -> bool:
    options = source.options
    if options.unweighted or not lines:
        return not options.unweighted
    return bool(options.metric and options.weight is None) or not weight_name(source, property_names(lines))
