"""A covering program as LP or MPS text. Integer costs keep every digit, which PuLP's and SCIP's writers cut."""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.support.errors import InputError


def _number(value: Any) -> str:
    return str(value) if isinstance(value, int) else repr(float(value))


def _commented(comments: list[str], mark: str) -> list[str]:
    return [f"{mark} {line}" for comment in comments for line in textwrap.wrap(comment, 100)]


def naming_comments(labels: Iterable[Any]) -> list[str]:
    return [f"x{at} is {label!a}" for at, label in enumerate(labels)]


def exported_names(text: str, labels: Sequence[Any]) -> list[str] | None:
    """The variable of each element, if the text is a model that we wrote."""
    if not re.match(r"[\\*] ftb_opt, k = ", text):
        return None
    comments = {line[2:] for line in text.split("\n") if line[:1] in "\\*"}
    for label, comment in zip(labels, naming_comments(labels), strict=True):
        if not comments.issuperset(line[2:] for line in _commented([comment], "*")):
            raise InputError(
                f"was exported for other elements, since no comment says that {comment.split()[0]} is {label!r}"
            )
    return [f"x{at}" for at in range(len(labels))]


def _terms(columns: Iterable[int], factors: Iterable[Any]) -> list[str]:
    pairs = zip(columns, factors, strict=True)
    terms = [f"{'-' if factor < 0 else '+'} {_number(abs(factor))} x{column}" for column, factor in pairs] or ["0 x0"]
    return ["  " + " ".join(terms[at : at + 6]) for at in range(0, len(terms), 6)]


def lp_text(comments: list[str], costs: list[Any], rows: list[Row]) -> str:
    lines = [*_commented(comments, "\\"), "Minimize", " cost:", *_terms(range(len(costs)), costs), "Subject To"]
    for number, row in enumerate(rows):
        lines += [f" r{number}:", *_terms(row.elements.tolist(), row.coefficients.tolist()), f"  >= {row.rhs}"]
    return "\n".join([*lines, "Binaries", *(f" x{column}" for column in range(len(costs))), "End", ""])


def mps_text(comments: list[str], costs: list[Any], rows: list[Row]) -> str:
    def card(kind: str, first: str, second: str, value: Any = None) -> str:
        return f" {kind:2} {first:8}  {second:8}  {'' if value is None else _number(value)}".rstrip()

    columns = [[card("", f"x{column}", "cost", cost)] for column, cost in enumerate(costs)]
    for number, row in enumerate(rows):
        for column, factor in zip(row.elements.tolist(), row.coefficients.tolist(), strict=True):
            columns[column].append(card("", f"x{column}", f"r{number}", factor))
    marker = "    MARKER    'MARKER'                 '{}'"
    lines = [*_commented(comments, "*"), "NAME          ftb_opt", "ROWS", card("N", "cost", "")]
    lines += [card("G", f"r{number}", "") for number in range(len(rows))]
    lines += [
        "COLUMNS",
        marker.format("INTORG"),
        *(line for column in columns for line in column),
        marker.format("INTEND"),
    ]
    lines += ["RHS", *(card("", "RHS", f"r{number}", row.rhs) for number, row in enumerate(rows))]
    return "\n".join(
        [*lines, "BOUNDS", *(card("BV", "BND", f"x{column}") for column in range(len(costs))), "ENDATA", ""]
    )


WRITERS: dict[str, Callable[[list[str], list[Any], list[Row]], str]] = {".lp": lp_text, ".mps": mps_text}
