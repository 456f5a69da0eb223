"""The commands that examine a set: verify, audit and explain."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np

from ftb_opt.api import auditing, explaining, verifying
from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.cli.commands import ask, document, hand_over, show, show_table
from ftb_opt.cli.console import Exit, complain, live_line
from ftb_opt.cli.request import Request
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.text.json_values import label_to_json
from ftb_opt.problem.words.accounts import MOST_LOST
from ftb_opt.reports.wording import describe_audit, describe_yes, stopped_by
from ftb_opt.structures import presenter_of
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import label_text, some

_AUDIT_FIELDS = ("headline", "shortfall", "k", "upper_bound", "limit", "is_complete", "witness", "critical")


def _the_set(request: Request) -> Any:
    """What is installed counts in any case."""
    flags, instance, matroid = request.flags, request.instance, request.matroid
    is_named = flags.elements is not None or flags.solution is not None
    if flags.installed_only and (is_named or not instance.installed):
        raise InputError(f"--installed-only {'goes with no other set' if is_named else 'finds nothing installed'}")
    if is_named or flags.installed_only:
        return request.elements(flags.elements, flags.solution, "--elements")
    whole = matroid.delete(instance.forbidden).ground if instance.forbidden else matroid.ground
    if 0 < len(matroid.ground.positions(instance.installed)) < len(whole):
        complain("note", "the set includes what is not installed; --installed-only examines what is there today")
    return whole


def verify(flags: Namespace) -> Exit:
    request = ask(flags)
    elements, ground = _the_set(request), request.matroid.ground
    with live_line(flags):
        verdict = verifying.verify(request.instance, elements, flags.k, **request.arguments())
    if verdict:
        size = len(np.union1d(*map(ground.positions, (elements, request.instance.installed))))
        text = describe_yes(size, flags.k, flags.best_effort, verdict.shortfall)
    else:
        text = f"not decided: {stopped_by(verdict.limit)}" if verdict.limit else f"no: {verdict.description}"
    fields = {name: label_to_json(value) for name, value in vars(verdict).items()}
    show(flags, text, document("verdict", survives=None if verdict.limit else bool(verdict), k=flags.k, **fields))
    return Exit.STOPPED if verdict.limit else Exit.SOLVED if verdict else Exit.NO


def audit(flags: Namespace) -> Exit:
    request = ask(flags)
    elements, name = _the_set(request), presenter_of(request.matroid).element
    if flags.show < 0:
        raise InputError(f"--show must be 0 or more, not {flags.show}")
    with live_line(flags):
        found = auditing.audit(request.instance, elements, **request.arguments("up_to", "most"))
    fields = {name: label_to_json(getattr(found, name)) for name in _AUDIT_FIELDS}
    rows = []
    for list_name in ("weak_spots", "unprotected"):
        spots = list(getattr(found, list_name)) if flags.json or flags.csv or flags.output else []
        fields[list_name] = [
            dict(zip(spot._fields, label_to_json(spot), strict=True)) | _demand(spot) for spot in spots
        ]
        mark = {"can_be_protected": list_name == "weak_spots"} if found.best_effort else {}
        rows += [_spot_row(spot, name) | mark for spot in spots]
    show_table(flags, describe_audit(request.instance, found, flags.show), document("audit", **fields), rows)
    hand_over(request, found)
    return Exit.STOPPED if found.limit else Exit.NO if found.k is None else Exit.SOLVED


def _demand(spot: WeakSpot) -> dict[str, Any]:
    return {} if spot.demand is None else {"demand": spot.demand}


def _spot_row(spot: WeakSpot, name: Callable[[Any], str]) -> dict[str, Any]:
    count = max(spot.extent, MOST_LOST) if len(spot.lost) == MOST_LOST else len(spot.lost)
    return {
        "size": spot.size,
        "elements": "; ".join(map(name, spot.witness)),
        "extent": spot.extent,
        **_demand(spot),
        "lost": some(list(map(label_text, spot.lost)), MOST_LOST, "; ", count),
        "description": spot.description,
    }


def explain(flags: Namespace) -> Exit:
    request = ask(flags)
    labels = LabelReader(request.matroid)
    shown = explaining.explain(
        request.instance,
        _the_set(request),
        request.elements(flags.fail, None, "--fail"),
        failed_groups=flags.fail_group,
        failed_nodes=[labels.node(text, "--fail-node") for text in flags.fail_node],
        scenario=flags.fail_scenario,
    )
    fields = {
        name: label_to_json(getattr(shown, name)) for name in ("survives", "description", "shortfall", "lost", "used")
    }
    fields |= {name: label_to_json(tuple(getattr(shown, name).items())) for name in ("how", "lengths")}
    show(flags, str(shown), document("explanation", **fields, demand=shown.demand))
    return Exit.SOLVED if shown else Exit.NO
