"""A line that is drawn in parts. It is one cable, which must never serve as its own spare."""

import math
from collections import Counter

import numpy as np

from ftb_opt.formats.graphs.network import GROUP_OF_PARTS
from ftb_opt.formats.points.geojson.features import Feature, Path, Point
from ftb_opt.formats.points.geojson.systems import spot_of
from ftb_opt.formats.text.source import Source
from ftb_opt.support.text import counted


def as_links(source: Source, lines: list[Feature], end_names: list[str], metric: str) -> list[Feature]:
    """Each line as one link with its parts in order; or as a link for each piece, if nothing says where it ends."""
    links, bridged, split = [], [], []
    for line in lines:
        pieces = _chained(line.parts, metric)
        if len(pieces) == 1:
            links.append(line._replace(parts=pieces))
        elif whole := _single_path(pieces, metric):
            links.append(line._replace(parts=[whole]))
        elif any(line.properties.get(name) not in (None, "") for name in end_names):
            links.append(line._replace(parts=_nearest_first(pieces)))
            bridged.append(line.place)
        else:
            properties = line.properties | ({} if source.options.kind == "graph" else {GROUP_OF_PARTS: line.place})
            for at, piece in enumerate(pieces, 1):
                links.append(line._replace(place=f"{line.place}, part {at}", parts=[piece], properties=properties))
            split.append(line.place)
    if bridged:
        source.notes.append(f"{_not_one_path(bridged)}: each such line is one link between the ends that it names")
    if split:
        fate = "on its own" if source.options.kind else "with the others of its line; --kind graph lets each fail alone"
        source.notes.append(f"{_not_one_path(split)}: each part is a link that fails {fate}")
    return links


def _not_one_path(places: list[str]) -> str:
    return f"the parts of {counted(len(places), 'line')}, such as {places[0]}, do not form one path"


def _chained(parts: list[Path], metric: str) -> list[Path]:
    """Parts that follow on from each other are one piece."""
    pieces = [list(parts[0])]
    for part in parts[1:]:
        if spot_of(part[0], metric) == spot_of(pieces[-1][-1], metric):
            _extend(pieces[-1], part)
        else:
            pieces.append(list(part))
    return pieces


def _extend(path: Path, more: Path) -> None:
    path += more[1:] if path and path[-1] == more[0] else more


def _single_path(pieces: list[Path], metric: str) -> Path | None:
    """All pieces end to end, in whatever order and direction they are drawn, if they have no gap, fork or ring."""
    tips = [(spot_of(piece[0], metric), spot_of(piece[-1], metric)) for piece in pieces]
    meeting: dict[Point, list[int]] = {}
    for at, pair in enumerate(tips):
        for tip in pair:
            meeting.setdefault(tip, []).append(at)
    if Counter(map(len, meeting.values())) != {1: 2, 2: len(pieces) - 1}:
        return None
    here = next(tip for tip, there in meeting.items() if len(there) == 1)
    path: Path = []
    is_forward: dict[int, bool] = {}
    while (step := next((at for at in meeting[here] if at not in is_forward), None)) is not None:
        is_forward[step] = tips[step][0] == here
        _extend(path, pieces[step] if is_forward[step] else pieces[step][::-1])
        here = tips[step][is_forward[step]]
    if len(is_forward) < len(pieces):
        return None
    return path if is_forward[0] else path[::-1]


def _nearest_first(pieces: list[Path]) -> list[Path]:
    """From the first piece on, the nearest of the others is put before or after those that are in order."""
    tips = np.array([[piece[0], piece[-1]] for piece in pieces])
    ordered, is_placed = [pieces[0]], np.arange(len(pieces)) == 0
    while not is_placed.all():
        outer = np.array([ordered[0][0], ordered[-1][-1]])
        gaps = np.linalg.norm(tips[:, :, None] - outer, axis=3)
        gaps[is_placed] = math.inf
        at, own_tip, outer_tip = np.unravel_index(gaps.argmin(), gaps.shape)
        ordered.insert(len(ordered) if outer_tip else 0, pieces[at][::-1] if own_tip == outer_tip else pieces[at])
        is_placed[at] = True
    return ordered
