"""The real inputs, where they lie beside the checkout."""

import csv
import itertools
import os
from pathlib import Path

import pytest

import ftb_opt as ftb

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("FTB_OPT_DATA", ROOT.parent / "shared" / "data"))
needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the reference data is not in ../shared/data or $FTB_OPT_DATA"
)


def rows(name):
    if not DATA.is_dir():
        return []
    with open(DATA / name, newline="") as table:
        return list(csv.DictReader(table))


def catalogue():
    """Every matroid of the catalogue, as its name, its size and its bases."""
    for path in sorted(DATA.glob("catalogue/all*.txt")):
        rank, size = int(path.stem[4]), int(path.stem[-2:])
        subsets = sorted(itertools.combinations(range(size), rank), key=lambda subset: subset[::-1])
        for number, line in enumerate(path.read_text().split()):
            yield (f"{path.stem}:{number}", size, [s for s, mark in zip(subsets, line, strict=True) if mark == "*"])


def from_bases(size, bases):
    independent = {
        frozenset(s) for basis in bases for n in range(len(basis) + 1) for s in itertools.combinations(basis, n)
    }
    return ftb.OracleMatroid(range(size), independent.__contains__), independent.__contains__
