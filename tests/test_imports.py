"""Names load on first use, and a job loads nothing of the others."""

import ast
import importlib
import pkgutil
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt import structures
from tests.data import ROOT
from tests.samples import CLASSES

TOWNS = "models/towns.tsp"
OF_OTHER_JOBS = {
    *("logging", "html", "flint", "scipy", "networkx", "ftb_opt.api.auditing", "ftb_opt.batch", "ftb_opt.reports.page"),
    *("ftb_opt.formats.tables", "ftb_opt.matroids.linear", "ftb_opt.structures.devices", "ftb_opt.structures.vectors"),
}


def printed_by(program):
    return subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).splitlines()[-1].split()


@pytest.mark.parametrize(
    ("program", "unused"),
    [
        ("import ftb_opt", {"numpy"}),
        (f"import ftb_opt; ftb_opt.read({TOWNS!r})", {"ftb_opt.methods", "ftb_opt.structures", "numpy.ma"}),
        (f"from ftb_opt.cli import main; assert not main(['solve', {TOWNS!r}, '-k', '1'])", set()),
    ],
)
def test_a_job_loads_nothing_of_the_others(program, unused):
    loaded = printed_by(f"{program}; import sys; print(*sys.modules)")
    assert "ftb_opt.support" in loaded
    assert not (OF_OTHER_JOBS | unused) & set(loaded)


@pytest.mark.parametrize("name", ["ftb_opt", "ftb_opt.formats", "ftb_opt.matroids"])
def test_a_package_lends_the_names_that_type_checkers_see(name):
    package, starred = importlib.import_module(name), {}
    exec(f"from {name} import *", starred)
    imports = [node for node in ast.walk(ast.parse(Path(package.__file__).read_text())) if type(node) is ast.ImportFrom]
    homes = {alias.name: node.module for node in imports for alias in node.names}
    assert set(package.__all__) == set(homes) - {"TYPE_CHECKING", "lazy_names"} <= set(dir(package))
    for each in package.__all__:
        assert starred[each] is getattr(importlib.import_module(homes[each]), each)
    assert not hasattr(package, "no_such_name")


def test_a_module_is_reached_through_its_package():
    program = "import ftb_opt as f; print(f.matroids.linear.LinearMatroid is f.LinearMatroid, f.formats.read is f.read)"
    assert printed_by(program) == ["True", "True"]


def test_records_reach_a_handler_that_is_set_up_later():
    program = (
        f"import ftb_opt, sys; ftb_opt.read({TOWNS!r}); import logging; "
        "logging.basicConfig(level='INFO', stream=sys.stdout, format='%(name)s %(funcName)s'); "
        f"ftb_opt.read({TOWNS!r})"
    )
    assert printed_by(program) == ["ftb_opt.formats.reading", "parse"]


@pytest.mark.parametrize("name", CLASSES)
def test_no_folder_that_is_passed_over_claims_the_matroid(name):
    folders = [f"ftb_opt.structures.{folder.name}" for folder in pkgutil.iter_modules(structures.__path__)]
    kinds = [kind for folder in folders for kind in importlib.import_module(folder).STRUCTURES]
    matroid, _ = CLASSES[name](random.Random(0), 7)
    for each in (matroid, ftb.Devices(matroid, {"all": list(matroid.ground)})):
        assert {kind for kind in kinds if kind.claims(each)} <= set(structures._most_special_first(type(each)))


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for type checkers count too."""
    root, graph = Path(structures.__file__).parents[2], nx.DiGraph()
    paths = {".".join(path.relative_to(root).with_suffix("").parts): path for path in root.glob("ftb_opt/**/*.py")}
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module in paths:
                targets = (f"{node.module}.{alias.name}" for alias in node.names)
                graph.add_edges_from((name, target if target in paths else node.module) for target in targets)
    assert len(graph) > 300
    assert [sorted(circle) for circle in nx.strongly_connected_components(graph) if len(circle) > 1] == []
