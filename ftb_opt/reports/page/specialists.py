"""The last section, which alone speaks of matroids and methods."""

from ftb_opt.api.auditing import Audit
from ftb_opt.api.hardening.answers import Hardening
from ftb_opt.problem.result import Result
from ftb_opt.reports import wording
from ftb_opt.reports.page.markup import Section, paragraph, tag
from ftb_opt.reports.page.subject import Subject


def specialists_section(subject: Subject) -> Section:
    answer, instance, found = subject.answer, subject.instance, subject.found
    facts = [f"matroid: {wording.describe_instance(instance).splitlines()[0]}"]
    if not isinstance(answer, Audit):
        facts += _of_search(answer)
    if found:
        ending = f", not finished ({wording.stopped_by(found.limit)})" if found.limit else ""
        facts.append(f"audit: {found.seconds:.2f} s{ending}")
    parts = [
        paragraph("this page was written by ftb_opt", "the letter k stands for the number of failures to survive"),
        tag("ul", *(tag("li", fact) for fact in facts)),
    ]
    if instance.notes:
        parts += [tag("h3", "How the input was read"), tag("ul", *(tag("li", note) for note in instance.notes))]
    return Section("specialists", "For specialists", parts)


def _of_search(answer: Result | Hardening) -> list[str]:
    status = f"status: {answer.status}" + (f" ({wording.stopped_by(answer.limit)})" if answer.limit else "")
    if isinstance(answer, Hardening):
        proof = [f"proved by: {wording.prover(answer.proved_by)}"] if answer.proved_by else []
        return [status, *proof, f"work: {answer.seconds:.2f} s"]
    facts = [f"k: {answer.k}", status, *wording.work_done(answer)]
    if answer.limit and answer.gap is not None:
        facts.append(f"gap: {answer.gap:.3%}")
    if answer.condition is not None:
        facts.append(f"condition number after the worst failure: {answer.condition:.3g}")
    return facts
