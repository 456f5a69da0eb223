"""samples/links.xls and links.ods are BOOK, as LibreOffice saves it."""

import io
import os
import re
import zipfile
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import ftb_opt as ftb
from ftb_opt.formats.reading import load
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.stating.selections import read_elements
from tests.formats.test_faults import FAULTS

SAMPLES = Path(__file__).with_name("samples")
BOOK = (
    [
        ["North region"],
        ["Ends", None, "Survey", None],
        ["Node A", "Node B", "Length", "Scenario"],
        [None, None, "km"],
        [1, 2, 1.125, "duct"],
        [1, 2, "2,5"],
        [2, 1, 9],
        ["Total", None, 12.625],
    ],
    ["A1:D1", "A2:B2", "D5:D6", "A8:B8"],
)


def xlsx(rows, merged=()):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(stream)
    return stream.getvalue()


def edited(data, member, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content, count = re.subn(pattern, replacement, old.read(name)) if name == member else (old.read(name), 1)
            assert count
            new.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_captions_units_merged_cells_and_a_total(suffix, file):
    path = file("links.xlsx", xlsx(*BOOK)) if suffix == "xlsx" else SAMPLES / f"links.{suffix}"
    instance = ftb.read(path)
    assert dict(instance.weights) == {("1", "2", 0): 1.125, ("1", "2", 1): 2.5, ("2", "1", 2): 9}
    assert instance.scenarios == {"duct": (("1", "2", 0), ("1", "2", 1))}
    assert ftb.read(path, exact=True).weights["1", "2", 0] == Decimal("1.125")
    with pytest.raises(ftb.InputError, match="has the sheets 'Sheet'"):
        ftb.read(path, sheet="other")


@pytest.mark.parametrize(("stored", "message"), [
    (b"<v></v>", "a formula without"), (b"<v>0</v>", "a formula without"), (b"<v>1</v>", None),
])  # fmt: skip
def test_a_formula_needs_a_value(stored, message, file):
    data = xlsx([["from", "to", "safe", "check"], ["a", "b", "=1=1"], ["a", "b", 0]])
    path = file("links.xlsx", edited(data, "xl/worksheets/sheet1.xml", rb"<v ?/>|<v></v>", stored))
    if message:
        with pytest.raises(ftb.InputError, match=f"line 2, column 'safe': holds {message}"):
            ftb.read(path)
        assert not ftb.read(path, ignore="safe").safe
    else:
        assert len(ftb.read(path).safe) == 1


def test_an_error_is_no_scenario(file):
    with pytest.raises(ftb.InputError, match="holds the error #N/A"):
        ftb.read(file("links.xlsx", xlsx([["from", "to", "scenario"], ["a", "b", "#N/A"]])))


@pytest.mark.parametrize(("pattern", "replacement", "message"), [
    (rb"<table:table-cell [^>]*><text:p>9</text:p>", b'<table:table-cell table:formula="of:=9">', "line 7.*formula"),
    (rb"<table:table-row ", b'<table:table-row table:number-rows-repeated="900000000" ', "over the limit"),
])  # fmt: skip
def test_a_bad_ods_file(pattern, replacement, message, file):
    data = edited((SAMPLES / "links.ods").read_bytes(), "content.xml", pattern, replacement)
    with pytest.raises(ftb.InputError, match=message):
        ftb.read(file("links.ods", data))


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_workbook_that_was_cut_short(suffix, file):
    with pytest.raises(ftb.InputError, match="not a valid"):
        ftb.read(file(f"links.{suffix}", (SAMPLES / f"links.{suffix}").read_bytes()[:1500]))


def with_shared_strings(rows):
    """Three links, as Excel stores them. openpyxl writes its strings into the sheet."""
    texts = [*rows[0], *(name for row in rows[1:] for name in row[:2])]
    strings = "".join(f"<si><t>{text}</t></si>" for text in texts).encode()
    return edited((FAULTS / "escaped-return.xlsx").read_bytes(), "xl/sharedStrings.xml", rb"(?s)<si>.*</si>", strings)


@pytest.mark.parametrize("is_shared", [True, False])
def test_excels_escapes_are_decoded(is_shared, file):
    stored = [("A_x000D_", "B_x000d_\nC"), ("_x005F_x000D_", "x005F_1"), ("_xD83D__xDE00_", "_x12_")]
    rows = [["from", "to", "cost"], *([*ends, 1] for ends in stored)]
    instance = ftb.read(file("links.xlsx", (with_shared_strings if is_shared else xlsx)(rows)))
    assert instance.matroid.ground == [("A", "B\nC"), ("_x000D_", "x005F_1"), ("😀", "_x12_")]


def test_excels_escapes_are_written(tmp_path):
    names = ["a\rb", "a\r\nb", "a\nb", "_x000D_", "_x0041\x1b"]
    matroid = ftb.PartitionMatroid([[name] for name in names])
    ftb.write_result(ftb.solve(matroid, 0), tmp_path / "r.xlsx")
    stored = [cell.value for cell in openpyxl.load_workbook(tmp_path / "r.xlsx")["Elements"]["A"][1:]]
    assert stored == ["a_x000D_b", "a_x000D_\nb", "a\nb", "_x005F_x000D_", "_x005F_x0041_x001B_"]
    assert read_elements(load(tmp_path / "r.xlsx"), LabelReader(matroid)) == names


def abort(*arguments):
    os._exit(6)


def test_a_crash_of_the_xls_library_is_a_bad_file(monkeypatch):
    monkeypatch.setattr("ftb_opt.formats.tables.cells.workbooks._xls_sheets", abort)
    with pytest.raises(ftb.InputError, match=r"not a valid .* the process died"):
        ftb.read(SAMPLES / "links.xls")
