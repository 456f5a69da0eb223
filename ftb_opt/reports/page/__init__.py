"""One page to hand over, which asks for nothing from outside itself."""

import math
import os
from dataclasses import replace
from typing import Any, Unpack

from ftb_opt.api.auditing import Audit, audit
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.posing import pose_weighted, reusable, stated
from ftb_opt.api.pipeline.unlisted import around_set
from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.problem.instance import as_instance
from ftb_opt.problem.question import Question, Shape, listing_keywords, options_of
from ftb_opt.problem.result import Result, Status, one_result
from ftb_opt.reports.marks import Answer
from ftb_opt.reports.page import sections
from ftb_opt.reports.page.map import map_section
from ftb_opt.reports.page.markup import Markup, tag
from ftb_opt.support.checks import collection
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import amount

SUFFIXES = (".html", ".htm")
AUDIT_SECONDS = 10.0


@listing_keywords
def write_report(
    answer: Answer,
    path: str | os.PathLike[str],
    instance: Any,
    *,
    time_limit: float | None = AUDIT_SECONDS,
    **question: Unpack[Question],
) -> None:
    """Write a result or an audit as one HTML page: the question, the answer, what to buy, weak spots and a map.

    Pass the instance or matroid and the keywords that the answer was found with. A result's set is audited for up to
    `time_limit` seconds.
    """
    check_output(path, SUFFIXES)
    instance, _ = around_set(instance, getattr(answer, "elements", None), question)
    asked: Any = reusable(stated(instance, question))
    posed = pose_weighted(instance, 0, asked)
    fields = {name: value for name, value in asked.items() if name not in options_of(Shape.SWITCH)}
    for name in options_of(Shape.ELEMENTS, Shape.NODES, Shape.TARGETS):
        if not isinstance(asked[name], bool | None):
            fields[name] = tuple(collection(asked[name], name))
    fields |= posed.by_node()
    instance = replace(as_instance(instance), **fields)
    if "weights" in question:
        weights = question["weights"]
        instance = replace(instance, weight_name=weights if isinstance(weights, str) else None, unit="")
    result, found = (None, answer) if isinstance(answer, Audit) else (one_result(answer, posed.ground), None)
    if result and result.status is not Status.UNKNOWN:
        elements = None if result.status is Status.INFEASIBLE else result.elements
        found = audit(instance, elements, time_limit, best_effort=asked["best_effort"])
        _check_question(posed, result, found)
    body = [
        tag("h1", instance.name or "Fault tolerance"),
        sections.answer(instance, result, found),
        sections.question(instance, result, asked["best_effort"]),
        plane := found and map_section(posed, instance, answer, found),
        result and sections.purchase(instance, result),
        found and sections.weak_spots(instance, found, has_map=bool(plane)),
    ]
    write_atomically(path, _document(instance.name, body).encode(errors="backslashreplace"))


def _check_question(posed: Posed, result: Result, found: Audit) -> None:
    """The page would call the answer to one question optimal for another."""
    if result.cost is None:
        return
    cost = posed.value(posed.problem.cost(posed.selection(posed.ground.positions(result.elements))))
    fault = None
    if found.weak_spots and (found.weak_spots[0].size <= result.k or (found.k is None and not found.limit)):
        fault = found.weak_spots[0].description
    elif not (result.is_of_a_model or cost == result.cost or math.isclose(cost, result.cost)):
        fault = f"its set costs {amount(cost)} here, not {amount(result.cost)}"
    if fault:
        raise InputError(
            f"the result is not one of this question, since {fault}; pass the keywords that it was found with"
        )


def _document(name: str, body: list[Any]) -> str:
    """The policy lets the browser load nothing, and run only our own script."""
    import base64
    import hashlib
    from importlib import resources  # These would slow the start of every command.

    style, script = (resources.files(__name__).joinpath(file).read_text("utf-8") for file in ("page.css", "map.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = [
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href="data:,"),
        tag("title", f"{name}: fault tolerance".removeprefix(": ")),
        tag("style", Markup(style)),
    ]
    page = tag("html", tag("head", *head), tag("body", tag("main", *body), tag("script", Markup(script))), lang="en")
    return f"<!doctype html>\n{page}\n"
