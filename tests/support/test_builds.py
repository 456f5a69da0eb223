"""Which form of the hot loops a copy of the package imports, and what it says about that."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ftb_opt
from ftb_opt.support.compiled import base

PACKAGE, BUILD = Path(ftb_opt.__file__).parent, Path(base.__file__).parents[2]
needs_a_build = pytest.mark.skipif(base.__file__.endswith(".py"), reason="the hot loops are not compiled")
LARGE_SOLVES = """
import warnings, ftb_opt as ftb
warnings.simplefilter("always")
ring = ftb.GraphicMatroid({node: (node, (node + 1) % 40_000) for node in range(40_000)})
print([ftb.solve(ring, 1).cost for _ in range(2)])
"""


@pytest.fixture
def clone(tmp_path):
    """Sources without a build, with an edit that no build elsewhere has seen."""
    shutil.copytree(PACKAGE, tmp_path / "ftb_opt", ignore=lambda _, names: [n for n in names if n.count(".") > 1])
    edit(tmp_path)
    return tmp_path


def edit(root):
    with open(root / "ftb_opt" / "matroids" / "graph_loops.py", "a") as source:
        source.write("# An edit.\n")


def python(folder, *arguments, **variables):
    environment = {**os.environ, "FTB_OPT_COMPILE": "", **variables}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def is_compiled(folder, **variables):
    return python(folder, "-m", "ftb_opt.precompile", **variables).stdout == "The kernels are compiled.\n"


def test_without_a_build_large_solves_say_so_once_with_the_cure(clone):
    done = python(clone, "-c", LARGE_SOLVES)
    assert done.stdout == "[40000, 40000]\n"
    assert done.stderr.count("hot loops are not compiled") == done.stderr.count("pip install") == 1


def test_small_solves_say_nothing_and_nor_do_hot_loops_that_were_switched_off(clone):
    assert not python(
        clone, "-c", "import ftb_opt as f; f.solve(f.GraphicMatroid(dict.fromkeys(range(3), (0, 1))), 1)"
    ).stderr
    assert not python(clone, "-c", LARGE_SOLVES, FTB_OPT_COMPILE="0").stderr


@needs_a_build
def test_a_build_is_used_until_a_source_changes_or_it_is_switched_off(tmp_path):
    shutil.copytree(BUILD, tmp_path / "ftb_opt")
    assert is_compiled(tmp_path)
    assert not is_compiled(tmp_path, FTB_OPT_COMPILE="0")
    edit(tmp_path)
    assert not is_compiled(tmp_path)


@needs_a_build
def test_a_clone_uses_the_installed_build_of_the_same_sources(clone):
    shutil.copy(PACKAGE / "matroids" / "graph_loops.py", clone / "ftb_opt" / "matroids")
    assert is_compiled(clone, PYTHONPATH=str(BUILD.parent))


@needs_a_build
def test_a_build_that_lacks_a_module_is_not_used_in_part(tmp_path):
    shutil.copytree(BUILD, tmp_path / "ftb_opt")
    next(tmp_path.glob("ftb_opt/matroids/graph_loops.*.*")).unlink()
    program = "from ftb_opt.support.compiled import base; print(base.__file__)"
    used = Path(python(tmp_path, "-c", program).stdout.strip())
    assert used.suffix == ".py" or not used.is_relative_to(tmp_path)
