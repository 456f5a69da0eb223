"""A program written against a release keeps working: its names, keywords, defaults and flags are all still here."""

import ast
import functools
import importlib
import inspect
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import ftb_opt as ftb
from ftb_opt import generators
from ftb_opt.cli.arguments import build_parser
from tests.data import ROOT

RELEASES = [tomllib.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("surface*.toml"))]
CHANGED_DEFAULTS = {("backend", "scip"): "auto"}  # It does what the released default did.


def look_up(name):
    first, *rest = name.split(".")
    start = importlib.import_module(f"ftb_opt.{first}") if rest and first.islower() else getattr(ftb, first)
    return functools.reduce(getattr, rest, start)


@pytest.mark.parametrize(
    "call", [call for release in RELEASES for call in release["calls"]], ids=lambda call: call.partition("(")[0]
)
def test_a_call_takes_the_same_arguments_with_the_same_defaults(call):
    name, _, listed = call.partition("(")
    released = ast.parse(f"def f({listed}: pass").body[0].args
    now = {name: found for name, found in inspect.signature(look_up(name)).parameters.items() if name != "self"}
    positional = [found.name for found in now.values() if found.kind is found.POSITIONAL_OR_KEYWORD]
    assert positional[: len(released.args)] == [argument.arg for argument in released.args]
    assert not released.vararg or now[released.vararg.arg].kind is inspect.Parameter.VAR_POSITIONAL
    defaults = [None] * (len(released.args) - len(released.defaults)) + released.defaults + released.kw_defaults
    for argument, default in zip(released.args + released.kwonlyargs, defaults, strict=True):
        found = now.pop(argument.arg)
        if default is not None:
            expected = ast.literal_eval(default)
            expected = CHANGED_DEFAULTS.get((argument.arg, expected), expected)
            assert found.default is not found.empty if expected is ... else found.default == expected, argument.arg
    for added in now.values():
        assert added.default is not added.empty or added.kind in (added.VAR_POSITIONAL, added.VAR_KEYWORD)
    assert "." in name or name in ftb.__all__


def test_answers_have_their_attributes(tmp_path):
    matroid = ftb.UniformMatroid(1, 3)
    result = ftb.solve(matroid, 1)
    samples = {
        "Result": result,
        "Stats": result.stats,
        "Progress": result.history[0],
        "Verdict": ftb.verify(matroid, [0], 1),
        "Comparison": ftb.compare(matroid, 1),
        "Sweep": ftb.sweep(matroid),
        "ModelResult": ftb.ModelResult(status="unknown"),
        "Cut": ftb.SeparationOracle(matroid, 1)([0, 0, 0])[0],
        "Export": ftb.export(matroid, 1, tmp_path / "model.lp"),
        "Instance": ftb.Instance(matroid),
        "Example": generators.smallest_basis(2, 1),
        "Matroid": matroid,
        "Audit": ftb.audit(matroid),
        "WeakSpot": ftb.audit(matroid).weak_spots[0],
        "Explanation": ftb.explain(matroid),
    }
    for release in RELEASES:
        for kind, names in release["attributes"].items():
            assert [name for name in names.split() if not hasattr(samples[kind], name)] == [], kind


def test_enumerations_and_errors():
    for kind, values in (
        (ftb.Status, "optimal feasible infeasible unknown"),
        (ftb.Limit, "time gap interrupt precision"),
    ):
        assert [kind[value.upper()] for value in values.split()] == values.split()
    assert issubclass(ftb.InputError, ValueError)
    assert issubclass(ftb.NotAMatroidError, ftb.InputError)
    assert issubclass(ftb.SolverError, RuntimeError)
    assert issubclass(ftb.ModelWarning, UserWarning)


@pytest.mark.parametrize(
    ("flags", "command"), [(each["flags"], name) for each in RELEASES for name in each["flags"] if name != "every"]
)
def test_a_command_takes_its_flags(flags, command):
    needed = {"export": ["-o", "model.lp"], "batch": ["-k", "1", "-o", "log.csv"]}.get(command, [])
    parser = build_parser()
    for text in flags["every"] + flags[command]:
        flag, _, choices = text.partition(" ")
        for values in choices.split("|"):
            assert parser.parse_args([command, "FILE", *needed, flag, *values.split()]).run


@pytest.mark.parametrize(
    "arguments",
    [["ftb_opt.precompile"], ["ftb_opt", "--version"], ["ftb_opt", "solve", ROOT / "models/towns.tsp", "-k", "1"]],
    ids=["precompile", "version", "solve"],
)
@pytest.mark.parametrize("setting", ["", "0"])
def test_modules_run_with_and_without_compiling(arguments, setting):
    environment = {**os.environ, "FTB_OPT_COMPILE": setting}
    done = subprocess.run([sys.executable, "-m", *arguments], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
