"""A set drawn on matplotlib axes: on a map, or as a chart of which element serves which part of the job."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ftb_opt.problem.instance import Instance
from ftb_opt.problem.words.accounts import Step
from ftb_opt.problem.words.maps import Map
from ftb_opt.problem.words.presenter import Presenter, Reach
from ftb_opt.reports.marks import Marks, unused_name
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, mask_of
from ftb_opt.support.colours import BLACK, BLUE, GREEN, GREY, ORANGE, RED
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import plural

_MOST_UNUSED_LINKS, _MOST_UNUSED_ROWS = 20_000, 1000
_MOST_NAMES, _MOST_NOTED, _MOST_TICKS, _LONGEST_NAME = 150, 30, 60, 28
_SIDES = [(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)]


def draw_map(axes: Any, plane: Map, marks: Marks, instance: Instance) -> None:
    from matplotlib.collections import LineCollection

    def lines(links: Ints, label: str | None, **style: Any) -> None:
        if len(links):
            axes.add_collection(LineCollection(plane.lines(links), label=label, **style))

    def dots(nodes: Ints, label: str | None, size: float, **style: Any) -> None:
        if len(nodes):
            axes.scatter(*plane.points[nodes].T, s=size, label=label, **{"zorder": 3} | style)

    size, ring = max(2, min(22, 2500 / max(len(plane.points), 1))), {"facecolors": "none", "edgecolors": RED}
    if not (sites := plane.sites):
        unused = plane.shortest(marks.unused, _MOST_UNUSED_LINKS)
        faint = min(1.0, max(0.1, 3 * len(plane.points) / max(len(unused), 1)))
        name = unused_name(len(unused), len(marks.unused))
        lines(unused, name, color=GREY, linewidth=0.8, alpha=faint)
        safe = np.intersect1d(marks.chosen, instance.matroid.ground.positions(instance.safe))
        lines(safe, "safe", color=GREEN, linewidth=5, alpha=0.5)
        for links, name, colour in marks.roles:
            lines(links, name, color=colour, linewidth=1.2 if colour == BLACK else 2)
        weak, noted = _weak_links_and_nodes(plane, marks)
        lines(weak, marks.weakness, color=RED, linewidth=2.2, zorder=2 if len(plane.points) <= _MOST_NAMES else 4)
        dots(np.flatnonzero(plane.placed), None, size, color=BLACK)
        dots(np.flatnonzero(~plane.placed), "node without coordinates", size, facecolors="white", edgecolors=BLACK)
        dots(noted, None if len(weak) else marks.weakness, 7 * size, **ring)
        if len(marks.failures) == 1:  # A short link is lost between its nodes, so it gets rings around its ends.
            dots(ends := np.union1d(plane.tails[weak], plane.heads[weak]), None, 260, linestyle=":", **ring)
            noted = join([noted, ends])
    else:
        lines(np.arange(len(plane.tails)), "line", color=GREY, linewidth=0.8)
        if sites.uses:
            lines(sites.uses.union(marks.chosen), "measured line", color=BLUE, linewidth=1.6)
        weak = np.flatnonzero([name in marks.scenarios for name in sites.outages])
        lines(weak, f"line: {marks.weakness}", color=RED, linewidth=2.2, linestyle="--")
        dots(np.arange(len(plane.points)), "bus", 9 * size, color=BLACK, marker="_", linewidths=max(size / 8, 0.6))
        for units, name, colour in marks.roles:
            dots(sites.nodes[units], f"unit, {name}", 2 * size, color=colour, marker="s")
        dots(sites.nodes[marks.weak], f"unit: {marks.weakness}", 10 * size, **ring)
        noted = sites.nodes[marks.chosen]
    dots(plane.find(instance.terminals or ()), "terminal", 3 * size, color=GREEN, zorder=5)
    dots(plane.find(marks.unserved), "not served", 3 * size, color=ORANGE, zorder=5)
    if not plane.placed.any():
        axes.set_title(
            f"{axes.get_title()}\n(no coordinates: placed by the {'lines' if sites else 'links'} alone)",
            parse_math=False,
        )
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.set_axis_off()
    _legend(axes)
    if len(plane.points) <= _MOST_NAMES:
        _name_nodes(axes, plane, list(dict.fromkeys([*noted.tolist(), *range(len(plane.points))])))
    elif len(noted) <= _MOST_NOTED:
        _name_nodes(axes, plane, np.unique(noted).tolist())


def _weak_links_and_nodes(plane: Map, marks: Marks) -> tuple[Ints, Ints]:
    """A link that is only lost with its node is not weak itself."""
    links, nodes = [], []
    for elements, labels in marks.failures:
        nodes.append(dead := plane.find(labels))
        links.append(elements[~(np.isin(plane.tails[elements], dead) | np.isin(plane.heads[elements], dead))])
    return np.unique(join(links)), np.unique(join(nodes))


def _legend(axes: Any) -> None:
    if axes.get_legend_handles_labels()[0]:
        for handle in axes.figure.legend(loc="outside lower center", ncols=3, frameon=False).legend_handles:
            handle.set_alpha(max(handle.get_alpha() or 1, 0.5))


def _name_nodes(axes: Any, plane: Map, nodes: Sequence[int]) -> None:
    """Each name takes the first side of its node where it covers no other name or node. Without one it is left out."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.patheffects import withStroke

    renderer = FigureCanvasAgg(axes.figure).get_renderer()
    axes.figure.draw_without_rendering()
    axes.figure.set_layout_engine("none")  # Any later change of the layout would move the names together again.
    centres: Floats = axes.transData.transform(plane.points[as_ints(nodes)]).reshape(-1, 2)
    taken, frame = np.hstack([centres - 3, centres + 3]), axes.figure.bbox
    style = {"fontsize": 7, "parse_math": False, "path_effects": [withStroke(linewidth=2, foreground="white")]}
    for node in nodes:
        text = axes.annotate(_short(plane.name(node)), plane.points[node], (0, 0), textcoords="offset points", **style)
        for x, y in _SIDES:
            text.set(position=(5 * x, 5 * y), ha=("center", "left", "right")[x], va=("center", "bottom", "top")[y])
            box = text.get_window_extent(renderer).padded(2)
            is_free = not ((taken[:, :2] < box.max) & (taken[:, 2:] > box.min)).all(axis=1).any()
            if is_free and frame.contains(*box.min) and frame.contains(*box.max):
                taken = np.vstack([taken, box.extents])
                break
        else:
            text.remove()


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def chart_size(words: Presenter) -> tuple[float, float]:
    return 7, 2.2 + 0.16 * min(len(words.matroid), _MOST_TICKS)


def draw_chart(axes: Any, words: Presenter, marks: Marks, assignment: Sequence[Step]) -> None:
    """A row for each element, the set first, with a square under each part of the job that it helps with."""
    ground = words.matroid.ground
    reach = words.reach() or Reach("", [""], Sets(len(ground), np.arange(len(ground)), np.zeros(len(ground), int)))
    rows = join([marks.installed, marks.added, marks.unused[:_MOST_UNUSED_ROWS]])
    name_of_unused = unused_name(min(len(marks.unused), _MOST_UNUSED_ROWS), len(marks.unused), "first")
    cells, row_of = reach.by_element.take(rows), np.zeros(len(ground), dtype=np.int64)
    row_of[rows] = np.arange(len(rows))
    size = max(0.5, min(8, 330 / max(len(reach.names), 1), 520 / max(len(rows), 1))) ** 2
    for elements, name, colour in [*marks.roles, (marks.unused, name_of_unused, GREY)]:
        if (own := mask_of(elements, len(ground))[rows[cells.owners]]).any():
            axes.scatter(cells.members[own], cells.owners[own], size, colour, marker="s", label=name, linewidths=0)
    jobs = [(reach.names.index(step.heading), row) for step in assignment for row in row_of[step.elements].tolist()]
    if jobs:
        axes.scatter(*np.transpose(jobs), 2.4 * size, "none", marker="s", edgecolors=ORANGE, label="assigned")
    for number, row in enumerate(row_of[np.intersect1d(marks.weak, rows)].tolist()):
        label = None if number else marks.weakness
        axes.axhspan(row - 0.5, row + 0.5, color=RED, alpha=0.2, lw=0, zorder=0, label=label)
    axes.set(xlim=(-0.6, len(reach.names) - 0.4), ylim=(len(rows) - 0.4, -0.6), xticks=[], yticks=[])
    axes.set(xlabel=plural(reach.noun) if reach.noun else "", ylabel=plural(words.noun))
    if len(reach.names) <= _MOST_TICKS:
        names = list(map(_short, reach.names))
        is_wide = len(names) * (2 + max(map(len, names), default=0)) > 80
        axes.set_xticks(range(len(names)), names, fontsize=7, rotation=90 * is_wide, parse_math=False)
    if len(rows) <= _MOST_TICKS:
        names = [_short(words.element(label)) for label in ground.labels(rows)]
        axes.set_yticks(range(len(rows)), names, fontsize=7, parse_math=False)
    _legend(axes)
