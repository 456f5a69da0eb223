"""The fields of a MATPOWER case. Each is taken as it is written down, so code that could change one is refused."""

import itertools
import re

from ftb_opt.formats.grids.matlab import STRING, Statement, is_table, statements
from ftb_opt.formats.grids.numeric_table import NumericTable
from ftb_opt.formats.text.source import Source
from ftb_opt.support.errors import InputError

TABLES = ("bus", "gen", "branch", "dcline", "storage", "switch", "ne_branch")
_READ = (*TABLES, "baseMVA")

# Distribution feeders are listed in ohms and kilowatts, and then converted by such lines.
_RESCALED = re.compile(r"(?:\w+\.)?(?:bus|branch)\s*\(\s*:\s*,\s*\[?\s*(?:(?:BR_R|BR_X|PD|QD|3|4)[\s,]*)+\]?\s*\)")
_FACTOR = re.compile(r"(?:\w+\.)?(?:bus|branch)\(\s*:[^)]*\)\s*[*/](?!\s*0*\.?0*\s*\Z)(?!.*(\[|\.[*/])).*")
_RUNS_CODE = re.compile(r"\b(?:eval|evalc|evalin|assignin|run|load)\b")
_BLOCK_STARTS = re.compile(r"(?:if|for|parfor|while|switch|try)\b")
_BLOCK_ENDS = re.compile(r"end(?:if|for|while|switch|_try_catch)?")
_HARMLESS = re.compile(r"end\w*|else|otherwise|try|catch|return|break|continue|clc|clear|define_constants|mpc")
_INDEX = re.compile(r"(?<=\w)\s*(?:\([^()]*\)|\{[^{}]*\})")


class Fields:
    """`values` has the statement that sets each field, by its name without the mpc. in front."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.values: dict[str, Statement] = {}
        code = [statement for statement in statements(source.text) if not re.match(r"function\b", _start(statement))]
        buses = (re.fullmatch(r"(\w+\.|)bus", statement.target) for statement in code)
        # The format's first version has plain variables, and no mpc. in front.
        self._prefix = max((found[1] for found in buses if found), key=bool, default="mpc.")
        open_blocks = 0
        for statement in code:
            start = _start(statement)
            open_blocks += bool(_BLOCK_STARTS.match(start)) - bool(open_blocks and _BLOCK_ENDS.fullmatch(start))
            if statement.target:
                self._assign(statement, is_certain=not open_blocks)
            elif _RUNS_CODE.match(start) or (re.search(r"\+\+|--", start) and self._touches_case(start)):
                raise _changed(statement)
            elif re.fullmatch(r"[A-Za-z]\w*", start) and not _HARMLESS.fullmatch(start):
                source.notes.append(f"line {statement.line}: {start} is not run; a script could change the case")

    def _assign(self, statement: Statement, is_certain: bool) -> None:
        plain = re.fullmatch(rf"{re.escape(self._prefix)}(\w+)", statement.target)
        name = plain[1] if plain else ""
        is_written_down = is_certain and name not in self.values and (name == "baseMVA" or is_table(statement))
        if name and (name not in _READ or is_written_down):
            self.values[name] = statement
        elif _RESCALED.fullmatch(statement.target) and _FACTOR.fullmatch(statement.value):
            self.source.notes.append(
                "code that rescales all impedances or loads is not run; the tables are taken as they stand"
            )
        elif self._touches_case(statement.target) and not self._starts_case(statement):
            raise _changed(statement)

    def _starts_case(self, statement: Statement) -> bool:
        is_whole_case = f"{statement.target}." == self._prefix
        return is_whole_case and statement.value.startswith("struct") and not self.values.keys() & _READ

    def _touches_case(self, target: str) -> bool:
        case = self._prefix.rstrip(".")
        while (bare := _INDEX.sub("", target)) != target:  # x(mpc.bus(1, 1)) sets only x.
            target = bare
        sets_field = re.search(rf"(?<![\w.]){re.escape(self._prefix)}(?:{'|'.join(_READ)})\b", target)
        return bool(sets_field or (case and re.search(rf"(?<![\w.]){case}\b(?!\.\w)", target)))

    def table(self, name: str, needed: bool = False) -> NumericTable:
        if name not in self.values and needed:
            raise InputError(f"is not a MATPOWER case: expected one table mpc.{name} = [ ... ]")
        return NumericTable(self.values.get(name, Statement(0, name, "[]")))

    def texts(self, name: str) -> list[str]:
        found = re.findall(STRING, self.values[name].value) if name in self.values else []
        return [" ".join(text[1:-1].replace(2 * text[0], text[0]).split()) for text in found]

    def column_names(self, name: str) -> list[str]:
        """PowerModels names the columns of a table in a comment above it."""
        above = self.source.text.split("\n", self.values[name].line - 1)[:-1]
        comments = itertools.takewhile(lambda line: line.strip()[:1] in ("%", ""), reversed(above))
        return next((line.split()[1:] for line in comments if line.split()[:1] == ["%column_names%"]), [])

    def other_tables(self) -> list[str]:
        return [
            name
            for name, statement in self.values.items()
            if name not in TABLES and "." in statement.target and statement.value.startswith(("[", "{"))
        ]


def _start(statement: Statement) -> str:
    return statement.target or statement.value


def _changed(statement: Statement) -> InputError:
    code = " ".join(f"{statement.target} = {statement.value}".removeprefix(" = ").split())
    return InputError(
        f"line {statement.line}: changes the case by code ({code[:60]}), which is not run; "
        "write it out with savecase first"
    )
