"""The three questions about a power grid: its lines, its meters, and its phasor measurement units."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.grids.buses import ends_of, quiet_buses
from ftb_opt.formats.grids.matpower import Branch, Case, Link, parse_case
from ftb_opt.formats.grids.units import read_units
from ftb_opt.formats.stating.assemble import assemble
from ftb_opt.formats.stating.names import add_aliases
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import Ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, some


def read(source: Source) -> Instance:
    readers = {"pmu": read_units, "meters": _meters, "graph": _lines}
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
    numbers, ends = [bus.number for bus in buses], ends_of(branches)
    return replace(
        case, numbers=numbers, ends=ends, buses=buses, branches=branches, names=names, switches=[], merged=merged
    )


def _roots(case: Case, links: Sequence[Branch | Link]) -> list[int]:
    """For each bus, the first of those that these links join it to."""
    return GraphicMatroid._from_arrays(case.numbers, *ends_of(links)).roots_at(np.arange(len(links))).tolist()


def _lines(source: Source, case: Case) -> Instance:
    """Where a case has candidates, the question is which of them to add to what is there."""
    network = Network(source)
    for bus in case.buses:
        network.add_node(bus.number, "the buses", {"name": case.names.get(bus.number), "Pd": max(float(bus.load), 0.0)})
    if source.options.demand is not None and (count := sum(bus.load < 0 for bus in case.buses)):
        source.notes.append(f"the negative load of {counted(count, 'bus')} is taken as no demand")

    def add(link: Branch | Link, attributes: dict[str, Any]) -> None:
        network.add_link((case.numbers[link.tail], case.numbers[link.head]), attributes, link.place)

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
    numbers = case.numbers
    labels = [*(f"flow {name}" for name in case.branch_names), *(f"injection {number}" for number in numbers)]
    angles = _free_angles(source, case)
    meters = LinearMatroid(table[:, angles], labels=labels)
    meters.axes = tuple(numbers[at] for at in angles.tolist())
    add_aliases(meters.ground, {f"injection {number}": flows + at for number, at in case.merged.items()})
    known = tuple(labels[flows + at] for at in quiet_buses(source, case))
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
    names = some([str(case.numbers[at]) for at in reference.values()])
    source.notes.append(f"the coordinates are the angles of the buses in the DC model, measured from bus {names}")
    return np.setdiff1d(np.arange(len(roots)), list(reference.values()))
