"""The architecture page's example: a folder in a copy of the package, and nothing else, adds a kind of job."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ftb_opt
from tests.data import ROOT

PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
FOLDER, USE = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
AGAINST_THE_DEFINITION = """
import random, ftb_opt as ftb
from ftb_opt.structures.shifts import Shifts
from tests.reference import Definition
from tests.samples import questions
for seed in range(4):
    rng = random.Random(seed)
    leaves = {person: rng.randint(1, 4) for person in range(8)}
    truth = Definition(leaves, lambda crew: all(n <= last for n, last in enumerate(sorted(map(leaves.get, crew)), 1)))
    for question in questions(truth, seed):
        result = ftb.solve(Shifts(leaves), question.k, weights=question.weights, method="mip", **question.failures)
        question.check(result)
print("checked")
"""


def run_with(folder, program, root):
    shutil.copytree(Path(ftb_opt.__file__).parent, root / "ftb_opt")
    (root / "ftb_opt" / "structures" / "shifts").mkdir()
    (root / "ftb_opt" / "structures" / "shifts" / "__init__.py").write_text(folder)
    program = f"import sys; sys.path.append({str(ROOT)!r})\n{program}"
    return subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True)


def test_the_example_prints_what_the_page_says_and_only_with_its_structure(tmp_path):
    expected = re.findall(r"  # (.*)", USE)
    assert run_with(FOLDER, USE, tmp_path / "with").splitlines() == expected
    unlisted = run_with(FOLDER + "STRUCTURES = []\n", USE, tmp_path / "without").splitlines()
    assert [a == b for a, b in zip(unlisted, expected, strict=True)] == [True, False, False]


@pytest.mark.parametrize("restriction", ["restrict_at", "unused"], ids=["its own parts", "parts of another class"])
def test_the_example_is_exact_under_every_option(tmp_path, restriction):
    assert run_with(FOLDER.replace("restrict_at", restriction), AGAINST_THE_DEFINITION, tmp_path) == "checked\n"
