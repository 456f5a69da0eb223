"""Matroids with too many elements to list."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.ground import Label
from ftb_opt.support.arrays import Array
from ftb_opt.support.errors import InputError


class Listing(NamedTuple):
    """Some elements of an unlisted matroid that span it, and their weights."""

    matroid: Matroid
    weights: Array


class Unlisted(Matroid):
    """Its elements and their `weights` can be looked up by label. To count them or go through them raises the
    `refusal`, so that nothing makes an array of them all. Entry points work on a listing instead.
    """

    weights: Mapping[Any, Any]

    @abstractmethod
    def refusal(self, cause: str = "this") -> InputError:
        """The error for something that needs all elements listed."""

    @abstractmethod
    def listing(self, labels: Iterable[Label], k: int = 0) -> Listing:
        """These elements and few others, which survive any k failures if all elements do."""


def element_count(matroid: Matroid) -> int:
    return len(matroid.weights) if isinstance(matroid, Unlisted) else len(matroid)
