"""Each option is declared once, and every way to state, store or show it follows the declaration."""

import dataclasses
import inspect
import re
import typing

import pytest

import ftb_opt as ftb
from ftb_opt.batch.jobs import Job, Settings
from ftb_opt.cli.arguments import build_parser
from ftb_opt.formats import reading
from ftb_opt.formats.options import FORMATS, KINDS, METRICS, Options
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.methods.choice import METHODS
from ftb_opt.methods.fpt import KERNELS
from ftb_opt.methods.mip.backends import BACKENDS
from ftb_opt.problem.question import DEFAULTS, OPTIONS, Question, Requirements, Shape, Topic
from ftb_opt.reports.wording import describe_instance

PAIRS = ftb.UniformMatroid(2, 6)
ENTRIES = {
    ftb.solve: (Question, (PAIRS, 1)),
    ftb.sweep: (Question, (PAIRS,)),
    ftb.compare: (Question, (PAIRS, 1)),
    ftb.export: (Question, (PAIRS, 1, "model.lp")),
    ftb.write_report: (Question, (ftb.Result(status="unknown", k=1), "page.html", PAIRS)),
    ftb.verify: (Requirements, (PAIRS, [0, 1, 2], 1)),
    ftb.audit: (Requirements, (PAIRS,)),
    ftb.explain: (Requirements, (PAIRS,)),
    ftb.SeparationOracle: (Requirements, (PAIRS, 1)),
    ftb.FaultTolerant: (Requirements, (range(6), PAIRS, 1)),
}
TYPED = {Shape.ELEMENTS: ["a-b"], Shape.SETS: ["a-b"], Shape.NODES: ["a"], Shape.TARGETS: ["a-b"], Shape.SWITCH: []}
TYPED |= {Shape.NODE_KS: ["2", "a"], Shape.NODE_AMOUNTS: ["load"], Shape.COUNT: ["1"]}
COMMANDS = ["solve", "audit", "explain", "verify", "compare", "sweep", "export", "batch"]


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.__name__)
def test_an_entry_point_lists_the_declared_keywords_and_takes_no_others(entry):
    declared, arguments = ENTRIES[entry]
    shown = {name: each.default for name, each in inspect.signature(entry).parameters.items() if name in DEFAULTS}
    assert shown == {name: DEFAULTS[name] for name in declared.__annotations__}
    assert "Option(" not in str(inspect.signature(entry))
    for stranger in {"scenarioes", *DEFAULTS} - shown.keys():
        with pytest.raises(TypeError, match=repr(stranger)):
            entry(*arguments, **{stranger: None})


@pytest.mark.parametrize(
    ("entry", "choices"),
    [
        (ftb.solve, {"method": METHODS, "backend": BACKENDS, "kernel": KERNELS}),
        (ftb.read, {"format": FORMATS, "kind": KINDS, "metric": METRICS}),
    ],
)
def test_a_named_choice_shows_its_names(entry, choices):
    for name, names in choices.items():
        hint = inspect.signature(entry).parameters[name].annotation
        assert hint in (typing.Literal[names], typing.Literal[names] | None)


def test_a_sweep_takes_every_keyword_of_a_solve():
    solve, sweep = (dict(inspect.signature(entry).parameters) for entry in (ftb.solve, ftb.sweep))
    del solve["k"]
    assert solve.items() <= sweep.items()


def test_read_takes_the_options_of_reading_and_has_a_reader_for_each_format():
    assert list(inspect.signature(ftb.read).parameters)[1:] == [field.name for field in dataclasses.fields(Options)]
    assert sorted(reading._READERS) == sorted(FORMATS)


@pytest.mark.parametrize("name", OPTIONS)
def test_a_flag_reaches_the_fingerprint_the_summary_and_the_stored_instance(name, file, tmp_path):
    option, source = OPTIONS[name], reading.load(file("ring.csv", "u,v\na,b\nb,c\nc,a\n"))
    statements = Statements(vars(build_parser().parse_args(["solve", "FILE", option.flag, *TYPED[option.shape]])))
    jobs = [Job("ring.csv", b"", 1, "auto", Settings(Options(), each)) for each in (statements, Statements({}))]
    assert jobs[0].fingerprint != jobs[1].fingerprint
    if option.shape is Shape.SWITCH:
        assert statements.switches[name] is True
        return
    bare = reading.parse(source)
    stated = statements.added_to(bare, source)
    if option.shape is Shape.NODE_AMOUNTS:  # Its flag goes to the reader.
        stated = ftb.read(file("sites.csv", "name,x,y,load\na,0,0,2.5\nb,1,0,\n"), **{name: "load"})
        bare = dataclasses.replace(stated, **{name: None})
    assert getattr(bare, name) in (option.default, {})
    assert getattr(stated, name)
    assert describe_instance(stated) != describe_instance(bare)
    ftb.write_instance(stated, tmp_path / "ring.json")
    assert getattr(ftb.read(tmp_path / "ring.json"), name) == getattr(stated, name)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_shows_each_flag_under_its_topic(command, capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args([command, "--help"])
    sections = dict(re.findall(r"^(\S.*):\n((?: .*\n)+)", capsys.readouterr().out, re.MULTILINE))
    assert [title for title in sections if title in (*Topic, "reading")] == [*Topic, "reading"]
    assert re.findall(r"--[a-z-]+", sections["options"]) == ["--help"]
    for option in OPTIONS.values():
        assert f"  {option.flag} " in sections[option.topic]
