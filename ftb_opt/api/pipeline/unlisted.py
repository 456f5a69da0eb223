"""Questions about a matroid whose elements are too many to list. Each is put to a listing of some of them."""

from collections.abc import Iterable, Mapping
from typing import Any

from ftb_opt.api.pipeline.posing import bare_matroid, stated
from ftb_opt.matroids.unlisted import Unlisted
from ftb_opt.problem.instance import listed_around
from ftb_opt.problem.question import DEFAULTS
from ftb_opt.support.checks import collection, listed_labels


def is_unlisted(source: Any) -> bool:
    return isinstance(bare_matroid(source), Unlisted)


def check_plain(matroid: Unlisted, question: Mapping[str, Any]) -> None:
    for name, value in question.items():
        is_empty = DEFAULTS.get(name) == () and not collection(value, name)
        if not (name in ("weights", "demand") or value is DEFAULTS.get(name) or is_empty):
            raise matroid.refusal(f"the option {name!r}")


def around_set(source: Any, elements: Any, keywords: Mapping[str, Any], others: Iterable[Any] = ()) -> tuple[Any, Any]:
    """The source and the set to examine. Whether a set keeps the rank does not depend on the elements outside it."""
    if not is_unlisted(source):
        return source, elements
    check_plain(matroid := bare_matroid(source), stated(source, keywords))
    if elements is None or elements is matroid.ground:
        raise matroid.refusal("to examine the whole instance")
    elements = listed_labels(elements, "the elements")
    return listed_around(source, [*elements, *others]), elements
