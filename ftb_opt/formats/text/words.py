"""The words by which any file names an attribute, says yes or no, or lists names."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from ftb_opt.problem.question import Shape, options_of
from ftb_opt.support.errors import InputError

COST_NAMES = ("weight", "cost", "price", "wage", "salary")
LENGTH_NAMES = ("distance", "dist", "length")
SAFE_NAMES = ("safe",)
SCENARIO_NAMES = ("scenario", "scenarios")
_RISKS = (
    "srlg",
    "srg",
    "sharedrisk",
    "sharedriskgroup",
    "sharedrisklinkgroup",
    "riskgroup",
    "faultdomain",
    "failuredomain",
)
_ENDINGS = ("", "s", "id", "ids", "list", "name", "names", "group", "groups", "no", "number", "value", "values")
RISK_NAMES = tuple(risk + ending for risk in _RISKS for ending in (*_ENDINGS, *"123456789"))
"""What operators call groups."""
SET_NAMES = {name: (name[:-1], name) for name in options_of(Shape.SETS)} | {"groups": ("group", "groups", *RISK_NAMES)}
"""The attributes that list the sets which an element is in, by the field of an instance that they fill."""
MARK_NAMES = {name: (name, f"is{name}") for name in options_of(Shape.ELEMENTS)} | {"safe": SAFE_NAMES}
"""Likewise for those that say yes or no."""
DEVICE_NAMES = ("device", "devices", "deviceid", "devicename")
NODE_ROLE_NAMES = {
    "terminals": ("terminal", "isterminal"),
    "sources": ("source", "issource"),
    "survive": ("survive",),
    "demand": ("demand",),
}
"""The attributes of nodes that state a part of the question, by the field of an instance that they fill."""
AXES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("x", "y"))
TICKS = ("✓", "✔", "✔\ufe0f", "☑", "☑\ufe0f", "✅", "√", "🗸")
CROSSES = ("✗", "✘", "✕", "✖", "❌", "☒", "×")
YES = ("1", "1.0", "true", "yes", "y", "x", "●", "•", *TICKS)
NO = ("", "0", "0.0", "false", "no", "n", "none", "-", "–", "—", "☐")

DITTO_MARKS = frozenset({'"', '""', "''", "“", "”", "„", "″", "〃", "同上", "仝", '-"-', "ditto", "Ditto", "do."})

_NO_NAME = ("", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", "-", "–", "—")
_ZERO_WIDTH = r"[\xad\u061c\u200b-\u200f\u2060\ufeff]"
_QUOTED = "'[^']*'|\"[^\"]*\""
_PRINTED_LIST = re.compile(rf"\[(?:(?:{_QUOTED})(?:, ?(?:{_QUOTED}))*)?\]")


def plain_name(name: object) -> str:
    """A column's or attribute's name without regard to letter case, spaces, or a unit in brackets."""
    return re.sub(r"[\s_.-]+|[(\[][^()\[\]]*[)\]]\s*$", "", str(name)).casefold()


def named(names: Iterable[Any], wanted: Sequence[str]) -> list[Any]:
    return [name for name in names if plain_name(name) in wanted]


def is_of_a_result(names: Collection[Any]) -> bool:
    """A result that we wrote has the weight that counted beside its input's own costs and lengths."""
    return "element" in names and "weight" in names


def read_marks(values: Sequence[Any], place: Callable[[int], str], advice: str = "") -> list[bool]:
    """Yes or no for each value. A cross is no beside ticks, and an x is yes where there are none."""
    texts = [str(value).strip().lower() for value in values]
    has_ticks = not set(TICKS).isdisjoint(texts)
    known = {*YES, *NO, *CROSSES} - {"x"} if has_ticks else {*YES, *NO}
    for at, text in enumerate(texts):
        if text in ("x", *CROSSES) and text not in known:
            raise InputError(f"{place(at)}: {values[at]!r} could mean yes or no here; write yes or no")
        if text not in known:
            raise InputError(f"{place(at)}: expected yes or no (or 1 or 0), not {values[at]!r}{advice}")
    return [text in YES for text in texts]


def look_alike(names: Iterable[str], spellings: dict[str, str]) -> list[str]:
    """A note on the first name that differs from an earlier one only in how it is typed. `spellings` gathers them."""
    for name in names:
        first = spellings.setdefault(_folded(name).rstrip("."), name)
        if first != name:
            unseen = "".join(
                f"; only one has U+{ord(c):04X}" for c in sorted({*first} ^ {*name}) if not c.isprintable()
            )
            return [f"{first!r} and {name!r} look alike, but are taken as different names{unseen}"]
    return []


def any_look_alike(names: Sequence[str]) -> bool:
    """Whether `look_alike` has a note on these distinct names, each of one line."""
    text = "\n".join(names) + "\n"
    folded = _folded(text)
    if folded == text and ".\n" not in text:
        return False
    return len({name.rstrip(".") for name in folded.split("\n")[:-1]}) < len(names)


def _folded(text: str) -> str:
    return (text if text.isascii() else re.sub(_ZERO_WIDTH, "", unicodedata.normalize("NFKC", text))).casefold()


def mostly_marks(values: Sequence[Any]) -> bool:
    """Whether they are meant as yes or no. An attribute `installed` can also hold years, or megawatts."""
    texts = [text for value in values if value is not None and (text := str(value).strip().lower())]
    return 2 * sum(text in YES or text in NO or text in CROSSES for text in texts) >= len(texts)


def makes_devices(values: Sequence[Any]) -> bool:
    """Whether any element shares a device. Otherwise the names only say which device each one is."""
    listed = [listed_names(value) for value in values]
    names = [name for each in listed for name in each]
    return len(set(names)) < len(names) or any(len(each) > 1 for each in listed)


def listed_names(value: Any) -> list[str]:
    """A list, or text with | or ; between the names. A format without lists may hold one as Python prints it."""
    text = "" if value is None else str(value).strip()
    if isinstance(value, list | tuple):
        listed = value
    elif _PRINTED_LIST.fullmatch(text):
        listed = [name[1:-1] for name in re.findall(_QUOTED, text)]
    else:
        listed = re.split("[|;]", text)
    return [name for each in listed if (name := str(each).strip()).lower() not in _NO_NAME]


def composed(text: str) -> str:
    """One spelling for text that looks the same, or a pasted name would become a second node."""
    return unicodedata.normalize("NFC", text.replace("\xa0", " ").replace("\r\n", "\n"))


def ditto_error(place: str, mark: str) -> InputError:
    return InputError(f"{place}: {mark!r} looks like a ditto mark; write out the name that it stands for")


def only_flags_risks(name: Any, values: Sequence[Any]) -> bool:
    """Whether an attribute says yes or no to a shared risk, and not to which."""
    if plain_name(name) not in RISK_NAMES:
        return False
    texts = {str(value).strip().lower() for value in values if value is not None} - {""}
    return texts <= {*YES, *NO} and any(text.isalpha() for text in texts - {"none"})
