"""The three questions about a power grid: its lines, its meters, and its phasor measurement units."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ftb_opt.formats.graphs.network import Network, link_labels
from ftb_opt.formats.grids.matpower import Branch, Case, Link, parse_case
from ftb_opt.formats.stating.assemble import assemble
from ftb_opt.formats.stating.names import add_aliases, name_elements
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.fields.gaussian import Gaussian
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import Ints, as_ints, join
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import counted, label_text, some

_ONE = Gaussian(Fraction(1))


def read(source: Source) -> Instance:
    readers = {"pmu": _units, "meters": _meters, "graph": _lines}
    case = parse_case(source)
    if (kind := source.use("kind")) not in readers:
        raise InputError(
            "a power grid does not say what to buy; pass --kind pmu (phasor measurement units), --kind meters "
            "(flow and injection meters) or --kind graph (its lines)"
        )
    if kind != "graph" and case.candidates:
        source.notes.append("the candidate lines of mpc.ne_branch are taken as not built")
    return readers[kind](source, case if kind == "graph" else _switched(source, case))


def _switched(source: Source, case: Case) -> Case:
    """A closed switch has no impedance, so the buses that it joins have one voltage: they become the first of them."""
    if not case.switches:
        return case
    roots = _roots(case, case.switches)
    position = {root: at for at, root in enumerate(dict.fromkeys(roots))}
    buses, merged = [case.buses[root] for root in position], {}
    for at, bus in enumerate(case.buses):
        if at != roots[at]:
            first = buses[position[roots[at]]]
            buses[position[roots[at]]] = first._replace(
                is_reference=first.is_reference or bus.is_reference,
                injects=first.injects or bus.injects,
                conductance=first.conductance + bus.conductance,
                susceptance=first.susceptance + bus.susceptance,
            )
            merged[bus.number] = position[roots[at]]
    parts = [f"{number} is part of {buses[at].number}" for number, at in merged.items()]
    source.notes.append(f"buses that a closed switch of mpc.switch joins are one bus: {some(parts) or 'none'}")
    branches = [
        branch._replace(tail=position[roots[branch.tail]], head=position[roots[branch.head]])
        for branch in case.branches
    ]
    names = {bus.number: case.names[bus.number] for bus in buses if case.names}
    return replace(case, buses=buses, branches=branches, names=names, switches=[], merged=merged)


def _roots(case: Case, links: Sequence[Branch | Link]) -> list[int]:
    """For each bus, the first of those that these links join it to."""
    return GraphicMatroid._from_arrays(case.buses, *_ends(links)).roots_at(np.arange(len(links))).tolist()


def _ends(links: Sequence[Branch | Link]) -> tuple[Ints, Ints]:
    return as_ints([link.tail for link in links]), as_ints([link.head for link in links])


def _lines(source: Source, case: Case) -> Instance:
    """Where a case has candidates, the question is which of them to add to what is there."""
    network = Network(source)
    for bus in case.buses:
        network.add_node(bus.number, "the buses", {"name": case.names.get(bus.number), "Pd": max(float(bus.load), 0.0)})
    if source.options.demand is not None and (count := sum(bus.load < 0 for bus in case.buses)):
        source.notes.append(f"the negative load of {counted(count, 'bus')} is taken as no demand")

    def add(link: Branch | Link, attributes: dict[str, Any]) -> None:
        network.add_link((case.buses[link.tail].number, case.buses[link.head].number), attributes, link.place)

    standing = {"installed": True} if case.candidates else {}
    for branch in case.branches:
        add(branch, {"r": abs(float(branch.resistance)), "x": abs(float(branch.reactance)), **standing})
    for switch in case.switches:
        add(switch, {"r": 0.0, "x": 0.0, **standing})
    for candidate in case.candidates:
        add(candidate, {"installed": False, **candidate.weights})
    if case.switches:
        source.notes.append(f"each closed switch of mpc.switch is a link that can fail: {len(case.switches):,} in all")
    if case.candidates:
        source.notes.append(
            f"the grid is installed, and {counted(len(case.candidates), 'line')} of mpc.ne_branch may be added; "
            "--ignore ne_branch chooses among its own branches instead"
        )
    return replace(network.instance(), marked_sources=tuple(bus.number for bus in case.buses if bus.feeds) or None)


def _quiet_buses(source: Source, case: Case) -> list[int]:
    if not source.use("zero_injection"):
        return []
    quiet = [at for at, bus in enumerate(case.buses) if not bus.injects]
    names = some([str(case.buses[at].number) for at in quiet]) or "none"
    source.notes.append(f"buses without load or generator, whose balance of currents is free and never fails: {names}")
    return quiet


def _units(source: Source, case: Case) -> Instance:
    """A unit measures the voltage of its bus, and through the currents those of its neighbours."""
    count, (tails, heads), numbers = len(case.buses), _ends(case.branches), [bus.number for bus in case.buses]
    voltages = Unknowns(numbers, _admittance_rows(case, _quiet_buses(source, case)))
    sights = Sets.from_pairs(count, join([range(count), tails, heads]), join([range(count), heads, tails]))
    units = Devices._from_sets(Ground(numbers), voltages, sights)
    name_elements(source, units.ground, case.names)
    name_elements(source, voltages.ground, case.names)
    for ground in (units.ground, voltages.ground) if case.merged else ():
        add_aliases(ground, case.merged)
    return assemble(source, units)


def _admittance_rows(case: Case, buses: Sequence[int]) -> list[dict[int, Gaussian]]:
    """Each branch is a pi section behind an ideal transformer at its first end."""
    rows = {at: {at: Gaussian(case.buses[at].conductance, case.buses[at].susceptance)} for at in buses}
    for branch in case.branches:
        u, v = branch.tail, branch.head
        if u in rows or v in rows:
            if not (impedance := Gaussian(branch.resistance, branch.reactance)):
                raise InputError(f"{branch.place}: the branch has no impedance; merge its buses")
            series, tap = _ONE / impedance, Gaussian(branch.ratio) * _rotation(branch.shift)
            own = series + Gaussian(imag=branch.charging / 2)
            across = [(u, v, -series / tap.conjugate()), (v, u, -series / tap)]
            for row, column, value in [(u, u, own / Gaussian(branch.ratio**2)), (v, v, own), *across]:
                if row in rows:
                    rows[row][column] = rows[row].get(column, Gaussian()) + value
    return list(rows.values())


def _rotation(degrees: Fraction) -> Gaussian:
    """A rational point of the unit circle, as near to this angle as a float can say."""
    half = Gaussian(Fraction(1), Fraction(math.tan(math.radians(degrees) / 2)))
    return half / half.conjugate()


def _meters(source: Source, case: Case) -> Instance:
    """The DC model: a flow is the difference of two angles over the reactance, and an injection a sum of flows."""
    count, flows = len(case.buses), len(case.branches)
    within_limit((flows + count) * count, "entries")
    vectors: list[dict[int, Any]] = [{} for _ in range(flows + count)]
    for at, branch in enumerate(case.branches):
        for u, v in ((branch.tail, branch.head), (branch.head, branch.tail)):
            for row, size in ((vectors[flows + u], _susceptance(branch)), (vectors[at], int(u == branch.tail))):
                row[u], row[v] = row.get(u, 0) + size, row.get(v, 0)
                row[v] -= size
    table = np.zeros((len(vectors), count), dtype=object)
    for at, vector in enumerate(vectors):
        scale = math.lcm(*(Fraction(entry).denominator for entry in vector.values()))  # Scaling keeps every rank.
        table[at, list(vector)] = [int(entry * scale) for entry in vector.values()]
    numbers = [bus.number for bus in case.buses]
    links = link_labels([branch.numbers for branch in case.branches])
    names = [label_text(link[:2] if link[2:] == (0,) else link).replace("–", "-") for link in links]
    labels = [*(f"flow {name}" for name in names), *(f"injection {number}" for number in numbers)]
    angles = _free_angles(source, case)
    meters = LinearMatroid(table[:, angles], labels=labels)
    meters.axes = tuple(numbers[at] for at in angles.tolist())
    add_aliases(meters.ground, {f"injection {number}": flows + at for number, at in case.merged.items()})
    known = tuple(labels[flows + at] for at in _quiet_buses(source, case))
    return replace(assemble(source, meters), installed=known, safe=known)


def _susceptance(branch: Branch) -> Fraction:
    if not branch.reactance:
        raise InputError(f"{branch.place}: the branch has no reactance, which the DC model of meters needs")
    return 1 / (branch.reactance * branch.ratio)


def _free_angles(source: Source, case: Case) -> Ints:
    """All buses but one of each island, its reference if it has one."""
    roots = _roots(case, case.branches)
    reference = {root: root for root in roots} | {
        roots[at]: at for at, bus in enumerate(case.buses) if bus.is_reference
    }
    names = some([str(case.buses[at].number) for at in reference.values()])
    source.notes.append(f"the coordinates are the angles of the buses in the DC model, measured from bus {names}")
    return np.setdiff1d(np.arange(len(roots)), list(reference.values()))
