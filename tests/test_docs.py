"""Every example in the manual and every worked model runs, and says what the manual says."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil
import sys

import pytest

import ftb_opt
from ftb_opt.cli import main
from tests.data import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("docs/guides/*.md"))]
MODELS = {
    "backbone": "cost 140, but it does not survive the river duct\nWith ducts: cost 152",
    "growth": "But losing site Hamburg cuts off 3 nodes: Kiel, Rostock, Schwerin\nAgainst a lost site too: 377 km",
    "junctions": "k = 1: 1592 m",
    "pmu": "With zero injection, k = 1: 5 units...any number of channels: 5 units",
    "racks": "a rack and one more disk: cost 78...lost racks: 1; further disks that may fail: 1...two racks: cost 84",
    "sensors": "k = 1: cost 150\nk = 2: cost 240",
    "side_constraints": "optimal: cost 154",
    "staffing": "cost 309\nagree...If Hana is absent, Kit is Nurse in the night shift",
    "storage": "Store 6 blocks",
    "supply": "cost 29",
    "water": "800000  optimal  2      640000  0     950          0\nThree routes",
    "towns": "optimal: 60 elements, cost 11493",
}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_and_links_of_a_page(page, tmp_path, monkeypatch, capsys):
    text = page.read_text(encoding="utf-8")
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    assert not doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed, capsys.readouterr().out
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, expected in re.findall(r"\$ (.*)\n((?:[^$].*\n)*)", block):
            assert main(shlex.split(command)[1:]) == 0, command
            assert doctest.OutputChecker().check_output(expected, out := capsys.readouterr().out, doctest.ELLIPSIS), out
    for link, anchor in re.findall(r'(?:\]\(|src=")([^)#"]*)#?([^)"]*)', text):
        target = page.parent / link if link else page
        assert target.exists(), link
        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_examples_in_docstrings():
    names = [
        module.name for module in pkgutil.walk_packages(ftb_opt.__path__, "ftb_opt.") if "__main__" not in module.name
    ]
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(outcome.failed for outcome in outcomes) == 0 < sum(outcome.attempted for outcome in outcomes)


@pytest.mark.parametrize("script", sorted(ROOT.glob("models/*.py")), ids=lambda script: script.stem)
def test_a_worked_model(script, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(script)])
    runpy.run_path(str(script))
    out = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(f"...{MODELS[script.stem]}...", out, doctest.ELLIPSIS), out
