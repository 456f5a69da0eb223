"""The instance and the question that a command's flags describe."""

import dataclasses
import os
from argparse import Namespace
from typing import Any

from ftb_opt.cli.console import complain
from ftb_opt.formats.labels import LabelReader
from ftb_opt.formats.options import ROLES_NOTE, UNUSED, Options
from ftb_opt.formats.reading import load, parse
from ftb_opt.formats.selections import read_elements, read_scenarios
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError


def reading_options(flags: Namespace) -> Options:
    return Options(**{field.name: getattr(flags, field.name) for field in dataclasses.fields(Options)})


def listed(values: list[str]) -> list[str]:
    """The values of a flag, which may be separated by commas as well as by spaces."""
    return list(dict.fromkeys(part for value in values for part in value.split(",") if part))


def protect_inputs(flags: Namespace) -> None:
    inputs = [
        *getattr(flags, "files", []),
        *(getattr(flags, name, None) for name in ("file", "safe_file", "scenarios")),
    ]
    for output in filter(None, (getattr(flags, name, None) for name in ("output", "plot", "plot_bounds"))):
        if any(os.path.realpath(output) == os.path.realpath(path) for path in filter(None, inputs)):
            raise InputError(f"{output}: is an input, and would be overwritten")


class Request:
    def __init__(self, flags: Namespace, has_summary: bool) -> None:
        """The roles of a table's columns are left to the summary. Without one, they are a note if any is not used."""
        self.flags = flags
        protect_inputs(flags)
        self.instance = instance = parse(load(flags.file, reading_options(flags)))
        for note in instance.notes:
            if not note.startswith(ROLES_NOTE) or (UNUSED in note and not has_summary):
                complain("note", note)
        self.matroid = instance.matroid
        self.labels = LabelReader(instance.matroid, instance.weights)
        safe = [*instance.safe, *self.elements(flags.safe, flags.safe_file, "--safe")]
        scenarios: dict[str, Any] = dict(instance.scenarios)
        added: dict[str, Any] = {
            f"--scenario {number}": self.elements(texts, None, "--scenario")
            for number, texts in enumerate(flags.scenario, 1)
        }
        added |= read_scenarios(flags.scenarios, self.labels) if flags.scenarios else {}
        if twice := set(scenarios) & set(added):
            raise InputError(f"scenario {min(twice)!r} is defined both in {flags.file} and in {flags.scenarios}")
        self.instance = dataclasses.replace(instance, safe=tuple(safe), scenarios=scenarios | added)

    @property
    def k(self) -> int:
        k = self.instance.k if self.flags.k is None else self.flags.k
        if k is None:
            raise InputError("pass -k, the number of failures to survive")
        return whole_number(k, "k")

    def elements(self, texts: list[str] | None, path: str | None, flag: str) -> list[Any]:
        return self.labels.all([(text, flag) for text in texts or ()]) + (
            read_elements(path, self.labels) if path else []
        )

    def arguments(self, *names: str) -> dict[str, Any]:
        """The flags that all solving calls take, and those of these names. The instance has the rest."""
        return {name: getattr(self.flags, name) for name in ("best_effort", "time_limit", "seed", *names)}
