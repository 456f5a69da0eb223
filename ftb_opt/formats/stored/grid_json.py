"""Systems of equations, grids and their units as JSON."""

from fractions import Fraction
from typing import Any

import numpy as np

from ftb_opt.formats.text.json_values import expect, label_to_json, labels_from_json, number_from_json
from ftb_opt.matroids.fields.gaussian import Gaussian
from ftb_opt.matroids.grid import Grid, Lines, Units
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.unknowns import Equation, Unknowns
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets


def unknowns_from_json(spec: dict[str, Any]) -> Unknowns:
    ground = _ground(spec, "elements")
    return Unknowns(ground, _equations(spec, ground))


def units_from_json(spec: dict[str, Any]) -> Units:
    buses, listed = _ground(spec, "buses"), _entries(spec, "lines", "[name, bus, bus]", (str, object, object))
    names = Ground.of([name for name, _, _ in listed], '"lines"')
    tails, heads = (buses.positions_in_order([line[end] for line in listed], '"lines"') for end in (1, 2))
    equations = _equations(spec, buses)
    outages = _outages(spec, buses, names, len(equations)) if "outages" in spec else None
    lines = Lines(tuple(names), tails, heads)
    for line, changed in (outages or {}).items():
        for row, equation in changed.items():
            differing = {at for at in {*equation, *equations[row]} if equation.get(at) != equations[row].get(at)}
            if not differing <= {lines.tails[line], lines.heads[line]}:
                raise InputError(f'"outages": the loss of line {names[line]} may change only the terms of its ends')
    units = _entries(spec, "units", "[label, bus, [line, ...]]", (object, object, tuple))
    at = buses.positions_in_order([bus for _, bus, _ in units], '"units"')
    measured = Sets.of([names.positions(own, '"units"') for _, _, own in units])
    is_at_tail, is_at_head = (ends[measured.members] == at[measured.owners] for ends in (tails, heads))
    if len(astray := measured.owners[is_at_tail == is_at_head]):
        raise InputError(f'"units": {units[astray[0]][0]!r} measures a line that does not join its bus to another')
    if outages is not None and len(np.unique(at)) < len(buses):
        raise InputError('with "outages", every bus needs one of the "units"')
    found = Units(
        Ground.of([label for label, _, _ in units], '"units"'), Grid(buses, equations, lines, outages), at, measured
    )
    found.name_by_bus()
    return found


def _ground(spec: dict[str, Any], key: str) -> Ground:
    return Ground.of(labels_from_json(spec.get(key), f'"{key}"'), f'"{key}"')


def _entries(spec: dict[str, Any], key: str, form: str, types: tuple[type, ...]) -> list[tuple[Any, ...]]:
    entries = labels_from_json(spec.get(key), f'"{key}"')
    for number, entry in enumerate(entries):
        if not (isinstance(entry, tuple) and len(entry) == len(types) and all(map(isinstance, entry, types))):
            raise InputError(f"{key}[{number}] must be {form}")
    return entries


def _equations(spec: dict[str, Any], ground: Ground) -> list[Equation]:
    listed = labels_from_json(spec.get("equations"), '"equations"')
    return [_equation(terms, ground, f"equations[{number}]") for number, terms in enumerate(listed)]


def _equation(terms: Any, ground: Ground, place: str) -> Equation:
    if not (isinstance(terms, tuple) and all(isinstance(term, tuple) and len(term) == 3 for term in terms)):
        raise InputError(f"{place} must list [element, real part, imaginary part]")
    parts = {label: [Fraction(number_from_json(str(part), place)) for part in value] for label, *value in terms}
    return {ground.position(label, place): Gaussian(*value) for label, value in parts.items() if any(value)}


def _outages(spec: dict[str, Any], buses: Ground, lines: Ground, count: int) -> dict[int, dict[int, Equation]]:
    found: dict[int, dict[int, Equation]] = {}
    entries = _entries(spec, "outages", "[line, number of an equation, its terms]", (str, int, tuple))
    for number, (line, row, terms) in enumerate(entries):
        if not 0 <= expect(row, int, place := f"outages[{number}]") < count:
            raise InputError(f"{place}: there is no equation {row}")
        found.setdefault(lines.position(line, place), {})[row] = _equation(terms, buses, place)
    return found


def unknowns_to_json(system: Unknowns) -> dict[str, Any]:
    equations = [_terms(equation, system.ground) for equation in system.equations]
    return {"type": "unknowns", "equations": equations, "elements": label_to_json(tuple(system.ground))}


def units_to_json(units: Units) -> dict[str, Any]:
    grid, (names, tails, heads) = units.base, units.base.lines
    buses, measured = grid.ground, [tuple(names[line] for line in own) for own in units.measured.lists()]
    spec = {
        "type": "units",
        "buses": label_to_json(tuple(buses)),
        "lines": label_to_json(tuple(zip(names, buses.labels(tails), buses.labels(heads), strict=True))),
        "equations": [_terms(equation, buses) for equation in grid.equations],
        "units": label_to_json(tuple(zip(units.ground, buses.labels(units.buses), measured, strict=True))),
    }
    if grid.outages is not None:
        changes = ((line, *each) for line, changed in grid.outages.items() for each in changed.items())
        spec["outages"] = [[names[line], row, _terms(equation, buses)] for line, row, equation in changes]
    return spec


def _terms(equation: Equation, ground: Ground) -> list[list[Any]]:
    return [[label_to_json(ground[at]), str(value.real), str(value.imag)] for at, value in equation.items() if value]
