"""Users' labels and our figures as text that is safe to show."""

import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import Any

MOST_LABELS = 12
"""How many of a set a report names."""
_DIGITS = 6
_MOST_WITH_CENTS = 1e10  # A figure has twelve digits.
_HARMFUL = r"[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
"""Controls, line separators, overrides of the writing direction, and what UTF-8 or XML cannot hold."""
_ESCAPE = r"\\(?:\\|x[0-9a-f]{2}|u[0-9a-f]{4}|U[0-9a-f]{8})"


def printable(text: str) -> str:
    """The text with only those characters spelt out that could steer a terminal, or break or reorder a line."""
    return text if text.isprintable() else re.sub(_HARMFUL, lambda found: ascii(found[0])[1:-1], text)


def spelt_out(text: str) -> str:
    """The text with all unusual spaces and marks spelt out too, as releases 0.1 and 0.2 stored names."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def as_written(message: str) -> str:
    """A message with its names as their owners write them. `repr` spells out a full-width space; this puts it back."""

    def restored(escape: re.Match[str]) -> str:
        code = int(escape[0][2:] or "0", 16)
        was_spelt_by_repr = code <= sys.maxunicode and repr(chr(code))[1:-1] == escape[0]
        return printable(chr(code)) if was_spelt_by_repr else escape[0]

    return re.sub(_ESCAPE, restored, message) if "\\" in message else message


def figure(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return "-" if value is None else printable(str(value))


def rounded(value: Any, is_bound: bool = False) -> Any:
    """A float to six digits, or to a whole number if it has more. A lower bound goes down, and so stays true.

    A whole number of cents is kept, however long it is.
    """
    if not isinstance(value, float) or not math.isfinite(value):
        return value
    exact = Decimal(f"{value:.15g}")
    if abs(value) < _MOST_WITH_CENTS and (100 * exact) % 1 == 0:
        return float(exact)
    digits = max(_DIGITS, exact.adjusted() + 1)
    return float(Context(prec=digits, rounding=ROUND_FLOOR if is_bound else ROUND_HALF_EVEN).plus(exact))


def amount(value: Any, unit: str = "", is_bound: bool = False) -> str:
    """A cost as people read it."""
    return f"{figure(rounded(value, is_bound))} {printable(unit)}".rstrip()


def table(records: Sequence[Mapping[str, Any]]) -> str:
    """Aligned columns, less those that are empty throughout."""
    names = [name for name in (records[0] if records else ()) if any(record[name] is not None for record in records)]
    cells = [
        [name.replace("_", " ") for name in names],
        *([figure(record[name]) for name in names] for record in records),
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def plural(noun: str) -> str:
    return noun + ("es" if noun.endswith("s") else "s")


def several(noun: str, names: Sequence[str], total: int | None = None) -> str:
    """Link A, or links A, B; and nothing for none."""
    return f"{plural(noun) if len(names) > 1 else noun} {some(names, MOST_LABELS, total=total)}" if names else ""


def some(texts: Sequence[str], most: int = 6, separator: str = ", ", total: int | None = None) -> str:
    """The first of a list, and how many more there are. With a `total`, `texts` need hold only the first."""
    more = (len(texts) if total is None else total) - most
    return separator.join(texts[:most]) + (f" and {more:,} more" if more > 0 else "")


def listing(texts: Sequence[str]) -> str:
    """A, B and C."""
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def quoted(names: Iterable[Any], most: int = 6) -> str:
    return as_written(some(list(map(repr, names)), most))


def label_text(label: Any) -> str:
    return printable(exact_label_text(label))


def exact_label_text(label: Any) -> str:
    """A link (u, v) as u–v, and (u, v, key) as u–v[key]. It is for formats that can hold any character."""
    if not isinstance(label, tuple):
        return str(label)
    if len(label) in (2, 3) and not any(isinstance(part, tuple) for part in label):
        return f"{label[0]}–{label[1]}" + "".join(f"[{key}]" for key in label[2:])
    return as_written(str(label))
