"""LP and MPS files, through SCIP's readers."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats, as_ints
from ftb_opt.support.errors import InputError, SolverError
from ftb_opt.support.processes.isolation import call_isolated
from ftb_opt.support.text import counted

_LAST_WORDS = {".lp": "End", ".mps": "ENDATA"}
_KINDS = {"nonlinear": "quadratic", "bounddisjunction": "semi-continuous"}


class ModelFile(NamedTuple):
    """The `program` has the costs as they are stated, and the objective is their sum plus the `offset`."""

    program: Program
    names: list[str]
    offset: float
    maximises: bool

    def __str__(self) -> str:
        program = self.program
        size = f"{counted(len(self.names), 'variable')}, of which {np.count_nonzero(program.is_integer):,} are whole"
        return f"{'maximise' if self.maximises else 'minimise'} over {size}, and {counted(len(program.low), 'row')}"


def read_model(source: Source) -> ModelFile:
    with source.reading():
        if (suffix := source.path.suffix.lower()) not in _LAST_WORDS:
            raise InputError("the name of a model must end in .lp or .mps")
        text = source.text
        if not re.search(rf"(?im)^[ \t]*{_LAST_WORDS[suffix]}\b", text):
            raise InputError(f"has no line {_LAST_WORDS[suffix]}, so it may be cut short, or be in another dialect")
        if suffix == ".mps":  # PuLP puts the sense before the name, and SCIP takes it only after.
            text = re.sub(r"(?m)^(OBJSENSE\s+\w+[ \t\r]*\n)(NAME\b.*\n)", r"\2\1", text, count=1)
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, f"model{suffix}")).write_bytes(text.encode(errors="replace") + b"\n")
            try:  # SCIP prints its complaints, and may crash on a damaged file.
                model, remarks = call_isolated(_by_scip, (str(path),), lambda: None)
            except SolverError as error:
                raise InputError(f"is a model on which SCIP's reader fails: {error}") from None
        source.notes += [f"SCIP's reader says: {remark}" for remark in remarks]
        if suffix == ".mps" and re.search(r"(?im)^\*SENSE: *Maximize", text) and not re.search("(?m)^OBJSENSE", text):
            raise InputError(
                "says only in its comment *SENSE that it maximises, and there PuLP 4 negates the objective "
                "while PuLP 3 does not; write it with writeMPS(..., with_objsense=True), or with writeLP"
            )
    return model


def _by_scip(path: str) -> tuple[ModelFile, list[str]]:
    """It runs in a process of its own, whose output it takes over."""
    from pyscipopt import Model

    with tempfile.TemporaryFile("w+", errors="replace") as printed:
        for descriptor in (1, 2):
            os.dup2(printed.fileno(), descriptor)
        model, is_read = Model(), True
        try:
            model.readProblem(path)
        except Exception:
            is_read = False
        printed.seek(0)
        lines = [re.sub(r"^\[.*?\] *(ERROR:)?", "", line).replace(path, "the file").strip() for line in printed]
    if not is_read:
        cause = next((line for line in lines if re.search("(?i)error|line", line)), "SCIP's reader gives no cause")
        raise InputError(f"is no valid model: {cause[:300]}")
    remarks = list(dict.fromkeys(line[:300] for line in lines if re.search("(?i)warning|ignored", line)))
    return _as_arrays(model), remarks[:5] + [f"{len(remarks) - 5:,} more such warnings"] * (len(remarks) > 5)


def _as_arrays(model: Any) -> ModelFile:
    variables, constraints = sorted(model.getVars(), key=lambda each: each.getIndex()), model.getConss()
    if not variables:
        raise InputError("has no variables; an LP file must be in the dialect of CPLEX")
    for constraint in constraints:
        if (kind := constraint.getConshdlrName()) != "linear":
            raise InputError(
                f"{constraint.name!r} is of the kind {_KINDS.get(kind, kind)!r}, and only linear models are read from "
                "files; solve_model takes more, in Python"
            )
    number = {each.getIndex(): at for at, each in enumerate(variables)}
    terms = [[number[each.getIndex()] for each in model.getConsVars(row)] for row in constraints]
    within_limit(sum(map(len, terms)), "entries")

    def floats(values: Any) -> Floats:
        array = np.fromiter(values, np.float64)
        return np.where(np.abs(array) >= model.infinity(), np.copysign(np.inf, array), array)

    program = Program(
        costs=floats(each.getObj() for each in variables),
        lower=floats(each.getLbOriginal() for each in variables),
        upper=floats(each.getUbOriginal() for each in variables),
        is_integer=np.array([each.vtype() in ("BINARY", "INTEGER") for each in variables], dtype=bool),
        low=floats(map(model.getLhs, constraints)),
        high=floats(map(model.getRhs, constraints)),
        rows=np.repeat(np.arange(len(terms)), as_ints(list(map(len, terms)))),
        columns=as_ints([column for row in terms for column in row]),
        values=floats(value for row in constraints for value in model.getConsVals(row)),
    )
    return ModelFile(
        program, [each.name for each in variables], model.getObjoffset(), model.getObjectiveSense() == "maximize"
    )
