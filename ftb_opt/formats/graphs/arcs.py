"""Opposite arcs as one link."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any, TypeAlias

from ftb_opt.formats.graphs.streets import is_street
from ftb_opt.formats.stating.assemble import as_number, weight_name
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import (
    DEVICE_NAMES,
    MARK_NAMES,
    SET_NAMES,
    listed_names,
    mostly_marks,
    named,
    read_marks,
)
from ftb_opt.problem.weights import Number
from ftb_opt.support.text import counted

Attributes: TypeAlias = Mapping[Any, Any]


def merge_arcs(
    source: Source, arcs: Sequence[tuple[Any, Any]], attributes: Sequence[Attributes]
) -> dict[int, Attributes]:
    """The attributes of each link, by the position of its first arc. An arc without an opposite is a link alone."""
    names = list(dict.fromkeys(name for each in attributes for name in each))
    weight = None if source.options.metric else weight_name(source, names)
    costs = [as_number(each.get(weight)) for each in attributes]
    is_street_map = is_street(names)
    left = list(range(len(arcs)))
    if is_street_map:  # Two one-way streets between the same corners are two streets.
        left = [at for at in left if str(attributes[at].get("oneway")).lower() not in ("true", "yes", "1")]
    pairs: dict[int, int] = {}
    # Among parallel arcs, those that are most alike belong together.
    likenesses: list[Callable[[int], Any]] = [lambda at: _rounded(costs[at]), lambda at: None]
    if is_street_map:
        likenesses.insert(0, lambda at: _rounded(as_number(attributes[at].get("length"))))
    for likeness in likenesses:
        pairs |= _opposites(arcs, left, likeness)
        paired = {*pairs, *pairs.values()}
        left = [at for at in left if at not in paired]
    seconds = set(pairs.values())
    links = {at: attributes[at] for at in range(len(arcs)) if at not in seconds}
    for first, second in pairs.items():
        links[first] = _both(attributes[first], attributes[second], weight, f"the link {arcs[first]!r}")
    note = f"{counted(len(pairs), 'pair')} of opposite arcs became one link each"
    note += f", and {counted(len(links) - len(pairs), 'one-way arc')} a link of its own" * (len(links) > len(pairs))
    if uneven := [at for at, other in pairs.items() if _rounded(costs[at]) != _rounded(costs[other])]:
        note += (
            f"; {len(uneven):,} of the pairs, such as {arcs[uneven[0]]!r}, have unequal weights, and cost the larger"
        )
    source.notes.append(note)
    return links


def _rounded(cost: Any) -> str:
    """The length of a street can differ in its last bits from one direction to the other."""
    return f"{cost:.12g}" if isinstance(cost, float) else str(cost)


def _opposites(arcs: Sequence[tuple[Any, Any]], among: list[int], likeness: Callable[[int], Any]) -> dict[int, int]:
    waiting: dict[Any, list[int]] = {}
    pairs = {}
    for at in among:
        (u, v), like = arcs[at], likeness(at)
        if opposite := waiting.get((v, u, like)):
            pairs[opposite.pop(0)] = at
        else:
            waiting.setdefault((u, v, like), []).append(at)
    return pairs


def _both(first: Attributes, second: Attributes, weight: Any, place: str) -> Attributes:
    """A link fails when either of its arcs does, and costs what the dearer one does."""
    link = {**second, **first}
    costs = [as_number(arc.get(weight)) for arc in (first, second)]
    if all(isinstance(cost, Number) for cost in costs):
        link[weight] = min(costs) if min(costs) < 0 else max(costs)  # A negative weight must still be refused.
    for field, names in MARK_NAMES.items():
        for name in named(link, names):
            if mostly_marks(values := [first.get(name), second.get(name)]) or field == "safe":
                link[name] = (all if field == "safe" else any)(read_marks(values, lambda _: f"{name!r} of {place}"))  # noqa: B023
    for name in named(link, [*chain(*SET_NAMES.values()), *DEVICE_NAMES]):
        link[name] = list(dict.fromkeys(listed_names(first.get(name)) + listed_names(second.get(name))))
    return link
