"""What every entry point that takes a question does around its call."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from ftb_opt.matroids.oracle import remembering_answers
from ftb_opt.problem.question import listing_keywords

_Entry = TypeVar("_Entry", bound=Callable[..., Any])


def entry_point(function: _Entry) -> _Entry:
    """It lists the question's keywords, and asks an oracle about no set twice."""

    @functools.wraps(listing_keywords(function))
    def call(*arguments: Any, **keywords: Any) -> Any:
        with remembering_answers():
            return function(*arguments, **keywords)

    return cast(_Entry, call)
