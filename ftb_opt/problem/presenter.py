"""How a kind of job is put to people. Reports know this interface, and no matroid class."""

from collections.abc import Callable
from typing import Any

from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result
from ftb_opt.support.arrays import Ints
from ftb_opt.support.text import counted, label_text, printable


class Presenter:
    """The words for any matroid, which a structure overrides with its own."""

    noun = "element"
    can_draw = False

    def __init__(self, matroid: Matroid, look_up: "Callable[[Matroid], Presenter] | None" = None) -> None:
        """`look_up` gives the presenter of a matroid that this one is made of."""
        self.matroid, self.look_up = matroid, look_up or Presenter

    @property
    def size(self) -> str:
        return counted(len(self.matroid), self.noun)

    def summary(self) -> str:
        return f"{type(self.matroid).__name__.removesuffix('Matroid').lower()}, {self.size}"

    def element(self, label: Any) -> str:
        return remarked(label_text(label), self.matroid.ground.names.get(label))

    def loss(self, left: Ints) -> str:
        """What it means that only these elements are left, as the end of a sentence."""
        return f"leaves rank {self.matroid.rank_at(left)} of {self.matroid.rank()}"

    def draw(self, axes: Any, instance: Instance, result: Result) -> None:
        """Draw a result on matplotlib axes, if it `can_draw`."""
        raise NotImplementedError


def remarked(text: str, remark: str | None) -> str:
    return f"{text} ({printable(remark)})" if remark else text
