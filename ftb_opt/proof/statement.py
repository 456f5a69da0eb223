"""A matroid and its job as a certificate states them. What the checker has no rule for is refused here."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ftb_opt.matroids.base import Dual, Matroid, Minor, Truncation
from ftb_opt.matroids.devices import Devices, base_of
from ftb_opt.matroids.fields.exact import FiniteField, as_fraction
from ftb_opt.matroids.fields.polynomials import coefficients
from ftb_opt.matroids.gammoid import Gammoid
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.grid import Units
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.matroids.partition import PartitionMatroid
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.matroids.unknowns import Equation, Unknowns
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.devices.job import Targets
from ftb_opt.structures.networks.job import Connected
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import exact_label_text

_WITHOUT_A_RULE = {Gammoid: "a gammoid", Truncation: "a truncation", Dual: "a dual", Minor: "a minor"}


def refusal(subject: str, advice: str = "solve without one") -> InputError:
    return InputError(f"no certificate can be written for {subject}; {advice}")


def exact_number(value: int | Fraction) -> int | str:
    return int(value) if value.denominator == 1 else str(value)


def stated_job(whole: Problem, has_devices: bool, has_terminals: bool) -> dict[str, Any]:
    """The keys `matroid`, and where they apply `devices`, `variants`, `targets`, and those that name nodes."""
    base, job = base_of(whole.matroid), whole.job
    stated: dict[str, Any] = {"matroid": _stated_matroid(base, has_devices)}

    def parts(positions: list[int]) -> list[int]:
        return _halves(positions) if isinstance(base, Unknowns) else positions

    if has_devices and isinstance(whole.matroid, Devices):
        stated["devices"] = list(map(parts, whole.matroid.members.lists()))
    if isinstance(whole.matroid, Units) and whole.variants:
        stated["variants"] = [_without_line(whole.matroid, line) for line in range(len(whole.variants))]
    if isinstance(job, Targets):
        stated["targets"] = parts(job.positions.tolist())
    if isinstance(job, Connected):
        if whole.risks.has_nodes:
            stated["node_failures"] = sorted(job.node_of[whole.risks.group_count :].tolist())
        if has_terminals and (job.source_nodes() is None or job.component.min() < 0):
            stated["terminals"] = np.flatnonzero(job.component >= 0).tolist()
    if (sources := job.source_nodes()) is not None:
        stated["sources"] = sources.tolist()
    if own := job.own_ks():
        stated["survive"] = list(map(list, own.items()))
    return stated


def is_made_of_devices(matroid: Matroid) -> bool:
    return isinstance(matroid, Devices)


def is_code(problem: Problem) -> bool:
    """Whether a solve may quote bounds from coding theory."""
    matroid = problem.matroid
    return isinstance(matroid, LinearMatroid) and bool(matroid.field and problem.k and not problem.safe.any())


def failures_to_list(problem: Problem, size: int) -> int:
    """The most that the checker lists to test a set of vectors, of this size. Each loss is one of a basis."""
    if not isinstance(problem.matroid, LinearMatroid):
        return 0
    return math.comb(min(problem.k + problem.rank, size), min(problem.k, size))


def _stated_matroid(matroid: Matroid, has_devices: bool) -> dict[str, Any]:
    match matroid:
        case GraphicMatroid():
            links = np.stack([matroid.tails, matroid.heads], axis=1).tolist()
            return {"graph": {"nodes": list(map(exact_label_text, matroid.nodes)), "links": links}}
        case LinearMatroid(is_approximate=True):
            raise refusal("float vectors, whose ranks rest on a tolerance", "give exact entries, or pass --exact")
        case LinearMatroid():
            return {"vectors": _vectors(matroid)}
        case Unknowns() if not has_devices:
            raise refusal("the unknowns of a grid without the devices that measure them")
        case Unknowns():
            return {"vectors": _unknowns(matroid)}
        case TransversalMatroid():
            return {"posts": {"headcounts": list(matroid.room), "workers": list(map(list, matroid.choices))}}
        case PartitionMatroid():
            workers = matroid.block_of[:, None].tolist()
            return {"posts": {"headcounts": matroid.capacities.tolist(), "workers": workers}}
    if noun := _WITHOUT_A_RULE.get(type(matroid)):
        raise refusal(f"{noun}, for which the checker has no rule")
    raise refusal(f"a matroid that is known only by its oracle ({type(matroid).__name__}), which no file can hold")


def _vectors(matroid: LinearMatroid) -> dict[str, Any]:
    field, numbers = None, matroid.arithmetic
    vectors: list[list[list[Any]]] = [[] for _ in range(len(matroid))]
    if isinstance(numbers, FiniteField):
        prime, polynomial = numbers.modulus, numbers.polynomial if numbers.degree > 1 else numbers.modulus
        assert polynomial
        field = {"prime": prime, "polynomial": coefficients(polynomial, prime, numbers.degree)}
    for number, coordinate in np.argwhere(matroid.vectors != 0).tolist():
        entry = as_fraction(matroid.vectors[number, coordinate])
        vectors[number].append([coordinate, exact_number(entry % int(matroid.field) if matroid.field else entry)])
    return {"vectors": vectors, "field": field, "given": []}


def _unknowns(matroid: Unknowns) -> dict[str, Any]:
    """A unit vector for the real and the imaginary part of each unknown. Both parts of each equation are given."""
    count = 2 * len(matroid)
    vectors: list[list[list[Any]]] = [[[coordinate, 1]] for coordinate in range(count)]
    vectors += [half for equation in matroid.equations for half in _real_equations(equation)]
    return {"vectors": vectors, "field": None, "given": list(range(count, len(vectors)))}


def _halves(positions: list[int]) -> list[int]:
    """A complex unknown or equation is two real ones."""
    return [2 * at + half for at in positions for half in (0, 1)]


def _real_equations(equation: Equation) -> list[list[list[Any]]]:
    real = {at: (value.real, -value.imag) for at, value in equation.items() if value}
    imaginary = {at: (value.imag, value.real) for at, value in equation.items() if value}
    return [
        [[2 * at + half, exact_number(terms[at][half])] for at in terms for half in (0, 1)]
        for terms in (real, imaginary)
    ]


def _without_line(units: Units, line: int) -> dict[str, Any]:
    """The units that lose a sight, each with the parts that it keeps, and the equations that change."""
    sights, changed = units.members, (units.base.outages or {}).get(line, {})
    lost = zip(sights.owners[units.lost_sights[line]].tolist(), sights.members[units.lost_sights[line]], strict=True)
    devices = [[unit, _halves(sights[unit][sights[unit] != bus].tolist())] for unit, bus in lost]
    numbers = _halves([len(units.base) + row for row in changed])
    vectors = [half for equation in changed.values() for half in _real_equations(equation)]
    return {"devices": devices, "vectors": list(map(list, zip(numbers, vectors, strict=True)))}
