"""The commands and their flags."""

import argparse
import functools
import os
import pkgutil
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from ftb_opt import __version__
from ftb_opt.formats.options import FORMATS, KINDS, METRICS
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.methods.choice import METHODS
from ftb_opt.methods.fpt import KERNELS
from ftb_opt.methods.mip.backends import BACKENDS
from ftb_opt.support.errors import InputError

_EXIT_CODES = "Exit codes: 0 solved, 1 infeasible or no, 2 bad input, 3 stopped early, 4 a solver failed."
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
    "verify": ["verify models/staffing.csv -k 1 --elements B D E F H"],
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
        function, purpose, shared, add_own = _COMMANDS[name]
        sub = group.add_parser(
            name, help=purpose, description=purpose[0].upper() + purpose[1:] + ".", examples=_EXAMPLES[name]
        )
        sub.set_defaults(run=functools.partial(_run, function), parser=sub)
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        sub.add_argument("-v", "--verbose", action="store_true", help="log each step and improvement to stderr")
        for add in (*shared, _reading, *filter(None, [add_own])):
            add(sub)
    return parser


def _run(function: str, flags: argparse.Namespace) -> Any:
    return pkgutil.resolve_name(f"ftb_opt.cli.{function}")(flags)


def _solve(sub: Any) -> None:
    sub.add_argument("--kernel", choices=KERNELS, default="auto", help="the kernel of method fpt")
    sub.add_argument("--solver", metavar="NAME", help="the solver of back end pulp, such as PULP_CBC_CMD")
    sub.add_argument("--start", metavar="FILE", help="a set to start from: a result, or a list of labels")
    sub.add_argument(
        "-o", "--output", metavar="OUT", help="write the result as .json, .csv, .xlsx, .geojson or .graphml"
    )
    sub.add_argument("--plot-bounds", metavar="PICTURE", help="draw the cost and the bound over time")


def _audit(sub: Any) -> None:
    from ftb_opt.api.pipeline.auditor import MOST_LISTED

    sub.add_argument("--up-to", type=int, default=0, metavar="N", help="also list larger failures, of up to this size")
    sub.add_argument(
        "--most", type=int, default=MOST_LISTED, metavar="N", help="list so many beyond single ones (%(default)s)"
    )
    sub.add_argument("--show", type=int, default=20, metavar="N", help="print so many weak spots (%(default)s)")


def _explain(sub: Any) -> None:
    group_of_failures, several = (
        sub.add_argument_group("the failure"),
        {"nargs": "+", "action": "extend", "default": []},
    )
    group_of_failures.add_argument("--fail", metavar="LABEL", help="elements that are lost", **several)
    group_of_failures.add_argument("--fail-node", metavar="NODE", help="nodes that are lost", **several)
    group_of_failures.add_argument("--fail-group", metavar="NAME", help="groups that are lost", **several)
    group_of_failures.add_argument("--fail-scenario", metavar="NAME", help="a scenario that happens")


def _compare(sub: Any) -> None:
    from ftb_opt.api.comparing import DEFAULT_METHODS

    _methods(sub, DEFAULT_METHODS)
    sub.set_defaults(time_limit=60.0)


def _sweep(sub: Any) -> None:
    sub.add_argument("-k", "--max-k", type=int, metavar="K", help="stop here; by default at the largest feasible k")
    sub.add_argument("--budget", type=_amount, metavar="B", help="stop at the first k that costs more than this")
    sub.add_argument("--plot", metavar="PICTURE", help="draw cost against k")


def _export(sub: Any) -> None:
    sub.add_argument("-o", "--output", metavar="OUT", required=True, help="an .lp or .mps file")
    sub.add_argument(
        "--rows", choices=("proof", "all"), default="proof", help="those that prove the optimum, or every one"
    )


def _batch(sub: Any) -> None:
    from ftb_opt.batch.jobs import GRACE_SECONDS

    sub.add_argument("files", nargs="+", metavar="FILE", help="files, or folders of them")
    sub.add_argument("-k", nargs="+", action="extend", required=True, help="one value or several")
    _methods(sub, ("auto",))
    sub.add_argument("--seed", type=_seeds, default=[0], metavar="N[,N...]", help="a run for each of these seeds (0)")
    sub.add_argument("-o", "--output", metavar="LOG", required=True, help="the .csv log; the same command resumes it")
    sub.add_argument("-j", "--jobs", type=int, default=max(1, (os.cpu_count() or 2) // 2), help="local runs at a time")
    sub.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    sub.add_argument(
        "--grace", type=float, default=GRACE_SECONDS, metavar="S", help="kill a run this long after its time limit"
    )
    sub.add_argument("--plot", metavar="PICTURE", help="draw how many runs each method solves over time")


def _integer(text: str) -> int:
    try:
        return int(text, 0)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a whole number such as 283 or 0x11B, not {text!r}") from None


def _seeds(text: str) -> list[int]:
    try:
        return list(dict.fromkeys(map(int, text.split(","))))
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected whole numbers such as 1 or 0,1,2, not {text!r}") from None


def _amount(text: str) -> Any:
    if (amount := to_number(text, exact=True)) is None or amount < 0 or "," in text:
        raise argparse.ArgumentTypeError(f"expected a number, 0 or more, such as 1500 or 2.5, not {text!r}")
    return amount


def _file(sub: Any) -> None:
    sub.add_argument("file", metavar="FILE", help="a network, a table or a matrix")


def _one_k(sub: Any) -> None:
    _file(sub)
    sub.add_argument("-k", type=int, help="how many failures to survive; needed unless the file states it")


def _a_set(sub: Any) -> None:
    group = sub.add_argument_group("the set; by default all elements, and in any case those installed")
    group.add_argument("--solution", metavar="FILE", help="a result, or a list of labels")
    group.add_argument("--elements", nargs="*", metavar="LABEL", help="these elements")
    group.add_argument("--installed-only", action="store_true", help="only what is installed")


def _handing_over(sub: Any) -> None:
    sub.add_argument("--report", metavar="PAGE", help="write one .html page, with weak spots and a network's map")
    sub.add_argument("--plot", metavar="PICTURE", help="draw the set, as .png, .svg or .pdf")


def _question(sub: Any) -> None:
    labels: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "LABEL"}
    sets: dict[str, Any] = {**labels, "action": "append"}
    nodes: dict[str, Any] = {"nargs": "*", "action": "extend", "metavar": "NODE"}
    group = sub.add_argument_group("what is bought, beside what the file states")
    group.add_argument("--installed", help="elements that are already there, at no cost", **labels)
    group.add_argument("--installed-file", metavar="FILE", help="a list of those, or an earlier result")
    group.add_argument("--require", help="elements that must be bought", **labels)
    group.add_argument("--forbid", help="elements that may not be bought", **labels)
    group = sub.add_argument_group("what can fail, beside what the file states")
    group.add_argument("--safe", help="elements that never fail", **labels)
    group.add_argument("--safe-file", metavar="FILE", help="a list of safe elements")
    group.add_argument("--group", help="elements whose loss is one of the k failures; repeat for more", **sets)
    group.add_argument("--groups", metavar="FILE", help="named groups, as JSON or a table")
    group.add_argument("--node-failures", help="losing a node is one of the k failures: any, or these", **nodes)
    group.add_argument("--scenario", help="elements that fail together, apart from the k; repeat for more", **sets)
    group.add_argument("--scenarios", metavar="FILE", help="named scenarios, as JSON or a table")
    group = sub.add_argument_group("what must be kept")
    group.add_argument("--terminals", help="only these nodes must stay connected; by default, the file's", **nodes)
    group.add_argument(
        "--targets", help="only these coordinates must stay determined", **labels | {"metavar": "COLUMN"}
    )
    group.add_argument("--best-effort", action="store_true", help="keep only what all allowed elements would")


def _method(sub: Any) -> None:
    sub.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        help="auto takes the fastest; mip is branch-and-cut, fpt suits a low rank, and brute tries every set",
    )
    sub.add_argument(
        "--backend", choices=BACKENDS, default="auto", help="whose tree method mip branches in; native is our own"
    )
    sub.add_argument("--no-root", dest="root", action="store_false", help="give the back end the lazy rows alone")
    sub.add_argument("--workers", type=int, default=1, metavar="N", help="share each search among N processes (1)")
    sub.add_argument("--scheduler", metavar="ADDRESS", help="share it with this Dask scheduler's workers")


def _methods(sub: Any, default: tuple[str, ...]) -> None:
    sub.add_argument(
        "--methods",
        nargs="+",
        default=default,
        metavar="M",
        help=f"such as fpt, mip:ortools, mip:scip:bare (default: {' '.join(default)})",
    )


def _time_limit(sub: Any) -> None:
    sub.add_argument("--time-limit", type=float, metavar="S", help="stop each search after so many seconds")


def _limits(sub: Any) -> None:
    _time_limit(sub)
    sub.add_argument("--seed", type=int, default=0, help="steers the search; the same seed gives the same set (0)")


def _gap(sub: Any) -> None:
    sub.add_argument("--gap", type=float, default=0.0, help="stop at this relative gap, such as 0.01")


def _table(sub: Any) -> None:
    sub.add_argument("--csv", action="store_true", help="print the table as CSV")
    sub.add_argument("-o", "--output", metavar="OUT", help="write the table as .json or .csv")


def _reading(sub: Any) -> None:
    group = sub.add_argument_group("how to read the file")
    group.add_argument("--weight", metavar="NAME", help="the column or attribute that is the cost")
    group.add_argument("--unweighted", action="store_true", help="count elements")
    group.add_argument("--kind", choices=KINDS, help="what a table, a matrix or a power grid holds")
    group.add_argument("--field", type=int, metavar="Q", help="vectors are over GF(Q)")
    group.add_argument("--polynomial", type=_integer, metavar="P", help="the modulus of GF(Q), such as 0x11B")
    group.add_argument("--tolerance", type=float, metavar="T", help="floats this close to a subspace lie in it (1e-9)")
    group.add_argument("--merge-arcs", action="store_true", default=None, help="opposite arcs are one link")
    group.add_argument("--exact", action="store_true", help="decimals in a table or a matrix are exact, not floats")
    group.add_argument("--metric", choices=METRICS, help="links cost the distance between their ends")
    group.add_argument(
        "--zero-injection", action="store_true", default=None, help="in a grid, use the buses without load or generator"
    )
    group.add_argument("--new-links", metavar="all|FILE", help="the file's links are installed, and these may be added")
    group.add_argument("--copies", type=int, metavar="N", help="any element may be bought up to N times")
    group.add_argument("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether a table's first row is a header"
    )
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="a table's decimal mark: . or ,")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    group = sub.add_argument_group("the roles of a table's columns, each named by its header or its number from 1")
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "COLUMN"}
    group.add_argument("--ends", help="the two ends of each link", **several)
    group.add_argument("--label", metavar="COLUMN", help="what each element or point is called")
    group.add_argument("--worker", metavar="COLUMN", help="the workers")
    group.add_argument("--post", help="the post in a list of pairs, or the posts that are marked", **several)
    group.add_argument("--coordinates", help="the entries of each vector, or the place of each point", **several)
    group.add_argument("--ignore", help="columns to pass over, attributes of a graph, or tables of a grid", **several)


_Flags = Callable[[Any], None]
_COMMANDS: dict[str, tuple[str, str, Sequence[_Flags], _Flags | None]] = {
    "solve": (
        "commands:solve",
        "find a cheapest set, with a proof",
        (_one_k, _question, _method, _limits, _gap, _handing_over),
        _solve,
    ),
    "audit": (
        "examining:audit",
        "find how many failures a set survives, and where it is weak",
        (_file, _a_set, _question, _time_limit, _table, _handing_over),
        _audit,
    ),
    "explain": (
        "examining:explain",
        "show how a set does the job after a failure",
        (_file, _a_set, _question),
        _explain,
    ),
    "verify": ("examining:verify", "check that a set survives", (_one_k, _a_set, _question, _time_limit), None),
    "compare": (
        "commands:compare",
        "run several methods and check them against each other",
        (_one_k, _question, _limits, _table),
        _compare,
    ),
    "sweep": (
        "commands:sweep",
        "solve for k = 0, 1, 2, ...",
        (_file, _question, _method, _limits, _gap, _table),
        _sweep,
    ),
    "export": ("commands:export", "write the model as LP or MPS", (_one_k, _question, _limits), _export),
    "batch": ("batch:run", "run files × k × methods, resumably", (_question, _time_limit, _gap), _batch),
}
"""Each command's function, its purpose, the flags that it shares, and its own."""
