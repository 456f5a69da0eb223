"""The instance and the question that a command's flags describe."""

import dataclasses
import os
from argparse import Namespace
from typing import Any

from ftb_opt.cli.console import complain
from ftb_opt.formats.options import ROLES_NOTE, UNUSED, Options
from ftb_opt.formats.reading import load, parse
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError, UnknownElement

_OUTPUTS = ("output", "plot", "plot_bounds", "report", "certificate")
_OF_SEARCHES = ("method", "backend", "root", "kernel", "solver", "time_limit", "gap", "seed", "workers", "scheduler")


def reading_options(flags: Namespace) -> Options:
    return Options(**{field.name: getattr(flags, field.name) for field in dataclasses.fields(Options)})


def other_inputs(flags: Namespace) -> list[str]:
    """The files that flags name."""
    return Statements(vars(flags)).files + reading_options(flags).files


def listed(values: list[str]) -> list[str]:
    """The values of a flag, which may be separated by commas as well as by spaces."""
    return list(dict.fromkeys(part for value in values for part in value.split(",") if part))


def protect_inputs(flags: Namespace) -> None:
    inputs = [
        *getattr(flags, "files", []),
        *(getattr(flags, name, None) for name in ("file", "rates", "model")),
        *other_inputs(flags),
    ]
    outputs = list(filter(None, (getattr(flags, name, None) for name in _OUTPUTS)))
    certificate = getattr(flags, "certificate", None)
    if certificate and list(map(os.path.realpath, outputs)).count(os.path.realpath(certificate)) > 1:
        raise InputError(f"{certificate}: is the name of two outputs, so one would overwrite the other")
    for output in outputs:
        if any(os.path.realpath(output) == os.path.realpath(path) for path in filter(None, inputs)):
            raise InputError(f"{output}: is an input, and would be overwritten")


class Request:
    def __init__(self, flags: Namespace, has_summary: bool) -> None:
        """The roles of a table's columns are left to the summary. Without one, they are a note if any is not used."""
        self.flags = flags
        protect_inputs(flags)
        source = load(flags.file, reading_options(flags))
        self.instance = Statements(vars(flags)).added_to(parse(source), source)
        self.matroid = self.instance.matroid
        for note in self.instance.notes:
            if not note.startswith(ROLES_NOTE) or (UNUSED in note and not has_summary):
                complain("note", note)

    @property
    def k(self) -> int:
        k = self.instance.k if self.flags.k is None else self.flags.k
        if k is None:
            raise InputError("pass -k, the number of failures to survive")
        return whole_number(k, "k")

    @property
    def start(self) -> list[Any] | None:
        return self.elements(None, self.flags.start, "--start") if self.flags.start else None

    def elements(self, texts: list[str] | None, path: str | None, flag: str) -> list[Any]:
        from ftb_opt.formats.stating.selections import read_elements

        labels = LabelReader(self.matroid, self.instance.weights)
        try:
            typed = labels.all([(text, flag) for text in texts or ()])
            return typed + (read_elements(load(path), labels) if path else [])
        except UnknownElement as error:
            if flag == "--fail" and any(text in labels.nodes for text in texts or ()):
                raise InputError(f"{error}; a node goes with --fail-node") from None
            if path:
                raise InputError(f"{error}; a result needs the --new-links or --copies of its solve") from None
            raise

    def arguments(self, *names: str) -> dict[str, Any]:
        """The flags that steer a search, and those of these names. The instance has the rest."""
        shared = [name for name in _OF_SEARCHES if name in self.flags]
        return {name: getattr(self.flags, name) for name in (*shared, *names)} | Statements(vars(self.flags)).switches
