"""The keywords of a question, declared once for every entry point."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict, TypeVar, get_args

from ftb_opt.support.checks import collection


class Requirements(TypedDict, total=False):
    """What decides whether a set is feasible, beside the matroid and k."""

    safe: Iterable[Any]
    """Elements that never fail."""
    scenarios: Iterable[Iterable[Any]] | Mapping[Any, Iterable[Any]]
    """Sets that may each fail together, apart from the k. A mapping names them."""
    best_effort: bool
    """The set need only survive what all allowed elements would."""
    installed: Iterable[Any]
    """Elements that are already there: in every answer, at no cost."""
    required: Iterable[Any]
    """Elements that must be bought, at their cost."""
    forbidden: Iterable[Any]
    """Elements that may not be bought. What must be kept stays the same."""
    groups: Iterable[Iterable[Any]] | Mapping[Any, Iterable[Any]]
    """Sets whose loss is one of the k failures. A mapping names them."""
    node_failures: bool | Iterable[Any]
    """The nodes whose loss, with all their links, is one of the k failures; True for all."""
    terminals: bool | Iterable[Any] | None
    """The only nodes that must stay connected; True for those that an instance marks."""
    targets: Iterable[Any] | None
    """The only vectors, coordinates or elements that must stay spanned."""


class Question(Requirements, total=False):
    """What decides which set is best."""

    weights: Any
    """A mapping, a sequence in ground order or an edge attribute's name. None counts elements."""


DEFAULTS: Question = {
    "weights": None,
    "safe": (),
    "scenarios": (),
    "best_effort": False,
    "installed": (),
    "required": (),
    "forbidden": (),
    "groups": (),
    "node_failures": False,
    "terminals": None,
    "targets": None,
}
"""What holds where neither a keyword nor an `Instance`, by a field of the same name, says otherwise."""

_Entry = TypeVar("_Entry", bound=Callable[..., Any])


def listing_keywords(entry: _Entry) -> _Entry:
    """Have `help` and `inspect` show a function's `**question: Unpack[...]` as the keywords that it stands for."""
    signature = inspect.signature(entry)
    *own, rest = signature.parameters.values()
    types = get_args(rest.annotation)[0].__annotations__
    shared = [
        inspect.Parameter(name, rest.KEYWORD_ONLY, default=default, annotation=types[name])
        for name, default in DEFAULTS.items()
        if name in types
    ]
    in_order = sorted([*shared, *own], key=lambda parameter: parameter.kind)
    vars(entry)["__signature__"] = signature.replace(parameters=in_order)
    return entry


def named_sets(sets: Any, keyword: str) -> list[tuple[Any, Any]]:
    """Scenarios or groups given as a mapping, or as a sequence, in which case their numbers name them."""
    if sets is None:
        return []
    return list(sets.items() if isinstance(sets, Mapping) else enumerate(collection(sets, keyword)))
