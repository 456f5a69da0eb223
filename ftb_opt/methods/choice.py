"""Which method runs: the one that is asked for, if it applies, or the one that is fastest."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ftb_opt.methods import brute, fpt, polynomial
from ftb_opt.methods.fpt.chain import chain_bound
from ftb_opt.methods.mip import solve_mip
from ftb_opt.methods.mip.backends import BACKENDS
from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints
from ftb_opt.support.checks import one_of
from ftb_opt.support.errors import InputError

METHODS = ("auto", "mip", "fpt", "polynomial", "brute")

# The boundaries are those that `python -m benchmarks.methods` measures.
_MANY_ELEMENTS, _FPT_RANK, _FPT_K, _PROBE_RANK = 100, 5, 4, 24
_UNDECIDED = "either method could be faster"


class NotApplicable(InputError):
    """The method that was asked for does not cover the problem."""


@dataclass(frozen=True)
class MethodChoice:
    method: str = "auto"
    backend: str = "scip"
    kernel: str = "auto"
    solver: Any = None
    reason: str = "it was asked for"
    candidates: Ints | None = None

    def __post_init__(self) -> None:
        one_of(self.method, METHODS, "method")
        one_of(self.backend, BACKENDS, "backend")
        if one_of(self.kernel, fpt.KERNELS, "kernel") != "auto" and self.method not in ("auto", "fpt"):
            raise InputError(f"a kernel belongs to method 'fpt', not to {self.method!r}")
        if self.solver is not None:
            if self.backend != "pulp":
                raise InputError(f"a solver belongs to backend 'pulp', not to {self.backend!r}")
            from ftb_opt.methods.mip.backends.pulp_solver import choose_solver

            choose_solver(self.solver)

    def settled(self, problem: Problem) -> "MethodChoice":
        """This choice with a definite method, which applies to the problem."""
        method, reason = (self.method, self.reason) if self.method != "auto" else self._pick(problem)
        refusal = {
            "brute": brute.refusal,
            "polynomial": polynomial.refusal,
            "fpt": lambda problem: fpt.refusal(problem, self.kernel),
            "mip": lambda problem: None,
        }[method](problem)
        if refusal:
            raise NotApplicable(f"method {method!r} does not apply: {refusal}. Method 'mip' does")
        return replace(self, method=method, reason=reason)

    def after_probe(self, incumbent: Incumbent) -> "MethodChoice":
        """Where either method could win, the FPT method's cheap bound decides: it closes the gap, or it does not."""
        if self.reason != _UNDECIDED:
            return self
        candidates = chain_bound(incumbent, trim=False)
        if incumbent.is_proven:
            return replace(self, method="fpt", reason="its bound along the cheapest basis is tight")
        reason = f"the FPT method's bound left a gap and {len(candidates):,} elements, where branch-and-cut is faster"
        return replace(self, reason=reason, candidates=candidates)

    def _pick(self, problem: Problem) -> tuple[str, str]:
        if self.kernel != "auto":
            return "fpt", "a kernel was named"
        if self.backend != "scip":
            return "mip", "a back end was named"
        if case := polynomial.easy_case(problem):
            return "polynomial", case.reason
        shape = f"rank {problem.rank} and k = {problem.k} on {problem.size:,} elements"
        if problem.is_plain and not problem.structure.tuning().prefers_mip and problem.size >= _MANY_ELEMENTS:
            if problem.rank <= _FPT_RANK and problem.k <= _FPT_K:
                return "fpt", f"with {shape}, few elements can matter"
            if problem.rank <= _PROBE_RANK and not problem.safe.any():
                return "mip", _UNDECIDED
        return "mip", f"with {shape}, branch-and-cut is the faster"

    def solve(self, incumbent: Incumbent) -> None:
        if self.candidates is not None:
            with incumbent.split([np.union1d(self.candidates, incumbent.best)]) as (part,):
                solve_mip(part, self.backend, self.solver)
        elif self.method == "mip":
            solve_mip(incumbent, self.backend, self.solver)
        elif self.method == "fpt":
            fpt.solve_fpt(incumbent, self.kernel)
        elif self.method == "polynomial":
            polynomial.solve_polynomial(incumbent)
        else:
            brute.solve_brute(incumbent)
