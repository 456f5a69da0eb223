from decimal import Decimal
from fractions import Fraction

import pytest

from ftb_opt.reports.page.prices import price


@pytest.mark.parametrize(("value", "unit", "text"), [
    (1234567, "EUR", "1,234,567 EUR"),
    (1234567.89, "EUR", "1,234,567.89 EUR"),
    (0.1 + 0.2, "", "0.30"),
    (12.5, "$", "12.50 $"),
    (Decimal("19999.90"), "", "19,999.90"),
    (Fraction(10**7, 3), "", "3,333,333.33"),
    (130.0071, "EUR", "130.01 EUR"),
    (130.0071, "km", "130.007 km"),
    (1.2345, "kEUR", "1.2345 kEUR"),
    (1.2345, "kr", "1.23 kr"),
    (0.00425, "EUR", "0.00425 EUR"),
    (999.9999999, "", "1,000.00"),
    (10**20 + 1, "", "100,000,000,000,000,000,001"),
    (1e300, "", "1e+300"),
    (0.0, "", "0"),
    (-1250.5, "", "-1,250.50"),
])  # fmt: skip
def test_a_price_keeps_its_cents_and_has_separators(value, unit, text):
    assert price(value, unit) == text


def test_a_bound_goes_down_and_a_column_lines_up():
    assert (price(1234.5678, "EUR", is_bound=True), price(1200, has_cents=True)) == ("1,234.56 EUR", "1,200.00")
