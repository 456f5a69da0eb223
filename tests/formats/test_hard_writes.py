"""What a format or a disk cannot hold."""

import os
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

import ftb_opt as ftb
from ftb_opt.formats.stored import result_workbook
from tests.formats.examples import NETWORKS


def solved(*names, weight=1):
    instance = ftb.Instance(ftb.PartitionMatroid([names]), dict.fromkeys(names, weight))
    return ftb.solve(instance, 1), instance


def test_a_set_of_more_rows_than_a_sheet_has(tmp_path):
    result = replace(solved("a", "b")[0], elements=tuple(range(2**20)))
    with pytest.raises(ftb.InputError, match=r"r.xlsx: a sheet holds 1,048,575 rows .* \.csv"):
        ftb.write_result(result, tmp_path / "r.xlsx")


def test_unused_elements_make_room_for_the_set(tmp_path, monkeypatch):
    monkeypatch.setattr(result_workbook, "_MOST_ROWS", 3)
    result, instance = solved("a", "b", "c")
    ftb.write_result(result, tmp_path / "r.xlsx", instance)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert (book["Elements"].max_row, "too many to list" in dict(book["Summary"].values)["note"]) == (3, True)


@pytest.mark.parametrize("name", ["a" * 32_768, "😀" * 20_000, "a\r" * 5000], ids=range(3))
def test_no_name_is_cut_to_fit_a_cell(name, tmp_path):
    with pytest.raises(ftb.InputError, match="a cell holds 32,767 characters"):
        ftb.write_result(solved(name, "b")[0], tmp_path / "r.xlsx")


def test_a_sentence_says_that_it_is_cut(tmp_path):
    ftb.write_result(replace(solved("a", "b")[0], description="x" * 40_000), tmp_path / "r.xlsx")
    assert (
        "35,905 more characters" in dict(openpyxl.load_workbook(tmp_path / "r.xlsx")["Summary"].values)["description"]
    )


@pytest.mark.parametrize("weight", [10**15 + 1, 10**400 + 1], ids=[16, 401])
def test_a_cost_keeps_all_its_digits(weight, tmp_path):
    result, instance = solved("a", "b", weight=weight)
    ftb.write_result(result, tmp_path / "r.xlsx", instance)
    assert dict(openpyxl.load_workbook(tmp_path / "r.xlsx")["Summary"].values)["cost"] == str(2 * weight)


@pytest.mark.parametrize("flags", [("solve", "-k", 0, "--plot-bounds"), ("sweep", "--plot")])
def test_a_cost_that_no_axis_holds(flags, file, run, tmp_path):
    code, _, err = run(flags[0], file("a.csv", f"from,to,cost\na,b,{10**400}\n"), *flags[1:], tmp_path / "a.png")
    assert (code, "cannot be drawn" in err) == (2, True)


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
@pytest.mark.parametrize("links", [3, 500])
def test_a_full_disk_is_one_line_and_costs_no_answer(links, file, tmp_path):
    path = file("a.csv", "from,to\n" + "".join(f"{at},{at + 1}\n" for at in range(links)))
    program = (
        "import resource, sys; from ftb_opt.cli import main; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200)); "
        "sys.exit(main())"
    )
    command = [sys.executable, "-B", "-c", program, "solve", path, "-k", "0", "-o", tmp_path / "r.xlsx"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n"), os.listdir(tmp_path)) == (2, 1, ["a.csv"]), done.stderr
    assert "optimal" in done.stdout


@pytest.mark.parametrize(("flag", "name"), [("-o", "r.json"), ("--report", "r.html"), ("--plot", "r.png")])
def test_a_read_only_file_is_refused_before_the_solve(flag, name, file, run):
    (target := file(name, "old")).chmod(0o444)
    code, out, err = run("solve", file("a.csv", NETWORKS["edges.csv"]), "-k", 1, flag, target)
    assert (code, "optimal" in out, "read-only" in err, target.read_text()) == (2, False, True, "old")


@pytest.mark.skipif(sys.platform == "win32", reason="it makes a named pipe")
def test_only_an_ordinary_file_is_replaced(tmp_path):
    os.mkfifo(tmp_path / "r.json")
    with pytest.raises(ftb.InputError, match="no ordinary file"):
        ftb.write_result(solved("a", "b")[0], tmp_path / "r.json")


def test_a_bare_matroid_is_written_as_an_instance(tmp_path):
    ftb.write_instance(ftb.UniformMatroid(2, 4), tmp_path / "a.json")
    assert ftb.read(tmp_path / "a.json").matroid.rank() == 2
    for arguments in [(3, tmp_path / "a.json"), (tmp_path / "a.json", ftb.UniformMatroid(2, 4))]:
        with pytest.raises(ftb.InputError):
            ftb.write_instance(*arguments)
