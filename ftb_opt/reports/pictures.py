"""Results as pictures."""

import io
import math
import os
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ftb_opt.api.hardening.answers import HardeningCurve
from ftb_opt.api.sweeping import Sweep
from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.instance import Instance, as_instance, listed_around
from ftb_opt.problem.result import Result, headline, protection_gaps
from ftb_opt.problem.words.accounts import with_shortfall
from ftb_opt.reports.drawing import chart_size, draw_chart, draw_map
from ftb_opt.reports.marks import Answer, marks_of
from ftb_opt.structures import presenter_of
from ftb_opt.support.arrays import join
from ftb_opt.support.colours import BLUE, ORANGE, RED
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import printable

_SUFFIXES = (".png", ".svg", ".pdf")
_LARGEST_COST = 1e300
_FIRST_SECONDS = 0.1  # Shorter times differ by noise.


def _axes(title: str, size: tuple[float, float] = (7, 4.2)) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError('pictures need matplotlib; install it with: pip install ".[plot]"') from None
    axes = Figure(figsize=size, dpi=130, layout="constrained").subplots()
    axes.set_title(textwrap.fill(printable(title), 70), parse_math=False, fontsize=11)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _cost_label(unit: str) -> str:
    return "cost" + f" ({printable(unit)})".replace("$", r"\$") * bool(unit)


def _check_drawable(costs: Iterable[Any]) -> None:
    if any(cost > _LARGEST_COST for cost in costs):
        raise InputError(f"a cost above {_LARGEST_COST:g} cannot be drawn on an axis; use a larger unit")


def check_picture(path: str | os.PathLike[str]) -> None:
    """Fail now, and not after a long solve, if no picture can be saved here."""
    check_output(path, _SUFFIXES)
    _axes("")


@contextmanager
def _any_script() -> Iterator[None]:
    """A letter that the font lacks is drawn as a box, and needs no warning each time."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def save(figure: Any, path: str | os.PathLike[str]) -> None:
    """Write a figure as .png, .svg or .pdf, atomically."""
    stream = io.BytesIO()
    with _any_script():
        figure.savefig(stream, format=check_output(path, _SUFFIXES)[1:])
    write_atomically(path, stream.getvalue())


def design(instance: Instance | Matroid, result: Answer) -> Any:
    """What is installed, added, unused and weak in a result or an audit: on a map, or else beside what each serves."""
    instance = listed_around(instance, getattr(result, "elements", ()))
    words, marks = presenter_of(instance.matroid), marks_of(instance, result)
    plane = words.map(instance, marks.chosen)
    axes = _axes(marks.title, (7, 5.5) if plane else chart_size(words))
    if plane:
        with _any_script():
            draw_map(axes, plane, marks, instance)
    else:
        draw_chart(axes, words, marks, words.assignment(marks.chosen))
    return axes.figure


def network(instance: Instance | Matroid, result: Answer) -> Any:
    """As `design`, for a graph alone."""
    if presenter_of(as_instance(instance).matroid).noun != "link":
        raise InputError("only a graph can be drawn as a network; `design` draws any job")
    return design(instance, result)


def bounds(result: Result) -> Any:
    """The best cost and the lower bound over time."""
    axes = _axes(headline(result, f"k = {result.k}: {result.status}"))
    if result.history:
        _check_drawable(point.cost for point in result.history)
        seconds, found, proven = np.array(result.history, dtype=np.float64).T
        axes.step(seconds, found, where="post", color=BLUE, label="best verified set")
        axes.step(seconds, proven, where="post", color=ORANGE, label="lower bound")
        # The first set and bound are crude, and at full scale would flatten all that follows.
        gaps = found - proven
        if spread := max(1.5 * gaps[-1], min(3 * np.median(gaps), gaps[0]), 0.002 * found[-1]):
            axes.set_ylim(max(0, found[-1] - spread), found[-1] + spread)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.legend(frameon=False)
    axes.set(xlabel="seconds", ylabel=_cost_label(result.unit))
    return axes.figure


def costs(sweep: Sweep) -> Any:
    """Cost against k, with the lower bound wherever a cost is not proven."""
    found = [result for result in sweep.results if result.cost is not None]
    _check_drawable(result.cost for result in found)
    title = "the cost of surviving k failures"
    if any(map(protection_gaps, found)):
        title += ", but for those that cannot be protected"
    title = with_shortfall(title, found[0].shortfall if found else None)
    axes = _axes(title[0].upper() + title[1:])
    axes.plot([each.k for each in found], [float(each.cost or 0) for each in found], "o-", color=BLUE, label="cost")
    if bounded := {each.k: float(each.lower_bound or 0) for each in found if each.limit}:
        axes.plot(list(bounded), list(bounded.values()), "^", color=ORANGE, label="lower bound")
    if sweep.beyond:
        cause = "infeasible" if sweep.beyond.cost is None else "over the budget"
        axes.axvline(sweep.beyond.k, color=RED, linestyle="--", label=f"{cause} from here")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(xlabel="k", ylabel=_cost_label(found[0].unit if found else ""), ylim=(0, None))
    axes.legend(frameon=False, loc="upper left")
    return axes.figure


def losses(curve: HardeningCurve) -> Any:
    """The loss against the budget, with the lower bound wherever a loss is not proven.

    It is drawn in steps: between two budgets, only the plan of the smaller is known to be within reach.
    """
    plans = sorted((plan for plan in curve if plan.loss is not None), key=lambda plan: plan.budget)
    budgets = [float(plan.budget if plan.budget < math.inf else plan.cost or 0) for plan in plans]
    _check_drawable([*budgets, *(plan.loss for plan in plans)])
    axes = _axes("The loss that each budget leaves")
    left = [float(plan.loss or 0) for plan in plans]
    axes.step(budgets, left, "o-", where="post", color=BLUE, label="loss", clip_on=False)
    if bounded := {
        budget: float(plan.lower_bound or 0) for budget, plan in zip(budgets, plans, strict=True) if plan.limit
    }:
        axes.plot(list(bounded), list(bounded.values()), "^", color=ORANGE, label="lower bound")
    if curve[0].loss_before is not None:
        axes.axhline(float(curve[0].loss_before), color=RED, linestyle="--", label="with nothing added")
    axes.set(xlabel=_cost_label(curve[0].unit).replace("cost", "budget", 1), ylabel="loss", ylim=(0, None))
    axes.legend(frameon=False, loc="best")
    return axes.figure


def profile(ratios: Mapping[str, Sequence[float]]) -> Any:
    """A performance profile, from each method's times over the best time; infinite where it has no proof."""
    axes = _axes("Performance profile")
    widest = 2 * max((ratio for values in ratios.values() for ratio in values if math.isfinite(ratio)), default=1)
    for method, values in ratios.items():
        solved = sorted(filter(math.isfinite, values))
        shares = join([range(len(solved) + 1), [len(solved)]]) / max(len(values), 1)
        axes.step([1, *solved, widest], shares, where="post", label=method)
    axes.set_xscale("log", base=2)
    axes.set(xlabel="time, as a multiple of the fastest method's", ylabel="share of instances proven", ylim=(0, 1.03))
    axes.legend(frameon=False, loc="lower right")
    return axes.figure


def solved_over_time(times: Mapping[str, Sequence[float]]) -> Any:
    """From the seconds of each method's runs, which are infinite where it has no proof."""
    axes = _axes("Runs solved over time")
    longest = max((time for values in times.values() for time in values if math.isfinite(time)), default=0)
    last = max(2 * longest, 10 * _FIRST_SECONDS)
    for method, values in times.items():
        solved = sorted(max(time, _FIRST_SECONDS) for time in values if math.isfinite(time))
        counts = [*range(len(solved) + 1), len(solved)]
        label = f"{method}: {len(solved)} of {len(values)}"
        axes.step([_FIRST_SECONDS, *solved, last], counts, where="post", label=label)
    axes.set_xscale("log")
    axes.yaxis.get_major_locator().set_params(integer=True)
    axes.set(xlabel="seconds", ylabel="runs with a proof", ylim=(0, 1.03 * max(map(len, times.values()))))
    axes.legend(frameon=False, loc="lower right")
    return axes.figure
