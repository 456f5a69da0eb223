"""The two columns that hold the ends of links."""

import itertools
import re
from collections.abc import Callable, Sequence

from ftb_opt.formats.tables.roles.headers import IDS, NAMES, NODES, has_role, words
from ftb_opt.formats.text.words import plain_name

_DIRECTIONS = (("source", "target"), ("from", "to"), ("src", "dst"), ("origin", "destination"), ("start", "end"))
_NOUNS = ("node", "bus", "id", "vertex", "site", "city", "station")
_WHOLE_NAMES = (
    *_DIRECTIONS, ("u", "v"), ("tail", "head"), ("source", "destination"), ("fbus", "tbus"),
    *((first + noun, second + noun) for noun in _NOUNS for first, second in _DIRECTIONS),
    *((noun + first, noun + second) for noun in _NOUNS for first, second in (*_DIRECTIONS, "12", "ab", "01")),
)  # fmt: skip
"""Where several pairs of columns could be the ends, these win, in this order."""
_OPPOSITES = (
    *itertools.product(("source", "src", "origin", "orig"), ("target", "destination", "dest", "dst", "tgt", "sink")),
    *itertools.product(("start", "begin"), ("end", "stop", "finish")),
    ("from", "to"), ("tail", "head"), ("upstream", "downstream"), ("sending", "receiving"), ("parent", "child"),
    ("von", "nach"), ("u", "v"),
)  # fmt: skip
_PAIRED = ("ab", "az", "12", "01", "ij", "ft", ("first", "second"), ("left", "right"), ("init", "term"), ("us", "ds"))
"""These mean the ends only beside a word such as node."""
_THIRD = {"b": "c", "2": "3", "1": "2", "j": "k"}
_MEASURES = frozenset({"x", "y", "z", "lat", "lon", "lng", "latitude", "longitude", "time", "date", "year", "km"})
_NO_NODE = re.compile(r"[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{1,4}.*|[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?( ?[apAP][mM])?")
_AMOUNT = re.compile(r"-[0-9.,]+|[0-9]*[.,][0-9]*[1-9][0-9]*")
_PLAIN = NODES | IDS | NAMES


def whole_name_ends(header: Sequence[str]) -> list[int]:
    plain = [plain_name(name) for name in header]
    pairs = (names for names in _WHOLE_NAMES if plain.count(names[0]) == plain.count(names[1]) == 1)
    return [plain.index(name) for name in next(pairs, ())]


def end_pairs(header: Sequence[str], sample: Callable[[int], list[str]]) -> list[list[int]]:
    """The pairs of columns that could be the ends, by their headers and a `sample` of their cells; the best first."""
    spelt = [words(name) for name in header]
    likely: list[list[int]] = []
    possible: list[list[int]] = []
    for first, second in (*_OPPOSITES, *_PAIRED):
        starts, stops = _sides(spelt, first), _sides(spelt, second)
        is_weak, thirds = (first, second) not in _OPPOSITES, _sides(spelt, _THIRD.get(second, "")).values()
        for (a, rest), (b, other) in itertools.product(starts.items(), stops.items()):
            is_plain = _PLAIN.issuperset(rest + other)
            if a == b or not (rest == other or (is_plain and len(starts) == len(stops) == 1)) or _MEASURES & set(rest):
                continue
            cells = sample(a), sample(b)
            if is_plain and not is_weak and first != "u":
                likely.append([a, b])
            elif _are_nodes(cells, is_weak and rest in thirds) and (rest or not is_weak):
                is_likely = is_plain or (not is_weak and set(cells[0]) & set(cells[1]))
                (likely if is_likely else possible).append([a, b])
    whole = whole_name_ends(header)
    if whole and all(word.isalpha() and len(word) > 1 for word in spelt[whole[1]]):
        likely.append(whole)
    likely = [pair for pair in likely if _holds_links(header, pair, sample)]
    likely.sort(key=lambda pair: (pair != whole, not names_nodes(header, pair), bool(NAMES & set(spelt[pair[0]]))))
    # The possible ones matter only as rivals: src_port and dst_port are no ends beside src_mac and dst_mac.
    return likely and [list(pair) for pair in dict.fromkeys(map(tuple, likely + possible))]


def names_nodes(header: Sequence[str], pair: list[int]) -> bool:
    """Whether the two headers say nothing but a direction and a word such as node or id."""
    return all(len([word for word in words(header[column]) if word not in _PLAIN]) <= 1 for column in pair)


def _sides(spelt: list[tuple[str, ...]], word: str) -> dict[int, tuple[str, ...]]:
    """The columns that have the word, with their other words."""
    return {
        at: found[: found.index(word)] + found[found.index(word) + 1 :]
        for at, found in enumerate(spelt)
        if word in found
    }


def _are_nodes(cells: tuple[list[str], list[str]], has_third: bool) -> bool:
    """bus1 and bus2 are coordinates if they hold amounts, or numbers beside a bus3."""
    both = [*cells[0], *cells[1]]
    return not any(map(_AMOUNT.fullmatch, both)) and not (has_third and all(map(str.isdigit, filter(None, both))))


def _holds_links(header: Sequence[str], pair: list[int], sample: Callable[[int], list[str]]) -> bool:
    """Not if the columns hold dates or times, nor if their "headers" are themselves nodes, such as node1 and node2."""
    cells = [cell for column in pair for cell in sample(column) if cell]
    if cells and all(map(_NO_NODE.fullmatch, cells)):
        return False
    is_numbered = all(len(found := words(header[column])) > 1 and len(found[-1]) == 1 for column in pair)
    return any(map(has_role, header)) or not (is_numbered and any(header[column] in cells for column in pair))
