"""Units and currencies, as files write them."""

import functools
import math
import re
import unicodedata

from ftb_opt.formats.text.numbers import to_number
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError

_CURRENCY = (
    r"(?:[A-Z]{1,2})?[$€£¥₹₩₽₺₪]|EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|INR|BRL|ZAR|kr\.?|zł|Kč"
)
_LENGTH = r"[kcm]?m|mi|miles?|ft|yd|met(?:er|re)s?"
_UNIT = rf"{_LENGTH}|kg|h|hrs?|min|ms|[kM][WV]|%|°"
_SPELLINGS = {
    "€": "EUR", "£": "GBP", "US$": "USD", "zł": "PLN", "Kč": "CZK", "₹": "INR", "meter": "m", "meters": "m",
    "metre": "m", "metres": "m", "mile": "mi", "miles": "mi", "hr": "h", "hrs": "h",
}  # fmt: skip
_METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344}
_WITH_UNIT = (
    rf"(?P<before>(?:{_CURRENCY})?) ?(?P<figure>-?[0-9.,][0-9.,' ]*?) ?"
    rf"(?P<after>(?:[kM]?(?:{_CURRENCY})|{_UNIT})?(?: ?/ ?[a-z]{{1,5}})?)"
)


@functools.cache
def _with_unit() -> re.Pattern[str]:
    return re.compile(_WITH_UNIT)


def split_unit(cell: str) -> tuple[str, str]:
    """The figure, and the unit or currency around it."""
    match = len(cell) < 60 and _with_unit().fullmatch(cell)
    return (match["figure"], match["before"] + match["after"]) if match else (cell, "")


def is_unit(cell: str) -> bool:
    return bool(cell) and not cell[0].isdigit() and bool(split_unit("1" + cell.strip("()[]"))[1])


def unit_in(name: str) -> str:
    """The unit that ends a column's name, as in `Cost (EUR)` or `length_m`."""
    if not (
        match := re.search(
            r"[(\[] *(?:in )?([^()\[\]]+?) *[)\]]\s*$|[ _]([^ _]+)\s*$", unicodedata.normalize("NFKC", name)
        )
    ):
        return ""
    word = match[1] or match[2].strip("()[]")
    return next((spelt for spelt in (word, word.upper()) if is_unit(spelt)), "")


def unit_of(source: Source, instance: Instance) -> str:
    """That of the weights which a reader has found; empty if it is not known."""
    name = instance.weight_name
    if name is None or name == "euclidean":
        return ""
    if name == "great-circle" or (source.metric == "great-circle" and name == "distance" and not instance.paths):
        return "km"
    return instance.unit or source.unit or unit_in(str(name))


def measure_of(unit: str) -> str | None:
    """Whether a unit is one of "money" or of "length"."""
    if re.fullmatch(rf"[kM]?(?:{_CURRENCY})", unit):
        return "money"
    return "length" if re.fullmatch(_LENGTH, unit) else None


def is_same_unit(one: str, other: str) -> bool:
    return _SPELLINGS.get(one, one) == _SPELLINGS.get(other, other)


def distance_in(given: object, flag: str, metric: str, system: str | None) -> tuple[float, str]:
    """A distance in the unit of lengths, and words for that unit. It may name its own, as in 50m.

    `system` is the crs of coordinates in a plane, or their unit.
    """
    text, unit = split_unit(str(given).strip())
    unit = _SPELLINGS.get(unit, unit)
    value = None if isinstance(given, bool) or "," in text else to_number(text)
    if value is None or not 0 <= value < 1e15 or (unit and unit not in _METRES):
        raise InputError(f"{flag}: expected a distance, 0 or more, such as 250, 0.5 or 250m, not {given!r}")
    own = "km" if metric == "great-circle" else _unit_of_system(system)
    if unit and not own:
        raise InputError(
            f"{flag}: the unit of the coordinates is not known, so give the distance in it, without {unit}"
        )
    return float(value) * (_METRES[unit] / _METRES[own] if unit and own else 1), own or "units of the coordinates"


def _unit_of_system(system: str | None) -> str | None:
    if system is None or system in _METRES:
        return system
    import pyproj

    try:
        metres = pyproj.CRS(system).axis_info[0].unit_conversion_factor
    except (pyproj.exceptions.CRSError, ValueError, IndexError):
        return None
    return next((unit for unit, size in _METRES.items() if math.isclose(size, metres, rel_tol=1e-5)), None)
