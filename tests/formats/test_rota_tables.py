"""Shifts and levels, in each shape of table."""

import pytest

import ftb_opt as ftb
from ftb_opt.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
EARLY_CRANE, LATE_CRANE, EARLY_DESK, LATE_DESK = [
    (shift, post) for post in ("Crane", "Desk") for shift in ("early", "late")
]
ABLE = {"Ann": {EARLY_CRANE, LATE_CRANE}, "Bob": {EARLY_CRANE, EARLY_DESK}, "Cy": {LATE_DESK}}


def understood(instance):
    """The posts of each worker, and the headcounts."""
    team = getattr(instance.matroid, "team", instance.matroid)
    able = {worker: {team.posts[at] for at in own} for worker, own in zip(team.ground, team.choices, strict=True)}
    return able, dict(team.headcounts)


@pytest.mark.parametrize("text", [
    "worker,Shift name,post\nAnn,early,Crane\nAnn,late,Crane\nBob,early,Crane\nBob,early,Desk\nCy,late,Desk\n",
    "worker,shifts,posts\nAnn,early;late,Crane\nBob,early,Crane;Desk\nCy,late,Desk\n",
    "name,shift,Crane,Desk\nAnn,all,x,\nBob,early,x,x\nCy,late,,x\n",
    "worker,shift_type,Crane,Desk\nAnn,early,1,0\nAnn,late,1,0\nBob,early,1,1\nCy,late,0,1\n",
    "name,shift,Crane,Desk\nAnn,both,3,1\nBob,early,2,3\nCy,late,1,3\nMinimum level,,2,3\n",
    "name,shift,Crane,Desk\nAnn,all,3,0\nBob,early,1,1\nCy,late,2,1\nMinimum level,early,1,1\nMinimum level,late,3,1\n",
    "worker,shift,post,level,min_level\nAnn,all,Crane,2,2\nBob,early,Crane,3,2\nBob,early,Desk,1,1\nCy,late,Desk,1,1\n"
    "Cy,late,Crane,1,2\n",
])  # fmt: skip
@pytest.mark.parametrize("all_shifts", [False, True])
def test_one_rota_in_many_shapes(text, all_shifts, file, tmp_path):
    instance = ftb.read(file("a.csv", text), all_shifts=all_shifts)
    expected = ABLE, dict.fromkeys([EARLY_CRANE, LATE_CRANE, EARLY_DESK, LATE_DESK], 1)
    assert understood(instance) == expected
    assert any("2 shifts (early, late)" in note for note in instance.notes)
    ftb.write_instance(instance, tmp_path / "a.json")
    stored = ftb.read(tmp_path / "a.json")
    assert (understood(stored), stored.matroid.rank()) == (expected, 3 if not all_shifts else instance.matroid.rank())
    assert bool(ftb.solve(stored, 0).shortfall) != all_shifts


@pytest.mark.parametrize("text", [
    "name,shift,Crane,Desk\nAnn,all,x,x\nRequired,early,2,1\nRequired,late,1,0\n",
    "name,shift,Crane,Desk\nRequired,,2,1\nRequired,late,1,0\nAnn,early;late,x,x\n",
    "name,shift,Crane,Desk\nAnn,all,1.0,1.0\nRequired,early,2.0,1.0\nRequired,late,1.0,0.0\n",
    "worker,shift,post,headcount\nAnn,early,Crane,2.0\nAnn,early,Desk,1.0\nAnn,late,Crane,1.0\nAnn,late,Desk,0.0",
    "worker,shift,post,headcount\nAnn,early,Crane,2\nAnn,early,Desk,1\nAnn,late,Crane,1\nAnn,late,Desk,0\n",
])  # fmt: skip
def test_headcounts_for_each_shift(text, file):
    assert understood(ftb.read(file("a.csv", text)))[1] == {EARLY_CRANE: 2, EARLY_DESK: 1, LATE_CRANE: 1, LATE_DESK: 0}


@pytest.mark.parametrize(("text", "level"), [
    ("name,shift,Nurse,Charge,Team lead\nAnn,early,x,x,x\nBob,late,x,x,x\nCy,late,,,\n", None),
    ("name,shift,Nurse,Charge,Team lead\nAnn,early,3,3,2\nBob,late,3,2,2\nCy,late,1,1,1\n", 2),
    ("name,shift,Nurse,Charge,Team lead\nAnn,early,9,9,9\nBob,late,90,60,60\nCy,late,9,9,9\nMin level,,50,50,50", None),
])  # fmt: skip
def test_a_post_may_sound_like_a_worker_or_a_price(text, level, file):
    instance = ftb.read(file("a.csv", text), level=level)
    able, _ = understood(instance)
    assert able["Bob"] == {("late", "Nurse"), ("late", "Charge"), ("late", "Team lead")}
    assert (able["Cy"], instance.weights) == (set(), None)


@pytest.mark.parametrize(("text", "says"), [
    ("Name,Shift,Till\nAnn,Day,x\nBob,Night,x\nEd,off,x\n", "there are 2 shifts (Day, Night)"),
    ("Name,Day,Shift,Role\nAnn,Mon,Night,RN\nBob,Tue,Night,RN\n", "there are 2 shifts (Mon, Tue)"),
    ("Name,Shift,Role\nAnn,2026-01-05 00:00:00,RN\nBob,2026-01-06 00:00:00,RN\n", "(2026-01-05, 2026-01-06)"),
    ("Name,Ward,Shift,Role\nAnn,ICU,Day,RN\nBob,A,Day,RN\nAnn,ICU,Night,RN\n", "'Ward' does not tell posts apart"),
    ("Name,Early,Late,Till\nAnn,x,,x\nBob,,x,x\n", "'Early', 'Late' are taken as posts"),
    ("worker,post,level\nAnn,RN,1\nBob,RN,3\n", "no post asks for a least value of 'level'"),
])  # fmt: skip
def test_a_note_says_how_a_doubtful_table_was_taken(text, says, file):
    assert says in " ".join(ftb.read(file("a.csv", text)).notes)


def test_a_shortfall_counts_places_since_one_worker_may_fill_several(file):
    instance = ftb.read(file("a.csv", "Name,Shift,Till,Floor\nAnn,Day;Night,x,x\n"), all_shifts=True)
    assert "only 2 of the 4 places" in ftb.solve(instance, 0).shortfall


def test_a_day_tells_shifts_apart(file):
    instance = ftb.read(
        file("a.csv", "worker,day,shift,post\nAnn,Mon,early,Desk\nBob,Tue,early,Desk\nCy,Mon,late,Desk\n")
    )
    assert instance.matroid.shifts == ("Mon early", "Tue early", "Mon late")


@pytest.mark.parametrize(("text", "level", "crane"), [
    ("Crane,Desk,name\n2,2,Required skill level\n3,0,Ann\n1,2,Bob\n", None, ["Ann"]),
    ("name,Crane,Desk\nAnn,3,\nBob,1,2\n", 2, ["Ann"]),
    ("name,Crane,Desk\nAnn,3,\nBob,1,2\nMinimum level,2,2\n", 1, ["Ann", "Bob"]),
    ('name;Crane;Desk\nAnn;2,5;0\nBob;2;3\nMinimum level;2,5;1\nRequired;1;1\n', None, ["Ann"]),
    ("worker,post,level,min_level\nAnn,Crane,1,2\nBob,Crane,3,\n", None, ["Bob"]),
    ("Name,Role,Band,Min band\nAnn,Crane,5,6\nBob,Crane,6,6\n", None, ["Bob"]),
    ("Name,Wage,Station,Skill level,Min level\nAnn,9,Crane,1,2\nBob,9,Crane,3,2\n", None, ["Bob"]),
    ("worker,post,level\nAnn,Crane,1\nBob,Crane,3\n", 3, ["Bob"]),
])  # fmt: skip
def test_a_worker_can_fill_the_posts_whose_level_they_reach(text, level, crane, file):
    able, headcounts = understood(ftb.read(file("a.csv", text), level=level))
    assert ([worker for worker, posts in able.items() if "Crane" in posts], headcounts["Crane"]) == (crane, 1)


@pytest.mark.parametrize(("text", "flags", "message"), [
    ("name,Crane,Desk\nAnn,3,0\nBob,1,1\nRequired,1,1\n", "", "line 2, column 'Crane': expected yes or no, not '3'"),
    ("name,Crane,Desk\nAnn,good,1\nBob,2,2\nMinimum level,1,1\n", "", "line 2, column 'Crane': expected a level"),
    ("worker,shift,post\nAnn,early,Crane\nBob,,Crane\nCy,late,Crane\n", "", "line 3, column 'shift': names no shift"),
    ("name,shift,Crane\nAnn,early,x\nBob,late,x\nRequired,early,2\n", "", "the headcounts of the shift 'late'"),
    ("name,Crane\nAnn,2\nMinimum level,1\nMinimum level,2\n", "", "lines 3 and 4 could each give the least levels"),
    ("worker,post,level,min_level\nAnn,Crane,1,2\nBob,Crane,3,3\n", "", "the least level"),
    ("Name,Role,Minimum,Headcount\nAnn,RN,2,1\nAnn,Aide,2,1\n", "", "could each hold the headcounts"),
    ("Name,Grade,Till\nAnn,3,1\nBob,4,2\n", "--level 2", "'Grade' may be no post"),
    ("worker,shift,post\nA,Day,RN\nB,Night,RN\nC,Day/Night,RN\n", "", "line 4, column 'shift': 'Day/Night' could be"),
    ("worker,shift,post\nA,Mon,RN\nB,Mon-Fri,RN\n", "", "'Mon-Fri' could be one shift or several"),
    ("worker,post\nAnn,Crane\n", "--level 2", "no column called level"),
    ("name,Crane\nAnn,2\n", "--level -1", "--level: expected a number"),
    ("worker,post\nAnn,Crane\n", "--all-shifts", "--all-shifts"),
])  # fmt: skip
def test_what_is_refused(text, flags, message, file, capsys):
    assert main(["solve", str(file("a.csv", text)), "-k", "0", *flags.split()]) == 2
    assert message in capsys.readouterr().err
