"""A row for each element of an answer: our columns, and the input's own beside them."""

import numbers
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ftb_opt.matroids.unlisted import Unlisted
from ftb_opt.problem.columns import Columns
from ftb_opt.problem.instance import as_instance, listed_around, own_columns_of, weights_of
from ftb_opt.problem.origin import Origin, origin_of
from ftb_opt.support.arrays import Ints, mask_of
from ftb_opt.support.errors import warn
from ftb_opt.support.frames import MOST_ROWS_SHOWN, data_frame, html_table
from ftb_opt.support.text import exact_label_text, rounded

Table = dict[Any, list[Any]]


def beside(ours: Mapping[Any, list[Any]], own: Table, key: Callable[[Any], Any] = lambda name: name) -> Table:
    """The input's columns that add to ours. One that only shares a name, by this `key`, is called input_NAME."""
    taken, added = {key(name): values for name, values in ours.items()}, Table()
    for name, values in own.items():
        if key(name) in taken and _agree(values, taken[key(name)]):
            continue
        while key(name) in taken or name in added:
            name = f"input_{name}"
        added[name] = values
    return added


def _agree(own: list[Any], ours: list[Any]) -> bool:
    return all(_is_same(value, other) for value, other in zip(own, ours, strict=True) if value is not None)


def _is_same(value: Any, other: Any) -> bool:
    """A label is text where a table had a number, and some formats round a cost to six digits."""
    if isinstance(value, float) and isinstance(other, float):
        return value == other or rounded(value) == other
    whole = int(value) if isinstance(value, float) and value.is_integer() else value
    return str(whole) == exact_label_text(other) or (isinstance(value, numbers.Number) and value == other)


def _origin(answer: object, instance: Any, labels: Sequence[Any]) -> Origin | None:
    """An instance that is passed goes first. If it is the answer's own, the weights stay those of the call."""
    known = origin_of(answer)
    if instance is None or (known and as_instance(instance).matroid is known.instance.matroid):
        return known
    listed, is_whole = listed_around(instance, labels), not isinstance(as_instance(instance).matroid, Unlisted)
    return Origin(listed, None if listed.weights is None else weights_of(listed), listed.installed, is_whole)


def _table(origin: Origin, positions: Ints, chosen: Ints, installed: Ints, posts: Mapping[Any, Any]) -> Table:
    matroid = origin.instance.matroid
    ground, size = matroid.ground, len(matroid)
    names: Table = {"element": list(ground.labels(positions)), **matroid.columns_at(positions)}
    figures: Table = {
        "chosen": mask_of(chosen, size)[positions].tolist(),
        "installed": mask_of(installed, size)[positions].tolist(),
        "cost": [1] * len(positions) if origin.weights is None else origin.weights[positions].tolist(),
        **({"post": list(map(posts.get, names["element"]))} if posts else {}),
    }
    own = own_columns_of(origin.instance).at(ground, positions)
    for name in names.keys() & own.keys():
        if _agree(own[name], names[name]):  # The input's own values are the ones that join with its other tables.
            as_given = {label: value for label, value in zip(names[name], own[name], strict=True) if value is not None}
            names[name] = [as_given.get(label, label) for label in names[name]]
    return names | beside(names | figures, own) | figures


def element_frame(
    answer: object, instance: Any, chosen: Sequence[Any], installed: Collection[Any], posts: Mapping[Any, Any]
) -> Any:
    """`posts` has the post of each worker who holds one."""
    if not (origin := _origin(answer, instance, chosen)):
        warn("a stored or copied answer knows only its own elements; pass its instance to to_frame for the others")
        return data_frame(_bare_table(chosen, installed, posts))
    ground = origin.instance.matroid.ground
    chosen_at, installed_at = ground.positions(chosen, "the answer"), ground.positions(installed, "the answer")
    if not origin.is_whole:
        warn("the links between these points are too many to list, so the frame has only those that are chosen")
    positions = np.arange(len(ground)) if origin.is_whole else chosen_at
    frame = data_frame(_table(origin, positions, chosen_at, installed_at, posts))
    columns = own_columns_of(origin.instance)
    return _like_the_input(frame, columns, columns.positions(ground, positions))


def _bare_table(chosen: Sequence[Any], installed: Collection[Any], posts: Mapping[Any, Any]) -> Table:
    there = set(installed)
    table: Table = {"element": list(chosen), "chosen": [True] * len(chosen)}
    table["installed"] = [label in there for label in chosen]
    return table | ({"post": list(map(posts.get, chosen))} if posts else {})


def _like_the_input(frame: Any, columns: Columns, positions: Ints) -> Any:
    """If each row is one of the input's DataFrame, it gets that row's index and types."""
    if not columns.blocks or (given := columns.blocks[0].frame) is None:
        return frame
    rows = columns.blocks[0].rows_at(positions)
    if (rows < 0).any() or len(set(rows.tolist())) < len(rows):
        return frame
    given = given.iloc[rows]
    frame.index = given.index
    for name in given.columns:
        own = f"input_{name}" if f"input_{name}" in frame and f"input_{name}" not in given else name
        if own in frame and own not in ("chosen", "installed", "cost", "post"):
            frame[own] = given[name].array
    return frame.drop(columns=[name for name in given.index.names if name in frame and name not in given])


def chosen_as_html(answer: object, chosen: Sequence[Any], installed: Collection[Any], posts: Mapping[Any, Any]) -> str:
    """The answer's headline and its elements, those that are added first."""
    there = set(installed)
    first = sorted(chosen, key=there.__contains__)[:MOST_ROWS_SHOWN]
    if origin := origin_of(answer):
        ground = origin.instance.matroid.ground
        positions = ground.positions_in_order(first, "the answer")
        table = _table(origin, positions, positions, ground.positions(there.intersection(first)), posts)
    else:
        table = _bare_table(first, there, posts)
    hidden = ("chosen",) if there else ("chosen", "installed")
    return html_table([str(answer)], {name: cells for name, cells in table.items() if name not in hidden}, len(chosen))
