"""Labels as people see and type them."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from ftb_opt.errors import InputError
from ftb_opt.formats.json_values import label_from_json, parse_json
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.text import printable


def label_text(label: Any) -> str:
    """A link (u, v) as u–v, and (u, v, key) as u–v[key]."""
    if isinstance(label, tuple) and len(label) in (2, 3) and not any(isinstance(part, tuple) for part in label):
        return printable(f"{label[0]}–{label[1]}" + "".join(f"[{key}]" for key in label[2:]))
    return printable(str(label))


def spreadsheet_text(text: str) -> str:
    """Text that no spreadsheet runs as a formula. A leading apostrophe marks it, and `from_spreadsheet` undoes that."""
    text = printable(text)
    return "'" + text if re.match(r"['\s]*[-=+@]", text) else text


def from_spreadsheet(text: str) -> str:
    return text[1:] if re.match(r"'['\s]*[-=+@]", text) else text


class LabelReader:
    """Finds the element that some text names: as we print it, with - or , between a link's ends, or as JSON."""

    def __init__(self, matroid: Matroid) -> None:
        self.ground = matroid.ground
        self.nodes = _by_text(matroid.nodes) if isinstance(matroid, GraphicMatroid) else {}

    @cached_property
    def _labels(self) -> dict[str, list[Any]]:
        return _by_text(self.ground)

    def __call__(self, text: str, place: str) -> Any:
        found = self._links(text) or self._labels.get(printable(text)) or self._as_json(text)
        if len(found) > 1:
            raise InputError(
                f"{text!r} in {place} could be {found[0]!r} or {found[1]!r}; write it as JSON, or in a JSON file"
            )
        if not found:
            example = f"; labels look like {label_text(self.ground[0])}" if len(self.ground) else ""
            raise InputError(f"unknown element {text!r} in {place}{example}")
        return found[0]

    def _links(self, text: str) -> list[Any]:
        if not self.ground.undirected:
            return []
        readings: list[tuple[str, tuple[Any, ...]]] = [(text, ())]
        if keyed := re.fullmatch(r"(.*)\[([0-9]{1,9})\]", text):
            readings.append((keyed[1], (int(keyed[2]),)))
        positions = {
            self.ground.find((u, v, *key))
            for ends, key in readings
            for mark in re.finditer(r"–|--|-|,", ends)
            for u in self.nodes.get(ends[: mark.start()].strip(), ())
            for v in self.nodes.get(ends[mark.end() :].strip(), ())
        }
        return [self.ground[position] for position in sorted(p for p in positions if p is not None)]

    def _as_json(self, text: str) -> list[Any]:
        try:
            position = self.ground.find(label_from_json(parse_json(text), ""))
        except InputError:
            return []
        return [] if position is None else [self.ground[position]]


def _by_text(labels: Iterable[Any]) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    for label in labels:
        found.setdefault(label_text(label), []).append(label)
    return found
