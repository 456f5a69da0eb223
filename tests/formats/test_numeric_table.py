"""The quick reading of a MATLAB table agrees with the exact reading of each cell."""

import random
from fractions import Fraction

import pytest

from ftb_opt.formats.grids.matlab import Statement
from ftb_opt.formats.grids.numeric_table import NumericTable
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.support.errors import InputError

PARTS = ["0", "00", "1", "4", "25", ".", "-", "+", "e-05", "E-22", "e-400", "e5", "0" * 14, "/3", "x", "\u2212"]


def test_a_cell_is_zero_whole_or_no_number_just_as_its_exact_reading_says():
    rng, kinds = random.Random(0), set()
    for _ in range(3000):
        cell = "".join(rng.choices(PARTS, k=rng.randint(1, 4)))
        if "..." in cell:
            continue
        table, exact = NumericTable(Statement(7, "bus", f"[1 {cell}]")), to_number(cell, exact=True)
        if exact is None:
            with pytest.raises(InputError, match="line 7, column 2"):
                table.check((2,), table.rows)
            continue
        (rough,), exact = table.rough(2), Fraction(exact)
        assert table.exact(2, table.rows) == [exact]
        assert rough == exact or (exact.denominator > 1 and rough == float(exact) != int(rough))
        kinds.add(type(rough))
    assert kinds == {float, Fraction}


def test_rows_end_at_semicolons_and_line_ends_unless_they_are_continued():
    table = NumericTable(Statement(3, "bus", "[1,2; 3\xa04\n\n 5 ...\n6;;]"))
    assert (table.rough(1), table.rough(2)) == ([1, 3, 5], [2, 4, 6])
    assert list(map(table.place, range(3))) == ["line 3", "line 3", "line 6"]
