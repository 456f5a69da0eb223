"""A small chart in steps. Between two points, only the first is known to be within reach."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ftb_opt.reports.page.markup import Markup, tag
from ftb_opt.reports.page.prices import price

_WIDTH, _HEIGHT = 420, 250
_TOP, _BOTTOM, _RIGHT = 30, 205, 385
_LETTER = 7.5  # About the width of a digit.
_LARGEST = 1e300


class Point(NamedTuple):
    x: Any
    y: Any
    is_proven: bool
    is_main: bool


def chart(points: Sequence[Point], across: str, up: str) -> Markup | None:
    """Both axes start at 0. The table beside it has the figures, also where they are too large to draw."""
    if not points or any(max(point.x, point.y) > _LARGEST for point in points):
        return None
    x_ticks, y_ticks = _ticks([point.x for point in points], 3), _ticks([point.y for point in points], 5)
    left = 12 + _LETTER * max(len(price(tick)) for tick in y_ticks)

    def x_of(value: Any) -> float:
        return round(left + (_RIGHT - left) * float(value) / x_ticks[-1], 1)

    def y_of(value: Any) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * float(value) / y_ticks[-1], 1)

    steps = f"M{x_of(points[0].x)} {y_of(points[0].y)}" + "".join(f"H{x_of(x)}V{y_of(y)}" for x, y, _, _ in points[1:])
    parts = [
        tag("path", d="".join(f"M{left} {y_of(tick)}H{_RIGHT}" for tick in y_ticks), class_="rule"),
        *(tag("text", price(tick), x=left - 10, y=y_of(tick) + 4, text_anchor="end") for tick in y_ticks),
        *(tag("text", price(tick), x=x_of(tick), y=_BOTTOM + 22, text_anchor="middle") for tick in x_ticks),
        tag("text", up, x=0, y=12),
        tag("text", across, x=(left + _RIGHT) / 2, y=_HEIGHT - 5, text_anchor="middle"),
        tag("path", d=steps, class_="steps"),
    ]
    for x, y, is_proven, is_main in points:
        parts.append(tag("circle", cx=x_of(x), cy=y_of(y), r=4, class_="proven" if is_proven else "unproven"))
        parts += [tag("circle", cx=x_of(x), cy=y_of(y), r=8, class_="main")] * is_main
    label = f"{up} against {across}. The table below has the figures."
    return tag("svg", *parts, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=label, class_="chart")


def _ticks(values: Sequence[Any], most_steps: int) -> list[float]:
    """From 0 to the largest or beyond, in steps of 1, 2 or 5 times a power of ten. Whole values get whole steps."""
    largest = float(max(values)) or 1.0
    power = 10.0 ** math.floor(math.log10(largest / most_steps))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power * most_steps >= largest)
    if all(value == int(value) for value in values):
        step = max(step, 1.0)
    return [step * count for count in range(math.ceil(largest / step - 1e-9) + 1)]
