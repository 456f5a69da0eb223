"""What flags state beside a file, as they were typed, and the instance that the two make together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ftb_opt.formats.options import TERMINALS_NOTE
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import look_alike, named, plain_name
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import base_of
from ftb_opt.problem.instance import Instance, inherited, marked_nodes
from ftb_opt.problem.question import OPTIONS, Option, Shape, Topic, options_of
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import as_written, quoted


def key_of(flag: str) -> str:
    """As argparse names a flag's value, and as the fingerprints of batch logs do."""
    return flag.removeprefix("--").replace("-", "_")


class Statements:
    """`typed` has the value of each flag of the question that is there."""

    def __init__(self, flags: Mapping[str, Any]) -> None:
        keys = [key_of(flag) for option in OPTIONS.values() for flag in (option.flag, option.file_flag) if flag]
        self.typed = {key: flags[key] for key in keys if flags.get(key) is not None and flags[key] is not False}

    def _value(self, flag: str | None) -> Any:
        return flag and self.typed.get(key_of(flag))

    @property
    def files(self) -> list[str]:
        return list(filter(None, (self._value(option.file_flag) for option in OPTIONS.values())))

    @property
    def switches(self) -> Any:
        """The keywords that no instance can hold."""
        return {name: bool(self._value(option.flag)) for name, option in options_of(Shape.SWITCH).items()}

    def added_to(self, instance: Instance, source: Source) -> Instance:
        """What is bought and what fails add to what the file states. A limit, or what must be kept, replaces it.

        The reader has already taken the column of a demand.
        """
        if not self.typed:
            return instance
        fields: dict[str, Any] = {}
        labels, notes = LabelReader(instance.matroid, instance.weights), list(instance.notes)
        for name, option in OPTIONS.items():
            texts, path = self._value(option.flag), self._value(option.file_flag)
            if option.shape in (Shape.SWITCH, Shape.NODE_AMOUNTS) or (texts is None and not path):
                continue
            own, file = getattr(instance, name), source.attached(path) if path else None
            if option.shape is Shape.ELEMENTS:
                fields[name] = (*own, *inherited(option, _elements(option, texts or (), file, labels), instance.copies))
            elif option.shape is Shape.SETS:
                added = _sets(option, texts or (), file, labels, notes)
                notes += look_alike([*own, *added], {})
                if twice := set(own) & set(added):
                    raise InputError(f"{name[:-1]} {min(twice)!r} is defined both in {source.path} and in {path}")
                fields[name] = {**own, **inherited(option, added, instance.copies)}
            elif option.shape is Shape.COUNT:
                fields[name] = whole_number(texts, option.flag)
            elif option.shape is Shape.TARGETS:
                fields[name] = _targets(instance.matroid, texts)
            elif option.shape is Shape.NODE_KS:
                fields[name] = {**(own or {}), **_own_ks(option, texts, labels)}
            elif option.topic is Topic.KEPT:
                fields[name] = _nodes(option, texts, labels) or marked_nodes(instance, name)
                if not fields[name]:
                    raise InputError(f"{source.path}: marks no {name}, so name them after {option.flag}")
                notes = [note for note in notes if not (note.startswith(TERMINALS_NOTE) and option.flag in note)]
            elif own is not True:
                fields[name] = (*(own or ()), *_nodes(option, texts, labels)) if texts else True
        return replace(instance, notes=tuple(dict.fromkeys(map(as_written, notes))), **fields)


def _elements(option: Option, texts: Sequence[str], file: Source | None, labels: LabelReader) -> list[Any]:
    from ftb_opt.formats.stating.selections import read_elements

    if option.is_inherited:
        texts = [each for text in texts for each in labels.choices.get(text, [text])]
    return labels.all([(text, option.flag) for text in texts]) + (read_elements(file, labels) if file else [])


def _sets(
    option: Option, typed: Sequence[Sequence[str]], file: Source | None, labels: LabelReader, notes: list[str]
) -> dict[str, list[Any]]:
    from ftb_opt.formats.stating.selections import read_sets

    noun = key_of(option.flag)
    sets = {f"{option.flag} {number}": _elements(option, texts, None, labels) for number, texts in enumerate(typed, 1)}
    listed = read_sets(file, labels, noun) if file else {}
    if file and not listed:
        notes.append(f"{file.path} lists no {noun}s")
    return sets | listed


def _nodes(option: Option, texts: Sequence[str], labels: LabelReader) -> tuple[Any, ...]:
    return tuple(labels.node(text, option.flag) for text in _split(texts, labels.nodes))


def _own_ks(option: Option, typed: Sequence[Sequence[str]], labels: LabelReader) -> dict[Any, int]:
    own: dict[Any, int] = {}
    for k, *texts in typed:
        if not (k.isascii() and k.isdigit() and len(k) < 10 and texts):
            raise InputError(
                f"{option.flag} takes a whole number, 0 or more, and then nodes, not {quoted([k, *texts])}"
            )
        for node in _nodes(option, texts, labels):
            if own.setdefault(node, int(k)) != int(k):
                raise InputError(f"{option.flag} gives node {node!r} both {own[node]} and {k}")
    return own


def _split(texts: Sequence[str], known: Any) -> list[str]:
    """A name that is not known is split at its commas."""
    return [part.strip() for text in texts for part in ([text] if text in known else text.split(","))]


def _targets(matroid: Matroid, texts: Sequence[str]) -> tuple[Any, ...]:
    from ftb_opt.matroids.linear import LinearMatroid

    base = base_of(matroid)
    if not isinstance(base, LinearMatroid):
        return tuple(LabelReader(base).all([(text, "--targets") for text in texts]))
    axes = tuple(map(str, base.axes)) or tuple(str(number + 1) for number in range(base.vectors.shape[1]))
    targets: list[Any] = []
    for text in _split(texts, axes):
        if len(found := [text] if text in axes else named(axes, [plain_name(text)])) != 1:
            raise InputError(f"unknown coordinate {text!r} in --targets; the coordinates are {quoted(axes, 20)}")
        targets.append(found[0] if base.axes else tuple(int(axis == found[0]) for axis in axes))
    return tuple(targets)
