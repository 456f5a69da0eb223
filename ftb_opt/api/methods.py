"""Which method runs: the one that is asked for, if it applies, or the one that is fastest."""

from dataclasses import dataclass
from typing import Any

from ftb_opt import brute, fpt, polynomial
from ftb_opt.checks import one_of
from ftb_opt.errors import InputError
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.mip import solve_mip
from ftb_opt.mip.backends import BACKENDS
from ftb_opt.mip.codes.geometry import code_field
from ftb_opt.problem import Problem
from ftb_opt.search import Search

METHODS = ("auto", "mip", "fpt", "polynomial", "brute")


class NotApplicable(InputError):
    """The method that was asked for does not cover the problem."""


@dataclass(frozen=True)
class Plan:
    method: str = "auto"
    backend: str = "scip"
    kernel: str = "auto"
    solver: Any = None
    reason: str = "it was asked for"

    def __post_init__(self) -> None:
        one_of(self.method, METHODS, "method")
        one_of(self.backend, BACKENDS, "backend")
        if one_of(self.kernel, fpt.KERNELS, "kernel") != "auto" and self.method not in ("auto", "fpt"):
            raise InputError(f"a kernel belongs to method 'fpt', not to {self.method!r}")
        if self.solver is not None:
            if self.backend != "pulp":
                raise InputError(f"a solver belongs to backend 'pulp', not to {self.backend!r}")
            from ftb_opt.mip.backends.pulp_solver import choose_solver

            choose_solver(self.solver)

    def settled(self, problem: Problem) -> "Plan":
        """This plan with a definite method, which applies to the problem."""
        method, reason = (self.method, self.reason) if self.method != "auto" else self._pick(problem)
        refusal = {
            "brute": brute.refusal,
            "polynomial": polynomial.refusal,
            "fpt": lambda problem: fpt.refusal(problem, self.kernel),
            "mip": lambda problem: None,
        }[method](problem)
        if refusal:
            raise NotApplicable(f"method {method!r} does not apply: {refusal}. Method 'mip' does")
        return Plan(method, self.backend, self.kernel, self.solver, reason)

    def _pick(self, problem: Problem) -> tuple[str, str]:
        if self.kernel != "auto":
            return "fpt", "a kernel was named"
        if self.backend != "scip":
            return "mip", "a back end was named"
        if case := polynomial.easy_case(problem):
            return "polynomial", case[0]
        # The boundary is the one that `python -m benchmarks.methods` measures.
        shape = f"rank {problem.rank} and k = {problem.k} on {problem.size:,} elements"
        structured = isinstance(problem.matroid, GraphicMatroid) or code_field(problem) is not None
        if problem.is_plain and not structured and problem.rank <= 5 and problem.size >= 200:
            return "fpt", f"with {shape}, few elements can matter"
        return "mip", f"with {shape}, branch-and-cut is the faster"

    def run(self, search: Search) -> None:
        if self.method == "mip":
            solve_mip(search, self.backend, self.solver)
        elif self.method == "fpt":
            fpt.solve_fpt(search, self.kernel)
        elif self.method == "polynomial":
            polynomial.solve_polynomial(search)
        else:
            brute.solve_brute(search)
