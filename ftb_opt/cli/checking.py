"""The `check` command."""

from argparse import Namespace
from importlib.resources import files

from ftb_opt.api.checking import check
from ftb_opt.cli.commands import document, show
from ftb_opt.cli.console import Exit
from ftb_opt.cli.request import Request, reading_options
from ftb_opt.formats.options import Options
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.support.errors import InputError


def run(flags: Namespace) -> Exit:
    if flags.script:
        if flags.proof:
            raise InputError("--script prints the checker, and takes no file")
        print(files("ftb_opt.proof").joinpath("checker.py").read_text("utf-8"), end="")
        return Exit.SOLVED
    if not flags.proof:
        raise InputError("name the certificate to check, or pass --script")
    if flags.file:
        request = Request(flags, has_summary=False)
        checked = check(flags.proof, request.instance, flags.k, **request.arguments())
    elif flags.k is not None or Statements(vars(flags)).typed or reading_options(flags) != Options():
        raise InputError("these flags describe an instance to compare the certificate with, so name its file too")
    else:
        checked = check(flags.proof)
    amounts = {"cost": checked.cost, "lower_bound": checked.lower_bound}
    exact = {name: value if isinstance(value, int | None) else str(value) for name, value in amounts.items()}
    show(flags, checked.reason, document("check", holds=checked.holds, reason=checked.reason, **exact))
    return Exit.SOLVED if checked else Exit.NO
