"""`check`: what a certificate proves, and whether that is about the user's own question."""

import os
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Unpack

from ftb_opt.formats.stored.certificates import is_vipr
from ftb_opt.problem.question import Question, listing_keywords
from ftb_opt.proof import checker
from ftb_opt.support.errors import InputError


@dataclass(frozen=True)
class Checked:
    """It is true if the certificate `holds`. The `reason` says what is proved, or else why nothing is.

    The `cost` of the set and the `lower_bound` are exact, and equal for an optimum. There is no cost without a set,
    and neither of them if the question is infeasible or the certificate does not hold.
    """

    holds: bool
    reason: str
    cost: int | Fraction | None = None
    lower_bound: int | Fraction | None = None

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return self.reason


@listing_keywords
def check(
    path: str | os.PathLike[str], matroid: Any = None, k: int | None = None, **question: Unpack[Question]
) -> Checked:
    """Check a certificate that `solve` has written. A file that is no certificate raises `InputError`.

    Given a matroid or an instance, with the keywords of `solve`, it also checks that the certificate is about that
    question. Where neither the call nor the instance gives k, it is the certificate's.

    >>> import tempfile
    >>> from ftb_opt import UniformMatroid, solve
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = solve(UniformMatroid(2, 5), 1, certificate=f"{folder}/plan.proof")
    ...     checked = check(f"{folder}/plan.proof")
    >>> bool(checked), checked.cost, checked.lower_bound
    (True, 3, 3)
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a certificate, not {type(path).__name__}")
    if matroid is None and (k is not None or question):
        raise InputError("to compare the certificate with a question, pass its matroid or instance too")
    name = os.fspath(path)
    verdict = checker.check(name)
    if verdict.exit_code == checker.NO_CERTIFICATE:
        hint = "; a VIPR file is for VIPR's own checker, viprchk" if is_vipr(name) else ""
        raise InputError(f"{name}: {verdict.words}{hint}")
    words = verdict.words
    if matroid is not None and not verdict.exit_code:
        from ftb_opt.api.pipeline.stating import difference

        if differing := difference(next(checker.lines_of(name)), matroid, k, question):
            return Checked(False, f"not proved of this instance: the certificate holds, but {differing}")
        words += " That is the question of the given instance."
    return Checked(not verdict.exit_code, words, verdict.cost, verdict.lower_bound)
