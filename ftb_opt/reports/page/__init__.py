"""One page to hand over, which asks for nothing from outside itself."""

import os
from typing import Any, Unpack

from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.problem.question import Question, listing_keywords
from ftb_opt.reports.page.atlas import atlas_of
from ftb_opt.reports.page.buttons import Buttons
from ftb_opt.reports.page.certificate import certificate_section
from ftb_opt.reports.page.curve import curve_section
from ftb_opt.reports.page.document import document
from ftb_opt.reports.page.map import map_section
from ftb_opt.reports.page.purchase import duties_section, purchase_section
from ftb_opt.reports.page.question import question_section
from ftb_opt.reports.page.sites import sites_section
from ftb_opt.reports.page.specialists import specialists_section
from ftb_opt.reports.page.subject import Rates, Reported, subject_of
from ftb_opt.reports.page.verdict import verdict_section
from ftb_opt.reports.page.weak_spots import detour_section, weak_spots_section

SUFFIXES = (".html", ".htm")
AUDIT_SECONDS = 10.0


@listing_keywords
def write_report(
    answer: Reported,
    path: str | os.PathLike[str],
    instance: Any,
    *,
    time_limit: float | None = AUDIT_SECONDS,
    certificate: str | os.PathLike[str] | None = None,
    rates: Rates = None,
    **question: Unpack[Question],
) -> None:
    """Write the answer of `solve`, `audit`, `sweep` or `harden` as one HTML page, for the person who pays.

    Pass the instance or matroid, the keywords of the question and any `rates` that the answer was found with. Its set
    is audited for up to `time_limit` seconds. Given the file of its `certificate`, the page says how to check it.
    """
    check_output(path, SUFFIXES)
    subject = subject_of(answer, instance, question, rates, time_limit)
    atlas = atlas_of(subject)
    buttons = Buttons(atlas)
    sections = [
        curve_section(subject),
        map_section(subject, atlas),
        purchase_section(subject, buttons),
        duties_section(subject),
        weak_spots_section(subject, buttons),
        detour_section(subject, buttons),
        sites_section(subject, buttons),
        question_section(subject, buttons),
        certificate_section(subject, certificate),
        specialists_section(subject),
    ]
    page = document(subject.instance.name, verdict_section(subject), list(filter(None, sections)))
    write_atomically(path, page.encode(errors="backslashreplace"))
