"""Units and currencies, as files write them."""

import functools
import re
import unicodedata

from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance

_CURRENCY = (
    r"(?:[A-Z]{1,2})?[$€£¥₹₩₽₺₪]|EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|INR|BRL|ZAR|kr\.?|zł|Kč"
)
_LENGTH = r"[kcm]?m|mi|miles?|ft|yd|met(?:er|re)s?"
_UNIT = rf"{_LENGTH}|kg|h|hrs?|min|ms|[kM][WV]|%|°"
_SPELLINGS = {
    "€": "EUR", "£": "GBP", "US$": "USD", "zł": "PLN", "Kč": "CZK", "₹": "INR", "meter": "m", "meters": "m",
    "metre": "m", "metres": "m", "mile": "mi", "miles": "mi", "hr": "h", "hrs": "h",
}  # fmt: skip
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
