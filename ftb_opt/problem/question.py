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
    """The set need only survive what the whole ground set would."""


class Question(Requirements, total=False):
    """What decides which set is best."""

    weights: Any
    """A mapping, a sequence in ground order or an edge attribute's name. None counts elements."""


DEFAULTS: Question = {"weights": None, "safe": (), "scenarios": (), "best_effort": False}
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


def named_scenarios(scenarios: Any) -> list[tuple[Any, Any]]:
    """Scenarios given as a mapping, or as a sequence, in which case their numbers name them."""
    if scenarios is None:
        return []
    return list(scenarios.items() if isinstance(scenarios, Mapping) else enumerate(collection(scenarios, "scenarios")))
