"""The balance of currents at a bus of zero injection, which is its row of the admittance matrix."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ftb_opt.formats.grids.matpower import Branch, Case
from ftb_opt.matroids.fields.gaussian import Gaussian
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets

_ONE = Gaussian(Fraction(1))
_Row = dict[int, Gaussian]


def balances(case: Case, buses: Sequence[int], lines_at: Sets | None) -> tuple[list[_Row], dict[int, dict[int, _Row]]]:
    """The row of each of these buses; and given the lines at each bus, what the loss of each line makes of them.

    A bus that has lost its only line carries no current, so its row says nothing.
    """
    if not buses:
        return [], {}
    number = {bus: at for at, bus in enumerate(buses)}
    rows = [{bus: Gaussian(case.buses[bus].conductance, case.buses[bus].susceptance)} for bus in buses]
    shares: dict[int, list[tuple[int, int, Gaussian]]] = {}
    for line, branch in enumerate(case.branches):
        if branch.tail in number or branch.head in number:
            shares[line] = [term for term in _terms(branch) if term[0] in number]
            for bus, column, value in shares[line]:
                rows[number[bus]][column] = rows[number[bus]].get(column, Gaussian()) + value
    if lines_at is None:
        return rows, {}
    outages: dict[int, dict[int, _Row]] = {}
    for line, terms in shares.items():
        outages[line] = changed = {number[bus]: dict(rows[number[bus]]) for bus, _, _ in terms}
        for bus, column, value in terms:
            changed[number[bus]][column] += -value
        changed |= {number[bus]: {} for bus, _, _ in terms if lines_at[bus].tolist() == [line]}
    return rows, outages


def _terms(branch: Branch) -> list[tuple[int, int, Gaussian]]:
    """Its entries, by row and column. It is a pi section behind an ideal transformer at its first end."""
    if not (impedance := Gaussian(branch.resistance, branch.reactance)):
        raise InputError(f"{branch.place}: the branch has no impedance; merge its buses")
    u, v = branch.tail, branch.head
    series, tap = _ONE / impedance, Gaussian(branch.ratio) * _rotation(branch.shift)
    own = series + Gaussian(imag=branch.charging / 2)
    across = [(u, v, -series / tap.conjugate()), (v, u, -series / tap)]
    return [(u, u, own / Gaussian(branch.ratio**2)), (v, v, own), *across]


def _rotation(degrees: Fraction) -> Gaussian:
    """A rational point of the unit circle, as near to this angle as a float can say."""
    half = Gaussian(Fraction(1), Fraction(math.tan(math.radians(degrees) / 2)))
    return half / half.conjugate()
