"""The commands that work on one file."""

from argparse import Namespace
from typing import Any

import numpy as np

from ftb_opt.api import comparing, exporting, solving, sweeping, verifying
from ftb_opt.cli.console import Exit, exit_code, live_progress
from ftb_opt.cli.request import Request, listed
from ftb_opt.formats.atomic import check_output, write_atomically
from ftb_opt.formats.json_values import label_to_json
from ftb_opt.formats.result_json import result_to_json
from ftb_opt.formats.writing import check_result_output, json_text, records_csv, write_result
from ftb_opt.problem.result import Status
from ftb_opt.reports import pictures
from ftb_opt.reports.wording import describe_budget, describe_instance, describe_result
from ftb_opt.structures import presenter_of
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, printable


def document(name: str, **fields: Any) -> dict[str, Any]:
    return {"format": f"ftb-opt/{name}", "version": 1, **fields}


def _ask(flags: Namespace) -> Request:
    """Read the file and say how it was understood. Outputs are checked first, so that no answer is lost to them."""
    for picture in filter(None, (getattr(flags, name, None) for name in ("plot", "plot_bounds"))):
        pictures.check_picture(picture)
    as_csv = getattr(flags, "csv", None)
    if as_csv is not None and flags.output:
        check_output(flags.output, (".json", ".csv"))
    if as_csv and flags.json:
        raise InputError("pass --json or --csv, not both")
    has_summary = not (flags.json or as_csv)
    request = Request(flags, has_summary)
    if "k" in flags:
        flags.k = request.k
    if has_summary:
        print(describe_instance(request.instance), flush=True)
    return request


def _show(flags: Namespace, text: str, as_json: dict[str, Any]) -> None:
    print(json_text(as_json).rstrip() if flags.json else text)


def _show_table(flags: Namespace, text: str, as_json: dict[str, Any], rows: list[dict[str, Any]]) -> None:
    _show(flags, records_csv(rows).rstrip() if flags.csv else text, as_json)
    if flags.output:
        content = json_text(as_json) if flags.output.lower().endswith(".json") else records_csv(rows)
        write_atomically(flags.output, content.encode())


def solve(flags: Namespace) -> Exit:
    request = _ask(flags)
    if flags.output:
        check_result_output(flags.output, request.instance)
    if flags.plot and not presenter_of(request.matroid).can_draw:
        raise InputError("--plot draws networks only; --plot-bounds works for any matroid")
    start = request.elements(None, flags.start, "--start") if flags.start else None
    arguments = request.arguments("method", "backend", "gap", "kernel", "solver")
    with live_progress() as progress:
        result = solving.solve(request.instance, flags.k, start=start, progress=progress, **arguments)
    try:
        if flags.output:
            write_result(result, flags.output, request.instance)
    finally:  # A full disk must not cost the answer, nor a closed pipe the file.
        print(json_text(result_to_json(result)).rstrip() if flags.json else describe_result(request.matroid, result))
    if flags.plot:
        pictures.save(pictures.network(request.instance, result), flags.plot)
    if flags.plot_bounds:
        pictures.save(pictures.bounds(result), flags.plot_bounds)
    return exit_code([result])


def verify(flags: Namespace) -> Exit:
    request = _ask(flags)
    matroid = request.matroid
    whole = flags.elements is None and flags.solution is None
    elements: Any = matroid.ground if whole else request.elements(flags.elements, flags.solution, "--elements")
    if whole and request.instance.forbidden:
        elements = matroid.delete(request.instance.forbidden).ground
    verdict = verifying.verify(request.instance, elements, flags.k, best_effort=flags.best_effort)
    size = counted(len(np.union1d(*map(matroid.ground.positions, (elements, request.instance.installed)))), "element")
    if verdict.witness is None:
        text = f"yes: the set of {size} is fault-tolerant at k = {flags.k}"
    else:
        text = f"no: {verdict.description}"
    fields = {name: label_to_json(value) for name, value in vars(verdict).items()}
    _show(flags, text, document("verdict", survives=bool(verdict), k=flags.k, **fields))
    return Exit.SOLVED if verdict else Exit.NO


def compare(flags: Namespace) -> Exit:
    request = _ask(flags)
    outcome = comparing.compare(request.instance, flags.k, methods=listed(flags.methods), **request.arguments())
    results = {name: result_to_json(result) for name, result in outcome.results.items()}
    fields = {"verdict": outcome.verdict, "conflicts": outcome.conflicts, "skipped": outcome.skipped}
    rows = [{**row, "verdict": str(outcome.verdict)} for row in outcome.rows]
    _show_table(flags, str(outcome), document("comparison", **fields, rows=outcome.rows, results=results), rows)
    return {comparing.Agreement.AGREE: Exit.SOLVED, comparing.Agreement.DISAGREE: Exit.NO}.get(
        outcome.verdict, Exit.STOPPED
    )


def sweep(flags: Namespace) -> Exit:
    request = _ask(flags)
    with live_progress() as progress:
        outcome = sweeping.sweep(
            request.instance, progress=progress, **request.arguments("max_k", "budget", "method", "backend", "gap")
        )
    text, results = str(outcome), list(outcome.results)
    if last := outcome.beyond:
        text += f"\ninfeasible from k = {last.k}: {last.description}" * (last.status is Status.INFEASIBLE)
        results.append(last)
    fields: dict[str, Any] = {"rows": outcome.rows, "results": list(map(result_to_json, results))}
    if flags.budget is not None:
        text += "\n" + describe_budget(request.matroid, outcome, flags.budget)
        fields |= {"budget": flags.budget, "affordable_k": outcome.affordable and outcome.affordable.k}
    _show_table(flags, text, document("sweep", **fields), outcome.rows)
    if flags.plot:
        pictures.save(pictures.costs(outcome), flags.plot)
    code = exit_code([*outcome.results, *(result for result in results if result.limit)])
    return code if outcome.results or code is Exit.STOPPED else Exit.NO


def export(flags: Namespace) -> Exit:
    request = _ask(flags)
    outcome = exporting.export(request.instance, flags.k, flags.output, **request.arguments("rows"))
    text = f"wrote {counted(outcome.rows, 'row')} to {printable(flags.output)}. {outcome.note}"
    _show(flags, text, document("export", rows=outcome.rows, note=outcome.note, finished=outcome.finished))
    return exit_code(filter(None, [outcome.result])) if outcome.finished else Exit.STOPPED
