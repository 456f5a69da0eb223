"""Tables that look like one kind, and are another or ask for more."""

import shlex

import pytest

import ftb_opt as ftb
from tests.data import ROOT

SKILLS = [["saw", "drill"], ["drill", "paint"], ["paint", "saw"], ["saw"], []]


@pytest.mark.parametrize("header", ["worker,skill", "name,skills"])
@pytest.mark.parametrize("write", [*(mark.join for mark in (";", " | ", ", ", "\n", "/", " + ", " and ", "、")), str])
def test_a_cell_may_list_several_posts(header, write, file):
    text = f"{header}\n" + "".join(f'W{at},"{write(posts)}"\n' for at, posts in enumerate(SKILLS))
    staff = ftb.read(file("a.csv", text)).matroid
    assert [[staff.posts[slot] for slot in sorted(slots)] for slots in staff.choices] == [
        sorted(posts, key=["saw", "drill", "paint"].index) for posts in SKILLS
    ]


@pytest.mark.parametrize("posts", [
    ["Nurse, senior", "Nurse, junior", "Nurse"], ["A/C repair", "R&D", "Health and safety"],
    ["Health & Safety", "Health", "Safety"], ["Cook", "Cook, senior", "Nurse", "Nurse, senior"],
    ["Forklift\noperator", "R&amp;D"], ["Cook, day", "Cook, night", "Porter, day", "Porter, night"],
])  # fmt: skip
def test_a_post_may_have_a_comma_in_its_name(posts, file):
    text = "worker,role\n" + "".join(f'W{at},"{post}"\n' for at, post in enumerate(posts))
    assert list(ftb.read(file("a.csv", text)).matroid.posts) == posts


@pytest.mark.parametrize("text", [
    "name,Crane\nAnn,x\nBob,x\nMinimum staffing level,2\n", "Crane,name\nx,Ann\nx,Bob\n2,Required\n",
    "worker,post,shift,headcount,pay per shift\nAnn,Crane,day,2,8\nBob,Crane,day,2,9\n",
])  # fmt: skip
def test_what_only_sounds_like_shifts_or_levels_is_not_taken_so(text, file):
    assert ftb.read(file("a.csv", text)).matroid.headcounts == {"Crane": 2}


@pytest.mark.parametrize(("header", "both"), [
    ("SRLGs", "11|12"), ("srlg_ids", "11 12"), ("Shared Risk Link Group", '"11,12"'), ("FaultDomain", '"[11, 12]"'),
    ("SRLG name", "11.0/12"),
])  # fmt: skip
def test_shared_risks_are_groups(header, both, file):
    path = file("a.csv", f"from,to,{header}\na,b,11\nb,c,{both}\nc,a,\n")
    assert ftb.read(path).groups == {"11": (("a", "b"), ("b", "c")), "12": (("b", "c"),)}
    assert not ftb.read(path, ignore=[header]).groups


@pytest.mark.parametrize(("text", "ends"), [
    ("i,j,capacity,cost\n1,2,10,1\n2,3,20,2\n3,1,10,2\n", "i j"),
    ("sw1,sw2,speed,cost\n1,2,10,1\n2,3,20,2\n3,1,10,2\n", "sw1 sw2"),
    ("near,far,cost\n1,2,4\n2,3,5\n3,1,6\n", "near far"),
    ("name,Anfang,Ende,Ohm,kV\nx,1,2,0.5,20\ny,2,3,0.7,20\nz,3,1,0.1,10\n", "Anfang Ende"),
    ("id,site,peer site,cost,delay,capacity\n1,p,q,4,1.5,9\n2,q,r,5,2.5,9\n3,r,p,6,1.5,8\n", "site 'peer site'"),
    ("name,host,uplink switch,cost,speed\nx,h1,s1,4,10\ny,h2,s1,5,40\nz,h2,s2,6,10\n", "host 'uplink switch'"),
])  # fmt: skip
def test_links_are_not_taken_for_vectors(text, ends, file, run):
    code, _, err = run("solve", path := file("a.csv", text), "-k", 0)
    assert (code, f"--ends {ends}," in err) == (2, True), err
    assert "graph" in run("solve", path, "-k", 0, "--unweighted", "--ends", *shlex.split(ends))[1]


@pytest.mark.parametrize("header", ["name,a,b", "name,x1,x2", "name,east,up"])
def test_small_whole_coordinates_are_no_ends(header, file):
    rows = "p,1,2\nq,2,3\nr,3,1\n" + "s,2,2\n" * ("east" in header)
    assert ftb.read(file("a.csv", f"{header}\n{rows}")).matroid.rank() == 2


def test_a_coordinate_may_count_up():
    assert "counts the rows" not in " ".join(ftb.read(ROOT / "models" / "racks.csv", field=256).notes)


def test_what_may_be_no_shared_risk_gets_a_note(file):
    flagged = ftb.read(file("a.csv", "from,to,shared risk\na,b,yes\nb,c,no\n"))
    assert (flagged.groups, "does not say which risk" in flagged.notes[0]) == ({}, True)
    coded = ftb.read(file("a.csv", "from,to,SRLG\na,b,0\nb,c,S1 S2\nc,a,duct 7\n"))
    assert (list(coded.groups), "if it means none" in coded.notes[0]) == (["0", "S1", "S2", "duct 7"], True)


def test_a_comma_in_brackets_separates_nothing(file):
    staff = ftb.read(file("a.csv", 'worker,skills\nAnn,"Forklift (class 1, 2), Crane"\nBob,Crane\n')).matroid
    assert list(staff.posts) == ["Forklift (class 1, 2)", "Crane"]


@pytest.mark.parametrize("text", [
    "feed,protein,fat,fibre\noats,12,5,10\ncorn,9,4,2\nsoy,36,20,9\nhay,10,2,30\nbran,15,4,12\n",
    "name,alpha,beta,gamma\np,1,2,3\nq,2,3,1\nr,3,1,3\n",
])  # fmt: skip
def test_coordinates_may_share_numbers_by_chance(text, file):
    assert ftb.read(file("a.csv", text)).matroid.rank() == 3
