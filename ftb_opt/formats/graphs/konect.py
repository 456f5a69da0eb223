"""KONECT edge lists. The first line says what they are, and the second may count their lines and nodes."""

import re
from typing import NamedTuple

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.stating.assemble import assemble
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.numbers import integer, number
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError

_COUNTED = ("unweighted", "positive", "dynamic")
_RATED = ("signed", "multisigned", "weighted", "multiweighted")
_COUNTS = re.compile(r"\s*%.*\n%[ \t]*([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*$", re.MULTILINE)


class _Line(NamedTuple):
    place: str
    ends: tuple[int, int]
    values: list[str]


def read(source: Source) -> Instance:
    shape, weights, *_ = [*source.text.lstrip("% \n").partition("\n")[0].lower().split(), "", ""]
    lines = []
    for line_number, words in source.lines():
        if not words[0].startswith("%"):
            place = f"line {line_number}"
            if len(words) < 2:
                raise InputError(f"{place}: expected two node numbers")
            lines.append(_Line(place, (integer(words[0], place), integer(words[1], place)), words[2:]))
    sizes = [int(count) for count in counts.groups()] if (counts := _COUNTS.match(source.text)) else [0, 0, 0]
    copies = _copies(source, lines, shape, weights)
    if sizes[0] > max(len(lines), sum(copies)):
        raise InputError(f"declares {sizes[0]} edges but lists {len(lines)}")
    if shape == "bip":
        return _workers(source, lines, copies, sizes[2], weights)
    network = Network(source)
    within_limit(sum(copies), "elements")
    for line, count in zip(lines, copies, strict=True):
        attributes = {"weight": number(line.values[0], line.place)} if line.values and weights not in _COUNTED else {}
        for node in line.ends:
            network.nodes.setdefault(node, len(network.nodes))
        for _ in range(count):
            network.add_link(line.ends, attributes, line.place)
    for node in _unlisted(source, set(network.nodes), sizes[1]):
        network.add_node(node, "line 2")
    if shape == "asym":
        network.accept_arcs()
    if weights in _RATED and not source.options.unweighted:
        source.notes.append(f"{weights!r} means signs or ratings, which are taken as costs; --unweighted counts links")
    instance = network.instance()
    if max(copies, default=0) > 1:  # Release 0.1 gave such a line one link, without a key.
        labels = [label[:2] if label[2:] == (0,) else None for label in instance.matroid.ground]
        instance.matroid.ground.former = Ground(labels, undirected=True)
    return instance


def _copies(source: Source, lines: list[_Line], shape: str, weights: str) -> list[int]:
    """How many links each line stands for."""
    if weights == "positive":
        copies = [integer(line.values[0], line.place) if line.values else 1 for line in lines]
        if max(copies, default=0) > 1:
            source.notes.append("'positive' means that the third number counts parallel links, which fail apart")
        return copies
    if weights != "dynamic":
        return [1] * len(lines)
    source.notes.append("the network is dynamic, and is taken as it stands after its last event")
    times = [number(line.values[1], line.place) if len(line.values) > 1 else 0 for line in lines]
    order = sorted(range(len(lines)), key=times.__getitem__)
    last = {tuple(sorted(lines[at].ends)) if shape == "sym" else lines[at].ends: at for at in order}
    adds = [not line.values or integer(line.values[0], line.place, -1, 1) > 0 for line in lines]
    latest = set(last.values())
    return [int(adds[at] and at in latest) for at in range(len(lines))]


def _unlisted(source: Source, listed: set[int], declared: int) -> list[int]:
    """Nodes are numbered from 1, so the count shows those that no line mentions."""
    if len(listed) >= within_limit(declared, "nodes"):
        return []
    if listed - set(range(1, declared + 1)):
        source.notes.append(f"the file declares {declared} nodes, but only the {len(listed)} on its lines are known")
        return []
    return [node for node in range(1, declared + 1) if node not in listed]


def _workers(source: Source, lines: list[_Line], copies: list[int], post_count: int, weights: str) -> Instance:
    if source.options.kind in ("pairs", "transversal"):
        source.use("kind")
    posts: dict[int, list[int]] = {}
    for line, count in zip(lines, copies, strict=True):
        posts.setdefault(line.ends[0], []).extend([line.ends[1]] * bool(count))
    listed = {line.ends[1] for line in lines}
    source.notes.append(
        "the first column is taken as the elements, and the second as the posts they can hold"
        + "; the weights of the pairs are not used" * (weights not in _COUNTED and any(line.values for line in lines))
    )
    every_post = [*sorted(listed), *_unlisted(source, listed, post_count)]
    return assemble(source, TransversalMatroid(posts, headcounts=dict.fromkeys(every_post, 1)))
