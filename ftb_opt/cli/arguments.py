"""The commands, and the parser of each."""

import argparse
import functools
import pkgutil
from collections.abc import Sequence
from typing import Any, NoReturn

from ftb_opt import __version__
from ftb_opt.cli.flags import add_flags
from ftb_opt.support.errors import InputError

_EXIT_CODES = "Exit codes: 0 solved, 1 infeasible or no, 2 bad input, 3 stopped early, 4 a solver failed."
_COMMANDS = {
    "solve": ("commands:solve", "find a cheapest set, with a proof"),
    "audit": ("examining:audit", "find how many failures a set survives, and where it is weak"),
    "explain": ("examining:explain", "show how a set does the job after a failure"),
    "harden": ("planning:harden", "find the additions within a budget that cut the loss of supply most"),
    "why": ("planning:why", "say why an element is chosen or not, and at which price that turns"),
    "verify": ("examining:verify", "check that a set survives"),
    "check": ("checking:run", "check a certificate, and say what it proves"),
    "compare": ("commands:compare", "run several methods and check them against each other"),
    "sweep": ("commands:sweep", "solve for k = 0, 1, 2 and so on"),
    "export": ("commands:export", "write the model as LP or MPS"),
    "batch": ("batch:run", "run files × k × methods, resumably"),
}
"""Each command's function and its purpose."""
_MORE_FILES = {"batch": " [FILE ...]", "check": " [INSTANCE]", "why": " ELEMENT"}
_EXAMPLES = {
    "solve": [
        "solve models/growth.gml -k 1 --new-links all --metric great-circle --report plan.html",
        "solve models/staffing.csv -k 1 -o crew.xlsx",
    ],
    "audit": ["audit models/growth.gml --node-failures", "audit models/sensors.csv --up-to 5 -o weak.csv"],
    "explain": [
        "explain models/backbone.csv --fail Mill-Quay --fail-node Centre",
        "explain models/staffing.csv --fail A E",
    ],
    "harden": ["harden models/water.geojson --budget 0 200000 400000"],
    "why": ["why models/backbone.csv Mill-Quay -k 1"],
    "verify": ["verify models/staffing.csv -k 1 --elements B D E F H"],
    "check": ["check models/backbone.proof", "check models/backbone.proof models/backbone.csv -k 1"],
    "compare": ["compare models/sensors.csv -k 2 --methods fpt mip"],
    "sweep": ["sweep models/racks.csv --field 256 --budget 100"],
    "export": ["export models/backbone.csv -k 1 -o backbone.lp"],
    "batch": ["batch models/sensors.csv -k 1 --methods fpt mip -o runs.csv"],
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, examples: Sequence[str] = (), **options: Any) -> None:
        epilog = "\n  ftb-opt ".join(["examples, from the root of a checkout:", *examples]) + f"\n\n{_EXIT_CODES}"
        # An abbreviation that works today could become ambiguous with tomorrow's flags.
        super().__init__(
            allow_abbrev=False, epilog=epilog, formatter_class=argparse.RawDescriptionHelpFormatter, **options
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def build_parser(first_argument: str | None = None) -> argparse.ArgumentParser:
    """Where the first argument names a command, the others are left out, with all that they would load."""
    parser = _Parser(
        prog="ftb-opt",
        description="Find the cheapest set that still does the whole job after any k failures.",
        examples=[_EXAMPLES[name][0] for name in ("audit", "solve")],
    )
    parser.add_argument("--version", action="version", version=f"ftb-opt {__version__}")
    group = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in [first_argument] if first_argument in _COMMANDS else _COMMANDS:
        function, purpose = _COMMANDS[name]
        sentence = f"{purpose[0].upper()}{purpose[1:]}."
        usage = f"ftb-opt {name} FILE{_MORE_FILES.get(name, '')} [flags]"
        sub = group.add_parser(name, help=purpose, description=sentence, usage=usage, examples=_EXAMPLES[name])
        sub.set_defaults(run=functools.partial(_run, function), parser=sub)
        add_flags(sub, name)
    return parser


def _run(function: str, flags: argparse.Namespace) -> Any:
    function = "own_model:solve" if getattr(flags, "model", None) else function
    return pkgutil.resolve_name(f"ftb_opt.cli.{function}")(flags)
