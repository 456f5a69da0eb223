"""`solve --model`: fault tolerance for a user's own LP or MPS model."""

from argparse import Namespace
from typing import Any

from ftb_opt.api.own_models.constraints import FaultTolerant, solve_model
from ftb_opt.api.own_models.programs import as_mathopt
from ftb_opt.cli.commands import ask, hand_over
from ftb_opt.cli.console import Exit, complain, exit_code, live_line
from ftb_opt.cli.request import Request
from ftb_opt.formats.models.matching import matched_variables
from ftb_opt.formats.models.reading import ModelFile, read_model
from ftb_opt.formats.reading import load
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.formats.stored.atomic import write_atomically
from ftb_opt.formats.writing import RESULT_SUFFIXES, check_result_output, json_text, result_document, write_result
from ftb_opt.problem.result import ModelResult, Status
from ftb_opt.reports.wording import describe_result
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import printable

_FOR_OUR_METHODS = ("method", "backend", "kernel", "solver", "root", "certificate", "plot_bounds")


def solve(flags: Namespace) -> Exit:
    for name in _FOR_OUR_METHODS:
        if getattr(flags, name) != flags.parser.get_default(name):
            raise InputError(f"--{'no-root' if name == 'root' else name.replace('_', '-')} does not go with --model")
    request = ask(flags)
    instance = request.instance
    suffix = flags.output and check_result_output(flags.output, instance, (*RESULT_SUFFIXES, ".sol"))
    stated, model, constraint = _model(request)
    with live_line(flags):
        options = {name: getattr(flags, name) for name in ("time_limit", "gap", "seed", "workers", "scheduler")}
        answer = solve_model(model, constraint, **options)
    (result,) = answer.results
    values = {stated.names[variable.id]: _plain(value) for variable, value in answer.values.items()}
    as_json = result_document(result, instance) | {"bound": answer.bound, "values": values}
    try:
        if suffix == ".sol":
            write_atomically(flags.output, _solution_text(answer, values).encode())
        elif suffix == ".json":
            write_atomically(flags.output, json_text(as_json).encode())
        elif suffix:
            write_result(result, flags.output, instance)
    finally:
        print(json_text(as_json).rstrip() if flags.json else _described(request, answer))
    hand_over(request, result)
    return exit_code([result])


def _model(request: Request) -> tuple[ModelFile, Any, FaultTolerant]:
    flags, instance, source = request.flags, request.instance, load(request.flags.model)
    stated = read_model(source)
    program, ground = stated.program, instance.matroid.ground
    is_binary = (program.is_integer & (program.lower >= 0) & (program.upper <= 1)).tolist()
    with source.reading():
        found, how = matched_variables(instance, stated.names, is_binary, source.text, flags.variables)
        model = as_mathopt(*stated)
        variables = [model.get_variable(found[at]) if at in found else None for at in range(len(ground))]
        constraint = FaultTolerant(
            variables, instance, flags.k, start=request.start, **Statements(vars(flags)).switches
        )
    for note in source.notes:
        complain("note", f"{source.path.name}: {note}")
    if instance.weights is not None:
        complain("note", "the model's objective counts, and the weights of the elements do not")
    summary = printable(f"{source.path.name}: {stated}; {how}")
    if flags.json:
        complain("note", summary)
    else:
        print(summary, flush=True)
    return stated, model, constraint


def _plain(value: float) -> float:
    return int(value) if value.is_integer() else value


def _solution_text(answer: ModelResult, values: dict[str, float]) -> str:
    """A name and a value on each line, which is how solvers such as SCIP take a solution."""
    lines = [f"# Status: {answer.status}" + f" (limit: {answer.limit})" * bool(answer.limit)]
    lines += [] if answer.objective is None else [f"# Objective value = {_plain(answer.objective)!r}"]
    return "\n".join([*lines, *(f"{name} {value!r}" for name, value in values.items()), ""])


def _described(request: Request, answer: ModelResult) -> str:
    (result,) = answer.results
    if result.status is Status.INFEASIBLE and result.witness is None:
        return f"infeasible at k = {result.k}: some sets survive, but no solution of the model chooses one"
    lines = [describe_result(request.instance, result)]
    if answer.limit and result.lower_bound is None and answer.bound is not None:
        lines.append(f"the objective's bound is {answer.bound:.12g}")
    if answer.values and not (request.flags.output or "").lower().endswith((".sol", ".json")):
        lines.append("--json or -o NAME.sol gives the values of all variables")
    return "\n".join(lines)
