"""networkx's edge lists, with a dictionary of attributes on each line: A B {'weight': 4}."""

import ast
import re
from typing import Any

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.text.numbers import number
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError

_NUMPY_SCALAR = re.compile(r"\bnp\.(?:float|u?int|str_)[0-9]*\(([^()]*)\)|\bnp\.(True|False)_")
_LONGEST = 10_000


def read(source: Source) -> Instance:
    network = Network(source)
    for line_number, line in enumerate(source.text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            place, (front, brace, rest) = f"line {line_number}", line.strip().partition("{")
            ends = front.split() if not brace or front[-1:] == " " else front.split(front[-1:] or " ")[:-1]
            attributes = _attributes(brace + rest or "{}", place)
            if len(ends) == 3 and not brace:  # As write_weighted_edgelist has it.
                attributes["weight"] = number(ends.pop(), place)
            if len(ends) != 2:
                raise InputError(f"{place}: expected two nodes, without spaces in their names, and then {{attributes}}")
            network.add_ends(ends, attributes)
    network.take_as_listed()
    instance = network.instance()
    network.note_unused(instance)
    return instance


def _attributes(text: str, place: str) -> dict[Any, Any]:
    try:
        value = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1\2", text[:_LONGEST]))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        value = None
    if not isinstance(value, dict):
        raise InputError(f"{place}: {text[:40]!r} is not a dictionary of plain values")
    return value
