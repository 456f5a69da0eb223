"""The commands and their flags."""

import argparse
import os
from collections.abc import Callable
from typing import Any, NoReturn

from ftb_opt import __version__
from ftb_opt.api.comparing import DEFAULT_METHODS
from ftb_opt.batch.jobs import GRACE_SECONDS
from ftb_opt.cli import commands
from ftb_opt.formats.numbers import to_number
from ftb_opt.formats.options import FORMATS, KINDS, METRICS
from ftb_opt.methods.choice import METHODS
from ftb_opt.methods.fpt import KERNELS
from ftb_opt.methods.mip.backends import BACKENDS
from ftb_opt.support.errors import InputError

_EPILOG = "Exit codes: 0 solved, 1 infeasible or no, 2 bad input, 3 stopped early, 4 a solver failed."


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could become ambiguous with tomorrow's flags.
        super().__init__(allow_abbrev=False, epilog=_EPILOG, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _run_batch(flags: argparse.Namespace) -> Any:
    from ftb_opt.cli import batch  # Its pools and logs would slow the start of every other command.

    return batch.run(flags)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="ftb-opt", description="Find the cheapest set that still does the whole job after any k failures."
    )
    parser.add_argument("--version", action="version", version=f"ftb-opt {__version__}")
    group = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[..., Any], purpose: str, *shared: Callable[[Any], None]) -> Any:
        sub = group.add_parser(name, help=purpose, description=purpose[0].upper() + purpose[1:] + ".")
        sub.set_defaults(run=run, parser=sub)
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        for add in (*shared, _reading):
            add(sub)
        return sub

    sub = command(
        "solve", commands.solve, "find a cheapest set, with a proof", _one_k, _question, _method, _limits, _gap
    )
    sub.add_argument("--kernel", choices=KERNELS, default="auto", help="the kernel of method fpt")
    sub.add_argument("--solver", metavar="NAME", help="the solver of back end pulp, such as PULP_CBC_CMD")
    sub.add_argument("--start", metavar="FILE", help="a set to start from: a result, or a list of labels")
    sub.add_argument("-o", "--output", metavar="OUT", help="write the result as .json, .csv or .graphml")
    sub.add_argument("--plot", metavar="PICTURE", help="draw the network, as .png, .svg or .pdf")
    sub.add_argument("--plot-bounds", metavar="PICTURE", help="draw the cost and the bound over time")

    sub = command("verify", commands.verify, "check that a set survives", _one_k, _question)
    sub.add_argument("--solution", metavar="FILE", help="the set: a result, or a list of labels")
    sub.add_argument("--elements", nargs="*", metavar="LABEL", help="the set; by default, all elements")

    sub = command(
        "compare",
        commands.compare,
        "run several methods and check them against each other",
        _one_k,
        _question,
        _limits,
        _table,
    )
    _methods(sub, DEFAULT_METHODS)
    sub.set_defaults(time_limit=60.0)

    sub = command(
        "sweep", commands.sweep, "solve for k = 0, 1, 2, ...", _file, _question, _method, _limits, _gap, _table
    )
    sub.add_argument("-k", "--max-k", type=int, metavar="K", help="stop here; by default at the largest feasible k")
    sub.add_argument("--budget", type=_amount, metavar="B", help="stop at the first k that costs more than this")
    sub.add_argument("--plot", metavar="PICTURE", help="draw cost against k")

    sub = command("export", commands.export, "write the model as LP or MPS", _one_k, _question, _limits)
    sub.add_argument("-o", "--output", metavar="OUT", required=True, help="an .lp or .mps file")
    sub.add_argument(
        "--rows", choices=("proof", "all"), default="proof", help="those that prove the optimum, or every one"
    )

    sub = command("batch", _run_batch, "run files × k × methods, resumably", _question, _limits, _gap)
    sub.add_argument("files", nargs="+", metavar="FILE")
    sub.add_argument("-k", nargs="+", action="extend", required=True, help="one value or several")
    _methods(sub, ("auto",))
    sub.add_argument("-o", "--output", metavar="LOG", required=True, help="the .csv log; the same command resumes it")
    sub.add_argument("-j", "--jobs", type=int, default=max(1, (os.cpu_count() or 2) // 2), help="local runs at a time")
    sub.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    sub.add_argument(
        "--grace", type=float, default=GRACE_SECONDS, metavar="S", help="kill a run this long after its time limit"
    )
    sub.add_argument("--plot", metavar="PICTURE", help="draw the performance profile")
    return parser


def _integer(text: str) -> int:
    try:
        return int(text, 0)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a whole number such as 283 or 0x11B, not {text!r}") from None


def _amount(text: str) -> Any:
    if (amount := to_number(text, exact=True)) is None or amount < 0 or "," in text:
        raise argparse.ArgumentTypeError(f"expected a number, 0 or more, such as 1500 or 2.5, not {text!r}")
    return amount


def _file(sub: Any) -> None:
    sub.add_argument("file", metavar="FILE", help="a network, a table or a matrix")


def _one_k(sub: Any) -> None:
    _file(sub)
    sub.add_argument("-k", type=int, help="how many failures to survive; needed unless the file states it")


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
    sub.add_argument("--method", choices=METHODS, default="auto")
    sub.add_argument("--backend", choices=BACKENDS, default="scip", help="the solver of method mip")


def _methods(sub: Any, default: tuple[str, ...]) -> None:
    sub.add_argument(
        "--methods",
        nargs="+",
        default=default,
        metavar="M",
        help=f"such as fpt, mip:ortools (default: {' '.join(default)})",
    )


def _limits(sub: Any) -> None:
    sub.add_argument("--time-limit", type=float, metavar="S", help="seconds for each solve")
    sub.add_argument("--seed", type=int, default=0)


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
    group.add_argument("--ignore", help="columns to pass over, or attributes of a graph", **several)
