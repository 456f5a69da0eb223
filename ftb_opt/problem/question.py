"""The options of a question, each declared once.

Keywords, flags, stored instances, batch fingerprints and summaries all follow from this declaration. A new option needs
its line here, a field of the same name in `Instance`, and the code in `api/pipeline/posing.py` that gives it meaning.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from enum import Enum, StrEnum, auto
from typing import Annotated, Any, NamedTuple, TypedDict, TypeVar, get_args

from ftb_opt.support.checks import collection
from ftb_opt.support.text import counted


class Topic(StrEnum):
    BOUGHT = "what is bought"
    FAILS = "what fails"
    KEPT = "what must be kept"


class Shape(Enum):
    ELEMENTS = auto()
    SETS = auto()  # Of elements. A mapping names them.
    NODES = auto()  # True stands for all, or for those that the file marks.
    NODE_KS = auto()  # A whole number for each of some nodes.
    NODE_AMOUNTS = auto()  # A number for each of some nodes. Its flag names the column that has them.
    TARGETS = auto()  # Vectors, coordinates or elements.
    COUNT = auto()  # A whole number, where None sets no limit.
    SWITCH = auto()  # No file states one.


class Option(NamedTuple):
    """The `default` holds where neither a keyword nor an `Instance` says otherwise.

    A `file_flag` names a file that lists the same as the `flag`. What `is_inherited` holds for an element's copies too.
    """

    topic: Topic
    shape: Shape
    flag: str
    help: str
    default: Any = ()
    file_flag: str | None = None
    is_inherited: bool = False


_Labels = Iterable[Any]
_Sets = Iterable[_Labels] | Mapping[Any, _Labels]


# fmt: off
class Requirements(TypedDict, total=False):
    """What decides whether a set is feasible, beside the matroid and k."""

    safe: Annotated[_Labels, Option(
        Topic.FAILS, Shape.ELEMENTS, "--safe", "elements that never fail", file_flag="--safe-file", is_inherited=True)]
    scenarios: Annotated[_Sets, Option(
        Topic.FAILS, Shape.SETS, "--scenario", "elements that fail together, apart from the k; repeat for more",
        file_flag="--scenarios", is_inherited=True)]
    best_effort: Annotated[bool, Option(
        Topic.KEPT, Shape.SWITCH, "--best-effort", "keep only what all allowed elements would", default=False)]
    installed: Annotated[_Labels, Option(
        Topic.BOUGHT, Shape.ELEMENTS, "--installed", "elements that are already there, at no cost",
        file_flag="--installed-file")]
    required: Annotated[_Labels, Option(Topic.BOUGHT, Shape.ELEMENTS, "--require", "elements that must be bought")]
    forbidden: Annotated[_Labels, Option(
        Topic.BOUGHT, Shape.ELEMENTS, "--forbid", "elements that may not be bought", is_inherited=True)]
    groups: Annotated[_Sets, Option(
        Topic.FAILS, Shape.SETS, "--group", "elements whose loss is one of the k failures; repeat for more",
        file_flag="--groups", is_inherited=True)]
    node_failures: Annotated[bool | _Labels, Option(
        Topic.FAILS, Shape.NODES, "--node-failures", "losing a node is one of the k failures: any, or these",
        default=False)]
    terminals: Annotated[bool | _Labels | None, Option(
        Topic.KEPT, Shape.NODES, "--terminals", "only these nodes must stay connected; by default, the file's",
        default=None)]
    targets: Annotated[_Labels | None, Option(
        Topic.KEPT, Shape.TARGETS, "--targets", "only these coordinates must stay determined", default=None)]
    sources: Annotated[bool | _Labels | None, Option(
        Topic.KEPT, Shape.NODES, "--sources", "each kept node must reach one of these; by default, the file's",
        default=None)]
    survive: Annotated[Mapping[Any, int] | None, Option(
        Topic.KEPT, Shape.NODE_KS, "--survive", "these nodes have a k of their own, which comes first; repeat for more",
        default=None)]
    demand: Annotated[Mapping[Any, Any] | str | None, Option(
        Topic.KEPT, Shape.NODE_AMOUNTS, "--demand", "the column or attribute with what each node draws", default=None)]
    max_failed_groups: Annotated[int | None, Option(
        Topic.FAILS, Shape.COUNT, "--max-failed-groups", "at most so many of the k failures are groups", default=None)]
    max_failed_nodes: Annotated[int | None, Option(
        Topic.FAILS, Shape.COUNT, "--max-failed-nodes", "at most so many of the k failures are nodes", default=None)]
# fmt: on


class Question(Requirements, total=False):
    """What decides which set is best."""

    weights: Any
    """A mapping, a sequence in ground order or an edge attribute's name. None counts elements."""


OPTIONS: dict[str, Option] = {name: get_args(hint)[1] for name, hint in Requirements.__annotations__.items()}
DEFAULTS = {"weights": None} | {name: option.default for name, option in OPTIONS.items()}


def options_of(*shapes: Shape) -> dict[str, Option]:
    return {name: option for name, option in OPTIONS.items() if option.shape in shapes}


_Entry = TypeVar("_Entry", bound=Callable[..., Any])


def listing_keywords(entry: _Entry) -> _Entry:
    """Have `help` and `inspect` show a function's `**question: Unpack[...]` as the keywords that it stands for."""
    signature = inspect.signature(entry)
    *own, rest = signature.parameters.values()
    hints = get_args(rest.annotation)[0].__annotations__
    types = {name: get_args(hint)[0] if name in OPTIONS else hint for name, hint in hints.items()}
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


def limit_words(question: Mapping[str, Any]) -> list[str]:
    """For each limit that it sets, words such as "at most 1 failed group"."""
    stated = {"failed group": question["max_failed_groups"], "failed node": question["max_failed_nodes"]}
    return [f"at most {counted(most, noun)}" for noun, most in stated.items() if most is not None]
