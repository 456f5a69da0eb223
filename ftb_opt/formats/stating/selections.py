"""Files that list elements: a set to verify or start from, safe or installed elements, scenarios or groups."""

from typing import Any

from ftb_opt.formats.graphs import graphml
from ftb_opt.formats.stating.labels import LabelReader, from_spreadsheet
from ftb_opt.formats.stored.result_geojson import elements_in_geojson
from ftb_opt.formats.stored.result_json import result_from_json
from ftb_opt.formats.stored.result_workbook import elements_in_workbook
from ftb_opt.formats.tables.cells.sheet import as_in_file, csv_rows
from ftb_opt.formats.text.json_values import labels_from_json, parse_json
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.formats.text.source import Source, naming
from ftb_opt.formats.text.words import composed, listed_names, named, plain_name
from ftb_opt.support.errors import InputError, warn


def read_elements(source: Source, labels: LabelReader) -> list[Any]:
    """A result in any format, a JSON list, or a text file with a label on each line."""
    if not (elements := _listed_elements(source, labels)):
        warn(f"{source.path} lists no elements, as a result without a set does")
    return elements


def _listed_elements(source: Source, labels: LabelReader) -> list[Any]:
    with naming(source.path):
        if source.path.suffix.lower() == ".json":
            document = parse_json(source.text)
            is_result = isinstance(document, dict)
            listed = result_from_json(document).elements if is_result else labels_from_json(document, "the file")
            return _known(listed, labels, "the file")
        if source.path.suffix.lower() == ".sol" and source.data.startswith(b"# Status:"):
            raise InputError("has the values of a model's variables, and no elements; write the result as .json")
        if source.path.suffix.lower() == ".xlsx":
            return labels.all(elements_in_workbook(source))
        if source.path.suffix.lower() == ".geojson":
            return labels.all(elements_in_geojson(parse_json(source.text)))
        if source.path.suffix.lower() == ".graphml":
            written = graphml.read(source).matroid.ground
            if len(written) and "element" not in written.attributes:
                raise InputError("is not a result: its edges have no attribute 'element'")
            texts = [(str(text), "the file") for text in written.attributes.get("element", ())]
            return labels.all(texts, written.attributes.get("weight", ()))
        lines = [(number, line.strip()) for number, line in enumerate(source.text.split("\n"), 1) if line.strip()]
        weights: list[Any] = []
        if source.path.suffix.lower() == ".csv" and lines and "element" in plain_name(lines[0][1]):
            if "weight" in lines[0][1].split(","):  # As in a result.
                weights = [to_number(cell) for _, (cell,) in columns_in(source, ["weight"])]
            lines = [(line, cell) for line, (cell,) in columns_in(source, ["element"])]
        return labels.all([(text, f"line {line}") for line, text in lines], weights)


def read_sets(source: Source, labels: LabelReader, noun: str) -> dict[str, list[Any]]:
    """A JSON object from names to lists of labels, or a table with the columns `noun` and element."""
    sets: dict[str, list[Any]] = {}
    with naming(source.path):
        if source.path.suffix.lower() != ".json":
            rows = columns_in(source, [noun, "element"])
            members = labels.all([(text, f"line {line}") for line, (_, text) in rows])
            for (line, (name, _)), member in zip(rows, members, strict=True):
                names = listed_names(name) if noun == "group" else [name]  # Release 0.1 took a scenario's name whole.
                if not names:
                    raise InputError(f"line {line}: the group has no name")
                for each in names:
                    sets.setdefault(composed(each), []).append(member)
            return sets
        document = parse_json(source.text)
        if not isinstance(document, dict):
            raise InputError(f"expected an object that maps each {noun}'s name to a list of labels")
        for name, listed in document.items():
            sets[name] = _known(labels_from_json(listed, f"{noun} {name!r}"), labels, f"{noun} {name!r}")
    return sets


def _known(listed: Any, labels: LabelReader, place: str) -> list[Any]:
    ground = labels.ground
    texts = [label for label in listed if isinstance(label, str) and label not in ground]
    found = dict(zip(texts, labels.all([(text, place) for text in texts]), strict=True))
    return list(ground.labels(ground.positions([found.get(label, label) for label in listed], place)))


def columns_in(source: Source, names: list[str]) -> list[tuple[int, list[str]]]:
    """What stands above the header is a title."""
    lines = csv_rows(source)[0]
    starts = (at for at, (_, cells) in enumerate(lines) if all(len(named(cells, [name])) == 1 for name in names))
    if (start := next(starts, None)) is None:
        raise InputError(f"needs a header with the columns {' and '.join(names)}")
    (_, header), *rows = lines[start:]
    columns = [header.index(named(header, [name])[0]) for name in names]
    for line, cells in rows:
        if len(cells) != len(header):
            raise InputError(f"line {line}: has {len(cells)} cells, but the header has {len(header)}")
    return [(line, [from_spreadsheet(as_in_file(cells[column])) for column in columns]) for line, cells in rows]
