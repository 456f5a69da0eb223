"""Every flag, in the sections in which `--help` shows them. Those of the question follow from its declaration."""

import argparse
import re
from collections.abc import Sequence
from typing import Any

from ftb_opt.formats.options import FORMATS, KINDS, METRICS
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.methods.choice import METHODS
from ftb_opt.methods.fpt import KERNELS
from ftb_opt.methods.mip.backends import BACKENDS
from ftb_opt.problem.question import OPTIONS, Shape, Topic

ZERO_INJECTION = "--zero-injection"
_SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend"}
_VALUES: dict[Shape, dict[str, Any]] = {
    Shape.ELEMENTS: {**_SEVERAL, "metavar": "LABEL"},
    Shape.SETS: {"nargs": "+", "action": "append", "metavar": "LABEL"},
    Shape.NODES: {"nargs": "*", "action": "extend", "metavar": "NODE"},
    Shape.NODE_KS: {"nargs": "+", "action": "append", "metavar": ("K", "NODE")},
    Shape.NODE_AMOUNTS: {"metavar": "COLUMN"},
    Shape.TARGETS: {**_SEVERAL, "metavar": "COLUMN"},
    Shape.COUNT: {"type": int, "metavar": "J"},
    Shape.SWITCH: {"action": "store_true"},
}
_FILES = {Shape.ELEMENTS: "a list of such elements, or an earlier result", Shape.SETS: "such sets, as JSON or a table"}


class _Buses(argparse.Action):
    """True for the bare flag, as the fingerprints of batch logs have it."""

    def __call__(self, parser: Any, flags: argparse.Namespace, values: Any, flag: str | None = None) -> None:
        texts, earlier = re.findall(r"[^,\s]+", " ".join(values)), getattr(flags, self.dest)
        if wrong := [text for text in texts if not re.fullmatch("[0-9]{1,18}", text)]:
            raise argparse.ArgumentError(self, f"expected the numbers of buses, not {wrong[0]!r}")
        setattr(flags, self.dest, [*(earlier if isinstance(earlier, list) else ()), *map(int, texts)] or True)


def with_buses_attached(arguments: Sequence[str]) -> list[str]:
    """--zero-injection takes only the numbers after it, since a file may follow the bare flag."""
    attached: list[str] = []
    for argument in arguments:
        if attached and attached[-1].startswith(f"{ZERO_INJECTION}=") and re.fullmatch("[0-9, ]+", argument):
            attached[-1] += f",{argument}"
        else:
            attached.append(f"{argument}=," if argument == ZERO_INJECTION else argument)
    return attached


def add_flags(parser: argparse.ArgumentParser, command: str) -> None:
    def section(title: str) -> Any:
        return parser.add_argument_group(title).add_argument

    if command == "batch":
        parser.add_argument("files", nargs="+", metavar="FILE", help="files, or folders of them")
    elif command == "check":
        parser.add_argument("proof", nargs="?", metavar="FILE", help="a certificate")
        parser.add_argument("file", nargs="?", metavar="INSTANCE", help="with the flags of its solve, to compare with")
        parser.add_argument("--script", action="store_true", help="print the checker, a Python file that stands alone")
    else:
        parser.add_argument("file", metavar="FILE", help="a network, a table or a matrix")
    if command == "why":
        parser.add_argument("element", metavar="ELEMENT", help="the element to ask about")
    if command in ("audit", "explain", "verify"):
        _the_set(section("the set; by default all elements, and in any case those installed"))
    of_topic = {topic: section(topic) for topic in Topic}
    _failures(of_topic[Topic.FAILS], command)
    for name, option in OPTIONS.items():
        if command == "harden" and option.topic is Topic.KEPT and name not in ("sources", "demand"):
            continue
        of_topic[option.topic](option.flag, help=option.help, **_VALUES[option.shape])
        if option.file_flag:
            of_topic[option.topic](option.file_flag, metavar="FILE", help=_FILES[option.shape])
    _purchase(of_topic[Topic.BOUGHT], command)
    _reading(section("reading"))
    _columns(section("reading a table's columns, each named by its header or its number from 1"))
    _solving(section("solving"), command)
    _output(section("output"), command)


def _the_set(add: Any) -> None:
    add("--solution", metavar="FILE", help="a result, or a list of labels")
    add("--elements", nargs="*", metavar="LABEL", help="these elements")
    add("--installed-only", action="store_true", help="only what is installed")


def _purchase(add: Any, command: str) -> None:
    offered = "the file's links are installed, and these may be added: all, nearest:N, within:D, or those of a file"
    add("--new-links", metavar="RULE|FILE", help=offered)
    add("--price-per-length", type=_number, metavar="P", help="a link costs this for each unit of its length")
    add("--price-per-link", type=_number, metavar="F", help="and this, whatever its length")
    add("--copies", type=int, metavar="N", help="any element may be bought up to N times")
    add("--weight", metavar="NAME", help="the column or attribute that is the cost")
    add("--unweighted", action="store_true", help="count elements")
    add("--metric", choices=METRICS, help="links cost the distance between their ends")
    if command == "sweep":
        add("--budget", type=_amount, metavar="B", help="stop at the first k that costs more than this")
    elif command == "harden":
        add(
            "--budget",
            type=_amount,
            metavar="B",
            required=True,
            help="what may be spent; several give a curve",
            **_SEVERAL,
        )


def _failures(add: Any, command: str) -> None:
    if command == "sweep":
        add("-k", "--max-k", type=int, metavar="K", help="stop here; by default at the largest feasible k")
    elif command == "batch":
        add("-k", required=True, help="how many failures to survive: one value or several", **_SEVERAL)
    elif command == "audit":
        add("--up-to", type=int, default=0, metavar="N", help="also list larger failures, of up to this size")
    elif command == "explain":
        add("--fail", metavar="LABEL", default=[], help="elements that are lost", **_SEVERAL)
        add("--fail-node", metavar="NODE", default=[], help="nodes that are lost", **_SEVERAL)
        add("--fail-group", metavar="NAME", default=[], help="groups that are lost", **_SEVERAL)
        add("--fail-scenario", metavar="NAME", help="a scenario that happens")
    elif command == "harden":
        add(
            "--rate",
            nargs="+",
            action="append",
            metavar=("R", "NAME"),
            help="these links, groups or nodes fail at rate R (1)",
        )
        add("--rates", metavar="FILE", help="such rates, as JSON or a table with the columns element and rate")
    elif command == "check":
        add("-k", type=int, help="how many failures the instance is to survive; by default as the certificate says")
    else:
        add("-k", type=int, help="how many failures to survive; needed unless the file states it")


def _reading(add: Any) -> None:
    add("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("--kind", choices=KINDS, help="what a table, a matrix or a power grid holds")
    add("--field", type=int, metavar="Q", help="vectors are over GF(Q)")
    add("--polynomial", type=_integer, metavar="P", help="the modulus of GF(Q), such as 0x11B")
    add("--tolerance", type=float, metavar="T", help="floats this close to a subspace lie in it (1e-9)")
    add("--exact", action="store_true", help="decimals in a table or a matrix are exact, not floats")
    add("--merge-arcs", action="store_true", default=None, help="opposite arcs are one link")
    quiet = "in a grid, use the balance at these buses; by default, at those without load or generator"
    add(ZERO_INJECTION, nargs="*", action=_Buses, metavar="BUS", help=quiet)
    add("--line-outages", action="store_true", default=None, help="in a grid, survive the loss of any one line too")
    add("--channels", type=int, metavar="N", help="in a grid, a unit measures the currents of at most N lines")
    add("--all-shifts", action="store_true", default=None, help="a worker fills a post in each shift that they list")
    add("--level", type=_number, metavar="N", help="cells are levels of skill, and every post asks for this one")
    add("--nodes", metavar="FILE", help="a table of the nodes beside one of links, or the name of its sheet")
    add("--snap", metavar="D", help="in a drawing, join lines that end within this distance, such as 0.5m")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a table's first row is a header")
    add("--decimal", choices=(".", ","), metavar="MARK", help="a table's decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="such as cp1250")


def _columns(add: Any) -> None:
    several = {**_SEVERAL, "metavar": "COLUMN"}
    add("--ends", help="the two ends of each link", **several)
    add("--label", metavar="COLUMN", help="what each element or point is called")
    add("--worker", metavar="COLUMN", help="the workers")
    add("--post", help="the post in a list of pairs, or the posts that are marked", **several)
    add("--coordinates", help="the entries of each vector, or the place of each point", **several)
    add("--ignore", help="columns to pass over, attributes of a graph, or tables of a grid", **several)


def _solving(add: Any, command: str) -> None:
    if command in ("solve", "sweep", "why"):
        methods = "auto takes the fastest; mip is branch-and-cut, fpt suits a low rank, and brute tries every set"
        add("--method", choices=METHODS, default="auto", help=methods)
        add("--backend", choices=BACKENDS, default="auto", help="whose tree method mip branches in; native is our own")
    if command in ("solve", "sweep"):
        add("--no-root", dest="root", action="store_false", help="give the back end the lazy rows alone")
        add("--solver", metavar="NAME", help="the solver of back end pulp, such as PULP_CBC_CMD")
        add("--kernel", choices=KERNELS, default="auto", help="the kernel of method fpt")
        add("--start", metavar="FILE", help="a set to start from: a result, or a list of labels")
        add("--workers", type=int, default=1, metavar="N", help="share each search among N processes (1)")
        add("--scheduler", metavar="ADDRESS", help="share it with this Dask scheduler's workers")
    if command == "solve":
        add("--model", metavar="FILE", help="your own .lp or .mps model, whose variables are named after the elements")
        add("--variables", metavar="PREFIX", help="how their names start, if several families are named so")
    if command in ("compare", "batch"):
        from ftb_opt.api.comparing import DEFAULT_METHODS

        default = DEFAULT_METHODS if command == "compare" else ("auto",)
        examples = f"such as fpt, mip:ortools, mip:scip:bare (default: {' '.join(default)})"
        add("--methods", nargs="+", default=default, metavar="M", help=examples)
    if command not in ("explain", "check"):
        limit = 60.0 if command == "compare" else None
        add("--time-limit", type=float, default=limit, metavar="S", help="stop each search after so many seconds")
    if command in ("solve", "sweep", "batch"):
        add("--gap", type=float, default=0.0, help="stop at this relative gap, such as 0.01")
    if command in ("solve", "sweep", "why", "compare", "export"):
        add("--seed", type=int, default=0, help="steers the search; the same seed gives the same set (0)")
    if command == "batch":
        from ftb_opt.batch.jobs import GRACE_SECONDS
        from ftb_opt.batch.plan import default_jobs

        add("--seed", type=_seeds, default=[0], metavar="N[,N...]", help="a run for each of these seeds (0)")
        add("-j", "--jobs", type=int, default=default_jobs(), help="local runs at a time")
        add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
        add("--grace", type=float, default=GRACE_SECONDS, metavar="S", help="kill a run this long after its time limit")


def _output(add: Any, command: str) -> None:
    add("--json", action="store_true", help="print one JSON object")
    add("-v", "--verbose", action="store_true", help="log each step and improvement to stderr")
    if command in ("audit", "compare", "sweep", "harden"):
        add("--csv", action="store_true", help="print the table as CSV")
        formats = ".json, .csv, .xlsx or .geojson" if command == "audit" else ".json or .csv"
        add("-o", "--output", metavar="OUT", help=f"write the table as {formats}")
    if command in ("solve", "audit", "sweep", "harden"):
        add("--report", metavar="PAGE", help="write one .html page to hand over, with weak spots and a map")
    if command in ("solve", "audit"):
        add("--plot", metavar="PICTURE", help="draw the set, as .png, .svg or .pdf")
    if command in ("sweep", "batch"):
        add("--certificate", metavar="NAME", help="write a proof of each answer: in this folder, or named after NAME")
    if command == "solve":
        add("--certificate", metavar="FILE", help="write a proof for `check`; .gz compresses it, and .vipr is VIPR")
        add(
            "-o",
            "--output",
            metavar="OUT",
            help="the result as .json, .csv, .xlsx, .geojson or .graphml; values as .sol",
        )
        add("--plot-bounds", metavar="PICTURE", help="draw the cost and the bound over time")
    elif command == "audit":
        from ftb_opt.api.pipeline.auditor import MOST_LISTED

        add("--most", type=int, default=MOST_LISTED, metavar="N", help="list so many beyond single ones (%(default)s)")
        add("--show", type=int, default=20, metavar="N", help="print so many weak spots (%(default)s)")
    elif command == "sweep":
        add("--plot", metavar="PICTURE", help="draw cost against k")
    elif command == "harden":
        add("--plot", metavar="PICTURE", help="draw the loss against the budget")
    elif command == "export":
        add("-o", "--output", metavar="OUT", required=True, help="an .lp or .mps file")
        add("--rows", choices=("proof", "all"), default="proof", help="those that prove the optimum, or every one")
    elif command == "batch":
        add("-o", "--output", metavar="LOG", required=True, help="the .csv log; the same command resumes it")
        add("--plot", metavar="PICTURE", help="draw how many runs each method solves over time")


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
    return int(amount) if "e" in text.lower() and amount == int(amount) else amount  # 1e9 would print as 1E+9.


def _number(text: str) -> float:
    amount = _amount(text)
    return amount if isinstance(amount, int) else float(amount)
