"""MATPOWER cases."""

import numpy as np
import pytest

import ftb_opt as ftb
from tests.data import ROOT

CASE = (ROOT / "models" / "pmu.m").read_text()
LAST_BRANCH = "9\t10\t0.020\t0.1\t0.02\t0\t0\t0\t0\t0\t1;"


def test_the_three_kinds(file):
    path = file("case.m", CASE)
    lines, meters, units = (ftb.read(path, kind=kind).matroid for kind in ("graph", "meters", "pmu"))
    assert [(len(each), each.rank()) for each in (lines, meters, units)] == [(11, 9), (21, 9), (10, 10)]
    assert "injection 7" in meters.closure(["flow 6-7"])
    assert not meters.is_independent(["injection 9", "flow 8-9", "flow 9-10"])
    assert ftb.solve(meters, 0, targets=[2]).elements == ("flow 1-2",)
    assert units.rank([6]) == 4
    quiet = ftb.read(path, kind="meters", zero_injection=True)
    assert quiet.installed == quiet.safe == ("injection 3", "injection 6", "injection 8")


def test_the_admittances_are_those_of_the_branch_model(file):
    """A transformer of ratio 0.95 that shifts by 30 degrees feeds bus 8, and another leaves it."""
    text = CASE.replace("0.13\t0.02\t0\t0\t0\t0\t0", "0.13\t0.02\t0\t0\t0\t0.95\t30")
    text = text.replace("0.08\t0.02\t0\t0\t0\t0\t0", "0.08\t0.02\t0\t0\t0\t0.95\t30")
    row = ftb.read(file("case.m", text), kind="pmu", zero_injection=True).matroid.base.equations[2]
    tap, (from_6, from_2, to_9) = 0.95 * np.exp(1j * np.pi / 6), 1 / (np.array([0.13, 0.17, 0.08]) * (0.2 + 1j))
    own = from_6 + from_2 + 0.02j + (to_9 + 0.01j) / abs(tap) ** 2
    expected = {1: -from_2, 5: -from_6 / tap, 7: own, 8: -to_9 / tap.conjugate()}
    assert {at: complex(value.real, value.imag) for at, value in row.items()} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "links"),
    [
        (LAST_BRANCH, "9, 10, 2e-2, .1, ... goes on\n 0, Inf, 0, 0, 0, 0, 1 % last", 11),
        (LAST_BRANCH, LAST_BRANCH[:-2] + "0;", 10),
        (LAST_BRANCH, f"%{{\n{LAST_BRANCH}\n%}}", 10),
        ("10\t1\t24", "10\t4\t24", 10),
        ("mpc.", "", 11),
        (
            LAST_BRANCH + "\n];",
            LAST_BRANCH + "];\nmpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (V^2 / S);",
            11,
        ),
    ],
)
def test_what_matlab_allows(old, new, links, file):
    assert old in CASE
    assert len(ftb.read(file("case.m", CASE.replace(old, new)), kind="graph").matroid) == links


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (LAST_BRANCH, LAST_BRANCH.replace("10", "11"), "line 38: 11 is not a bus"),
        (LAST_BRANCH, "9 10 0.02 0.1;", "line 38: has 4 columns"),
        (LAST_BRANCH, LAST_BRANCH.replace("0.1", "2*x"), "line 38, column 4"),
        (LAST_BRANCH + "\n];", LAST_BRANCH, "must end with"),
        (
            LAST_BRANCH + "\n];",
            LAST_BRANCH + "\n];\nmpc.branch(3, BR_STATUS) = 0;",
            "line 40: changes the case by code",
        ),
        ("10\t1\t24", "9\t1\t24", "bus 9 is defined twice"),
        (LAST_BRANCH + "\n];", LAST_BRANCH + "\n];\nmpc = scale_load(0, mpc);", "line 40: changes the case by code"),
        ("mpc.gen", "mpc.other", "expected one table mpc.gen"),
    ],
)
def test_a_fault_is_named(old, new, message, file):
    with pytest.raises(ftb.InputError, match=message):
        ftb.read(file("case.m", CASE.replace(old, new)), kind="pmu")


def test_flags_that_do_not_fit(file):
    for name, text, options, message in (
        ("case.m", CASE, {}, "pass --kind pmu"),
        ("case.m", CASE, {"kind": "graph", "zero_injection": True}, "--zero-injection applies only"),
        ("a.csv", "from,to\na,b\n", {"kind": "pmu"}, "needs a MATPOWER case"),
    ):
        with pytest.raises(ftb.InputError, match=message):
            ftb.read(file(name, text), **options)
