"""From a finished solve to its certificate."""

import math
import os
import tempfile
from fractions import Fraction
from typing import IO, Any

import numpy as np

from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.api.pipeline.stating import check_listed, stated_question
from ftb_opt.formats.stored.atomic import check_output
from ftb_opt.formats.stored.certificates import is_vipr, store_certificate
from ftb_opt.problem.oracle.rows import flat_row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.result import Result, Status, Uncertified
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.weights import FLOAT_TOLERANCE
from ftb_opt.proof import checker
from ftb_opt.proof.bounding import prove_bound
from ftb_opt.proof.cases import Claim, Prover
from ftb_opt.proof.duals import adding_up
from ftb_opt.proof.statement import exact_number, failures_to_list, is_code, refusal
from ftb_opt.proof.steps import Steps
from ftb_opt.support import logging
from ftb_opt.support.arrays import mask_of
from ftb_opt.support.deadline import Deadline, Limit
from ftb_opt.support.errors import InputError, SolverError, warn

_LEAST_SECONDS = 1.0  # For the certifying pass, however short the time limit is, and after Ctrl-C.
_CODE_NODES, _CODE_NODES_PER_NODE = 2000, 20  # A code that takes more, beside the solve's, needs coding theory.
_MANY_FAILURES = 10**6  # The checker makes an elimination for each failure that it lists.
_MOST_BITS = 4000  # Python reads and writes no JSON integers that are much over three times as long.
_CAUSES = {Limit.TIME: "its search reached the time limit", Limit.INTERRUPT: "its search was interrupted"}
_log = logging.getLogger(__name__)


class Certificate:
    """It is made before the solve, so that a bad path or a question that cannot be certified costs no time.

    Every weight is a whole number of one `unit`, and those numbers are the `costs`.
    """

    def __init__(
        self, path: str | os.PathLike[str], source: Any, single: SingleSolve, time_limit: float | None
    ) -> None:
        check_listed(source)
        check_output(path)
        self.path, self.single, self.posed, self.time_limit = path, single, single.posed, time_limit
        self.question = stated_question(self.posed)
        weights = list(map(checker.exact, self.question["weights"]))
        scale = math.lcm(*{weight.denominator for weight in weights})
        whole = weights if scale == 1 else [int(weight * scale) for weight in weights]
        total, divisor = int(sum(whole)), math.gcd(*map(int, set(whole))) or 1
        if max(total, scale).bit_length() > _MOST_BITS:
            raise refusal("weights of over a thousand digits")
        self.unit = Fraction(divisor, scale)
        self.costs = np.array(whole, dtype=np.int64 if total < 2**62 else object) // divisor
        self.was_interrupted = False

    def write(self, result: Result) -> None:
        """The first line has the bound, which is known only once the steps are. So those wait in another file."""
        _log.info("k = %d: writing the certificate", self.posed.k)
        try:
            with tempfile.TemporaryFile() as steps:
                claim = self._prove(steps, result)
                steps.seek(0)
                first_line = {"format": checker.FORMAT, "version": checker.VERSION, **claim, **self.question}
                store_certificate(self.path, first_line, steps)
        except KeyboardInterrupt:
            self.was_interrupted = True
            self._warn("no certificate was written, since that was interrupted")
        except InputError as error:
            raise Uncertified(str(error), result) from None
        except OSError as error:
            raise Uncertified(f"{os.fspath(self.path)}: cannot be written: {error.strerror}", result) from None

    @property
    def _problem(self) -> Problem:
        """The solve's, unless that is an equivalent, whose rows the checker could not follow."""
        single = self.single
        return single.incumbent.problem if single.incumbent and not single.is_restated else self.posed.problem

    def _prove(self, file: IO[bytes], result: Result) -> dict[str, Any]:
        posed, incumbent = self.posed, self.single.incumbent
        steps = Steps(file, posed.whole, self._problem)
        if failure := self.single.failure:
            # At most k elements lie outside a flat where k + 1 are needed. No cost makes up for that.
            # A node that no allowed link reaches is in no tier, so that is stated with nothing failed.
            is_unreached = posed.problem.is_hopeless and posed.whole.job.own_ks()
            outage = posed.problem.facing(0).outages[0] if is_unreached else failure.outage
            row = flat_row(posed.problem, outage, failure.elements)
            steps.leaf(adding_up([row], times=int(self.costs.sum()) + 1))
            return {"cost": None, "lower_bound": None, "elements": None}
        if incumbent is None:
            steps.leaf(adding_up([]))
            return {"cost": None, "lower_bound": 0, "elements": None}
        elements = posed.answer(incumbent.best)
        aim = cost = int(self.costs[elements].sum())
        if result.status is not Status.OPTIMAL:
            aim = min(cost, math.ceil(posed.weights.exact(incumbent.bound + posed.fixed_cost) / self.unit))
        bound = self._bound(steps, incumbent, result, aim)
        if (count := failures_to_list(posed.problem, len(elements))) > _MANY_FAILURES:
            self._warn(f"to check the certificate may take very long, since that lists up to {count:,} failures")
        amounts = {"cost": exact_number(cost * self.unit), "lower_bound": exact_number(bound * self.unit)}
        return {**amounts, "elements": elements.tolist()}

    def _bound(self, steps: Steps, incumbent: Incumbent, result: Result, aim: int) -> int:
        posed, problem = self.posed, self._problem
        fixed_cost = int(self.costs[posed.required].sum())
        costs = np.where(mask_of(posed.required, len(self.costs)), 0, self.costs)[posed.allowed]
        bought = mask_of(posed.selection(posed.required), problem.size)
        claim = Claim(problem, costs, bought | mask_of(incumbent.best, problem.size), bought, aim - fixed_cost)

        causes = ["some costs differ by less than floats resolve"]

        def undercut(amount: int) -> None:
            """A solve on long floats promises no more than its tolerance."""
            if problem.has_exact_costs or amount > 2 * Fraction(FLOAT_TOLERANCE) * aim:
                raise SolverError(
                    f"the certifying pass found a set that is cheaper by {self._shown(amount)} than the bound "
                    f"{self._shown(aim)}, which the solve had claimed; please report this"
                )
            causes.append("taken exactly, the floats make another set cheaper, by less than the solve's tolerance")

        seconds = None if self.time_limit is None else max(self.time_limit, _LEAST_SECONDS)
        deadline = Deadline(_LEAST_SECONDS if result.limit is Limit.INTERRUPT else seconds)
        prover = Prover(steps, SolveContext(deadline, incumbent.context.seed), undercut)
        prover.can_add_elements = not is_vipr(self.path)  # Its variables are the question's own elements.
        if is_code(problem) and result.status is Status.OPTIMAL:
            prover.most_nodes = _CODE_NODES + _CODE_NODES_PER_NODE * result.stats.nodes
        bound = max(prove_bound(claim, prover), 0) + fixed_cost
        self.was_interrupted = deadline.limit is Limit.INTERRUPT
        if deadline.limit is Limit.SIZE:
            raise refusal("this code, whose bound rests on coding theory (such as Griesmer's and Hamming's bounds)")
        if bound < aim:
            cause = _CAUSES.get(deadline.limit or Limit.PRECISION, causes[-1])
            cause += ", and it may quote no bound from coding theory" * (is_code(problem) and deadline.limit in _CAUSES)
            self._warn(f"the certificate proves only the bound {self._shown(bound)}, not {self._shown(aim)}: {cause}")
        return bound

    def _shown(self, units: int) -> str:
        return checker.shown(units * self.unit)

    def _warn(self, message: str) -> None:
        warn(f"at k = {self.posed.k}, {message}")
