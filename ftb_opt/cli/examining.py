"""The commands that examine a set: verify, audit and explain."""

from argparse import Namespace
from typing import Any

import numpy as np

from ftb_opt.api import auditing, explaining, verifying
from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.cli.commands import ask, document, hand_over, show
from ftb_opt.cli.console import Exit, complain, live_line
from ftb_opt.cli.request import Request
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.stored.atomic import write_atomically
from ftb_opt.formats.text.json_values import label_to_json
from ftb_opt.formats.writing import check_result_output, json_text, table_csv
from ftb_opt.reports.wording import describe_audit, describe_yes, stopped_by
from ftb_opt.support.errors import InputError

_AUDIT_FIELDS = ("headline", "shortfall", "k", "upper_bound", "limit", "is_complete", "witness", "critical")


def _the_set(request: Request) -> Any:
    """What is installed counts in any case."""
    flags, instance, matroid = request.flags, request.instance, request.matroid
    is_named = flags.elements is not None or flags.solution is not None
    if flags.installed_only and (is_named or not instance.installed):
        raise InputError(f"--installed-only {'goes with no other set' if is_named else 'finds nothing installed'}")
    if is_named or flags.installed_only:
        return request.elements(flags.elements, flags.solution, "--elements")
    whole: Any = matroid.ground
    if instance.forbidden:
        whole = whole.labels(np.delete(np.arange(len(whole)), whole.all_positions(instance.forbidden, "forbidden")))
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
    request = ask(flags, (".json", ".csv", ".xlsx", ".geojson"))
    instance, elements = request.instance, _the_set(request)
    if flags.show < 0:
        raise InputError(f"--show must be 0 or more, not {flags.show}")
    suffix = flags.output and check_result_output(flags.output, instance)
    with live_line(flags):
        found = auditing.audit(instance, elements, **request.arguments("up_to", "most"))
    fields = {name: label_to_json(getattr(found, name)) for name in _AUDIT_FIELDS}
    for name in ("weak_spots", "unprotected"):
        spots = getattr(found, name) if flags.json or suffix == ".json" else []
        fields[name] = [dict(zip(spot._fields, label_to_json(spot), strict=True)) | _demand(spot) for spot in spots]
    fields["margins"] = [margin._asdict() for margin in found.margins]
    text = table_csv(found._table()).rstrip() if flags.csv else describe_audit(instance, found, flags.show)
    show(flags, text, document("audit", **fields))
    if suffix == ".json":
        write_atomically(flags.output, json_text(document("audit", **fields)).encode())
    elif suffix:
        from ftb_opt.reports.audit_files import write_audit

        write_audit(found, flags.output, instance)
    hand_over(request, found)
    return Exit.STOPPED if found.limit else Exit.NO if found.k is None else Exit.SOLVED


def _demand(spot: WeakSpot) -> dict[str, Any]:
    return {} if spot.demand is None else {"demand": spot.demand}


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
    plain = ("survives", "description", "shortfall", "lost", "used", "moves")
    fields = {name: label_to_json(getattr(shown, name)) for name in plain}
    fields |= {name: label_to_json(tuple(getattr(shown, name).items())) for name in ("how", "lengths")}
    show(flags, str(shown), document("explanation", **fields, demand=shown.demand))
    return Exit.SOLVED if shown else Exit.NO
