"""How the reader can check the answer without trusting the solver."""

import hashlib
import os
import shlex
from pathlib import Path
from typing import Any

from ftb_opt.api.pipeline.stating import difference
from ftb_opt.formats.stored.certificates import is_vipr
from ftb_opt.problem.result import Result, Status
from ftb_opt.proof import checker
from ftb_opt.reports.page.markup import Markup, Section, paragraph, tag
from ftb_opt.reports.page.prices import price
from ftb_opt.reports.page.subject import Subject
from ftb_opt.support.errors import InputError

_TITLE = "Checking the proof"
_MEANING = "a certificate is a file with the question, the answer and its proof, which a small, separate program checks"


def certificate_section(subject: Subject, path: str | os.PathLike[str] | None) -> Section | None:
    result = subject.answer
    if not isinstance(result, Result) or result.is_of_a_model:
        if path is not None:
            raise InputError("only the result of solve or sweep has a certificate")
        return None
    if path is None:
        if result.status is Status.UNKNOWN:
            return None
        absence = "none goes with this page; to get one, its author can solve again with this flag"
        return Section("proof", _TITLE, [paragraph(_MEANING, absence), _command("--certificate plan.proof")])
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a certificate, not {type(path).__name__}")
    try:
        with open(path, "rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be read: {error.strerror}") from None
    name = Path(path).name
    parts = [
        paragraph(_MEANING, f"the one for this page is called {name}, and is sent apart from it"),
        *(_for_vipr(name) if is_vipr(path) else _for_our_checker(name, _claim(subject, result, os.fspath(path)))),
        tag("p", "The file's SHA-256 checksum is ", tag("code", digest), "."),
    ]
    return Section("proof", _TITLE, parts)


def _command(*words: str) -> Markup:
    return tag("pre", tag("code", " ".join(words)))


def _for_our_checker(name: str, claim: str) -> list[Any]:
    return [
        paragraph(f"it claims that {claim}", "this page has not checked its proof"),
        tag("p", "With ftb_opt installed, this command checks it and says what is proved:"),
        _command("ftb-opt check", shlex.quote(name)),
        tag("p", "The first of these writes the checker as one short file, and the second runs it with Python alone:"),
        _command("ftb-opt check --script > check.py"),
        _command("python3 -I -S check.py", shlex.quote(name)),
    ]


def _for_vipr(name: str) -> list[Any]:
    is_packed = name.lower().endswith(".gz")
    return [
        paragraph("it is in the VIPR format", "this page has not checked it, nor compared it with the answer"),
        tag("p", f"VIPR's own checker takes it{' once it is unpacked' * is_packed}:"),
        _command("viprchk", shlex.quote(name[:-3] if is_packed else name)),
    ]


def _claim(subject: Subject, result: Result, path: str) -> str:
    """That of its first line, which must be about this question and this set."""
    try:
        first_line = next(checker.lines_of(path))
        elements, cost, bound = checker.split_claim(dict(first_line))
    except Exception:  # Damage can show as any error.
        raise InputError(f"{path}: is no certificate; `ftb-opt check` says why") from None
    fault = difference(first_line, subject.instance, result.k, {"best_effort": subject.is_best_effort})
    own = sorted(subject.chosen.tolist()) if subject.has_plan else None
    if fault or own != (elements and sorted(elements)) or (bound is None) != subject.is_infeasible:
        raise InputError(f"{path}: is not the certificate of this result, since {fault or 'it has another answer'}")
    if bound is None:
        return "no plan does the job"
    least = f"no plan that survives costs less than {price(bound, result.unit, is_bound=bound != cost)}"
    if elements is None:
        return least
    return f"this plan survives, and that {least}" + ", which is a bound only" * (bound != cost)
