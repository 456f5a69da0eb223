"""What flags state beside a file, as they were typed, and the instance that the two make together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ftb_opt.formats.options import TERMINALS_NOTE
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import look_alike, named, plain_name
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import base_of
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import as_written, quoted

_Texts = Sequence[str] | None


@dataclass(frozen=True)
class Statements:
    """Each field is a flag. It is None if the flag is not there, which keeps the fingerprints of stored batch logs."""

    installed: _Texts = None
    installed_file: str | None = None
    require: _Texts = None
    forbid: _Texts = None
    safe: _Texts = None
    safe_file: str | None = None
    scenario: Sequence[Sequence[str]] | None = None
    scenarios: str | None = None
    group: Sequence[Sequence[str]] | None = None
    groups: str | None = None
    node_failures: _Texts = None
    terminals: _Texts = None
    targets: _Texts = None

    @property
    def files(self) -> list[str]:
        return list(filter(None, (self.installed_file, self.safe_file, self.scenarios, self.groups)))

    def added_to(self, instance: Instance, source: Source) -> Instance:
        """What may fail and what is fixed add to what the file states. Terminals and targets replace it."""
        if all(value is None for value in vars(self).values()):
            return instance
        from ftb_opt.formats.stating.copies import and_copies
        from ftb_opt.formats.stating.selections import read_elements, read_sets

        labels, notes = LabelReader(instance.matroid, instance.weights), list(instance.notes)

        def elements(texts: _Texts, flag: str, path: str | None = None) -> list[Any]:
            typed = labels.all([(text, flag) for text in texts or ()])
            return typed + (read_elements(source.attached(path), labels) if path else [])

        def sets(noun: str) -> dict[str, tuple[Any, ...]]:
            typed, path, own = getattr(self, noun) or (), getattr(self, f"{noun}s"), getattr(instance, f"{noun}s")
            added = {f"--{noun} {number}": elements(texts, f"--{noun}") for number, texts in enumerate(typed, 1)}
            added |= read_sets(source.attached(path), labels, noun) if path else {}
            notes.extend([f"{path} lists no {noun}s"] if path and len(added) == len(typed) else [])
            notes.extend(look_alike([*own, *added], {}))
            if twice := set(own) & set(added):
                raise InputError(f"{noun} {min(twice)!r} is defined both in {source.path} and in {path}")
            return {**own, **{name: and_copies(members, instance.copies) for name, members in added.items()}}

        def nodes(texts: Sequence[str], flag: str) -> tuple[Any, ...]:
            return tuple(labels.node(text, flag) for text in _split(texts, labels.nodes))

        fields: dict[str, Any] = {
            "installed": (*instance.installed, *elements(self.installed, "--installed", self.installed_file)),
            "required": (*instance.required, *elements(self.require, "--require")),
            "forbidden": (*instance.forbidden, *and_copies(elements(self.forbid, "--forbid"), instance.copies)),
            "safe": (*instance.safe, *and_copies(elements(self.safe, "--safe", self.safe_file), instance.copies)),
            "scenarios": sets("scenario"),
            "groups": sets("group"),
        }
        if self.node_failures is not None and instance.node_failures is not True:
            named_nodes = nodes(self.node_failures, "--node-failures")
            fields["node_failures"] = (*(instance.node_failures or ()), *named_nodes) if named_nodes else True
        if self.terminals is not None:
            fields["terminals"] = (
                nodes(self.terminals, "--terminals") or instance.terminals or instance.marked_terminals
            )
            if not fields["terminals"]:
                raise InputError(f"{source.path}: marks no terminals, so name them after --terminals")
            notes = [note for note in notes if not note.startswith(TERMINALS_NOTE)]
        if self.targets is not None:
            fields["targets"] = _targets(instance.matroid, self.targets)
        return replace(instance, notes=tuple(dict.fromkeys(map(as_written, notes))), **fields)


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
