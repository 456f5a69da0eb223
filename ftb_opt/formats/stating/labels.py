"""Labels as people see and type them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from ftb_opt.formats.stating.names import ByEnds
from ftb_opt.formats.text.json_values import label_from_json, parse_json, plain_number
from ftb_opt.formats.text.words import composed
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import base_of
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.unlisted import Unlisted
from ftb_opt.support.errors import InputError, UnknownElement
from ftb_opt.support.text import label_text, printable, some, spelt_out


def spreadsheet_text(text: str) -> str:
    """Text that no spreadsheet runs as a formula. A leading apostrophe marks it, and `from_spreadsheet` undoes that."""
    text = printable(text)
    return "'" + text if re.match(r"['\s]*[-=+@]", text) else text


def from_spreadsheet(text: str) -> str:
    return text[1:] if re.match(r"'['\s]*[-=+@]", text) else text


class LabelReader:
    """Finds the element that some text names: as we print it, by its name, by a link's ends, or as JSON."""

    def __init__(self, matroid: Matroid, weights: Mapping[Any, Any] | None = None) -> None:
        self.ground, self.weights = matroid.ground, weights
        self.is_listed = not isinstance(matroid, Unlisted)
        self.by_ends = ByEnds(matroid) if isinstance(matroid, GraphicMatroid) and self.is_listed else None
        self._base = base_of(matroid)

    @cached_property
    def nodes(self) -> dict[str, list[Any]]:
        graph = self._base
        return _by_text(graph.nodes, graph.node_names) if isinstance(graph, GraphicMatroid) else {}

    @cached_property
    def choices(self) -> dict[str, list[str]]:
        listed = self.ground.choices.items() if self.is_listed else ()
        return {label_text(label): list(map(label_text, choices)) for label, choices in listed}

    @cached_property
    def _labels(self) -> dict[str, list[Any]]:
        return _by_text(self.ground.more_than_ends, self.ground.names) if self.is_listed else {}

    def __call__(self, text: str, place: str) -> Any:
        found = self._matches(text)
        if len(found) > 1:
            raise InputError(
                f"{text!r} in {place} could be {found[0]!r} or {found[1]!r}; write it as JSON, or in a JSON file"
            )
        if not found and text in self.choices:
            raise InputError(f"{text!r} in {place} could be any of {some(self.choices[text])}; name one")
        if not found:
            has_labels = not self.is_listed or len(self.ground)
            example = f"; labels look like {label_text(self.ground[0])}" if has_labels else ""
            raise UnknownElement(f"unknown element {text!r} in {place}{example}")
        return found[0]

    def node(self, text: str, place: str) -> Any:
        if len(found := self.nodes.get(printable(text)) or self.nodes.get(printable(composed(text)), [])) != 1:
            example = f"; nodes look like {next(iter(self.nodes))}" if self.nodes else ", which is for networks"
            raise InputError(f"{'ambiguous' if found else 'unknown'} node {text!r} in {place}{example}")
        return found[0]

    def all(self, texts: Sequence[tuple[str, str]], weights: Sequence[Any] = ()) -> list[Any]:
        """The elements of one list of texts and their places.

        A list is read wholly in today's labels or wholly in the former ones, since 1 can be an id or a row number.
        The `weights` that a stored result lists beside them settle it where both readings fit.
        """
        if self.ground.former is not None and None not in (former := [self._formerly(text) for text, _ in texts]):
            old = [self.ground[at] for at in former]
            new = [found[0] for text, _ in texts if len(found := self._matches(text)) == 1]
            if len(new) < len(old) or (self._have_weights(old, weights) and not self._have_weights(new, weights)):
                self.ground.warn_of_former_labels()
                return old
        return [self(text, place) for text, place in texts]

    def _have_weights(self, labels: list[Any], listed: Sequence[Any]) -> bool:
        own = [plain_number(self.weights[label]) for label in labels] if self.weights else []
        return own == list(listed)

    def _matches(self, text: str) -> list[Any]:
        return self._exact_matches(text) or ([] if composed(text) == text else self._exact_matches(composed(text)))

    def _exact_matches(self, text: str) -> list[Any]:
        if self.ground.undirected:
            return self._links(text) or self._labels.get(printable(text)) or self._as_json(text)
        return self._labels.get(printable(text)) or self._as_json(text) or self._unlisted(text) or self._links(text)

    def _unlisted(self, text: str) -> list[Any]:
        """Among all new links and their copies, which `_labels` leaves out."""
        positions = {self.ground.find_label(label) for label in (text, *self._ends_in(text))}
        return [self.ground[at] for at in sorted(at for at in positions if at is not None)]

    def _ends_in(self, text: str) -> list[tuple[Any, ...]]:
        return [
            (u, v, *key)
            for first, second, key in _as_ends(printable(text))
            for u in self.nodes.get(first, ())
            for v in self.nodes.get(second, ())
        ]

    def _links(self, text: str) -> list[Any]:
        links = self._ends_in(text)
        find = self.by_ends if self.is_listed else self.ground.find
        positions = {at for link in links if find and (at := find(link)) is not None}
        if self.by_ends and not positions:
            positions = {at for link in links if len(link) == 2 for at in self.by_ends.between(*link)}
        return [self.ground[position] for position in sorted(positions)]

    def _formerly(self, text: str) -> int | None:
        assert self.ground.former is not None
        labels = _text_or_number(text)
        for first, second, key in _as_ends(text):
            labels += [(u, v, *key) for u in _text_or_number(first) for v in _text_or_number(second)]
        return next((at for at in map(self.ground.former.find, labels) if at is not None), None)

    def _as_json(self, text: str) -> list[Any]:
        try:
            position = self.ground.find(label_from_json(parse_json(text), ""))
        except InputError:
            return []
        return [] if position is None else [self.ground[position]]


def _text_or_number(text: str) -> list[Any]:
    return [text, int(text)] if re.fullmatch("[0-9]{1,18}", text) else [text]


def _as_ends(text: str) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    """Every way to read the text as two ends, and perhaps a key."""
    readings: list[tuple[str, tuple[int, ...]]] = [(text, ())]
    if keyed := re.fullmatch(r"(.*)\[([0-9]{1,9})\]", text):
        readings.append((keyed[1], (int(keyed[2]),)))
    for ends, key in readings:
        for mark in re.finditer(r"–|--|-|,", ends):
            yield ends[: mark.start()].strip(), ends[mark.end() :].strip(), key


def _by_text(labels: Iterable[Any], names: Mapping[Any, str]) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    for label in labels:
        found.setdefault(label_text(label), []).append(label)
    found = {printable(name): [label] for label, name in names.items()} | found
    stored_earlier = {spelt_out(text): same for text, same in found.items() if not text.isprintable()}
    return found | {text: same for text, same in stored_earlier.items() if text not in found}
