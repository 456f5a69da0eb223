"""What the attributes of nodes state: terminals, sources, a k of their own, and demand."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from itertools import chain, compress
from numbers import Real
from typing import Any

from ftb_opt.formats.stating.assemble import as_number
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import NODE_ROLE_NAMES, YES, mostly_marks, named, plain_name, read_marks
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import quoted

_ByNode = Mapping[Any, Any]
_Place = Callable[[Any], str]
_DEMAND_UNUSED = ", so no demand is used"


def role_names(source: Source) -> dict[str, tuple[str, ...]]:
    """The plain names of the attributes for each role. --demand names its own."""
    asked = source.options.demand
    return NODE_ROLE_NAMES if asked is None else NODE_ROLE_NAMES | {"demand": (plain_name(asked),)}


def has_role(source: Source, name: Any) -> bool:
    return plain_name(name) in chain(*role_names(source).values())


class NodeRoles:
    """Gathers those attributes node by node."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.values: dict[Any, dict[Any, Any]] = {}  # By attribute, and then by node.
        self._others: dict[Any, None] = {}

    def add(self, node: Any, attributes: Mapping[Any, Any]) -> None:
        for name, value in attributes.items():
            if name in self.values or (name not in self._others and has_role(self.source, name)):
                self._state(name, node, value)
            else:
                self._others[name] = None

    def merge(self, kept_for: Mapping[Any, Any]) -> None:
        for name, by_node in self.values.items():
            for node in [node for node in by_node if node in kept_for]:
                self._state(name, kept_for[node], by_node.pop(node))

    def _state(self, name: Any, node: Any, value: Any) -> None:
        """Where several points are one node, their demands add up, and of anything else the strongest counts."""
        by_node = self.values.setdefault(name, {})
        earlier = by_node.get(node)
        both = as_number(earlier), as_number(value)
        if all(map(_is_number, both)):
            value = sum(both) if plain_name(name) in role_names(self.source)["demand"] else max(both)
        elif earlier is not None and (value in (None, "") or str(earlier).strip().lower() in YES):
            value = earlier
        by_node[node] = value

    def fields(self) -> dict[str, Any]:
        """Those of an instance."""
        asked, ignored = self.source.use("demand"), list(map(plain_name, self.source.options.ignore or ()))
        if asked is not None and not named(self.values, [plain_name(asked)]):
            known = quoted([*self.values, *self._others], 20) or "none"
            raise InputError(f"its nodes have no attribute {asked!r} for --demand; they have {known}")
        used = [name for name in self.values if plain_name(name) not in ignored]
        found = {field: named(used, names) for field, names in role_names(self.source).items()}
        return {field: self._field(field, names) for field, names in found.items() if names}

    def _field(self, field: str, names: list[Any]) -> Any:
        values = {node: value for name in names for node, value in self.values[name].items()}
        subject = f"the nodes' attribute {names[0]!r}"
        return stated_role(self.source, field, subject, values, lambda node: f"{names[0]!r} of node {node!r}")


def stated_role(source: Source, field: str, subject: str, values: _ByNode, place: _Place) -> Any:
    """A field of an instance, from each node's value. Values that are mostly of another kind mean something else."""
    if field in ("terminals", "sources"):
        nodes, marks = list(values), ["" if value is None else value for value in values.values()]
        if not mostly_marks(marks):
            source.notes.append(f"{subject} does not say yes or no, and is not used")
            return None
        return tuple(compress(nodes, read_marks(marks, lambda at: place(nodes[at])))) or None
    numbers = {node: as_number(value) for node, value in values.items() if value is not None and value != ""}
    is_asked = field == "demand" and source.options.demand is not None
    if not (is_asked or 2 * sum(map(_is_number, numbers.values())) >= len(numbers)):
        source.notes.append(f"{subject} does not hold numbers, and is not used")
        return None
    for node, number in numbers.items():
        is_amount = _is_number(number) and 0 <= number < float("inf")
        if not is_amount or (field == "survive" and number % 1):
            wanted = "a whole number" if field == "survive" else "a finite number"
            fault = f"{place(node)}: expected {wanted}, 0 or more, not {values[node]!r}"
            if is_asked or field == "survive":
                raise InputError(fault)
            source.notes.append(fault + _DEMAND_UNUSED)  # A solve does not need it.
            return None
    return {node: int(number) if field == "survive" else number for node, number in numbers.items()} or None


def faulty_demand(instance: Any) -> str | None:
    """Why the demand that an instance's file states was left out."""
    notes = instance.notes if isinstance(instance, Instance) else ()
    return next((note.removesuffix(_DEMAND_UNUSED) for note in notes if note.endswith(_DEMAND_UNUSED)), None)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)
