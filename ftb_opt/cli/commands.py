"""The commands that solve one file, and what all commands on one file share."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ftb_opt.api import solving
from ftb_opt.cli.console import Exit, exit_code, live_line
from ftb_opt.cli.request import Request, listed
from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.formats.stored.result_json import result_to_json
from ftb_opt.formats.writing import check_result_output, json_text, records_csv, result_document, write_result
from ftb_opt.problem.result import Status, Uncertified
from ftb_opt.reports.wording import describe_budget, describe_instance, describe_result
from ftb_opt.support.deadline import Limit
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, printable

if TYPE_CHECKING:
    from ftb_opt.reports.marks import Answer
    from ftb_opt.reports.page.subject import Reported

_SECONDS_AFTER_INTERRUPT = 0.5  # For the report's audit. Whoever presses Ctrl-C wants the command to end.


def document(name: str, **fields: Any) -> dict[str, Any]:
    return {"format": f"ftb-opt/{name}", "version": 1, **fields}


def ask(flags: Namespace, table_suffixes: Sequence[str] = (".json", ".csv")) -> Request:
    """Read the file and say how it was understood. Outputs are checked first, so that no answer is lost to them."""
    for picture in filter(None, (getattr(flags, name, None) for name in ("plot", "plot_bounds"))):
        from ftb_opt.reports import pictures

        pictures.check_picture(picture)
    if getattr(flags, "report", None):
        from ftb_opt.reports import page

        check_output(flags.report, page.SUFFIXES)
    as_csv = getattr(flags, "csv", None)
    if as_csv is not None and flags.output:
        check_output(flags.output, table_suffixes)
    if as_csv and flags.json:
        raise InputError("pass --json or --csv, not both")
    has_summary = not (flags.json or as_csv)
    request = Request(flags, has_summary)
    if "k" in flags:
        flags.k = request.k
    if has_summary:
        print(describe_instance(request.instance), flush=True)
    return request


def show(flags: Namespace, text: str, as_json: dict[str, Any]) -> None:
    print(json_text(as_json).rstrip() if flags.json else text)


def show_table(flags: Namespace, text: str, as_json: dict[str, Any], rows: list[dict[str, Any]]) -> None:
    show(flags, records_csv(rows).rstrip() if flags.csv else text, as_json)
    if flags.output:
        content = json_text(as_json) if flags.output.lower().endswith(".json") else records_csv(rows)
        write_atomically(flags.output, content.encode())


def hand_over(request: Request, answer: "Answer", certificate: str | None = None) -> None:
    if request.flags.plot:
        from ftb_opt.reports import pictures

        pictures.save(pictures.design(request.instance, answer), request.flags.plot)
    write_page(request, answer, [answer], certificate)


def write_page(
    request: Request, answer: "Reported", runs: Iterable[Any], certificate: Any = None, rates: Any = None
) -> None:
    """`runs` are the searches behind the answer. A certificate that could not be written has had its warning."""
    flags = request.flags
    if not flags.report:
        return
    from ftb_opt.reports import page

    sys.stdout.flush()
    was_interrupted = any(run.limit is Limit.INTERRUPT for run in runs)
    with live_line(flags):
        page.write_report(
            answer,
            flags.report,
            request.instance,
            time_limit=_SECONDS_AFTER_INTERRUPT if was_interrupted else page.AUDIT_SECONDS,
            certificate=certificate if certificate and os.path.isfile(certificate) else None,
            rates=rates,
            best_effort=getattr(flags, "best_effort", False),
        )


def solve(flags: Namespace) -> Exit:
    if flags.variables is not None:
        raise InputError("--variables goes with --model")
    request = ask(flags)
    if flags.output:
        check_result_output(flags.output, request.instance)
    refusal = None
    try:
        with live_line(flags):
            result = solving.solve(request.instance, flags.k, start=request.start, **request.arguments("certificate"))
    except Uncertified as error:  # The answer is handed over first.
        result, refusal = error.result, error
    try:
        if flags.output:
            write_result(result, flags.output, request.instance)
    finally:  # A full disk must not cost the answer, nor a closed pipe the file.
        print(
            json_text(result_document(result, request.instance)).rstrip()
            if flags.json
            else describe_result(request.instance, result)
        )
    hand_over(request, result, None if refusal else flags.certificate)
    if flags.plot_bounds:
        from ftb_opt.reports import pictures

        pictures.save(pictures.bounds(result), flags.plot_bounds)
    if refusal:
        raise refusal
    return exit_code([result])


def compare(flags: Namespace) -> Exit:
    from ftb_opt.api import comparing
    from ftb_opt.api.pipeline.agreement import Agreement

    request = ask(flags)
    with live_line(flags):
        outcome = comparing.compare(request.instance, flags.k, methods=listed(flags.methods), **request.arguments())
    results = {name: result_to_json(result) for name, result in outcome.results.items()}
    fields = {
        "verdict": outcome.verdict,
        "conflicts": outcome.conflicts,
        "skipped": outcome.skipped,
        "notes": outcome.notes,
    }
    rows = [{**row, "verdict": str(outcome.verdict)} for row in outcome.rows]
    show_table(flags, str(outcome), document("comparison", **fields, rows=outcome.rows, results=results), rows)
    return {Agreement.AGREE: Exit.SOLVED, Agreement.DISAGREE: Exit.NO}.get(outcome.verdict, Exit.STOPPED)


def sweep(flags: Namespace) -> Exit:
    from ftb_opt.api import sweeping
    from ftb_opt.formats.stored.certificates import one_of_many

    request = ask(flags)
    with live_line(flags):
        arguments = request.arguments("max_k", "budget", "certificate")
        outcome = sweeping.sweep(request.instance, start=request.start, **arguments)
    text, results = str(outcome), outcome._with_beyond
    if last := outcome.beyond:
        text += f"\ninfeasible from k = {last.k}: {last.description}" * (last.status is Status.INFEASIBLE)
    fields: dict[str, Any] = {"rows": outcome.rows, "results": list(map(result_to_json, results))}
    if flags.budget is not None:
        text += "\n" + describe_budget(request.instance, outcome, flags.budget, flags.best_effort)
        fields |= {"budget": flags.budget, "affordable_k": outcome.affordable and outcome.affordable.k}
    show_table(flags, text, document("sweep", **fields), outcome.rows)
    if flags.plot:
        from ftb_opt.reports import pictures

        pictures.save(pictures.costs(outcome), flags.plot)
    certificate = flags.certificate and one_of_many(flags.certificate, f"k{outcome._main_result.k}")
    write_page(request, outcome, results, certificate)
    code = exit_code([*outcome.results, *(result for result in results if result.limit)])
    return code if outcome.results or code is Exit.STOPPED else Exit.NO


def export(flags: Namespace) -> Exit:
    from ftb_opt.api import exporting

    request = ask(flags)
    with live_line(flags):
        outcome = exporting.export(request.instance, flags.k, flags.output, **request.arguments("rows"))
    text = f"wrote {counted(outcome.rows, 'row')} to {printable(flags.output)}. {outcome.note}"
    show(flags, text, document("export", rows=outcome.rows, note=outcome.note, finished=outcome.finished))
    return exit_code(filter(None, [outcome.result])) if outcome.finished else Exit.STOPPED
