"""Which method runs: the one that is asked for, if it applies, or the one that is fastest."""

from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np

from ftb_opt.methods import brute, fpt, polynomial
from ftb_opt.methods.mip import solve_mip
from ftb_opt.methods.mip.backends import BACKENDS, DEFAULT_PULP_SOLVER, faster_tree
from ftb_opt.methods.mip.cores.handover import Aid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Ints
from ftb_opt.support.checks import one_of
from ftb_opt.support.errors import InputError

Method = Literal["auto", "mip", "fpt", "polynomial", "brute"]
METHODS = get_args(Method)
BARE = "bare"

# The boundaries are those that `python -m benchmarks.methods` measures.
_MANY_ELEMENTS, _FPT_RANK, _FPT_RANK_WITH_SAFE = 100, 24, 5
_TRIAL_ROUNDS = 40  # Work is counted, and not time, so that every run gives the same set.


class NotApplicable(InputError):
    """The method that was asked for does not cover the problem."""


@dataclass(frozen=True)
class MethodChoice:
    """Where the FPT method `is_trial` and stalls, the MIP takes over the `candidates` that it leaves.

    Once it is settled, `tree` is the back end that the MIP would branch in.
    """

    method: str = "auto"
    backend: str = "auto"
    kernel: str = "auto"
    solver: Any = None
    root: bool = True
    reason: str = "it was asked for"
    is_trial: bool = False
    candidates: Ints | None = None
    tree: str | None = None

    def __post_init__(self) -> None:
        one_of(self.method, METHODS, "method")
        one_of(self.backend, BACKENDS, "backend")
        if one_of(self.kernel, fpt.KERNELS, "kernel") != "auto" and self.method not in ("auto", "fpt"):
            raise InputError(f"a kernel belongs to method 'fpt', not to {self.method!r}")
        if not isinstance(self.root, bool | np.bool_):
            raise InputError(f"root must be True or False, not {self.root!r}")
        if not self.root and (self.method not in ("auto", "mip") or self.kernel != "auto"):
            raise InputError("only method 'mip' has a root to leave out")
        if self.solver is not None:
            if self.backend != "pulp":
                raise InputError(f"a solver belongs to backend 'pulp', not to {self.backend!r}")
            from ftb_opt.methods.mip.backends.pulp_solver import choose_solver

            choose_solver(self.solver)

    @classmethod
    def named(cls, name: str) -> "MethodChoice":
        """What a name such as "mip", "fpt:paper", "mip:pulp:HiGHS" or "mip:ortools:bare" stands for."""
        with_root = name.removesuffix(f":{BARE}")
        method, *rest = with_root.split(":", 2)
        options: dict[str, Any] = dict(zip(("kernel" if method == "fpt" else "backend", "solver"), rest, strict=False))
        return cls(method, root=with_root == name, **options)

    @property
    def name(self) -> str:
        """As `compare` spells it."""
        parts = [self.method]
        if self.kernel != "auto":
            parts.append(self.kernel)
        if self.method == "mip" and self.backend != "auto":
            parts.append(self.backend)
        if self.method == "mip" and self.backend == "pulp":
            solver = self.solver or DEFAULT_PULP_SOLVER
            parts.append(str(getattr(solver, "name", solver)))
        if not self.root:
            parts.append(BARE)
        return ":".join(parts)

    def settled(self, problem: Problem) -> "MethodChoice":
        """This choice with a definite method, which applies to the problem."""
        choice = self if self.method != "auto" else self._pick(problem)
        refusal = {
            "brute": brute.refusal,
            "polynomial": polynomial.refusal,
            "fpt": lambda problem: fpt.refusal(problem, self.kernel),
            "mip": lambda problem: None,
        }[choice.method](problem)
        if refusal:
            raise NotApplicable(f"method {choice.method!r} does not apply: {refusal}. Method 'mip' does")
        if self.backend != "auto":
            return replace(choice, tree=self.backend)
        return replace(choice, tree=faster_tree(self.root and Structure.of(problem).tuning().solves_in_rounds))

    def after_trial(self, incumbent: Incumbent) -> "MethodChoice":
        """The choice once the FPT method has had its turn, in which it closes the gap or gives way."""
        if not self.is_trial or incumbent.is_proven:
            return self
        candidates = fpt.narrow_down(incumbent, rounds=_TRIAL_ROUNDS)
        if incumbent.is_proven:
            return self
        incumbent.context.prover = "bound"  # The proof will be the MIP's.
        reason = f"the FPT method stalled with {len(candidates):,} elements left, so branch-and-cut took over"
        return replace(self, method="mip", reason=reason, candidates=candidates)

    def _pick(self, problem: Problem) -> "MethodChoice":
        if self.kernel != "auto":
            return replace(self, method="fpt", reason="a kernel was named")
        if self.backend != "auto":
            return replace(self, method="mip", reason="a back end was named")
        if not self.root:
            return replace(self, method="mip", reason="the root was switched off")
        if case := polynomial.easy_case(problem):
            return replace(self, method="polynomial", reason=case.reason)
        shape = f"rank {problem.rank} and k = {problem.k} on {problem.size:,} elements"
        is_low = problem.rank <= (_FPT_RANK_WITH_SAFE if problem.safe.any() else _FPT_RANK)
        is_large = problem.size >= _MANY_ELEMENTS
        if is_low and is_large and problem.is_plain and not Structure.of(problem).tuning().prefers_mip:
            return replace(self, method="fpt", reason=f"with {shape}, few elements can matter", is_trial=True)
        return replace(self, method="mip", reason=f"with {shape}, branch-and-cut is the faster")

    def wants_free_bound(self, context: SolveContext) -> bool:
        """Brute force and the polynomial algorithms have no use for one."""
        return self.root and not context.is_compared and self.method in ("mip", "fpt")

    def _aid(self, context: SolveContext) -> Aid:
        if not self.root:
            return Aid.NONE
        return Aid.ROWS_AND_START if context.is_compared and self.backend != "auto" else Aid.FULL

    def solve(self, incumbent: Incumbent) -> None:
        if self.candidates is not None:
            with incumbent.split(Rule.UNFIXED, [np.union1d(self.candidates, incumbent.best)]) as (part,):
                solve_mip(part, self.backend, self.solver)
        elif self.method == "mip":
            solve_mip(incumbent, self.backend, self.solver, self._aid(incumbent.context))
        elif self.method == "fpt":
            fpt.solve_fpt(incumbent, self.kernel)
        elif self.method == "polynomial":
            polynomial.solve_polynomial(incumbent)
        else:
            brute.solve_brute(incumbent)
