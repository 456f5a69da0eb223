"""A proof in the format of VIPR, whose checker knows integer programs and no matroids.

The rows of flats, partitions and trees become the program's constraints, which that checker takes on trust. All else is
derived. Each step passes our own checker on the way, which also builds the rows.
"""

import json
import shutil
import tempfile
from collections import Counter
from fractions import Fraction
from typing import IO, Any, NamedTuple

from ftb_opt.proof.checker import Proof, Question, Row, split_claim

_AXIOMS = ("flat", "partition", "tree")


class _Line(NamedTuple):
    """VIPR's row of this `number`, times the `sign`, says that some sum is at least some value."""

    number: int
    sign: int = 1


class _Bounds(NamedTuple):
    """The lines that bound each element in the case at hand."""

    lower: dict[int, _Line]
    upper: dict[int, _Line]


class _Split(NamedTuple):
    """The `bounds` before it, and what is known of its cases so far: each one's supposition, then its refutation."""

    bounds: _Bounds
    lines: list[_Line]


_Terms = list[tuple[_Line, int | Fraction]]
_FALSE: Row = {}, 1


def write_vipr(first_line: dict[str, Any], steps: IO[bytes], output: IO[bytes]) -> None:
    stated = dict(first_line)
    elements, cost, bound = split_claim(stated)
    proof = Proof(Question(stated), bound, elements is not None)
    count = sum(json.loads(line)["step"] in _AXIOMS for line in steps)
    steps.seek(0)
    with tempfile.TemporaryFile() as derived:
        output.write(_opening(proof, count).encode())
        translation = _Translation(proof, count, output, derived, bound is None)
        for line in steps:
            translation.take(json.loads(line))
        translation.conclude()
        claim = "infeas" if bound is None else f"range {bound} {'inf' if cost is None else cost}"
        solution = "0" if elements is None else f"1\nbest {_sparse(dict.fromkeys(elements, 1))}"
        output.write(f"RTP {claim}\nSOL {solution}\nDER {translation.derived_count}\n".encode())
        derived.seek(0)
        shutil.copyfileobj(derived, output)


def _sparse(coefficients: dict[int, Any]) -> str:
    terms = [f"{at} {value}" for at, value in coefficients.items() if value]
    return " ".join([str(len(terms)), *terms])


def _opening(proof: Proof, axioms: int) -> str:
    """Line i is the lower bound of element i, and the upper bounds follow."""
    question, elements = proof.question, range(len(proof.question.weights))
    lines = [
        "% Written by ftb_opt. Variable xi says whether the set has the element at position i.",
        "% viprchk takes the constraints on trust. It does not know the question that they come from.",
        f"VER 1.0\nVAR {len(elements)}",
        " ".join(f"x{at}" for at in elements),
        f"INT {len(elements)}",
        " ".join(map(str, elements)),
        f"OBJ min\n{_sparse({at: cost * proof.unit for at, cost in proof.costs.items()})}",
        f"CON {2 * len(elements) + axioms} {2 * len(elements)}",
        *(f"lower{at} G {int(at in question.bought)} 1 {at} 1" for at in elements),
        *(f"upper{at} L {int(at in question.allowed)} 1 {at} 1" for at in elements),
    ]
    return "\n".join(lines) + "\n"


class _Translation:
    """It supposes that a set is cheaper than the bound, and ends each case with the row 0 >= 1."""

    def __init__(self, proof: Proof, axioms: int, output: IO[bytes], derived: IO[bytes], is_infeasible: bool) -> None:
        self.proof, self._output, self._derived, self._is_infeasible = proof, output, derived, is_infeasible
        self._size = size = len(proof.question.weights)
        self._next_axiom, self._first_derived, self.derived_count = 2 * size, 2 * size + axioms, 0
        self._all_links_at = proof.links_at
        self._bounds = _Bounds({at: _Line(at) for at in proof.live}, {at: _Line(size + at, -1) for at in proof.live})
        self._lines: dict[int, _Line] = {}
        self._splits: list[_Split] = []
        self._refutation = _Line(0)
        if is_infeasible:  # No set is dearer than all elements together, so there is nothing to suppose.
            terms: _Terms = [(self._bounds.upper[at], cost) for at, cost in proof.costs.items()]
            self._cheaper = self._combined(self._cost_row(), terms)
        else:
            self._cheaper = self._suppose(self._cost_row(), is_more=False)
        self._supposed_cheaper = self._cheaper

    def take(self, step: dict[str, Any]) -> None:
        proof, kind = self.proof, step["step"]
        if kind in ("fix", "leaf"):
            self._bound(step)
        elif kind == "keep":
            kept = set(step["elements"])
            self._cheaper = self._on(kept, self._cheaper, self._cost_row())
            self._lines = {name: self._on(kept, self._lines[name], row) for name, row in proof.rows.items()}
        proof.take(**step)
        if kind in _AXIOMS:
            self._lines[step["row"]] = self._axiom(step)
        elif kind == "sum":
            self._lines[step["row"]] = self._rounded_sum(step)
        elif kind == "split":
            self._splits.append(_Split(_Bounds(*map(dict, self._bounds)), []))
            self._begin_case(is_more=False)
        elif kind == "leaf":
            self._end_case()

    def conclude(self) -> None:
        proof = self.proof
        if not self._is_infeasible:
            dearer = self._suppose((proof.costs, proof.most + 1), is_more=True)
            claim = f"G {(proof.most + 1) * proof.unit} OBJ"
            scaled = self._write(claim, f"lin 1 {dearer.number} {proof.unit}")
            self._unsplit(claim, [self._supposed_cheaper, self._refutation, dearer, scaled])

    def _cost_row(self) -> Row:
        return {at: -self.proof.costs[at] for at in self.proof.live}, -self.proof.most

    def _write(self, statement: str, reason: str) -> _Line:
        number = self._first_derived + self.derived_count
        self.derived_count += 1
        self._derived.write(f"d{number} {statement} {{ {reason} }} -1\n".encode())
        return _Line(number)

    def _combined(self, row: Row, terms: _Terms, rule: str = "lin") -> _Line:
        multipliers: Counter[int] = Counter()
        for line, multiplier in terms:
            multipliers[line.number] += line.sign * multiplier  # type: ignore[assignment]
        return self._write(f"G {row[1]} {_sparse(row[0])}", f"{rule} {_sparse(multipliers)}")

    def _suppose(self, row: Row, is_more: bool) -> _Line:
        """VIPR wants the two cases of a split to have the same coefficients."""
        coefficients, need = row
        if is_more:
            return self._write(f"G {need} {_sparse(coefficients)}", "asm")
        negated = {at: -value for at, value in coefficients.items()}
        return self._write(f"L {-need} {_sparse(negated)}", "asm")._replace(sign=-1)

    def _unsplit(self, statement: str, lines: list[_Line]) -> _Line:
        fewer, from_fewer, more, from_more = (line.number for line in lines)
        return self._write(statement, f"uns {from_fewer} {fewer} {from_more} {more}")

    def _cancelling(self, coefficients: dict[int, int]) -> _Terms:
        lower, upper = self._bounds
        return [(upper[at] if value > 0 else lower[at], abs(value)) for at, value in coefficients.items()]

    def _on(self, live: set[int], line: _Line, row: Row) -> _Line:
        """The row without the other elements, which are fixed at zero."""
        coefficients, need = row
        gone = {at: value for at, value in coefficients.items() if at not in live}
        if not gone:
            return line
        kept = {at: value for at, value in coefficients.items() if at in live}
        return self._combined((kept, need), [(line, 1), *self._cancelling(gone)])

    def _axiom(self, step: dict[str, Any]) -> _Line:
        """A constraint must hold for every set that survives, also for one with elements that are ruled out."""
        question = self.proof.question
        coefficients, need = self.proof.rows[step["row"]]
        if step["step"] == "partition":
            tier = question.facing(step["k"]) if "k" in step else question
            threat = tier.threat(**{key: step[key] for key in ("scenario", "groups", "nodes") if key in step})
            coefficients = tier.partition_row(self._all_links_at, threat, step["parts"])[0]
        else:
            coefficients = coefficients | dict.fromkeys(question.allowed - self.proof.live, need)
        self._output.write(f"{step['step']}{step['row']} G {need} {_sparse(coefficients)}\n".encode())
        self._next_axiom += 1
        return self._on(self.proof.live, _Line(self._next_axiom - 1), (coefficients, need))

    def _rounded_sum(self, step: dict[str, Any]) -> _Line:
        """VIPR rounds only the right side, so x >= 0 first makes each coefficient a multiple of the divisor."""
        divisor, total = step["divisor"], Counter(self.proof.added(step["rows"], step["multipliers"])[0])
        total.subtract(step["capped"])
        terms = [
            *zip(map(self._lines.__getitem__, step["rows"]), step["multipliers"], strict=True),
            *((_Line(self._size + at, -1), 1) for at in step["capped"]),
            *((_Line(at), -value % divisor) for at, value in total.items()),
        ]
        return self._combined(self.proof.rows[step["row"]], _divided(terms, divisor), "rnd")

    def _bound(self, step: dict[str, Any]) -> None:
        """Add the duals' rows and that of the cost. What is left of each element is minus its reduced cost."""
        rows, multipliers, denominator = step["rows"], step["multipliers"], step["denominator"]
        reduced, excess = self.proof.priced(rows, multipliers, denominator)
        terms: _Terms = [
            *zip(map(self._lines.__getitem__, rows), multipliers, strict=True),
            (self._cheaper, denominator),
        ]
        signs = dict.fromkeys(step.get("zeros", ()), -1) | dict.fromkeys(step.get("ones", ()), 1)
        if excess > 0:
            terms += self._cancelling({at: -cost for at, cost in reduced.items()})
            self._refutation = self._combined(_FALSE, _divided(terms, excess))
            for at, sign in signs.items():  # Anything follows from a false row.
                self._fix_each(self._combined(_all_fixed({at: sign}), [(self._refutation, 1)]), {at: sign})
        else:  # Each element to fix costs more than the room that is left, so rounding fixes them all at once.
            above = 1 - excess
            terms += self._cancelling({at: -cost - signs.get(at, 0) * above for at, cost in reduced.items()})
            self._fix_each(self._combined(_all_fixed(signs), _divided(terms, above), "rnd"), signs)

    def _fix_each(self, line: _Line, signs: dict[int, int]) -> None:
        """From a row that fixes them all. To halve it again and again is far shorter than to take each out alone."""
        if len(signs) == 1:
            ((at, sign),) = signs.items()
            (self._bounds.lower if sign > 0 else self._bounds.upper)[at] = line
            return
        items = list(signs.items())
        halves = dict(items[::2]), dict(items[1::2])
        for own, others in (halves, halves[::-1]):
            cancelling = [(_Line(self._size + at, -1) if sign > 0 else _Line(at), 1) for at, sign in others.items()]
            self._fix_each(self._combined(_all_fixed(own), [(line, 1), *cancelling]), own)

    def _begin_case(self, is_more: bool) -> None:
        name = -len(self._splits)
        coefficients, need = row = self.proof.rows[name]
        line = self._lines[name] = self._suppose(row, is_more)
        self._splits[-1].lines.append(line)
        if list(coefficients.values()) == [1 if is_more else -1] and need == is_more:
            (self._bounds.lower if is_more else self._bounds.upper)[next(iter(coefficients))] = line

    def _end_case(self) -> None:
        while self._splits:
            bounds, lines = self._splits[-1]
            lines.append(self._refutation)
            if len(lines) == 2:
                self._bounds = bounds
                self._begin_case(is_more=True)
                return
            self._refutation = self._unsplit("G 1 0", self._splits.pop().lines)


def _divided(terms: _Terms, divisor: int) -> _Terms:
    return [(line, Fraction(multiplier, divisor)) for line, multiplier in terms if multiplier]


def _all_fixed(signs: dict[int, int]) -> Row:
    """The row that holds only if the elements of the sign 1 are bought, and those of -1 are not."""
    return signs, sum(sign > 0 for sign in signs.values())
