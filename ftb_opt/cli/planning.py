"""The planner's commands: harden and why."""

from argparse import Namespace
from typing import Any

from ftb_opt.cli.commands import ask, document, show, show_table, write_page
from ftb_opt.cli.console import Exit, complain, exit_code, live_line
from ftb_opt.formats.stored.result_json import result_to_json
from ftb_opt.formats.text.json_values import label_to_json
from ftb_opt.reports.wording import describe_curve

_FAILURE_FIELDS = ("witness", "scenario", "failed_groups", "failed_nodes", "description")


def harden(flags: Namespace) -> Exit:
    from ftb_opt.api import hardening
    from ftb_opt.formats.reading import load
    from ftb_opt.formats.stating.node_roles import faulty_demand
    from ftb_opt.formats.stating.rates import stated_rates

    request = ask(flags)
    instance = request.instance
    rates = stated_rates(instance, flags.rate or (), load(flags.rates) if flags.rates else None)
    if instance.demand is None and instance.sources and not faulty_demand(instance):
        complain("note", "no demand is stated, so each node draws 1; --demand names a column")
    if not instance.installed and instance.sources:
        complain("note", "nothing is installed, so the budget must also pay for the network itself; see --new-links")
    with live_line(flags):
        curve = hardening.harden(instance, flags.budget, rates=rates or None, time_limit=flags.time_limit)
    plans = [
        row | {"added": label_to_json(plan.added), "proved_by": plan.proved_by, "description": plan.description}
        for row, plan in zip(curve.rows, curve, strict=True)
    ]
    show_table(
        flags, describe_curve(instance, curve), document("hardening", unit=instance.unit, plans=plans), curve.rows
    )
    if flags.plot:
        from ftb_opt.reports import pictures

        pictures.save(pictures.losses(curve), flags.plot)
    write_page(request, curve if len(curve) > 1 else curve[0], curve, rates=rates or None)
    code = exit_code(curve)
    return Exit.SOLVED if code is Exit.NO and any(plan.cost is not None for plan in curve) else code


def why(flags: Namespace) -> Exit:
    from ftb_opt.api import reasoning

    request = ask(flags)
    (element,) = request.elements([flags.element], None, "ELEMENT")
    with live_line(flags):
        reason = reasoning.why(request.instance, flags.k, element, **request.arguments())
    fields: dict[str, Any] = {
        name: label_to_json(getattr(reason, name)) for name in ("element", "chosen", *_FAILURE_FIELDS)
    }
    results = {name: result_to_json(getattr(reason, name)) for name in ("result", "other")}
    show(flags, str(reason), document("reasoning", **fields, break_even=reason.break_even, **results))
    return Exit.STOPPED if reason.other.limit else exit_code([reason.result])
